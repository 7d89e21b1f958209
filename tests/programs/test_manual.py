"""The manual's examples run, its links lead somewhere, and the parts depend as it says."""
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import PATIENCE, PROGRAM, REPOSITORY

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "doc").glob("*.md"))]


class Manual(unittest.TestCase):
    def test_parameter_files_run_without_a_warning(self):
        examples = [(page.name, text) for page in PAGES
                    for text in re.findall(r"```prm\n(.*?)```", page.read_text(), re.DOTALL)]
        self.assertGreater(len(examples), 3)
        for page, text in examples:
            with self.subTest(page=page, text=text), tempfile.TemporaryDirectory() as folder:
                Path(folder, "case.prm").write_text(text)
                run = subprocess.run([PROGRAM, "case.prm"], cwd=folder, capture_output=True,
                                     text=True, timeout=PATIENCE)
                self.assertEqual((run.returncode, run.stderr), (0, ""))

    def test_links_lead_to_files(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_parts_use_only_those_above_them(self):
        table = (REPOSITORY / "doc/architecture.md").read_text()
        parts = re.findall(r"^\| `([a-z]+)` \|", table, re.MULTILINE)
        self.assertEqual(sorted(parts),
                         sorted(p.name for p in (REPOSITORY / "include/hereditas").iterdir()))
        for rank, part in enumerate(parts):
            for folder in ("include/hereditas", "source"):
                for file in (REPOSITORY / folder / part).iterdir():
                    used = set(re.findall(r"#include <hereditas/(\w+)/", file.read_text()))
                    self.assertLessEqual(used, set(parts[:rank + 1]), file)
