"""Each group beside the best C, and the default engine beside its peers on the word-size workloads, as SVG bar charts."""

import statistics
import sys
from collections import defaultdict
from html import escape

from .contenders import AUTO, BEST_C
from .rows import Result

WIDTH, LEFT, RIGHT, TOP, PITCH = 720, 150, 60, 62, 32
LABEL = 160


def svg(results: list[Result]) -> str:
    panels = [panel for panel in (by_group(results), by_peer(results)) if panel]
    if not panels:
        sys.exit("the chart needs one of the rows best, c, luajit, pypy and node")
    height = sum(its_height for its_height, _ in panels)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" '
        'font-family="system-ui, sans-serif" font-size="14" fill="#1f2328">',
        f'<rect width="{WIDTH}" height="{height}" rx="6" fill="#fff"/>',
    ]
    top = 0
    for its_height, its_parts in panels:
        parts += [f'<g transform="translate(0 {top})">', *its_parts, "</g>"]
        top += its_height
    return "\n".join([*parts, "</svg>\n"])


def by_group(results: list[Result]) -> tuple[int, list[str]] | None:
    """All groups share one linear scale, so that a slow one looks as slow as it is."""
    shown = [result for result in results if result.row.peer == BEST_C]
    if not shown:
        return None
    scale = (WIDTH - LEFT - LABEL) / max(1, *(result.worst for result in shown))
    bottom = TOP + PITCH * len(shown)
    parts = [
        '<text x="16" y="26" font-size="16" font-weight="600">mentre\'s time, as a multiple of the best C\'s</text>',
        '<text x="16" y="46" fill="#59636e">Each group\'s geometric mean, and in a paler colour its worst. '
        "Left of the line is faster than C.</text>",
    ]
    for index, result in enumerate(shown):
        top = TOP + PITCH * index
        label = f'{result.mean:.2f}<tspan fill="#59636e">, worst {result.worst:.2f}</tspan>'
        parts += [
            f'<text x="{LEFT - 10}" y="{top + 17}" text-anchor="end">{escape(result.row.group)}</text>',
            f'<rect x="{LEFT}" y="{top}" width="{result.worst * scale:.1f}" height="24" rx="3" fill="#b6d7fb"/>',
            f'<rect x="{LEFT}" y="{top}" width="{result.mean * scale:.1f}" height="24" rx="3" fill="#0969da"/>',
            f'<text x="{WIDTH - LABEL + 8}" y="{top + 17}">{label}</text>',
        ]
    line = f'<path d="M{LEFT + scale:.1f} {TOP - 6}V{bottom - 2}" stroke="#1f2328" stroke-dasharray="4 3"/>'
    return bottom + 10, [*parts, line]


def by_peer(results: list[Result]) -> tuple[int, list[str]] | None:
    slowdowns: dict[str, list[float]] = defaultdict(list)
    for result in results:
        if result.row.ours == AUTO and result.row.group.endswith("word-size"):
            slowdowns[result.row.peer.title] += [1 / ratio for ratio in result.ratios.values()]
    if not slowdowns:
        return None
    count = max(map(len, slowdowns.values()))
    bars = {AUTO.title: 1.0} | {peer: statistics.geometric_mean(each) for peer, each in slowdowns.items()}
    scale = (WIDTH - LEFT - RIGHT) / max(bars.values())
    height = TOP + PITCH * len(bars) + 10

    parts = [
        '<text x="16" y="26" font-size="16" font-weight="600">Time taken, as a multiple of mentre\'s</text>',
        f'<text x="16" y="46" fill="#59636e">Geometric mean of {count} word-size workloads, whole process. Shorter is faster.</text>',
    ]
    for index, (title, value) in enumerate(sorted(bars.items(), key=lambda bar: bar[1])):
        top, length = TOP + PITCH * index, value * scale
        colour = "#0969da" if title == AUTO.title else "#afb8c1"
        parts += [
            f'<text x="{LEFT - 10}" y="{top + 17}" text-anchor="end">{escape(title)}</text>',
            f'<rect x="{LEFT}" y="{top}" width="{length:.1f}" height="24" rx="3" fill="{colour}"/>',
            f'<text x="{LEFT + length + 8:.1f}" y="{top + 17}">{value:.2f}</text>',
        ]
    return height, parts
