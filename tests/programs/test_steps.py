"""The tutorial programs print what theory predicts, and leave their plots."""
import unittest
from xml.etree import ElementTree

import numpy as np

from support import PROGRAM, REPOSITORY, ProgramTest


class Steps(ProgramTest):
    def tables(self, step: int, case: str, *entries: str) -> list[list[list[str]]]:
        """The words of each line of each paragraph that the program prints."""
        run = self.execute(REPOSITORY / f"prm/{case}.prm", *(f"--set={entry}" for entry in entries),
                           program=PROGRAM.with_name(f"step-{step}"))
        (plot,) = self.output(case).glob("*.svg")
        ElementTree.parse(plot)
        return [[line.split() for line in paragraph.splitlines()]
                for paragraph in run.stdout.split("\n\n")]

    def test_1_has_order_two_in_space_and_time(self) -> None:
        space, time, _ = self.tables(1, "step-1")
        for order in (space[-1][3], time[-1][3]):
            self.assertAlmostEqual(float(order), 2, delta=0.05)

    def test_2_is_stable_just_below_its_limit(self) -> None:
        _, runs, _ = self.tables(2, "step-2-stability")
        self.assertEqual({row[3] for row in runs[2:]}, {"stable", "unstable"})
        for _, share_of_limit, _, verdict, *_ in runs[2:]:
            self.assertEqual(verdict == "stable", float(share_of_limit) <= 1)

    def test_3_has_order_three_in_time(self) -> None:
        errors, _, _ = self.tables(3, "step-3", "Mesh/Cells = 4", "Element/Degree = 4",
                                   "Element/Quadrature points = auto")
        self.assertAlmostEqual(float(errors[-1][3]), 3, delta=0.1)

    def test_4_finds_the_frequency_of_the_solution(self) -> None:
        *_, choices, _ = self.tables(4, "step-4")
        self.assertEqual(choices[-1][0], "auto")
        self.assertAlmostEqual(float(choices[-1][1]), 2, delta=1e-5)

    def test_5_has_order_two_minus_alpha(self) -> None:
        _, rates, _, matrices, _, _ = self.tables(5, "step-5")
        finest = np.array([row for row in rates[2:] if row[1] == "400"], dtype=float)
        np.testing.assert_allclose(finest[:, 4], [1.75, 1.5, 1.25], rtol=0, atol=0.05)
        # The Hilbert matrix of size 4 has the condition number 25/12 * 13620.
        degree, condition, ratio, _ = map(float, matrices[2])
        self.assertEqual(degree, 4)
        self.assertAlmostEqual(condition / ratio / 28375, 1, delta=0.01)

    def test_a_file_of_another_step_is_refused(self) -> None:
        message = self.error_of(REPOSITORY / "prm/step-2.prm", status=2,
                                program=PROGRAM.with_name("step-1"))
        self.assertIn("step-1 needs crank-nicolson", message)


if __name__ == "__main__":
    unittest.main()
