"""D_t^0.5 u = 0.1 Laplace(u) + 2 by the L1 scheme, on steps that double from block to block."""
from math import gamma

import numpy as np

from square import Solver, Square, cells_and_steps, history_sums

ALPHA, DIFFUSION, SOURCE, BLOCKS = 0.5, 0.1, 2, 8

cells, steps = cells_and_steps()
square = Square(1, cells, dirichlet=True)
sizes = np.repeat(2.0**np.arange(BLOCKS), steps // BLOCKS)
sizes /= sizes.sum()
times = np.append(0, sizes.cumsum())


def weights(n: int) -> np.ndarray:
    """Those of the increments of the steps 0 to n, in the derivative at the end of step n."""
    ages = times[n + 1] - times[:n + 2]
    return -np.diff(ages**(1 - ALPHA)) / (gamma(2 - ALPHA) * sizes[:n + 1])


u = np.zeros(len(square.points))
increments = np.empty((len(sizes), len(u)))
solve = Solver(square, DIFFUSION / weights(0)[0])
for n, history in enumerate(history_sums(weights, increments)):
    newest = weights(n)[n]
    if n > 0 and sizes[n] != sizes[n - 1]:
        solve.factorise(DIFFUSION / newest)
    new = solve(SOURCE / newest * square.unit_load + square.mass @ (u - history / newest))
    increments[n] = new - u
    u = new
square.print_value(u, (0.5, 0.5), len(sizes))
