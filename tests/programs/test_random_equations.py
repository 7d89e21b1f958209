"""Properties that hold for every well-posed system, tried on seeded random ones.

RANDOM_EQUATIONS="100 200" tries each property on the seeds 100 to 199 instead of the usual few.
"""
import os
import random
import unittest
from collections.abc import Callable, Iterable

import numpy as np

from random_equations import NAMES, System
from support import ProgramTest, Settings, parameter_text, table

# Resolves the exact solutions to about 1e-9, so that only the error in time is seen.
FINE_SPACE: Settings = {"Mesh/Cells": 1, "Element/Degree": 10}

# The exact solutions are smooth. Restarts would fill much of a coarse run with shorter steps, and
# so make its error smaller than the step suggests.
EVEN_STEPS: Settings = {"Time/Track breakpoints": "false"}

# The next term of the error still shows at these resolutions. A lost order is well outside this.
ORDER_MARGIN = 0.3

# The tolerance bounds the error of one step; doc/verification.md allows ten times it for a run.
ERROR_PER_TOLERANCE = 10


class RandomEquations(ProgramTest):
    def for_seeds(self, seeds: Iterable[int], check: Callable[[int, System], None]) -> None:
        if wanted := os.environ.get("RANDOM_EQUATIONS"):
            seeds = range(*map(int, wanted.split()))
        for seed in seeds:
            with self.subTest(seed=seed):
                check(seed, System(seed))

    def results(self, settings: Settings, name: str) -> np.ndarray:
        """A table from a run, which must not warn."""
        settings = {**settings, "Output/Format": "none", "Output/Interval": 0.125}
        try:
            self.assertEqual(self.execute(self.write(settings)).stderr, "")
        except AssertionError as failure:
            self.fail(f"{failure}\n{parameter_text(settings)}")
        return table(self.output(), name)

    def study(self, system: System, refine: str, settings: Settings) -> np.void:
        """The finest of three levels."""
        return self.results({**system.manufactured(), **EVEN_STEPS, **settings,
                             "Convergence study/Refine": refine,
                             "Convergence study/Levels": 3}, "convergence")[-1]

    def test_orders_in_space(self) -> None:
        def check(seed: int, system: System) -> None:
            degree = 1 + seed % 2
            # Fixed steps are cheaper, but no BDF above order 2 is stable for waves.
            steps = {} if system.has_wave else {"Time/Order": 4, "Time/Step": 1 / 64}
            finest = self.study(system, "space", {**steps, "Element/Degree": degree,
                                                  "Mesh/Cells": 4 if system.dimension == 1 else 2})
            for name in system.names:
                for norm, order in (("l2", degree + 1), ("h1", degree)):
                    column = f"{name}_order_{norm}"
                    self.assertAlmostEqual(finest[column], order, delta=ORDER_MARGIN, msg=column)

        self.for_seeds(range(24, 30), check)

    def test_orders_in_time(self) -> None:
        def check(seed: int, system: System) -> None:
            order = 1 + seed % (2 if system.has_wave else 4)
            finest = self.study(system, "time",
                                {**FINE_SPACE, "Time/Order": order, "Time/Step": 1 / 32})
            # A lower bound only: a Caputo derivative of order a < 1 has the order k + 1 - a.
            for name in system.names:
                self.assertGreater(finest[f"{name}_order_l2"], order - ORDER_MARGIN, name)

        self.for_seeds(range(9, 13), check)

    def test_adaptive_steps_meet_the_tolerance(self) -> None:
        def check(seed: int, system: System) -> None:
            tolerance = 10.0**-(4 + seed % 3)
            found = self.results({**system.manufactured(), **FINE_SPACE,
                                  "Time/Relative tolerance": tolerance}, "statistics")
            for name in system.names:
                self.assertLess(found[f"{name}_error_l2"].max(),
                                ERROR_PER_TOLERANCE * tolerance * found[f"{name}_l2_norm"].max(),
                                name)

        self.for_seeds(range(14, 19), check)

    def test_the_way_of_writing_changes_nothing(self) -> None:
        def check(seed: int, system: System) -> None:
            tolerance = 1e-6
            method = {"Mesh/Cells": 4 if system.dimension == 1 else 2,
                      "Time/Relative tolerance": tolerance}
            # Two of the new names hide a constant and a function.
            names = ("e", "gamma", "S_1")
            scales = [1e9 if n == seed % len(system.fields) else 1 for n in range(len(NAMES))]
            rewritten = system.unforced(names, scales, reverse=True, move_terms=random.Random(seed))
            expected = self.results({**system.unforced(), **method}, "statistics")
            found = self.results({**rewritten, **method}, "statistics")
            for old, new, scale in zip(system.names, names, scales):
                size = expected[f"{old}_l2_norm"].max()
                for column in ("integral", "l2_norm", "minimum", "maximum"):
                    np.testing.assert_allclose(
                        found[f"{new}_{column}"] / scale, expected[f"{old}_{column}"],
                        rtol=0, atol=tolerance * size, err_msg=f"{old}_{column}")

        self.for_seeds(range(29, 34), check)


if __name__ == "__main__":
    unittest.main()
