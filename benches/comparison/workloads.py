"""The programs that are timed, as workloads/suite.json lists them."""

import json
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "workloads"


@dataclass(frozen=True)
class Workload:
    name: str
    group: str
    program: str
    n: int
    expected: list[str]
    small_n: int
    small_expected: list[str]
    reference_n: int | None = None

    @property
    def size_for_reference(self) -> int:
        return self.reference_n or 10 * self.small_n

    def source(self, suffix: str) -> Path:
        return FOLDER / self.name / (self.name + suffix)


def load() -> list[Workload]:
    return [Workload(**entry) for entry in json.loads((FOLDER / "suite.json").read_text())]
