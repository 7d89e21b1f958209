"""Systems on which a preconditioner misleads, shared out over two ranks."""
import math

from support import ProgramTest, final_probes

STRIP = {
    "Dimension": 2,
    "Mesh/Upper corner": "1, 1e-4",
    "Mesh/Cells": 24,
    "Equation/Diffusion": 1,
    "Equation/Source": 1,
    "Boundary/Type": "neumann",
    "Boundary 0/Value": 0,
    "Solver/Method": "multigrid",
    "Time/End time": 1,
    "Time/Step": 1,
    "Time/Scheme": "backward-euler",
    "Output/Probes": "1, 0",
    "Output/Format": "none",
}


class Solvers(ProgramTest):
    def test_a_thin_strip_that_the_ranks_cut_lengthwise(self) -> None:
        # One step solves u - u'' = 1.
        self.assertAlmostEqual(final_probes(self.solve(STRIP, ranks=2))[0], 1 - 1 / math.cosh(1),
                               delta=2e-5)

    def test_only_cells_too_thin_for_double_precision_get_a_warning(self) -> None:
        for thickness, warns in ((1e-4, False), (1e-6, True)):
            run = self.execute(self.write({
                **STRIP, "Mesh/Upper corner": f"1, {thickness}", "Solver/Method": "direct",
                "Time/Step": 1e-3, "Time/End time": 0.01}))
            self.assertEqual("round-off in the matrix" in run.stderr, warns, run.stderr)
