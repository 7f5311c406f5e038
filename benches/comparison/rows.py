"""What is compared with what, and the ratio that each comparison should stay under."""

import math
import statistics
from dataclasses import dataclass

from . import contenders as by
from .contenders import Contender
from .workloads import Workload


@dataclass(frozen=True)
class Row:
    key: str
    group: str
    ours: Contender
    peer: Contender
    most_on_average: float = math.inf
    most_for_each: float = math.inf
    only: tuple[str, ...] = ()

    def covers(self, workload: Workload) -> bool:
        return workload.group == self.group and (not self.only or workload.name in self.only)


SEARCHES = ("collatz", "primes", "gcd", "mandelbrot")

ROWS = [
    Row("c", "word-size", by.AUTO, by.CHECKED_C, 1.0, 1.5),
    Row("best", "word-size", by.AUTO, by.BEST_C, 0.9, 1.3),
    Row("luajit", "word-size", by.AUTO, by.LUAJIT, 0.5),
    Row("pypy", "word-size", by.AUTO, by.PYPY, 0.5),
    Row("node", "word-size", by.AUTO, by.NODE, 0.5),
    Row("vm", "word-size", by.VM, by.LUA, 0.75),
    Row("fuel", "word-size", by.FUELLED, by.AUTO, 1.15),
    Row("ref", "word-size", by.REFERENCE, by.CPYTHON, 20),
    Row("cores", "word-size", by.TWO_CORES, by.AUTO, 0.62, only=SEARCHES),
    Row("cores", "word-size", by.TWO_CORES, by.OPENMP, only=SEARCHES),
    Row("cores", "word-size", by.OPENMP, by.OPENMP_ALONE, only=SEARCHES),
    Row("closed", "word-size", by.SKIPPING, by.AUTO, 1.03, 1.03),
    Row("c", "more-word-size", by.AUTO, by.CHECKED_C, 1.0, 1.5),
    Row("best", "more-word-size", by.AUTO, by.BEST_C),
    Row("luajit", "more-word-size", by.AUTO, by.LUAJIT),
    Row("pypy", "more-word-size", by.AUTO, by.PYPY),
    Row("node", "more-word-size", by.AUTO, by.NODE),
    Row("vm", "more-word-size", by.VM, by.LUA),
    Row("best", "recursion", by.AUTO, by.BEST_C, 1.3),
    Row("best", "more-recursion", by.AUTO, by.BEST_C),
    Row("best", "two-word", by.AUTO, by.BEST_C, 1.3, 2),
    Row("best", "more-two-word", by.AUTO, by.BEST_C),
    Row("best", "big-integer", by.AUTO, by.BEST_C, 1.25, 2),
    Row("big", "big-integer", by.AUTO, by.CPYTHON, 0.5),
    Row("best", "more-big-integer", by.AUTO, by.BEST_C),
    Row("big", "more-big-integer", by.AUTO, by.CPYTHON),
    Row("best", "arrays", by.AUTO, by.BEST_C, 1.3, 2),
    Row("best", "more-arrays", by.AUTO, by.BEST_C),
    Row("best", "input-output", by.AUTO, by.BEST_C, 0.7, 0.7),
    Row("start", "start-up", by.AUTO, by.LUA, 3),
    Row("closed", "closed-form", by.SKIPPING, by.CHECKED_C),
    Row("closed", "closed-form", by.AUTO, by.CHECKED_C),
]


@dataclass(frozen=True)
class Result:
    row: Row
    seconds: dict[str, tuple[float, float]]
    """For each workload, ours and the peer's."""

    @property
    def ratios(self) -> dict[str, float]:
        return {name: ours / peer for name, (ours, peer) in self.seconds.items()}

    @property
    def has_mean(self) -> bool:
        """A closed form's ratio says only how large n was, so it enters no mean."""
        return self.row.group != "closed-form" and self.row.ours != by.SKIPPING

    @property
    def mean(self) -> float:
        return statistics.geometric_mean(self.ratios.values())

    @property
    def worst(self) -> float:
        return max(self.ratios.values())

    @property
    def holds(self) -> bool:
        return self.mean <= self.row.most_on_average and self.worst <= self.row.most_for_each
