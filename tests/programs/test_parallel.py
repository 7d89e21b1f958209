"""Several ranks give what one gives: the same values, one log, one error."""
import unittest

import numpy as np

from slab import Slab
from support import (EVERY_TERM, ProgramTest, Settings, cell_volumes, final_probes, frames, pieces,
                     table)

ACCURATE: Settings = {**EVERY_TERM, "Time/End time": 0.5, "Time/Relative tolerance": 1e-8}
LINE: Settings = {
    **ACCURATE, "Dimension": 1, "Mesh/Cells": 9, "Equation/Velocity": 0.3,
    "Equation/Source": "u*(1 - u_delay1) + 0.2*u_memory1", "Equation/History": "(1 + t)*x",
    "Boundary 0/Value": "sin(t)", "Output/Probes": "0.1; 0.5; 1"}


class Parallel(ProgramTest):
    def check_against_one_rank(self, settings: Settings, ranks: int = 2) -> None:
        one = self.solve(settings, "one")
        log = self.execute(self.write(settings), ranks=ranks).stdout
        self.assertEqual(log.count(f"on {ranks} ranks"), 1)
        self.assertEqual(log.count("Reached t ="), 1)
        # Round-off may lead to other steps, so the runs agree to the tolerance only.
        np.testing.assert_allclose(final_probes(self.output()), final_probes(one),
                                   rtol=0, atol=1e-7)
        np.testing.assert_allclose(table(self.output(), "statistics").tolist(),
                                   table(one, "statistics").tolist(), rtol=0, atol=1e-7)

        (whole,) = pieces(frames(one)[0.5])
        parts = pieces(frames(self.output())[0.5])
        self.assertAlmostEqual(sum(cell_volumes(part).sum() for part in parts), 1, delta=1e-12)
        values = dict(zip(map(tuple, whole.points.round(9)), whole.point_data["u"]))
        for part in parts:
            np.testing.assert_allclose(part.point_data["u"],
                                       [values[tuple(point)] for point in part.points.round(9)],
                                       rtol=0, atol=1e-7)

    def test_each_family(self) -> None:
        for family, shape in (("lagrange", "auto"), ("b-spline", "auto"), ("bernstein", "auto"),
                              ("c-bezier", "4*h"), ("h-bezier", "4*h")):
            with self.subTest(family):
                self.check_against_one_rank({**ACCURATE, "Element/Family": family,
                                             "Element/Degree": 3, "Element/Shape parameter": shape})

    def test_a_reduced_basis_on_a_box_of_blocks(self) -> None:
        self.check_against_one_rank({**ACCURATE, "Mesh/Cells": "100, 80", "Element/Degree": 1,
                                     "Equation/Time derivative order": 1})

    def test_one_dimension(self) -> None:
        self.check_against_one_rank(LINE)

    def test_more_ranks_than_cells(self) -> None:
        self.check_against_one_rank({**ACCURATE, "Mesh/Cells": 1}, ranks=3)

    def test_multigrid_with_streamline_diffusion(self) -> None:
        self.check_against_one_rank({
            **ACCURATE, "Mesh/Cells": 16, "Element/Degree": 1, "Element/Stabilization": "supg",
            "Equation/Time derivative order": 1, "Solver/Method": "multigrid"})

    def test_gmsh_meshes(self) -> None:
        for name, degree, refinements, method in (
                ("quadrilaterals", 3, 1, "auto"), ("triangles", 2, 1, "auto"),
                ("hexahedra", 3, 0, "auto"), ("tetrahedra", 2, 1, "multigrid")):
            with self.subTest(name):
                slab = Slab(name, degree)
                output = self.solve({**slab.settings(), "Mesh/Refinements": refinements,
                                     "Solver/Method": method}, ranks=2)
                parts = pieces(frames(output)[0.5])
                self.assertEqual(len(parts), 2)
                for part in parts:
                    self.assertAlmostEqual(cell_volumes(part).sum(), 1, delta=0.4)
                    np.testing.assert_allclose(part.point_data["u"],
                                               slab.solution(part.points, 0.5), rtol=0, atol=1e-7)

    def test_a_nan_on_one_rank_gives_one_message(self) -> None:
        # Each formula loses its value after t = 0.2, in the corner (1, 1) only.
        nan = "sqrt(2.2 - x - y - t)"
        for entry, formula in (("Equation/Source", nan), ("Equation/Source", f"u^2*{nan}"),
                               ("Equation/Reaction", nan), ("Boundary 3/Value", nan)):
            with self.subTest(entry, formula=formula):
                file = self.write({**EVERY_TERM, "Time/Relative tolerance": 1e-3, entry: formula})
                self.assertIn(entry, self.error_of(file, status=1, ranks=2))
                self.assertEqual(len(pieces(frames(self.output())[0])), 2)
                self.assertGreater(table(self.output(), "steps")["time"][-1], 0.1)
        # An exact solution is checked before the run.
        file = self.write({**EVERY_TERM, "Equation/Exact solution": nan})
        self.assertIn("Equation/Exact solution", self.error_of(file, status=2, ranks=2))

    def test_dual_bernstein_is_refused_once(self) -> None:
        file = self.write({"Element/Family": "dual-bernstein", "Mesh/Cells": 1,
                           "Equation/Diffusion": 1})
        self.assertIn("dual-bernstein", self.error_of(file, status=2, ranks=2))
        self.assertFalse(self.output().exists())


if __name__ == "__main__":
    unittest.main()
