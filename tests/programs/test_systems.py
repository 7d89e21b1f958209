"""What a run of coupled fields prints and leaves, against closed forms."""
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from support import ProgramTest, Settings, frames, pieces, table

# A rotation of one mode: u + i V = exp((i - 1) t) sin(x), and V is then scaled by 1000.
ROTATION: Settings = {
    "Mesh/Upper corner": "pi",
    "Mesh/Cells": 16,
    "Element/Degree": 4,
    "Field u/Equation": "dt(u) = laplace(u) - V/1000",
    "Field u/Initial value": "sin(x)",
    "Field V/Equation": "dt(V) = laplace(V) + 1000*u",
    "Field V/Exact solution": "1000*exp(-t)*sin(t)*sin(x)",
    "Time/Relative tolerance": 1e-8,
    "Output/Times": 0.5,
    "Output/Probes": "1; 2.5",
}
SIZES = {"u": 1, "V": 1000}

HEAT: Settings = {"Mesh/Upper corner": "pi", "Equation/Diffusion": 1,
                  "Equation/Initial value": "sin(x)", "Time/Relative tolerance": 1e-7}


def amplitude(name: str, time: np.ndarray) -> np.ndarray:
    return SIZES[name] * np.exp(-time) * (np.cos(time) if name == "u" else np.sin(time))


def labels(picture: Path) -> list[str]:
    return [text.text or "" for text in ElementTree.parse(picture).iterfind(".//{*}text")]


class Files(ProgramTest):
    def assert_close(self, name: str, found: np.ndarray, expected: np.ndarray) -> None:
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6 * SIZES[name], err_msg=name)

    def check_rotation(self, ranks: int) -> None:
        run = self.execute(self.write(ROTATION), ranks=ranks)
        self.assertEqual(run.stderr, "")
        self.assertIn("130 unknowns of the fields u, V", run.stdout)
        self.assertIn("error of V at the end", run.stdout)
        self.assertNotIn("error of u", run.stdout)

        output = self.output()
        probes, statistics, profiles = (table(output, name)
                                        for name in ("probes", "statistics", "profiles"))
        self.assertEqual(probes.dtype.names,
                         ("time", "u_probe_1", "u_probe_2", "V_probe_1", "V_probe_2"))
        self.assertEqual(statistics.dtype.names, (
            "time", "u_integral", "u_l2_norm", "u_minimum", "u_maximum", "V_integral", "V_l2_norm",
            "V_minimum", "V_maximum", "V_error_l2", "V_error_h1", "V_error_max"))
        self.assertEqual(profiles.dtype.names, ("time", "x", "u", "V"))
        np.testing.assert_array_equal(profiles["time"], np.repeat([0, 0.5, 1], 257))
        np.testing.assert_allclose(profiles["x"], np.tile(np.linspace(0, np.pi, 257), 3),
                                   atol=1e-14)
        self.assert_close("V", statistics["V_error_max"], np.zeros(3))

        for name in SIZES:
            for number, x in enumerate((1, 2.5), 1):
                self.assert_close(name, probes[f"{name}_probe_{number}"],
                                  amplitude(name, probes["time"]) * np.sin(x))
            for column, factor in (("integral", 2), ("l2_norm", np.sqrt(np.pi / 2)),
                                   ("minimum", 0), ("maximum", 1)):
                self.assert_close(name, statistics[f"{name}_{column}"],
                                  factor * amplitude(name, statistics["time"]))
            self.assert_close(name, profiles[name],
                              amplitude(name, profiles["time"]) * np.sin(profiles["x"]))
            self.assertIn(name, labels(output / "probes.svg"))
            self.assertIn(f"Profiles of {name}", labels(output / "profiles.svg"))

        for time, frame in frames(output).items():
            for piece in pieces(frame):
                self.assertEqual(list(piece.point_data), ["u", "V", "V_exact", "V_error"])
                for array in ("u", "V", "V_exact"):
                    self.assert_close(array[0], piece.point_data[array],
                                      amplitude(array[0], np.array(time))
                                      * np.sin(piece.points[:, 0]))

    def test_on_one_rank(self) -> None:
        self.check_rotation(1)

    def test_on_two_ranks(self) -> None:
        self.check_rotation(2)

    def test_the_rate_of_a_wave_is_not_shown(self) -> None:
        output = self.solve({"Mesh/Upper corner": "pi", "Field u/Equation": "dt(u, 2) = laplace(u)",
                             "Field u/Initial rate": "sin(x)", "Time/Relative tolerance": 1e-8,
                             "Output/Probes": "pi/2"})
        probes = table(output, "probes")
        self.assertEqual(probes.dtype.names, ("time", "u_probe_1"))
        self.assert_close("u", probes["u_probe_1"], np.sin(probes["time"]))
        self.assertEqual(table(output, "profiles").dtype.names, ("time", "x", "u"))
        self.assertEqual(list(pieces(frames(output)[1])[0].point_data), ["u"])


class Profiles(ProgramTest):
    def test_the_shorthand_has_them_in_1d_only(self) -> None:
        output = self.solve({**HEAT, "Output/Format": "none"})
        profiles = table(output, "profiles")
        np.testing.assert_allclose(profiles["u"], np.exp(-profiles["time"]) * np.sin(profiles["x"]),
                                   atol=2e-5)
        times = [label for label in labels(output / "profiles.svg") if label.startswith("t = ")]
        self.assertEqual((len(times), times[0], times[-1]), (7, "t = 0", "t = 1"))

        self.solve({**HEAT, "Dimension": 2, "Mesh/Cells": 2, "Output/Times": 1})
        self.assertEqual(list(output.glob("profiles.*")), [])

    def test_a_fine_mesh_is_thinned_out_and_keeps_its_ends(self) -> None:
        output = self.solve({**HEAT, "Mesh/Cells": 2501, "Time/End time": 0.01, "Output/Times": 0})
        profiles = table(output, "profiles")
        x = profiles["x"][profiles["time"] == 0]
        # There are 5003 points, and every third is the most that fits into 2049.
        np.testing.assert_allclose(x, np.append(np.arange(0, 5002, 3), 5002) * np.pi / 5002)


class Messages(ProgramTest):
    def test_validate_prints_equations_fluxes_and_conditions(self) -> None:
        text = self.execute(self.write({
            "Field u/Equation": "dt(u) = div(3*grad(u)) - v", "Field v/Equation": "dt(v) = u",
            "Field u/Boundary 1/Type": "neumann", "Field u/Boundary 1/Value": "-u^4"}),
            "--validate").stdout
        self.assertRegex(text, r"(?s)Field u\n +Equation +dt\(u\).*Flux [^\n]*3.*"
                               r"id 1 \(x\+\): flux = -u\^4 \(neumann\).*elsewhere: u = 0.*"
                               r"Field v\n.*Boundary +none")

    def test_the_stability_report_refuses_fields(self) -> None:
        self.assertRegex(self.error_of(self.write(ROTATION), "--stability", status=2),
                         r"case.prm:\d+: Field u: --stability cannot analyse Field subsections")

    def test_a_study_warns_once_of_a_pole(self) -> None:
        run = self.execute(self.write({
            "Field u/Equation": "dt(u) = laplace(u) + 1/(t - 0.55)", "Time/Step": 0.25,
            "Time/Scheme": "backward-euler", "Convergence study/Refine": "space",
            "Convergence study/Levels": 2}))
        warning = "Field u/Equation: the formula has a pole at t = 0.55"
        self.assertEqual(run.stderr.count(warning), 1)


class Studies(ProgramTest):
    def check_orders(self, settings: Settings, orders: dict[str, int]) -> None:
        output = self.solve({**ROTATION, **settings})
        last = table(output, "convergence")[-1]
        for name in SIZES:
            for norm, order in orders.items():
                self.assertAlmostEqual(last[f"{name}_order_{norm}"], order, delta=0.1, msg=name)
            self.assertIn(f"case.prm, field {name}", labels(output / "convergence.svg"))
        self.assertEqual((output / "convergence.tex").read_text().count("\\begin{table}"), 2)

    def test_in_space_with_and_without_an_exact_solution(self) -> None:
        self.check_orders({"Mesh/Cells": 4, "Element/Degree": 2, "Time/Relative tolerance": 1e-3,
                           "Convergence study/Refine": "space"}, {"l2": 3, "h1": 2})

    def test_in_time(self) -> None:
        self.check_orders({"Time/Order": 2, "Time/Step": 0.025, "Convergence study/Refine": "time"},
                          {"l2": 2, "max": 2})


class ShapeParameter(ProgramTest):
    def test_a_tiny_field_counts_as_much_as_a_large_one(self) -> None:
        # Every basis holds the constant u, so v alone decides.
        run = self.execute(self.write({
            "Mesh/Cells": 4, "Element/Family": "c-bezier", "Boundary/Type": "neumann",
            "Field u/Equation": "dt(u) = laplace(u)", "Field u/Initial value": 1e9,
            "Field v/Equation": "dt(v) = 0.01*laplace(v)",
            "Field v/Initial value": "1e-6*cos(2*pi*x)", "Time/Step": 0.05}))
        self.assertRegex(run.stdout, r"Shape parameter = 6\.28\d*\*h")


if __name__ == "__main__":
    unittest.main()
