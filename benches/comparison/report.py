"""The results as Markdown tables."""

import math
from itertools import groupby

from .rows import Result


def markdown(results: list[Result]) -> str:
    details = [by_workload(group, list(its)) for group, its in groupby(results, lambda result: result.row.group)]
    averaged = [result for result in results if result.has_mean]
    return "\n\n".join([summary(averaged), *details] if averaged else details)


def summary(results: list[Result]) -> str:
    lines = [["workloads", "what", "against", "mean", "worst"]]
    for result in results:
        row = result.row
        counted = f"{row.group} ({len(result.ratios)})"
        lines.append([counted, row.ours.title, row.peer.title, ratio(result.mean), ratio(result.worst)])
    return table(lines)


def miss(result: Result) -> str:
    row = result.row
    each = "" if math.isinf(row.most_for_each) else f", none above {row.most_for_each:g}"
    return f"{row.group}: {row.ours.title} / {row.peer.title} misses its target of {row.most_on_average:g}{each}"


def by_workload(group: str, results: list[Result]) -> str:
    first = results[0]
    lines = [[group, f"{first.row.ours.title}, ms", *(f"{r.row.ours.title} / {r.row.peer.title}" for r in results)]]
    for name in dict.fromkeys(name for result in results for name in result.seconds):
        time = f"{first.seconds[name][0] * 1000:.1f}" if name in first.seconds else ""
        lines.append([name, time, *(ratio(r.ratios[name]) if name in r.ratios else "" for r in results)])
    return table(lines)


def ratio(value: float) -> str:
    return f"{value:.2f}" if value >= 0.1 else f"{value:.2g}"


def table(lines: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines)]
    ruled = [lines[0], ["-" * width for width in widths], *lines[1:]]
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in ruled)
