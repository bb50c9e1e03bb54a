#!/usr/bin/env python3
"""Simulates `qsplit cubes` on many workers, from the CPU time that each job takes on one core.

A free worker takes the next job that still matters, and a job that stops mattering ends at once.
"""

import argparse
import json
import math
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WORKERS = [8, 64, 512]
VALUES = {10: True, 20: False}

Nodes = list[dict[str, Any]]


@dataclass(frozen=True)
class Run:
    value: bool | None
    seconds: float


def run(command: list[str], cpu_seconds: int) -> Run:
    """Limits and measures CPU time, which other load disturbs less than it does the clock."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds))

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    status = subprocess.run(command, capture_output=True, preexec_fn=limit).returncode
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Run(VALUES.get(status), seconds)


def settle(nodes: Nodes, known: dict[int, bool], node: int = 0) -> tuple[bool | None, list[int]]:
    """The value of `node` by the case table, or else the jobs below it that matter."""
    entry = nodes[node]
    if "branches" not in entry:
        value = entry.get("value", known.get(node))
        return value, [node] if value is None else []
    goal = entry["quantifier"] == "exists"
    (low, low_jobs), (high, high_jobs) = (settle(nodes, known, b) for b in entry["branches"])
    if goal in (low, high):
        return goal, []
    return (None, low_jobs + high_jobs) if None in (low, high) else (not goal, [])


def simulate(nodes: Nodes, runs: dict[int, Run], workers: int) -> float:
    """The seconds until the formula is settled; infinite if that takes a job that did not end."""
    now = 0.0
    known: dict[int, bool] = {}
    ends: dict[int, float] = {}
    while jobs := settle(nodes, known)[1]:
        ends = {job: ends[job] for job in jobs if job in ends}
        for job in [job for job in jobs if job not in ends][: workers - len(ends)]:
            ends[job] = math.inf if runs[job].value is None else now + runs[job].seconds
        job, now = min(ends.items(), key=lambda item: item[1])
        if (value := runs[job].value) is None:
            break
        known[job] = value
    return now


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--qsplit", default="qsplit")
    parser.add_argument("--count", type=int, default=512, help="jobs (512)")
    parser.add_argument("--limit", type=int, default=60, help="CPU seconds a run (60)")
    args = parser.parse_args()
    solve = [args.qsplit, "--threads=1"]
    whole = run([*solve, args.file], args.limit)
    if whole.value is None:
        parser.error("one core does not solve the file within the limit")
    with tempfile.TemporaryDirectory() as folder:
        cubes = [args.qsplit, "cubes", args.file, f"--count={args.count}", "-o", folder]
        splitting = run(cubes, args.limit).seconds
        nodes = json.loads(Path(folder, "manifest.json").read_text())["nodes"]
        files = {job: str(Path(folder, nodes[job]["job"])) for job in settle(nodes, {})[1]}
        runs = {job: run([*solve, file], args.limit) for job, file in files.items()}
    known = {job: r.value for job, r in runs.items() if r.value is not None}
    if settle(nodes, known)[0] not in (whole.value, None):
        raise SystemExit("the jobs and the whole formula disagree")
    times = [r.seconds for r in runs.values()]
    print(f"{whole.value} in {whole.seconds:.2f} s; split into {len(runs)} in {splitting:.2f} s")
    print(f"jobs: {sum(times):.1f} s in all, the longest {max(times):.2f} s")
    for workers in WORKERS:
        speedup = whole.seconds / (splitting + simulate(nodes, runs, workers))
        print(f"{workers} workers: {speedup:.1f} times as fast")


if __name__ == "__main__":
    main()
