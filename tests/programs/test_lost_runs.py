"""Neither another run, nor a launcher, a signal, the disk or bad input costs a run its results."""
import os
import pty
import resource
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path

from stored_checkpoint import PROBLEM, stop_at_frame
from support import (HERE, PATIENCE, PROGRAM, ProgramTest, Settings, contents, finish, frames,
                     started, table)

SHORT: Settings = {"Mesh/Cells": 4, "Equation/Diffusion": 1, "Equation/Source": 1,
                   "Output/Times": 0.5, "Output/Probes": 0.5}
ENDLESS: Settings = {**SHORT, "Time/Step": 1e-8}
MULTIGRID: Settings = {"Dimension": 2, "Solver/Method": "multigrid", "Output/Probes": "0.5, 0.5"}
STUDY: Settings = {"Convergence study/Refine": "space", "Convergence study/Levels": 2}


class RunningTest(ProgramTest):
    def wait_until(self, condition: Callable[[], object], process: subprocess.Popen) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertIsNone(process.poll())
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.005)

    def wait_for_steps(self, process: subprocess.Popen) -> None:
        """Returns when steps.csv has grown."""
        def size() -> int:
            return sum(file.stat().st_size for file in self.output().glob("steps.csv"))
        before = size()
        self.wait_until(lambda: size() > before + 5000, process)


class Disks(RunningTest):
    library: Path

    @classmethod
    def setUpClass(cls) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="hereditas-")
        cls.addClassCleanup(scratch.cleanup)
        cls.library = Path(scratch.name, "faulty_disk.so")
        subprocess.run(["cc", "-shared", "-fPIC", HERE / "faulty_disk.c", "-o", cls.library,
                        "-ldl"], check=True)

    def disk(self, **faults: str) -> dict[str, str]:
        return {"LD_PRELOAD": str(self.library), "ASAN_OPTIONS": os.environ.get(
            "ASAN_OPTIONS", "") + ":verify_asan_link_order=0", **faults}

    def test_a_second_run_is_refused_until_the_first_is_killed(self) -> None:
        short = (self.write(SHORT, "short"), "--output", self.output())
        with started(self.write(ENDLESS), cwd=self.folder) as first:
            self.wait_for_steps(first)
            parameters = (self.output() / "parameters.prm").read_text()
            for options, ranks in (((), 2), (("--resume",), 1),
                                   (("--set", "Convergence study/Refine = space"), 1)):
                self.assertIn("in use by another run",
                              self.error_of(*short, *options, status=2, ranks=ranks))
            self.assertEqual((self.output() / "parameters.prm").read_text(), parameters)
        self.assertEqual(list(self.output().glob(".*")), [])
        self.execute(*short)

    def test_a_study_on_a_network_holds_a_lock_file(self) -> None:
        short = (self.write(SHORT, "short"), "--output", self.output())
        network = self.disk(NETWORK="1")
        with started(self.write({**ENDLESS, **STUDY}), cwd=self.folder, variables=network) as first:
            self.wait_until((self.output() / "convergence.csv").exists, first)
            self.assertIn("in use", self.error_of(*short, status=2, variables=network))
        self.assertEqual(len(list(self.output().glob(".*"))), 1)
        self.execute(*short, variables=network)
        self.assertEqual(list(self.output().glob(".*")), [])

    def test_a_file_system_without_locks_stops_no_run(self) -> None:
        run = self.execute(self.write(SHORT), variables=self.disk(NO_LOCKS="1", NETWORK="1"))
        self.assertEqual((run.stderr, list(frames(self.output()))), ("", [0, 0.5, 1]))

    def test_a_quota_that_shows_at_close(self) -> None:
        for name in ("solution-00001.vtu", "statistics.csv"):
            with self.subTest(name):
                message = self.error_of(self.write(SHORT), status=1,
                                        variables=self.disk(FAIL_CLOSE=name))
                self.assertRegex(message, f"cannot write .*{name}.*quota")
                self.assertIn("starts again", self.execute("case.prm", "--resume").stdout)

    def test_the_checkpoint_outlives_results_that_cannot_be_synced(self) -> None:
        stop_at_frame(self.write(PROBLEM), self.output(), 1)
        self.assertIn("quota", self.error_of("case.prm", "--resume", status=1,
                                             variables=self.disk(FAIL_SYNC="solution-00002")))
        self.assertIn("Resuming", self.execute("case.prm", "--resume").stdout)

    def test_results_are_synced_before_each_checkpoint_and_before_its_removal(self) -> None:
        journal = self.folder / "journal"
        self.execute(self.write({**SHORT, "Time/Step": 0.25, "Checkpoint/Interval": 1e-9}),
                     variables=self.disk(JOURNAL=str(journal)))
        tables = {"probes.csv", "statistics.csv", "steps.csv"}
        folder = self.output().name
        unsynced = set(tables)
        events = [tuple(line.split()) for line in journal.read_text().splitlines()]
        for action, name in events:
            if action == "sync":
                unsynced.discard(name)
            elif name == "checkpoint.bin":
                self.assertEqual(unsynced, set(), action)
                unsynced = {*tables, folder}
            else:
                unsynced |= {name, folder}
        self.assertGreater(events.count(("rename", "checkpoint.bin")), 2)
        self.assertIn(("remove", "checkpoint.bin"), events)


class Frames(ProgramTest):
    def test_damage_is_noticed_in_a_released_run(self) -> None:
        sample = HERE / "release-1.0/bezier-line"
        good = (sample / "stopped/solution-00000.vtu").read_bytes()
        at = len(good) - 200
        for name, damaged in (("cut short", good[:at]),
                              ("zeros", good[:at] + bytes(50) + good[at + 50:]),
                              ("a digit", good[:at] + (b"A" if good[at] != 65 else b"B")
                               + good[at + 1:])):
            with self.subTest(name):
                output = self.output(name)
                shutil.copytree(sample / "stopped", output)
                (output / "solution-00000.vtu").write_bytes(damaged)
                run = self.execute(sample / "case.prm", "--output", output, "--resume")
                self.assertRegex(run.stderr, "^warning: .*solution-00000.vtu.*damaged")
                self.assertEqual(list(frames(output)), [0.4, 1])
        run = self.execute(sample / "case.prm", "--output", self.output("complete"))
        (self.output("complete") / "solution-00002.vtu").write_bytes(b"")
        run = self.execute(*run.args[1:], "--resume")
        self.assertRegex(run.stderr, "^warning: .*solution-00002.vtu.*damaged[^\n]*\n$")

    def test_a_piece_of_another_frame_is_noticed(self) -> None:
        stop_at_frame(self.write(PROBLEM), self.output(), 2, ranks=2)
        shutil.copy(self.output() / "solution-00000.1.vtu", self.output() / "solution-00001.1.vtu")
        run = self.execute("case.prm", "--resume", ranks=2)
        self.assertRegex(run.stderr, "solution-00001.pvtu.*damaged")
        self.assertEqual(list(frames(self.output())), [0, 2])


class Signals(RunningTest):
    def test_those_of_terminals_and_schedulers_leave_a_checkpoint(self) -> None:
        for number in (signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU):
            shutil.rmtree(self.output(), ignore_errors=True)
            with self.subTest(number.name), started(self.write({**ENDLESS, **MULTIGRID}),
                                                    cwd=self.folder) as process:
                self.wait_for_steps(process)
                process.send_signal(number)
                self.assertEqual(finish(process).returncode, 1)
                self.assertTrue((self.output() / "checkpoint.bin").exists())

    def test_an_ignored_one_stays_ignored_while_mpi_starts_and_ends(self) -> None:
        ignored = (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT)
        with started(self.write({**SHORT, **MULTIGRID}), cwd=self.folder, preexec_fn=lambda: [
                signal.signal(number, signal.SIG_IGN) for number in ignored]) as process:
            deadline = time.monotonic() + PATIENCE
            while process.poll() is None and time.monotonic() < deadline:
                for number in ignored:
                    process.send_signal(number)
                time.sleep(0.001)
            run = finish(process)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        self.assertIn("multigrid", run.stdout)


class Launchers(ProgramTest):
    JOB = {"SLURM_JOB_ID": "7", "SLURM_JOBID": "7", "SLURM_NODELIST": "localhost",
           "SLURM_NTASKS": "2", "SLURM_PROCID": "0"}
    STEP = {**JOB, "SLURM_STEP_ID": "0", "SLURM_STEPID": "0"}

    def test_srun_without_pmi_is_refused(self) -> None:
        for variables in (self.STEP, {**self.STEP, "SLURM_STEP_NUM_TASKS": "2"}):
            self.assertIn("--mpi=pmix",
                          self.error_of(self.write(SHORT), status=2, variables=variables))
        self.assertFalse(self.output().exists())

    def test_a_batch_script_and_a_single_task_run(self) -> None:
        for variables in (self.JOB, {**self.STEP, "SLURM_STEP_NUM_TASKS": "1"}):
            run = self.execute(self.write({**SHORT, **MULTIGRID}), variables=variables)
            self.assertEqual(run.stderr, "")

    def test_progress_is_shown_only_if_mpirun_has_a_terminal(self) -> None:
        self.assertNotIn("\033[K", self.execute(self.write(SHORT), ranks=2).stdout)
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        self.execute("case.prm", ranks=2, stdout=terminal)
        shown = b""
        while b"Results are in" not in shown:
            shown += os.read(screen, 65536)
        self.assertIn(b"\033[K", shown)

    @unittest.skipIf(b"libasan" in PROGRAM.read_bytes(), "the sanitizer maps terabytes")
    def test_a_small_address_space_ends_in_results_or_in_a_message(self) -> None:
        file = self.write({**SHORT, **MULTIGRID})
        statuses = set()
        # The Debug library of deal.II needs more room before the first run can succeed.
        for size in range(650000 << 10, 2500 << 20, 100 << 20):
            if size >= 1000 << 20 and 0 in statuses:
                break

            def limit() -> None:
                resource.setrlimit(resource.RLIMIT_AS, (size, size))
                resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
            with started(file, cwd=self.folder, preexec_fn=limit) as process:
                run = finish(process)
            statuses.add(run.returncode)
            # With 127, the loader says that the libraries do not fit.
            if run.returncode not in (0, 127):
                self.assertRegex(run.stderr, "error: .*memory", size)
        self.assertIn(0, statuses)


class EarlierResults(ProgramTest):
    def test_input_that_fails_at_once_leaves_them_in_place(self) -> None:
        before = contents(self.solve(SHORT))
        bad_inputs: list[tuple[Settings, int]] = [
            ({"Equation/Exact solution": "sqrt(0.7 - t)"}, 2),
            ({"Equation/Exact solution": "x/(t - 0.5)", **STUDY}, 2),
            ({"Equation/Exact solution": "besselj(x, t)"}, 2),
            ({"Equation/Source": "sqrt(-t)"}, 1),
            ({"Equation/Source": "sqrt(0.7 - t)", **STUDY}, 1)]
        for bad, status in bad_inputs:
            with self.subTest(bad):
                self.assertIn("Equation/", self.error_of(self.write({**SHORT, **bad}),
                                                         status=status))
                self.assert_same_files(contents(self.output()), before)

    def test_they_are_kept_until_a_run_is_complete(self) -> None:
        before = contents(self.solve(SHORT))
        aside = self.output() / "replaced-results"
        for _ in range(2):
            run = self.execute(self.write({**SHORT, "Equation/Source": "sqrt(0.7 - t)"}), status=1)
            self.assertIn("kept in output/case/replaced-results", run.stdout)
            self.assert_same_files(contents(aside), before)
            self.assertEqual(table(self.output(), "statistics")["time"].tolist(), [0, 0.5])
        self.assert_same_files(contents(self.solve(SHORT)), before)
        self.assertFalse(aside.exists())


class Warnings(ProgramTest):
    def test_those_of_the_steps_are_given_once(self) -> None:
        pulse = {**SHORT, "Equation/Source": "exp(-((t - 0.613)/1e-3)^2)", "Time/Step": 0.1}
        for settings in (pulse, {**pulse, **STUDY}):
            self.assertEqual(self.execute(self.write(settings)).stderr.count("has a pulse"), 1)

    def test_the_stability_report_gives_those_on_the_input(self) -> None:
        file = self.write({**SHORT, "Equation/Source": 0, "Output/Times": "0.5, 3"})
        self.assertRegex(self.execute(file, "--stability").stderr, "^warning: .*past the end time")


if __name__ == "__main__":
    unittest.main()
