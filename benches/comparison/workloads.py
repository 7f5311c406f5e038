"""The programs that are timed, as workloads/suite.json lists them."""

import json
from dataclasses import dataclass, field
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "workloads"


@dataclass(frozen=True)
class Workload:
    name: str
    group: str
    program: str
    n: int
    small_n: int
    small_expected: list[str]
    expected: list[str] = field(default_factory=list)
    expected_sha256: str | None = None
    """Stands for `expected` where the output is too long to list."""
    reference_n: int | None = None
    input_from: str | None = None
    """The workload whose output at the same size is the input of this one, with `per_line` numbers on a line."""
    per_line: int = 1

    @property
    def size_for_reference(self) -> int:
        return self.reference_n or 10 * self.small_n

    def source(self, suffix: str) -> Path:
        return FOLDER / self.name / (self.name + suffix)


def load() -> list[Workload]:
    return [Workload(**entry) for entry in json.loads((FOLDER / "suite.json").read_text())]
