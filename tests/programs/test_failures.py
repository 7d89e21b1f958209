"""A run that cannot go on says why, ends with the right status and keeps what it has."""
import os
import re
import resource
import unittest

import numpy as np

from support import ProgramTest, Settings, frames, pieces, table

HEAT: Settings = {
    "Element/Degree": 1,
    "Mesh/Cells": 20,
    "Equation/Diffusion": 1,
    "Equation/Initial value": "x*(1 - x)",
    "Output/Probes": 0.5,
}


def named_time(message: str) -> float:
    (time,) = re.findall(r"\bt = ([-+.\de]*\d)", message)[:1]
    return float(time)


class Failures(ProgramTest):
    def assert_output_reaches(self, time: float) -> None:
        """The index, the frames and the tables agree, and hold numbers only."""
        listed = frames(self.output())
        self.assertGreaterEqual(max(listed), time)
        self.assertEqual(list(listed), table(self.output(), "statistics")["time"].tolist())
        self.assertTrue(np.isfinite(pieces(listed[max(listed)])[0].point_data["u"]).all())
        for name in ("probes", "statistics", "steps"):
            self.assertTrue(np.isfinite(table(self.output(), name).tolist()).all(), name)

    def test_blow_up_in_finite_time(self) -> None:
        # u = 1/(1/2 - t)
        file = self.write({**HEAT, "Equation/Source": "u^2", "Equation/Initial value": 2,
                           "Boundary/Type": "neumann"})
        self.assertAlmostEqual(named_time(self.error_of(file, status=1)), 0.5, delta=1e-4)
        self.assert_output_reaches(0.48)
        self.assertGreater(table(self.output(), "probes")["probe_1"][-1], 1e4)

    def test_forward_euler_on_both_sides_of_its_limit(self) -> None:
        # The largest eigenvalue of linear elements with a consistent mass matrix on n cells.
        n = 20
        cosine = np.cos(np.pi * (n - 1) / n)
        limit = 2 / (6 * n**2 * (1 - cosine) / (2 + cosine))
        euler: Settings = {**HEAT, "Time/Scheme": "forward-euler"}

        self.assertEqual(self.execute(self.write({**euler, "Time/Step": 0.98 * limit})).stderr, "")
        self.assertLess(table(self.output(), "statistics")["l2_norm"][-1], 1e-4)

        run = self.execute(self.write({**euler, "Time/Step": 1.5 * limit}), "--quiet", status=1)
        warning, error = run.stderr.splitlines()
        (named_limit,) = re.findall(r"^warning: .*stability limit of ([-.\de]+)", warning)
        self.assertAlmostEqual(float(named_limit) / limit, 1, delta=1e-3)
        self.assert_output_reaches(named_time(error) - 0.021)

    def test_a_formula_without_a_value_is_named_with_its_place(self) -> None:
        file = self.write({**HEAT, "Equation/Source": "sqrt(1.5 - x - t)"})
        message = self.error_of(file, status=1)
        self.assertRegex(message, r"Equation/Source.*\bx = 0\.9")
        self.assertAlmostEqual(named_time(message), 0.5, delta=0.1)
        self.assert_output_reaches(0.4)

    def test_a_source_in_u_alone_is_named_with_the_place_too(self) -> None:
        file = self.write({**HEAT, "Equation/Source": "-5 + 1e-9*sqrt(u + 0.3)"})
        self.assertRegex(self.error_of(file, status=1), r"Equation/Source.*u = -0\.3.*x = 0\.[45]")

    def test_an_infinite_error_is_not_passed_over(self) -> None:
        for exact, expected in (("1/t", np.inf), ("sqrt(t - 1e-9)", np.inf), ("1/x", np.inf),
                                ("sin(x)/x", 1)):
            with self.subTest(exact):
                output = self.solve({**HEAT, "Equation/Initial value": 0, "Boundary/Value": 0,
                                     "Equation/History": 0, "Equation/Exact solution": exact})
                np.testing.assert_allclose(table(output, "statistics")["error_max"][0], expected,
                                           rtol=1e-4)
        study = self.solve({**HEAT, "Equation/Exact solution": "1/x", "Equation/History": 0,
                            "Convergence study/Refine": "time", "Time/Step": 0.5})
        self.assertEqual(table(study, "convergence")["error_max"].tolist(), [np.inf] * 4)

    def test_an_output_directory_that_cannot_be_made(self) -> None:
        file = self.write(HEAT)
        message = self.error_of(file, "--output", file / "results", status=2)
        self.assertIn(f"cannot write to the directory {file / 'results'}", message)

    @unittest.skipIf(os.geteuid() == 0, "root may write everywhere")
    def test_a_read_only_output_directory(self) -> None:
        (self.folder / "locked").mkdir(mode=0o555)
        message = self.error_of(self.write(HEAT), "--output", "locked", status=2)
        self.assertIn("cannot write to the directory locked", message)

    def test_a_full_disk(self) -> None:
        size = 20000
        for name, entry, value in ((r"solution-0+\.vtu", "Mesh/Cells", 5000),
                                   (r"(steps|probes)\.csv", "Time/Step", 1e-3),
                                   (r"profiles\.csv", "Output/Interval", 0.02)):
            with self.subTest(name):
                message = self.error_of(
                    self.write({**HEAT, "Output/Interval": 1, entry: value}), status=1,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
                self.assertRegex(message, f"cannot write .*{name}")
                self.assertEqual(list(self.output().glob("*.partial")), [])
                for frame in self.output().glob("*.vtu"):
                    self.assertIn("u", pieces(frame)[0].point_data)


if __name__ == "__main__":
    unittest.main()
