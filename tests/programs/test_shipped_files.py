"""Every parameter file under prm/ runs, and Smith and Hutton's problem has its known outlet."""
import re
import unittest
from pathlib import Path

import numpy as np

from support import REPOSITORY, ProgramTest, final_probes, table


def end_time(file: Path, default: str = "1") -> str:
    """The formula that a file, or one that it includes, gives for the end time."""
    for line in file.read_text().splitlines():
        if match := re.match(r"\s*set\s+End time\s*=([^#]+)", line):
            default = match[1].strip()
        elif match := re.match(r"\s*include\s+([^#]+)", line):
            default = end_time(file.parent / match[1].strip(), default)
    return default


class ShippedFiles(ProgramTest):
    def test_each_runs_for_a_share_of_its_time(self) -> None:
        files = sorted((REPOSITORY / "prm").rglob("*.prm"))
        self.assertTrue(files)
        for file in files:
            with self.subTest(file.name):
                self.execute(file, "--set", f"Time/End time = ({end_time(file)})/200",
                             "--set", "Convergence study/Levels = 2",
                             "--set", "Output/Format = none")
                output = self.output(file.stem)
                if not (output / "convergence.csv").exists():
                    statistics = table(output, "statistics")
                    self.assertGreater(statistics["time"][-1], 0)
                    self.assertTrue(np.isfinite(statistics.tolist()).all())

    def test_smith_hutton_outlet(self) -> None:
        self.execute(REPOSITORY / "prm/models/smith-hutton.prm", "--set", "Output/Format = none")
        np.testing.assert_allclose(final_probes(self.output("smith-hutton")),
                                   [1.836, 1.288, 0.480, 0.070], rtol=0, atol=0.02)


if __name__ == "__main__":
    unittest.main()
