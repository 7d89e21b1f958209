"""u_t = 0.1 Laplace(u) + 1.8 u (1 - u(t - 1)) by Crank-Nicolson with an explicit reaction.

The reaction is taken at the nodes and in the middle of the step, so that no step assembles.
"""
import numpy as np

from square import Solver, Square, cells_and_steps

DIFFUSION, RATE, LAGS = 0.1, 1.8, 15

cells, steps = cells_and_steps()
square = Square(np.pi, cells, dirichlet=False)
steps_per_lag = steps // LAGS
h = 1 / steps_per_lag
solve = Solver(square, h / 2 * DIFFUSION)

u = 0.8 + 0.3 * np.cos(square.points).prod(axis=1)
previous = u
# A ring of the values in the middle of the steps of the last lag.
delayed = np.tile(u, (steps_per_lag, 1))
for n in range(LAGS * steps_per_lag):
    slot = n % steps_per_lag
    reaction = RATE * (1.5 * u - 0.5 * previous) * (1 - delayed[slot])
    delayed[slot] = solve(square.mass @ (u + h / 2 * reaction))
    previous, u = u, 2 * delayed[slot] - u
square.print_value(u, (0, 0), LAGS * steps_per_lag)
