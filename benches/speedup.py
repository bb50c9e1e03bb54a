#!/usr/bin/env python3
"""Simulates `qsplit cubes` on many workers, from the CPU time that each job takes on one core.

A free worker takes the next job that still matters, and a job that stops mattering ends at once.
A job is run only for as long as the simulation needs to know about it.
"""

import argparse
import json
import os
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

VALUES = {10: True, 20: False}
TICKS = os.sysconf("SC_CLK_TCK")

Nodes = list[dict[str, Any]]


@dataclass
class Run:
    """A process that gets its CPU time in instalments."""

    command: list[str]
    process: subprocess.Popen[bytes] | None = None
    seconds: float = 0.0
    has_ended: bool = False
    value: bool | None = None

    def advance(self, until: float) -> None:
        if self.has_ended or self.seconds >= until:
            return
        if self.process is None:
            quiet = subprocess.DEVNULL
            self.process = subprocess.Popen(self.command, stdout=quiet, stderr=quiet)
        pid = self.process.pid
        os.kill(pid, signal.SIGCONT)
        while self.seconds < until:
            time.sleep(0.005)
            ended, status, usage = os.wait4(pid, os.WNOHANG)
            if ended:
                self.process.returncode = os.waitstatus_to_exitcode(status)
                self.seconds, self.has_ended = usage.ru_utime + usage.ru_stime, True
                self.value = VALUES.get(self.process.returncode)
                return
            fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
            self.seconds = (int(fields[11]) + int(fields[12])) / TICKS
        os.kill(pid, signal.SIGSTOP)

    def kill(self) -> None:
        if self.process and not self.has_ended:
            self.process.kill()
            self.process.wait()


def settle(nodes: Nodes, known: dict[int, bool], node: int = 0) -> tuple[bool | None, set[int]]:
    """The value of `node` by the case table, or else the nodes from it down that matter."""
    entry = nodes[node]
    value = entry.get("value", known.get(node))
    if value is not None or "branches" not in entry:
        return value, {node} if value is None else set()
    goal = entry["quantifier"] == "exists"
    (low, low_nodes), (high, high_nodes) = (settle(nodes, known, b) for b in entry["branches"])
    if goal in (low, high):
        return goal, set()
    return (None, {node} | low_nodes | high_nodes) if None in (low, high) else (not goal, set())


def simulate(nodes: Nodes, jobs: list[tuple[int, Run]], workers: int) -> tuple[float, bool]:
    """The seconds until the formula is settled, and its value. The first job is known to end."""
    now, step = 0.0, jobs[0][1].seconds / 100
    known: dict[int, bool] = {}
    starts: dict[int, float] = {}
    waiting = list(range(len(jobs)))
    while (settled := settle(nodes, known))[0] is None:
        starts = {job: start for job, start in starts.items() if jobs[job][0] in settled[1]}
        waiting = [job for job in waiting if jobs[job][0] in settled[1]]
        while waiting and len(starts) < workers:
            starts[waiting.pop(0)] = now
        for job, start in starts.items():
            jobs[job][1].advance(now + step - start)
        ends = [(start + jobs[j][1].seconds, j) for j, start in starts.items() if jobs[j][1].has_ended]
        end, job = min(ends, default=(float("inf"), 0))
        if end > now + step:
            now += step
            continue
        now, (node, run) = end, jobs[job]
        del starts[job]
        if run.value is not None:
            known[node] = run.value
    return now, bool(settled[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--qsplit", default="qsplit")
    parser.add_argument("--count", type=int, default=128, help="jobs (128)")
    parser.add_argument("--workers", type=int, nargs="+", default=[8, 64], help="(8 64)")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds for the whole (60)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cubes = Run([args.qsplit, "cubes", args.file, f"--count={args.count}", "-o", folder])
        cubes.advance(float("inf"))
        manifest = json.loads(Path(folder, "manifest.json").read_text())
        solve = [args.qsplit, "--threads=1", "--engine"]
        jobs = [
            (job["node"], Run([*solve, job["engine"], str(Path(folder, job["job"]))]))
            for job in manifest["jobs"]
        ]
        try:
            whole = jobs[0][1]
            whole.advance(args.limit)
            if whole.value is None:
                parser.error("one core does not solve the file within the limit")
            print(f"{whole.value} in {whole.seconds:.2f} s; {len(jobs)} jobs in {cubes.seconds:.2f} s")
            for workers in args.workers:
                seconds, value = simulate(manifest["nodes"], jobs, workers)
                if value != whole.value:
                    raise SystemExit("the jobs and the whole formula disagree")
                speedup = whole.seconds / (cubes.seconds + seconds)
                print(f"{workers} workers: {speedup:.1f} times as fast", flush=True)
        finally:
            for _, run in jobs:
                run.kill()


if __name__ == "__main__":
    main()
