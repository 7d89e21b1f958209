"""Hereditas beside hand-written solvers, each on one core, to the same accuracy."""
import sys
from dataclasses import dataclass

from cases import WORKLOADS, Workload
from measure import BENCH, Measurement, Runner, print_header, print_row, require, run_process


@dataclass
class Peer:
    """A script that takes the cells a side and its accuracy setting, and prints steps and value."""

    workload: str
    name: str
    script: str
    cells: int
    setting: float
    mesh_error: float = 0  # allowed on top of the tolerance

    def measure(self, cells: int) -> Measurement:
        interpreter = "Rscript" if self.script.endswith(".R") else sys.executable
        seconds, megabytes, output = run_process(
            [interpreter, BENCH / "peers" / self.script, cells, self.setting])
        steps, value = output.split()[-2:]
        return Measurement(seconds, megabytes, int(steps), float(value))


# The step counts are the fewest that reach the tolerance, to within one per cent. Second-order
# differences with the workload's number of unknowns miss it at any step size.
PEERS = [
    Peer("subdiffusion", "FEniCSx, L1 on doubling steps", "subdiffusion.py", 128, 1064),
    Peer("long-memory", "FEniCSx, Crank-Nicolson, trapezoidal history", "long_memory.py", 64, 4100),
    Peer("hutchinson", "FEniCSx, Crank-Nicolson, explicit reaction", "hutchinson.py", 64, 6825),
    Peer("hutchinson", "deSolve dede, lsodes, differences", "hutchinson.R", 128, 1e-7, 2e-5),
]


def report(workload: Workload, solver: str, run: Measurement, own: Measurement,
           mesh_error: float = 0) -> bool:
    error = workload.error(run.value)
    correct = error <= workload.tolerance + mesh_error
    remark = " WRONG" if not correct else " (its mesh)" if error > workload.tolerance else ""
    print_row(workload.name, solver, run.steps, f"{error:.2e}{remark}", f"{run.seconds:.2f} s",
              f"{run.megabytes:.0f} MB", f"{run.seconds / own.seconds:.1f}",
              f"{run.megabytes / own.megabytes:.1f}")
    return correct


def peers(runner: Runner) -> bool:
    """time, memory and error beside FEniCSx and deSolve (the default)"""
    require("python3-dolfinx", "python3-scipy", "r-cran-desolve")
    # A tiny run compiles the forms, which all FEniCSx peers share, into their cache.
    PEERS[0].measure(cells=2)
    print_header("workload", "solver", "steps", "error", "time", "peak memory", "time ratio",
                 "memory ratio")
    verdicts = []
    for workload in WORKLOADS:
        own = runner.hereditas(workload.file)
        verdicts.append(report(workload, "Hereditas", own, own))
        for peer in PEERS:
            if peer.workload == workload.name:
                run = runner.best(lambda: peer.measure(peer.cells))
                verdicts.append(report(workload, peer.name, run, own, peer.mesh_error))
    return all(verdicts)
