"""The tutorial programs print what theory predicts, and agree with the general solver."""
import unittest
from xml.etree import ElementTree

import numpy as np

from support import PROGRAM, REPOSITORY, ProgramTest, final_probes, pieces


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

    def test_3_controllers_keep_the_bounds_of_an_independent_computation(self) -> None:
        controllers, _ = self.tables(3, "step-3-adaptive")
        paper, rejecting = ([float(word) for word in row[-4:]] for row in controllers[2:4])
        self.assertAlmostEqual(paper[2] / 0.1143, 1, delta=0.5)
        self.assertLess(paper[3], 1e-1)
        self.assertLess(rejecting[3], 2e-3)
        smooth, _ = self.tables(3, "step-3", "Mesh/Cells = 32", "Time/Step = auto",
                                "Time/Order = auto", "Time/Start = ramp",
                                "Time/Relative tolerance = 5e-4", "Time/Absolute tolerance = 5e-4")
        self.assertLess(float(smooth[2][-1]), 1e-3)

    def test_3_controller_stops_where_it_cannot_work(self) -> None:
        for status, cause, entries in (
                (2, "history", ["Equation/History = 0", "Equation/Initial value = 1"]),
                (1, "tolerance cannot be met", ["Boundary/Value = t > 0.3", "Equation/Source = 0",
                                                "Equation/Exact solution = 0"])):
            self.assertIn(cause, self.error_of(
                REPOSITORY / "prm/step-3-adaptive.prm", "--set=Mesh/Cells = 2",
                *(f"--set={entry}" for entry in entries), status=status,
                program=PROGRAM.with_name("step-3")))

    def test_a_file_beyond_the_method_goes_to_the_general_solver(self) -> None:
        space, _, last = self.tables(1, "step-1", "Element/Family = lagrange", "Element/Degree = 2",
                                     "Convergence study/Levels = 3")
        # Quadratic elements are of order 4 at the knots.
        self.assertAlmostEqual(float(space[-1][3]), 4, delta=0.3)
        self.assertIn("general solver", " ".join(last[-1]))
        self.assertTrue((self.output("step-1") / "step-1/solution.pvd").exists())


class TwoCodes(ProgramTest):
    """A step and `hereditas` share no assembly and no time loop."""

    def agree(self, step: int, case: str, *entries: str, ranks: int = 1) -> None:
        arguments = [REPOSITORY / f"prm/{case}.prm", "--set=Convergence study/Levels = 2",
                     *(f"--set={entry}" for entry in entries)]
        run = self.execute(*arguments, program=PROGRAM.with_name(f"step-{step}"), ranks=ranks)
        self.assertNotIn("general solver", run.stdout)
        *_, last = ElementTree.parse(self.output(case) / f"step-{step}.pvd").iter("DataSet")
        file = self.output(case) / last.attrib["file"]

        # DataOut writes single precision, and in parallel one piece for each rank.
        meshes = pieces(file)
        points = np.concatenate([mesh.points for mesh in meshes])
        values = np.concatenate([mesh.point_data["u"].ravel() for mesh in meshes])
        dimension = 2 if step == 3 else 1
        inside = np.flatnonzero((points[:, 0] > points[:, 0].min())
                                & (points[:, 0] < points[:, 0].max()))[::3]
        probes = "; ".join(", ".join(map(repr, map(float, point[:dimension])))
                           for point in points[inside])
        self.execute(*arguments, f"--set=Output/Probes = {probes}", "--set=Output/Format = none")
        self.assertGreater(np.abs(values).max(), 1e-3)
        np.testing.assert_allclose(values[inside], final_probes(self.output(case)), rtol=0,
                                   atol=1e-6 * np.abs(values).max())

    def test_1(self) -> None:
        self.agree(1, "step-1")
        self.agree(1, "step-1", "Element/Degree = 4", "Time/Source rule = midpoint")

    def test_2(self) -> None:
        self.agree(2, "step-2")

    def test_3_with_streamline_diffusion_on_one_and_two_ranks(self) -> None:
        small = ("Mesh/Cells = 6, 4", "Time/End time = 1", "Equation/Diffusion = 0.01",
                 "Equation/Memory 1/Window = 0.7")
        self.agree(3, "step-3", *small, "Element/Degree = 2")
        self.agree(3, "step-3", *small, ranks=2)

    def test_4(self) -> None:
        self.agree(4, "step-4")
        self.agree(4, "step-4-example-5", "Equation/Exact solution = sinh(x/2)*exp(t)",
                   "Equation/Source = manufactured")

    def test_5(self) -> None:
        self.agree(5, "step-5")

    def test_6(self) -> None:
        # The two codes choose different steps, so they agree only as far as the tolerance goes.
        arguments = [REPOSITORY / "prm/step-6.prm", "--set=Mesh/Cells = 4",
                     "--set=Time/End time = 4", "--set=Time/Relative tolerance = 1e-8"]
        self.execute(*arguments, program=PROGRAM.with_name("step-6"))
        *_, last = ElementTree.parse(self.output("step-6") / "step-6.pvd").iter("DataSet")
        (mesh,) = pieces(self.output("step-6") / last.attrib["file"])
        centre = np.linalg.norm(mesh.points - [3, 3, 0], axis=1).argmin()
        self.execute(*arguments)
        np.testing.assert_allclose([mesh.point_data[name].ravel()[centre] for name in "uv"],
                                   final_probes(self.output("step-6")), rtol=2e-5)
        self.assertIn("hereditas solves others", self.error_of(
            *arguments, "--set=Field u/Equation = dt(u) = laplace(u)", status=2,
            program=PROGRAM.with_name("step-6")))


if __name__ == "__main__":
    unittest.main()
