"""The files in workloads/ and the values that they must reach."""
import re
from dataclasses import dataclass
from pathlib import Path

from measure import BENCH, read_table


def workload_file(name: str) -> Path:
    return BENCH / "workloads" / f"{name}.prm"


def number(file: Path, entry: str) -> float:
    (text,) = re.findall(rf"set {entry} *= *(\S+)", file.read_text())
    return float(text)


@dataclass
class Workload:
    name: str
    file: Path
    value: float
    tolerance: float

    def error(self, value: float) -> float:
        return abs(value - self.value)


WORKLOADS = [
    Workload(row["case"], workload_file(row["case"]), float(row["value"]), float(row["tolerance"]))
    for row in read_table(BENCH / "workloads/expected.csv")]
