#!/usr/bin/env python3
"""What `synthesize` finishes, how small its circuits are, and whether they check.

    benches/synthesis.py CORPUS/synthesis --qsplit target/release/qsplit

Each circuit is compared with what ABC's `dc2` makes of it. Times are CPU time on one core.
"""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from certificates import Run, run


@dataclass
class Row:
    gates: int
    gates_after_abc: int | None
    checking: Run


def gates_of(circuit: Path) -> int:
    with circuit.open("rb") as file:
        return int(file.readline().split()[5])


def after_abc(circuit: Path, options: argparse.Namespace) -> int | None:
    """`None` if that takes too long."""
    command = [options.abc, "-c", f"read {circuit.name}; strash; dc2; print_stats"]
    try:
        done = subprocess.run(
            command, cwd=circuit.parent, capture_output=True, text=True, timeout=60, check=True
        )
    except subprocess.TimeoutExpired:
        return None
    found = re.search(r"and = *(\d+)", done.stdout)
    assert found, done.stdout
    return int(found[1])


def measure(file: Path, options: argparse.Namespace) -> Row | None:
    with tempfile.TemporaryDirectory() as scratch:
        circuit = Path(scratch) / "functions.aig"
        one_core = ["--threads", "1"]
        made = run([options.qsplit, "synthesize", file, "-o", circuit, *one_core], options.limit)
        if made.status != 0:
            print(f"missed\t{file.name}", flush=True)
            return None
        check = [options.qsplit, "check", file, circuit, "--synthesis", *one_core]
        row = Row(gates_of(circuit), after_abc(circuit, options), run(check, options.check))
    verdict = {0: "verified", 1: "INVALID"}.get(row.checking.status, "unchecked")
    times = f"{made.seconds:.2f}\t{row.checking.seconds:.2f}"
    print(verdict, times, row.gates, row.gates_after_abc, file.name, sep="\t", flush=True)
    return row


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path, help="a folder with an index.tsv")
    parser.add_argument("--qsplit", default="qsplit")
    parser.add_argument("--abc", default="berkeley-abc")
    parser.add_argument("--only", default="", help="a pattern for the files' names")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--limit", type=float, default=10, help="seconds for the functions")
    parser.add_argument("--check", type=float, default=20, help="seconds for checking them")
    options = parser.parse_args()

    names = [line.split("\t")[0] for line in (options.set / "index.tsv").read_text().splitlines()]
    files = [options.set / name for name in names[1:] if re.search(options.only, name)]
    with ThreadPoolExecutor(options.jobs) as pool:
        rows = [row for row in pool.map(lambda file: measure(file, options), files) if row]
    verified = sum(row.checking.status == 0 for row in rows)
    print(f"\nOf {len(files)} files, {len(rows)} are finished and {verified} verified.")
    ratios = [
        max(row.gates, 1) / max(row.gates_after_abc, 1)
        for row in rows
        if row.gates_after_abc is not None
    ]
    if ratios:
        mean, most = statistics.geometric_mean(ratios), max(ratios)
        print(f"Gates against ABC's, on {len(ratios)}: {mean:.2f} in the mean, at most {most:.2f}.")
    return int(any(row.checking.status == 1 for row in rows))


if __name__ == "__main__":
    sys.exit(main())
