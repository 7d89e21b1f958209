"""Times whole processes, and prints tables in Markdown."""
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "DEAL_II_NUM_THREADS": "1"}

# What tells whether each Debian package is there.
PACKAGES = {
    "python3-dolfinx": [sys.executable, "-c", "import dolfinx"],
    "python3-scipy": [sys.executable, "-c", "import scipy"],
    "python3-matplotlib": [sys.executable, "-c", "import matplotlib"],
    "r-cran-desolve": ["Rscript", "-e", "library(deSolve)"],
}

# Without these, Open MPI spends a third of a second on a daemon and on looking for networks.
QUICK_MPI_START = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1",
                   "OMPI_MCA_btl": "self,vader"}


@dataclass
class Measurement:
    seconds: float
    megabytes: float  # the peak resident memory of the largest process
    steps: int
    value: float  # at the probe and the end time


def works(command: Sequence[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True,
                              env=os.environ | QUICK_MPI_START).returncode == 0
    except OSError:
        return False


def require(*packages: str) -> None:
    if missing := [package for package in packages if not works(PACKAGES[package])]:
        sys.exit(f"error: these Debian packages are missing: {' '.join(missing)}\n"
                 "./quickstart bench installs them and runs the benchmark")


def run_process(command: Sequence[object], pinned: bool = True) -> tuple[float, float, str]:
    """Returns the seconds, the megabytes and the output."""
    words = [str(word) for word in command]
    core = {max(os.sched_getaffinity(0))}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            words, stdout=output, stderr=errors, env=os.environ | ONE_THREAD | QUICK_MPI_START,
            preexec_fn=(lambda: os.sched_setaffinity(0, core)) if pinned else None)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            sys.exit(f"error: {' '.join(words)} failed:\n{errors.read()}")
        return seconds, usage.ru_maxrss / 1024, output.read()


def read_table(file: Path) -> list[dict[str, str]]:
    with open(file, newline="") as text:
        return list(csv.DictReader(text))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))


@dataclass
class Runner:
    program: Path
    repeat: int
    coarsening: int

    def best(self, measure: Callable[[], Measurement]) -> Measurement:
        return min((measure() for _ in range(self.repeat)), key=lambda run: run.seconds)

    def cells(self, full: float) -> str:
        """The override for a mesh of this many cells in each direction, coarsened on request."""
        return f"Mesh/Cells = {max(2, round(full / self.coarsening))}"

    def hereditas(self, file: Path, *overrides: str, ranks: int = 0) -> Measurement:
        """On one pinned core, or under mpirun, which gives each rank a core."""
        command: list[object] = [self.program, file, "--quiet"]
        for override in overrides:
            command += ["--set", override]
        if ranks > 0:
            as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
            command = [os.environ.get("MPIEXEC", "mpirun"), *as_root, "--use-hwthread-cpus",
                       "-n", ranks, *command]

        def measure() -> Measurement:
            with tempfile.TemporaryDirectory() as output:
                seconds, megabytes, _ = run_process([*command, "--output", output], ranks == 0)
                return Measurement(seconds, megabytes,
                                   int(read_table(Path(output, "steps.csv"))[-1]["step"]),
                                   float(read_table(Path(output, "probes.csv"))[-1]["probe_1"]))
        return self.best(measure)
