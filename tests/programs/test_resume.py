"""A stopped run carries on as if it had never stopped, and only from its own checkpoint."""
import os
import re
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np

from stored_checkpoint import PROBLEM, stop_at_frame
from support import (EVERY_TERM, HERE, PATIENCE, ProgramTest, Settings, contents, finish, frames,
                     pieces, started, table)

LONG: Settings = {**EVERY_TERM, "Time/End time": 12, "Time/Relative tolerance": 1e-5}


def last_rank(launcher: subprocess.Popen) -> int:
    return max(int(child) for task in Path(f"/proc/{launcher.pid}/task").iterdir()
               for child in (task / "children").read_text().split())


class Interruptions(ProgramTest):
    def is_complete(self) -> bool:
        last_frame = max(frames(self.output("unbroken")).values())
        return (self.output() / last_frame.name).exists()

    def signal_run(self, number: signal.Signals, ranks: int,
                   *arguments: str) -> subprocess.CompletedProcess:
        """Sends the signal to one rank, once there are a checkpoint and some new frames."""
        output = self.output()
        wanted = len(list(output.glob("solution-*"))) + 6 * ranks
        with started("case.prm", *arguments, ranks=ranks, cwd=self.folder) as process:
            deadline = time.monotonic() + PATIENCE
            while process.poll() is None:
                if (output / "checkpoint.bin").exists() and len(
                        list(output.glob("solution-*"))) >= wanted:
                    os.kill(process.pid if ranks == 1 else last_rank(process), number)
                    break
                self.assertLess(time.monotonic(), deadline)
                time.sleep(0.002)
            return finish(process)

    def stop_three_times(self, ranks: int) -> bool:
        """False if the run was over before a signal reached it, as on a loaded machine."""
        shutil.rmtree(self.output(), ignore_errors=True)
        self.signal_run(signal.SIGKILL, ranks, "--set", "Checkpoint/Interval = 0.01")
        stopped_at = ""
        for number in (signal.SIGTERM, signal.SIGINT):
            if self.is_complete():
                return False
            # ParaView can open what is there.
            for frame in frames(self.output()).values():
                self.assertEqual(len(pieces(frame)), ranks)
            run = self.signal_run(number, ranks, "--resume", "--set", "Checkpoint/Interval = 0")
            if self.is_complete():
                return False
            self.assertEqual(run.returncode, 1, run.stderr)
            self.assertIn(f"Resuming at t = {stopped_at}", run.stdout)
            (stopped_at,) = re.findall(r"interrupted at t = ([^;]+);", run.stderr)
        return True

    def check_against_unbroken_run(self, settings: Settings, ranks: int = 1) -> None:
        expected = contents(self.solve(settings, "unbroken", ranks))
        file = self.write(settings)
        self.assertTrue(any(self.stop_three_times(ranks) for _ in range(10)),
                        "no signal stops the run")
        self.assertIn("Resuming", self.execute(file, "--resume", ranks=ranks).stdout)
        found = contents(self.output())
        del found["parameters.prm"], expected["parameters.prm"]
        self.assert_same_files(found, expected)

    def test_adaptive_steps_with_every_term(self) -> None:
        self.check_against_unbroken_run(LONG)

    def test_coupled_fields_with_profiles(self) -> None:
        self.check_against_unbroken_run({
            "Mesh/Cells": 100, "Boundary/Type": "neumann", "Output/Probes": "0; 0.7",
            "Field u/Equation": "dt(u) = 0.01*laplace(u) + 2*u*(1 - u(t - 1)) - u*v",
            "Field u/History": "0.6 + 0.2*cos(pi*x)", "Field v/Initial value": 0.3,
            "Field v/Equation": "dt(v, 0.7) = 0.02*laplace(v) - v + memory(exp(-age), u*v)",
            "Time/End time": 20, "Output/Interval": 0.25})

    def test_fixed_steps_with_a_window_and_a_varying_lag(self) -> None:
        self.check_against_unbroken_run({
            **LONG, "Equation/Time derivative order": 1, "Equation/Delay 1/Lag": "0.4 + 0.2*sin(t)",
            "Equation/Memory 1/Window": 0.6, "Time/Scheme": "crank-nicolson", "Time/Step": 0.013})

    def test_multigrid_with_a_varying_coefficient_and_a_stored_history(self) -> None:
        self.check_against_unbroken_run({
            **LONG, "Equation/Time derivative order": 1, "Equation/Reaction": "1 + sin(t*x)",
            "Equation/Memory 1/Method": "stored", "Solver/Method": "multigrid",
            "Time/Relative tolerance": 1e-4})

    def test_a_reduced_basis(self) -> None:
        self.check_against_unbroken_run({**LONG, "Mesh/Cells": 24, "Equation/Delay 1/Lag": 3,
                                         "Time/Relative tolerance": 1e-4})

    def test_two_ranks(self) -> None:
        self.check_against_unbroken_run(LONG, ranks=2)


class Checkpoints(ProgramTest):
    def assert_refused(self, cause: str, *arguments: str, ranks: int = 1) -> None:
        before = contents(self.output())
        message = self.error_of("case.prm", "--resume", *arguments, status=2, ranks=ranks)
        self.assertIn(cause, message)
        self.assert_same_files(contents(self.output()), before)

    def test_a_damaged_or_foreign_one_is_refused_and_left_alone(self) -> None:
        stop_at_frame(self.write(PROBLEM), self.output(), 1)
        self.assert_refused("Equation/Diffusion", "--set", "Equation/Diffusion = 0.2")
        self.assert_refused("rank", ranks=2)

        checkpoint = self.output() / "checkpoint.bin"
        good = checkpoint.read_bytes()
        flipped = bytearray(good)
        flipped[len(good) // 2] ^= 1
        for name, damaged in (("a bit", flipped), ("cut short", good[:-9]), ("empty", b"")):
            with self.subTest(name):
                checkpoint.write_bytes(damaged)
                self.assert_refused("damaged")

        checkpoint.write_bytes(good)
        (self.output() / "steps.csv").write_text("step\n")
        self.assert_refused("steps.csv")

    def test_one_of_two_ranks_needs_both_ranks_and_both_files(self) -> None:
        stop_at_frame(self.write(PROBLEM), self.output(), 1, ranks=2)
        self.assert_refused("rank")
        (second,) = self.output().glob("checkpoint-*.bin")
        second.write_bytes(second.read_bytes()[:-1])
        self.assert_refused(second.name, ranks=2)

    def test_the_stored_one_of_format_1_still_opens(self) -> None:
        self.check_stored("checkpoint-v1")

    def test_the_stored_one_of_format_2_still_opens(self) -> None:
        self.check_stored("checkpoint-v2")

    def test_frames_that_were_never_written_are_not_listed(self) -> None:
        stop_at_frame(self.write(PROBLEM), self.output(), 1)
        (self.output() / "solution-00000.vtu").unlink()
        self.execute("case.prm", "--resume")
        self.assertEqual(list(frames(self.output())), [1, 2])

    def check_stored(self, folder: str) -> None:
        output = self.output()
        shutil.copytree(HERE / folder, output)
        earlier_steps = (output / "steps.csv").read_text().splitlines()[:-1]
        self.assertIn("Resuming", self.execute(output / "case.prm", "--resume").stdout)
        self.assertEqual((output / "steps.csv").read_text().splitlines()[:len(earlier_steps)],
                         earlier_steps)
        self.assertEqual(list(frames(output)), [0, 1, 2])
        probes = table(output, "probes")
        exact = (1 + probes["time"]**2) * 0.3 * (1 - 0.3)
        np.testing.assert_allclose(probes["probe_1"], exact, rtol=1e-5)
        self.assertFalse((output / "checkpoint.bin").exists())

    def test_resuming_a_finished_run_changes_nothing(self) -> None:
        before = contents(self.solve(PROBLEM))
        self.assertIn("already complete", self.execute("case.prm", "--resume").stdout)
        self.assert_same_files(contents(self.output()), before)


if __name__ == "__main__":
    unittest.main()
