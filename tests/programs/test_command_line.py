"""Options, exit statuses, and which files a run may touch."""
import unittest

import numpy as np

from support import (EVERY_TERM, ProgramTest, Settings, contents, final_probes, frames, mesh_file,
                     table)

DECAY: Settings = {
    "Equation/Reaction": 1,
    "Equation/Initial value": 1,
    "Boundary/Type": "neumann",
    "Output/Probes": 0.5,
    "Output/Interval": 0.25,
}


class Options(ProgramTest):
    def test_help_and_version(self) -> None:
        usage = self.execute("--help").stdout
        for option in ("--output", "--set", "--resume", "--quiet", "--validate", "--stability",
                       "--template", "--version"):
            self.assertIn(option, usage)
        self.assertEqual(self.execute("--help", "--validate").stdout, usage)
        self.assertRegex(self.execute("--version").stdout, r"^Hereditas \d+\.\d+\.\d+\n$")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_template_validates_and_nothing_is_solved(self) -> None:
        file = self.folder / "template.prm"
        file.write_text(self.execute("--template").stdout)
        self.assertIn("is valid", self.execute(file, "--validate").stdout)
        self.assertEqual(list(self.folder.iterdir()), [file])

    def test_validate_refuses_a_study_that_could_not_run(self) -> None:
        file = self.write({**DECAY, "Convergence study/Refine": "time",
                           "Convergence study/Levels": 12})
        self.assertIn("the last level", self.error_of(file, "--validate", status=2))

    def test_set_output_and_quiet(self) -> None:
        file = self.write({**DECAY, "Output/Directory": "unused"})
        output = self.folder / "mes résultats" / "a&b"
        run = self.execute("--quiet", file, "--output", output, "--set", "Time/End time = 2",
                           "--set=Equation/Reaction = 1/4")
        self.assertEqual(run.stdout + run.stderr, "")
        self.assertFalse((self.folder / "unused").exists())
        self.assertEqual(max(frames(output)), 2)
        self.assertAlmostEqual(final_probes(output)[0], np.exp(-0.5), delta=1e-5)

    def test_mistakes(self) -> None:
        self.write(DECAY)
        for arguments, cause in (("", "no parameter file"),
                                 ("absent.prm", "absent.prm"),
                                 ("case.prm --quite", "--quiet"),
                                 ("case.prm --output", "needs a value"),
                                 ("case.prm --set Time/Shceme=l1", "Scheme"),
                                 ("case.prm --resume", "no checkpoint")):
            with self.subTest(arguments):
                self.assertIn(cause, self.error_of(*arguments.split(), status=2))
                self.assertFalse((self.folder / "output").exists())


class OutputDirectory(ProgramTest):
    def test_bad_input_touches_no_file(self) -> None:
        output = self.solve(DECAY)
        before = contents(output)
        # Each is found at a later stage of the set-up than the one before.
        for entry, value in (("Equation/Source", "2x"),
                             ("Boundary 7/Value", "1"),
                             ("Output/Probes", "1.5"),
                             ("Equation/Memory 1/Kernel", "1/age"),
                             ("Equation/Initial value", "sqrt(x - 0.5)")):
            with self.subTest(entry):
                file = self.write({"Equation/Memory 1/Kernel": 1, "Equation/Memory 1/Reaction": 1,
                                   **DECAY, entry: value})
                self.assertRegex(self.error_of(file, status=2), r"case\.prm\D+\d+")
                self.assert_same_files(contents(output), before)

    def test_a_new_run_removes_only_its_own_files(self) -> None:
        output = self.solve(DECAY)
        foreign = {name: name.encode() for name in (
            "notes.txt", "solution-final.vtu", "probes.csv.old", "my-steps.csv", "kept/steps.csv")}
        (output / "kept").mkdir()
        for name, text in foreign.items():
            (output / name).write_bytes(text)
        shorter: Settings = {**DECAY, "Time/End time": 0.5}
        self.solve(shorter)
        fresh = contents(self.solve(shorter, "fresh"))
        self.assert_same_files(contents(output), {**fresh, **foreign})

    def test_a_typed_parameters_file_is_not_overwritten(self) -> None:
        file = self.write(DECAY, "parameters")
        including = self.folder / "including.prm"
        including.write_text(f"include {file.name}\n")
        unrelated = self.write(DECAY)
        before = contents(self.folder)
        for case in (file, including, unrelated):
            with self.subTest(case.name):
                self.assertIn("overwrite", self.error_of(case, "--output", ".", status=2))
                self.assert_same_files(contents(self.folder), before)


class Reproducibility(ProgramTest):
    def test_the_used_parameters_repeat_the_run(self) -> None:
        (self.folder / "my mesh.msh").write_bytes(mesh_file("triangles").read_bytes())
        settings = {entry: value for entry, value in EVERY_TERM.items()
                    if not entry.startswith(("Mesh", "Boundary 0"))}
        self.execute(self.write({**settings, "Constants": "tau = 1/3"}).name, "--output", "first",
                     "--set", "Mesh/File = my mesh.msh", "--set", "Equation/Delay 1/Lag = tau")
        self.execute("first/parameters.prm", "--output", "second")
        self.assert_same_files(contents(self.folder / "second"), contents(self.folder / "first"))

    def test_output_times_do_not_change_the_solution(self) -> None:
        fixed = {"Equation/Time derivative order": 1, "Time/Scheme": "crank-nicolson",
                 "Time/Step": 0.03}
        for name, settings in (("adaptive", EVERY_TERM), ("fixed", {**EVERY_TERM, **fixed})):
            with self.subTest(name):
                few = self.solve({**settings, "Output/Interval": 1, "Output/Format": "none"}, "few")
                many = self.solve({**settings, "Output/Interval": 0.037}, "many")
                self.assertEqual(final_probes(few).tolist(), final_probes(many).tolist())
                self.assertEqual(contents(few)["steps.csv"], contents(many)["steps.csv"])

                # A row of probes for t = 0, each step and each frame, and for no time twice.
                times = table(many, "probes")["time"]
                wanted = np.array([*frames(many), *table(many, "steps")["time"]])
                distances = abs(wanted[:, None] - times)
                self.assertLess(distances.min(axis=0).max(), 1e-14)
                self.assertLess(distances.min(axis=1).max(), 1e-14)
                self.assertGreater(np.diff(times).min(), 0)


if __name__ == "__main__":
    unittest.main()
