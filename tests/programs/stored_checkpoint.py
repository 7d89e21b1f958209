#!/usr/bin/python3
"""Writes checkpoint-v2/, a stopped run that every later release must be able to resume.

Run this only while the format is unreleased. A new format version gets a new folder.
"""
import shutil
from pathlib import Path

from support import HERE, Argument, Settings, finish, parameter_text, started

FOLDER = HERE / "checkpoint-v2"

# The solution is u = (1 + t^2) x (1 - x), which quadratic elements hold exactly. The source is
# what the Caputo derivative, the diffusion, the delay and the memory make of it, plus a nonlinear
# term that vanishes on it. Four Gauss points integrate all of them exactly.
PROBLEM: Settings = {
    "Mesh/Cells": 2,
    "Element/Quadrature points": 4,
    "Equation/Time derivative order": 0.5,
    "Equation/Diffusion": 0.1,
    "Equation/History": "(1 + t^2)*x*(1 - x)",
    "Equation/Delay 1/Lag": 0.5,
    "Equation/Delay 1/Reaction": 1,
    "Equation/Memory 1/Kernel": "exp(-age)",
    "Equation/Memory 1/Reaction": 1,
    "Equation/Source": "x*(1 - x)*(2*t^1.5/gamma(2.5) + 1 + (t - 0.5)^2"
                       " + t^2 - 2*t + 3 - 3*exp(-t))"
                       " + 0.2*(1 + t^2) + ((1 + t^2)*x*(1 - x))^2 - u^2",
    "Time/End time": 2,
    "Output/Times": 1,
    "Output/Probes": 0.3,
}


def stop_at_frame(file: Argument, output: Path, frame: int, ranks: int = 1) -> None:
    """Leaves the checkpoint of the last step before a frame, whose name a directory has taken."""
    obstacle = output / f"solution-{frame:05}.{'vtu' if ranks == 1 else 'pvtu'}"
    obstacle.mkdir(parents=True)
    with started(file, "--output", output, "--set", "Checkpoint/Interval = 1e-9",
                 ranks=ranks) as process:
        run = finish(process)
    obstacle.rmdir()
    assert run.returncode == 1 and obstacle.name in run.stderr, run.stderr


def main() -> None:
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    file = FOLDER / "case.prm"
    # On a strip, large enough for a reduced basis, the solution is the same.
    file.write_text(parameter_text({
        **PROBLEM, "Dimension": 2, "Mesh/Cells": "2, 200", "Output/Probes": "0.3, 0.5",
        "Boundary 2/Type": "neumann", "Boundary 3/Type": "neumann"}))
    stop_at_frame(file, FOLDER, 1)
    for unneeded in (FOLDER / "parameters.prm", *FOLDER.glob("*.partial")):
        unneeded.unlink()


if __name__ == "__main__":
    main()
