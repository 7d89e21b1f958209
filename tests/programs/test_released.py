"""Runs that release 1.0 stopped are carried on to the end that it reached without a stop.

Each folder of release-1.0/ holds a problem, the output directory of its stopped run, and the last
row of probes.csv of its unbroken run. They were written by that release: never write them again.
"""
import shutil
import unittest

import numpy as np

from support import HERE, ProgramTest, frames, pieces, table

SAMPLES = HERE / "release-1.0"


class Release1(ProgramTest):
    def check(self, name: str, ranks: int = 1) -> None:
        sample, output = SAMPLES / name, self.output()
        shutil.copytree(sample / "stopped", output)
        run = self.execute(sample / "case.prm", "--output", output, "--resume", ranks=ranks)
        self.assertIn("Resuming at t = 0.", run.stdout)
        self.assertEqual(run.stderr, "")

        # The last row may be of a step after the checkpoint.
        earlier = (sample / "stopped/steps.csv").read_text().splitlines()[:-1]
        self.assertEqual((output / "steps.csv").read_text().splitlines()[:len(earlier)], earlier)
        # Later releases may choose other steps, so allow ten times the problems' tolerance.
        np.testing.assert_allclose(table(output, "probes")[-1].tolist(),
                                   np.loadtxt(sample / "last-row.csv", delimiter=","),
                                   rtol=0, atol=1e-4)
        self.assertEqual(list(frames(output)), [0, 0.4, 1])
        for frame in frames(output).values():
            self.assertEqual(len(pieces(frame)), ranks)
        self.assertEqual(list(output.glob("checkpoint*")), [])

    def test_bezier_elements_on_a_line(self) -> None:
        self.check("bezier-line")

    def test_a_box_that_is_triangulated_by_blocks(self) -> None:
        self.check("blocks")

    def test_splines(self) -> None:
        self.check("splines")

    def test_a_box_on_two_ranks(self) -> None:
        self.check("box-two-ranks", ranks=2)

    def test_triangles_on_two_ranks(self) -> None:
        self.check("triangles-two-ranks", ranks=2)


if __name__ == "__main__":
    unittest.main()
