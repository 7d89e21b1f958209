"""The manual's examples run, its links lead somewhere, and the parts depend as it says."""
import re
import unittest

from support import REPOSITORY, ProgramTest

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "doc").glob("*.md"))]


class Manual(ProgramTest):
    def test_parameter_files_run_without_a_warning(self) -> None:
        examples = [(page.name, text) for page in PAGES
                    for text in re.findall(r"```prm\n(.*?)```", page.read_text(), re.DOTALL)]
        self.assertGreater(len(examples), 3)
        for page, text in examples:
            with self.subTest(page=page, text=text):
                (self.folder / "case.prm").write_text(text)
                self.assertEqual(self.execute("case.prm").stderr, "")

    def test_links_lead_to_files(self) -> None:
        for page in PAGES:
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_parts_use_only_those_above_them(self) -> None:
        table = (REPOSITORY / "doc/architecture.md").read_text()
        parts = re.findall(r"^\| `([a-z]+)` \|", table, re.MULTILINE)
        self.assertEqual(sorted(parts),
                         sorted(p.name for p in (REPOSITORY / "include/hereditas").iterdir()))
        for rank, part in enumerate(parts):
            for folder in ("include/hereditas", "source"):
                for file in (REPOSITORY / folder / part).iterdir():
                    used = set(re.findall(r"#include <hereditas/(\w+)/", file.read_text()))
                    self.assertLessEqual(used, set(parts[:rank + 1]), file)


if __name__ == "__main__":
    unittest.main()
