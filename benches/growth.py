#!/usr/bin/env python3
"""Plots how the work of split, dll and bdd grows on each family of `qsplit generate`.

Prints every run as TSV, and writes the plot as SVG. Needs matplotlib.
"""

import argparse
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

FAMILIES = ["kbkf", "equality", "parity", "completion", "nim", "random"]
SIZES = [4, 6, 8, 10, 12, 14, 16, 18, 20, 24, 28, 32, 40, 48, 64, 96, 128]
# The counter that measures each engine's work, and the colour and marker of its curve.
ENGINES = {
    "split": ("splits", "#0072b2", "o"),
    "dll": ("splits", "#d55e00", "s"),
    "bdd": ("peak_nodes", "#009e73", "^"),
}


@dataclass(frozen=True)
class Point:
    size: int
    work: int


def curve(qsplit: str, family: str, engine: str, timeout: float) -> list[Point]:
    """The work at each size, up to the first that is not solved in time."""
    points = []
    for size in SIZES:
        formula = subprocess.check_output([qsplit, "generate", family, str(size)])
        command = [qsplit, "--json", "--threads=1", f"--engine={engine}", f"--timeout={timeout}"]
        answer = json.loads(subprocess.run(command, input=formula, capture_output=True).stdout)
        if answer["result"] == "unknown":
            break
        work = answer["stats"].get(ENGINES[engine][0], 0)
        print(family, engine, size, answer["result"], work, answer["seconds"], sep="\t", flush=True)
        points.append(Point(size, work))
    return points


def plot(curves: dict[tuple[str, str], list[Point]], path: Path) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "growth", "font.size": 9})
    figure = Figure(figsize=(9, 5.6), layout="constrained")
    for family, axes in zip(FAMILIES, figure.subplots(2, 3, sharex=True, sharey=True).flat):
        for engine, (counter, colour, marker) in ENGINES.items():
            points = curves[family, engine]
            sizes, works = [p.size for p in points], [max(p.work, 1) for p in points]
            label = f"{engine}: {counter.replace('_', ' ')}"
            axes.loglog(sizes, works, color=colour, marker=marker, markersize=3.5, label=label)
        ticks = [4, 8, 16, 32, 64, 128]
        axes.set_xticks(ticks, labels=map(str, ticks))
        axes.minorticks_off()
        axes.set_title(family)
        axes.grid(color="#e2e2e2")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.supxlabel("N")
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("svg", type=Path)
    parser.add_argument("--qsplit", default="qsplit")
    parser.add_argument("--timeout", type=float, default=2, help="seconds a run (2)")
    args = parser.parse_args()
    print("family", "engine", "size", "result", "work", "seconds", sep="\t")
    curves = {(f, e): curve(args.qsplit, f, e, args.timeout) for f in FAMILIES for e in ENGINES}
    plot(curves, args.svg)


if __name__ == "__main__":
    main()
