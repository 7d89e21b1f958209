"""u_t = Laplace(0.05 u + 0.02 integral of u(t - age)/(1 + age)) + 6 sin(2 pi t).

Crank-Nicolson, with the trapezoidal rule over the history.
"""
import numpy as np

from square import Solver, Square, cells_and_steps, history_sums

DIFFUSION, REMEMBERED_DIFFUSION, END_TIME = 0.05, 0.02, 20

cells, steps = cells_and_steps()
square = Square(1, cells, dirichlet=True)
times, h = np.linspace(0, END_TIME, steps + 1, retstep=True)
source = 6 * np.sin(2 * np.pi * times)
# The weights of the ages, oldest first. The value at t = 0 is 0, and is not stored.
weights = REMEMBERED_DIFFUSION * h / (1 + times[::-1])
implicit = DIFFUSION + weights[-1] / 2
solve = Solver(square, h / 2 * implicit)

past = np.empty((steps, len(square.points)))
u = memory = np.zeros(len(square.points))
for n, next_memory in enumerate(history_sums(lambda n: weights[-n - 1:], past)):
    past[n] = u = solve(square.mass @ u + h / 2 * (
        (source[n] + source[n + 1]) * square.unit_load
        - square.stiffness @ (implicit * u + memory + next_memory)))
    memory = next_memory
square.print_value(u, (0.5, 0.5), steps)
