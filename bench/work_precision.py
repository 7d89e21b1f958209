"""The time that each accuracy costs."""
from pathlib import Path

from cases import WORKLOADS, number
from measure import BENCH, Measurement, Runner, print_header, print_row, require

EXPONENTS = range(3, 10)


def draw(series: list[list[Measurement]], picture: Path) -> None:
    # Imported late, since a child process starts with the peak memory of its parent.
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9})
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    panels = figure.subplots(1, len(WORKLOADS), sharey=True)
    for axes, workload, runs in zip(panels, WORKLOADS, series):
        points = [(run.seconds, workload.error(run.value)) for run in runs]
        axes.semilogy(*zip(*points), "o-", markersize=4, label="runs, by relative tolerance")
        for exponent, point in zip(EXPONENTS, points):
            axes.annotate(f"1e-{exponent}", point, (5, 3), textcoords="offset points", fontsize=7)
        axes.axhline(workload.tolerance, color="grey", linestyle="--", label="required accuracy")
        axes.set(title=workload.name, xlabel="seconds, whole process",
                 xlim=(0, 1.2 * max(run.seconds for run in runs)))
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("error at the probe")
    panels[0].legend(loc="best", fontsize=7)
    picture.parent.mkdir(exist_ok=True)
    figure.savefig(picture, metadata={"Date": None})


def work_precision(runner: Runner) -> bool:
    """error against time over the tolerances, as doc/images/work-precision.svg"""
    require("python3-matplotlib")
    print_header("workload", "relative tolerance", "steps", "error", "time")
    series: list[list[Measurement]] = []
    for workload in WORKLOADS:
        file = workload.file
        share = number(file, "Absolute tolerance") / number(file, "Relative tolerance")
        series.append([])
        for exponent in EXPONENTS:
            run = runner.hereditas(file, runner.cells(number(file, "Cells")),
                                   f"Time/Relative tolerance = 1e-{exponent}",
                                   f"Time/Absolute tolerance = {share} * 1e-{exponent}")
            series[-1].append(run)
            print_row(workload.name, f"1e-{exponent}", run.steps,
                      f"{workload.error(run.value):.1e}", f"{run.seconds:.2f} s")
    # A trial on coarse meshes must not replace the picture of the manual.
    folder = BENCH.parent / "doc/images" if runner.coarsening == 1 else Path("output")
    draw(series, folder / "work-precision.svg")
    print(f"\nThe plot is {folder / 'work-precision.svg'}")
    return True
