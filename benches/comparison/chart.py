"""The default engine beside its peers on the word-size workloads, as an SVG bar chart."""

import statistics
import sys
from collections import defaultdict
from html import escape

from .contenders import AUTO
from .rows import Result

WIDTH, LEFT, RIGHT, TOP, PITCH = 720, 110, 60, 62, 32


def svg(results: list[Result]) -> str:
    slowdowns: dict[str, list[float]] = defaultdict(list)
    for result in results:
        if result.row.ours == AUTO and result.row.group.endswith("word-size"):
            slowdowns[result.row.peer.title] += [1 / ratio for ratio in result.ratios.values()]
    if not slowdowns:
        sys.exit("the chart needs one of the rows c, luajit, pypy and node")
    count = max(map(len, slowdowns.values()))
    bars = {AUTO.title: 1.0} | {peer: statistics.geometric_mean(each) for peer, each in slowdowns.items()}
    scale = (WIDTH - LEFT - RIGHT) / max(bars.values())
    height = TOP + PITCH * len(bars) + 10

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" '
        'font-family="system-ui, sans-serif" font-size="14" fill="#1f2328">',
        f'<rect width="{WIDTH}" height="{height}" rx="6" fill="#fff"/>',
        '<text x="16" y="26" font-size="16" font-weight="600">Time taken, as a multiple of mentre\'s</text>',
        f'<text x="16" y="46" fill="#59636e">Geometric mean of {count} workloads, whole process. Shorter is faster.</text>',
    ]
    for index, (title, value) in enumerate(sorted(bars.items(), key=lambda bar: bar[1])):
        top, length = TOP + PITCH * index, value * scale
        colour = "#0969da" if title == AUTO.title else "#afb8c1"
        parts += [
            f'<text x="{LEFT - 10}" y="{top + 17}" text-anchor="end">{escape(title)}</text>',
            f'<rect x="{LEFT}" y="{top}" width="{length:.1f}" height="24" rx="3" fill="{colour}"/>',
            f'<text x="{LEFT + length + 8:.1f}" y="{top + 17}">{value:.2f}</text>',
        ]
    return "\n".join([*parts, "</svg>\n"])
