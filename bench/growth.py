"""How time and memory grow with the mesh, the end time and the number of ranks."""
from dataclasses import replace
from math import sqrt
from pathlib import Path

from cases import WORKLOADS, number, workload_file
from measure import Runner, print_header, print_row


def scale_up(runner: Runner, file: Path, changes: dict[str, list[str]]) -> None:
    cells = runner.cells(number(file, "Cells"))
    base = runner.hereditas(file, cells)
    runs = {change: runner.hereditas(file, *overrides) for change, overrides in changes.items()}
    for change, run in {"as it is": base, **runs}.items():
        print_row(file.stem, change, run.steps, f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB",
                  f"{run.seconds / base.seconds:.1f}", f"{run.megabytes / base.megabytes:.2f}")


def longer(runner: Runner, file: Path) -> list[str]:
    end_time = 10 * number(file, "End time")
    return [runner.cells(number(file, "Cells")), f"Time/End time = {end_time}",
            f"Output/Times = {end_time}"]


def scaling(runner: Runner) -> bool:
    """ten times the unknowns, the end time and the fixed steps"""
    print_header("workload", "change", "steps", "time", "peak memory", "time ratio", "memory ratio")
    for file in (workload.file for workload in WORKLOADS):
        scale_up(runner, file, {"10 x unknowns": [runner.cells(sqrt(10) * number(file, "Cells"))],
                                "10 x end time": longer(runner, file)})
    file = workload_file("fixed-steps")
    scale_up(runner, file, {"10 x steps": longer(runner, file)})
    return True


def on_one_and_two_ranks(runner: Runner, file: Path, name: str, *overrides: str) -> bool:
    # The machine's speed drifts, so the repeats take turns.
    once, cells = replace(runner, repeat=1), runner.cells(number(file, "Cells"))
    pairs = [[once.hereditas(file, cells, *overrides, ranks=ranks) for ranks in (1, 2)]
             for _ in range(runner.repeat)]
    runs = [min(repeats, key=lambda run: run.seconds) for repeats in zip(*pairs)]
    for ranks, run in enumerate(runs, 1):
        trivial = once.hereditas(file, "Mesh/Cells = 4", ranks=ranks)
        print_row(name, ranks, run.steps, f"{run.value:.7f}", f"{run.seconds:.1f} s",
                  f"{runs[0].seconds / run.seconds:.2f}", f"{run.megabytes:.0f} MB",
                  f"{run.megabytes - trivial.megabytes:.0f} MB")
    return abs(runs[1].value / runs[0].value - 1) <= number(file, "Relative tolerance")


def parallel(runner: Runner) -> bool:
    """a million unknowns in 3D on one and two ranks"""
    file = workload_file("subdiffusion-3d")
    print_header("diffusion", "ranks", "steps", "value", "time", "speed-up", "peak memory a rank",
                 "less a trivial run")
    return all([on_one_and_two_ranks(runner, file, "varying"),
                on_one_and_two_ranks(runner, file, "constant", "Equation/Diffusion = 0.1")])
