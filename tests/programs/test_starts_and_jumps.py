"""Jumps under time derivatives, and starts that must be solved for, against closed forms."""
import math
import unittest

import numpy as np

from support import ProgramTest, final_probes

ROD = {"Mesh/Cells": 32, "Element/Degree": 3, "Output/Probes": 0.5, "Output/Format": "none"}


def inverse_laplace(transform, time, n=32):
    """The trapezoid rule on Talbot's contour."""
    angle = (np.arange(n) + 0.5) * np.pi / n
    radius, cot = 0.4 * n / time, 1 / np.tan(angle)
    s = radius * angle * (cot + 1j)
    slope = 1 + 1j * (angle + (angle * cot - 1) * cot)
    return radius / n * np.sum(np.exp(s * time) * transform(s) * slope).real


class Jumps(ProgramTest):
    def test_a_boundary_jump_acts_through_the_rate_of_a_flux(self):
        # The transformed equation is U'' = k^2 U.
        for equation, k_squared in {
            "dt(u, 2) = laplace(u) + 0.1*dt(laplace(u))": lambda s: s**2 / (1 + 0.1 * s),
            "dt(u) = laplace(u) + dt(laplace(u), 0.5)": lambda s: s / (1 + s**0.5),
            "dt(u) = laplace(u) + memory(exp(-age), dt(laplace(u)))":
                lambda s: s / (1 + s / (1 + s)),
        }.items():
            expected = inverse_laplace(lambda s: 0.5 / s / np.cosh(np.sqrt(k_squared(s)) / 2), 0.5)
            for start, ranks in ((0, 1), (0.25, 2)):
                with self.subTest(equation=equation, start=start):
                    output = self.solve({**ROD, "Field u/Equation": equation,
                                         "Field u/Boundary 1/Value": f"t >= {start}",
                                         "Time/End time": start + 0.5}, ranks=ranks)
                    self.assertAlmostEqual(final_probes(output)[0], expected, delta=1e-5)

    def test_the_jump_of_a_solved_field_reaches_its_rate(self):
        output = self.solve({**ROD, "Field v/Equation": "v = (t > 1)",
                             "Field w/Equation": "dt(w) = dt(v) - w", "Time/End time": 2})
        self.assertAlmostEqual(final_probes(output)[1], math.exp(-1), delta=1e-5)


class Starts(ProgramTest):
    def test_a_caputo_derivative_under_another_starts_at_zero(self):
        output = self.solve({**ROD, "Field u/Equation": "dt(dt(u, 0.1), 0.1) = -u",
                             "Field u/Initial value": 1, "Time/End time": 2})
        self.assertAlmostEqual(final_probes(output)[0],
                               inverse_laplace(lambda s: s**-0.8 / (s**0.2 + 1), 2), delta=1e-5)

    def test_a_solved_field_may_be_zero_by_cancellation(self):
        output = self.solve({**ROD, "Field S/Equation": "dt(S) = -S*I",
                             "Field S/Initial value": 0.99,
                             "Field I/Equation": "dt(I) = S*I - 0.3*I",
                             "Field I/Initial value": 0.01,
                             "Field R/Equation": "R = 1 - S - I", "Time/End time": 2})
        susceptible, _, recovered = final_probes(output)
        self.assertAlmostEqual(recovered, -0.3 * math.log(susceptible / 0.99), delta=1e-6)

    def test_a_dirichlet_value_may_remember_its_field(self):
        output = self.solve({**ROD, "Field u/Equation": "dt(u) = laplace(u)", "Output/Probes": 1,
                             "Field u/Boundary 1/Value": "1 - memory(exp(-age), u)"})
        self.assertAlmostEqual(final_probes(output)[0], (1 + math.exp(-2)) / 2, delta=1e-5)

    def test_a_dirichlet_value_with_a_present_rate_is_refused(self):
        file = self.write({**ROD, "Field u/Equation": "dt(u) = laplace(u)",
                           "Field u/Boundary 1/Value": "t - dt(u)"})
        self.assertIn("present rate dt(u)", self.error_of(file, status=2))


if __name__ == "__main__":
    unittest.main()
