"""Runs the program as a user does, and reads what it leaves.

HEREDITAS names the program and MPIEXEC the MPI launcher.
"""
import os
import signal
import subprocess
import tempfile
import unittest
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Optional, Union
from xml.etree import ElementTree

import meshio
import numpy as np

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parents[1]
PROGRAM = Path(os.environ.get("HEREDITAS", REPOSITORY / "build/hereditas")).resolve()

# Seconds after which a run counts as hung. On an idle machine each needs a few at most.
PATIENCE = 300

# The program would inherit these as ignored from a shell's background job or from nohup.
for stop_signal in (signal.SIGINT, signal.SIGHUP):
    if signal.getsignal(stop_signal) == signal.SIG_IGN:
        signal.signal(stop_signal, lambda *_: None)

# Entries by their paths, as in {"Equation/Delay 1/Lag": 0.5}.
Settings = Mapping[str, object]
Argument = Union[str, Path]

# Every kind of term at once, with nothing symmetric that could hide a mistake.
EVERY_TERM: Settings = {
    "Dimension": 2,
    "Mesh/Cells": "6, 5",
    "Equation/Time derivative order": 0.7,
    "Equation/Diffusion": "0.1*(1 + x)",
    "Equation/Velocity": "0.3; -0.2*x",
    "Equation/Source": "u*(1 - u_delay1) + 0.2*u_memory1 + sin(3*t)*y",
    "Equation/History": "(1 + t)*x*cos(y)",
    "Equation/Delay 1/Lag": 0.37,
    "Equation/Delay 1/Diffusion": 0.02,
    "Equation/Memory 1/Kernel": "1/(1 + age)",
    "Equation/Memory 1/Diffusion": 0.05,
    "Boundary/Type": "robin",
    "Boundary/Coefficient": 0.5,
    "Boundary 0/Value": "y*sin(t)",
    "Output/Probes": "0.3, 0.2; 0.5, 0.6; 0.9, 1",
    "Output/Interval": 0.25,
}


def mesh_file(name: str) -> Path:
    return HERE / "meshes" / f"{name}.msh"


def parameter_text(settings: Settings) -> str:
    lines = []
    for path, value in settings.items():
        *subsections, entry = path.split("/")
        lines += [f"subsection {name}" for name in subsections]
        lines += [f"set {entry} = {value}"] + ["end"] * len(subsections)
    return "\n".join(lines) + "\n"


@contextmanager
def started(*arguments: Argument, ranks: int = 1, program: Path = PROGRAM,
            variables: Optional[Mapping[str, str]] = None, stdout: int = subprocess.PIPE,
            **options: Any) -> Iterator[subprocess.Popen]:
    """The running program, which does not outlive the block."""
    command = [program, *arguments]
    environment = {**os.environ, **(variables or {})}
    if ranks > 1:
        launcher = os.environ.get("MPIEXEC") or "mpirun"
        command = [launcher, "--oversubscribe", "-n", str(ranks), *command]
        # The ranks share one machine with other tests: no network, no pinning, no busy waiting.
        environment.update(OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,vader",
                           OMPI_MCA_hwloc_base_binding_policy="none",
                           OMPI_MCA_mpi_yield_when_idle="1", OMPI_MCA_odls_base_sigkill_timeout="0")
        if os.geteuid() == 0:
            environment.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    with subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, text=True,
                          stdout=stdout, stderr=subprocess.PIPE, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def finish(process: subprocess.Popen) -> subprocess.CompletedProcess:
    stdout, stderr = process.communicate(timeout=PATIENCE)
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def contents(directory: Path) -> dict[str, bytes]:
    """Every file below a directory."""
    return {str(path.relative_to(directory)): path.read_bytes()
            for path in directory.rglob("*") if path.is_file()}


def table(directory: Path, name: str) -> np.ndarray:
    """A CSV file, with its columns by name."""
    return np.genfromtxt(directory / f"{name}.csv", delimiter=",", names=True, ndmin=1)


def final_probes(directory: Path) -> np.ndarray:
    return np.array(table(directory, "probes")[-1].tolist()[1:])


def frames(directory: Path) -> dict[float, Path]:
    """The files that solution.pvd lists, by their times."""
    return {float(entry.attrib["timestep"]): directory / entry.attrib["file"]
            for entry in ElementTree.parse(directory / "solution.pvd").iter("DataSet")}


def pieces(frame: Path) -> list[meshio.Mesh]:
    if frame.suffix == ".vtu":
        return [meshio.read(frame)]
    return [meshio.read(frame.parent / piece.attrib["Source"])
            for piece in ElementTree.parse(frame).iter("Piece")]


def cell_volumes(mesh: meshio.Mesh) -> np.ndarray:
    """Signed volumes, from the order of the vertices that VTK prescribes."""
    (block,) = mesh.cells
    dimension = {"line": 1, "triangle": 2, "quad": 2, "tetra": 3, "hexahedron": 3}[block.type]
    vertices = mesh.points[block.data][:, :, :dimension]
    if block.type in ("line", "triangle", "tetra"):
        return np.linalg.det(vertices[:, 1:] - vertices[:, :1]) / (1, 2, 6)[dimension - 1]
    square = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    corners = np.array([(x, y, z) for z in (-1, 1) for x, y in square])[:2**dimension, :dimension]
    volumes = np.zeros(len(vertices))
    # Two Gauss points a direction integrate the Jacobian of a multilinear map exactly.
    for point in corners / np.sqrt(3):
        factors = (1 + corners * point) / 2
        gradients = corners / 2 * factors.prod(axis=1, keepdims=True) / factors
        volumes += np.linalg.det(gradients.T @ vertices)
    return volumes


class ProgramTest(unittest.TestCase):
    """Gives each test an empty working directory."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="hereditas-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, settings: Settings, name: str = "case") -> Path:
        file = self.folder / f"{name}.prm"
        file.write_text(parameter_text(settings))
        return file

    def execute(self, *arguments: Argument, status: int = 0,
                **options: Any) -> subprocess.CompletedProcess:
        with started(*arguments, cwd=self.folder, **options) as process:
            run = finish(process)
        self.assertEqual(run.returncode, status, f"{run.stdout}{run.stderr}")
        return run

    def error_of(self, *arguments: Argument, status: int, **options: Any) -> str:
        """The one error message of a run that must fail."""
        run = self.execute(*arguments, status=status, **options)
        errors = [line for line in run.stderr.splitlines() if line.startswith("error: ")]
        self.assertEqual(len(errors), 1, run.stderr)
        self.assertNotIn("error: ", run.stdout)
        return errors[0]

    def solve(self, settings: Settings, name: str = "case", ranks: int = 1) -> Path:
        """Returns the output directory."""
        self.execute(self.write(settings, name), ranks=ranks)
        return self.output(name)

    def output(self, name: str = "case") -> Path:
        return self.folder / "output" / name

    def assert_same_files(self, found: dict[str, bytes], expected: dict[str, bytes]) -> None:
        self.assertEqual([name for name in sorted({*found, *expected})
                          if found.get(name) != expected.get(name)], [], "these files differ")
