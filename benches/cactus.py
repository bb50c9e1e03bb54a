#!/usr/bin/env python3
"""Draws a cactus plot as SVG: `cactus.py TITLE RUNS.tsv > plot.svg`.

The table has the columns `solver`, `result` and `seconds`; a result of true or false is a solve.
"""

import csv
import math
import sys
from html import escape

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 340, 60, 170, 34, 44
FASTEST, LIMIT = 0.01, 10.0
STYLES = [("#0072b2", ""), ("#d55e00", "7 3"), ("#009e73", "2 3"), ("#cc79a7", "9 3 2 3")]


def label(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def plot(title: str, times: dict[str, list[float]]) -> str:
    most = 10 * math.ceil(max(map(len, times.values())) / 10 + 0.01)
    right, bottom = WIDTH - RIGHT, HEIGHT - BOTTOM

    def x(seconds: float) -> float:
        share = math.log(max(seconds, FASTEST) / FASTEST) / math.log(LIMIT / FASTEST)
        return LEFT + (right - LEFT) * share

    def y(solved: int) -> float:
        return bottom - (bottom - TOP) * solved / most

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>', label(LEFT, 20, title, "start")]
    for seconds in (0.01, 0.1, 1.0, 10.0):
        parts.append(f'<path d="M{x(seconds):.0f} {TOP}V{bottom}" stroke="#ddd"/>')
        parts.append(label(x(seconds), bottom + 18, f"{seconds:g} s"))
    for solved in range(0, most + 1, 10 if most <= 100 else 20):
        parts.append(f'<path d="M{LEFT} {y(solved):.0f}H{right}" stroke="#ddd"/>')
        parts.append(label(LEFT - 8, y(solved) + 4, str(solved), "end"))
    parts.append(label((LEFT + right) / 2, HEIGHT - 6, "files solved within this time"))
    last_label = -math.inf
    for index, (solver, solves) in enumerate(sorted(times.items(), key=lambda item: -len(item[1]))):
        colour, dashes = STYLES[index % len(STYLES)]
        steps = "".join(f"H{x(s):.1f}V{y(count):.1f}" for count, s in enumerate(sorted(solves), 1))
        style = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes or "none"}"'
        parts.append(f'<path d="M{LEFT} {bottom}{steps}H{right}" {style}/>')
        last_label = max(y(len(solves)) + 4, last_label + 15)
        parts.append(label(right + 8, last_label, f"{solver}: {len(solves)}", "start"))
    frame = f'viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" font-family="sans-serif" font-size="13"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>', *parts, "</svg>"])


def main() -> None:
    title, path = sys.argv[1:]
    times: dict[str, list[float]] = {}
    with open(path, newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            solves = times.setdefault(row["solver"], [])
            if row["result"] in ("true", "false") and float(row["seconds"]) <= LIMIT:
                solves.append(float(row["seconds"]))
    print(plot(title, times))


if __name__ == "__main__":
    main()
