"""What users write out of habit either works, or gets advice that leads to the right number."""
import math
import re

from support import ProgramTest, Settings, final_probes

POINT: Settings = {"Mesh/Cells": 1, "Boundary/Type": "neumann", "Output/Probes": 0.5,
                   "Output/Format": "none"}


class Habits(ProgramTest):
    def end_value(self, settings: Settings) -> float:
        run = self.execute(self.write({**POINT, **settings}))
        self.assertEqual(run.stderr, "")
        return final_probes(self.output())[0]

    def advice(self, settings: Settings, pattern: str) -> str:
        error = self.error_of(self.write({**POINT, **settings}), status=2)
        self.assertRegex(error, pattern)
        return re.findall(pattern, error)[0]

    def test_steps_land_on_the_switches_of_mod_and_heaviside(self) -> None:
        value = self.end_value({"Equation/Source": "heaviside(mod(t, 2) - 1.99) + (t - 7) % 3",
                                "Time/End time": 6})
        self.assertAlmostEqual(value, 3 * 0.01 + 6 * 1.5, delta=1e-4)

    def test_the_advised_lag_poses_the_delay_equation(self) -> None:
        lag = self.advice({"Equation/Source": "-u(t - 1)"}, r"set Lag = (.*?)'")
        value = self.end_value({"Equation/Source": "-u_delay1", "Equation/Delay 1/Lag": lag,
                                "Equation/History": 1, "Time/End time": 2})
        self.assertAlmostEqual(value, -0.5, delta=1e-4)

    def test_the_advised_kernel_poses_an_order_above_one(self) -> None:
        for order in (1.5, 2):
            kernel = self.advice({"Equation/Time derivative order": order}, r"Kernel = (.*?),")
            value = self.end_value({"Equation/Memory 1/Kernel": kernel, "Equation/Source": 3,
                                    "Equation/Memory 1/Reaction": 1, "Equation/Initial value": 1})
            # D^order u = -u with u = 1 and du/dt = 3 at first, by its Mittag-Leffler series.
            exact = sum((-1)**k * (1 / math.gamma(order * k + 1) + 3 / math.gamma(order * k + 2))
                        for k in range(30))
            self.assertAlmostEqual(value, exact, delta=1e-4)
