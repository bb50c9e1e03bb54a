#!/usr/bin/env python3
"""What certificates cost: each file is solved, solved again with a certificate, and checked.

    benches/certificates.py CORPUS/cnf CORPUS/games --qsplit target/release/qsplit

A set is a folder with an `index.tsv`, whose first column names its files. Times are CPU time on
one core. A line is printed for each file that is solved, and then a table.
"""

import argparse
import json
import math
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ANSWERS = (10, 20)


@dataclass
class Run:
    status: int
    seconds: float
    megabytes: float
    errors: str


@dataclass
class Row:
    file: Path
    solving: float
    certifying: Run
    checking: Run | None = None
    file_megabytes: float = 0

    @property
    def is_verified(self) -> bool:
        return self.checking is not None and self.checking.status == 0

    @property
    def is_invalid(self) -> bool:
        return self.checking is not None and self.checking.status == 1

    def __str__(self) -> str:
        def shown(run: Run | None) -> str:
            return "-" if run is None or run.status < 0 else f"{run.seconds:.2f}"

        lane = re.search(r"lane (\S+) \S+ s, answered", self.certifying.errors)
        cells = [
            "verified" if self.is_verified else "INVALID" if self.is_invalid else "missed",
            f"{self.solving:.2f}",
            shown(self.certifying),
            shown(self.checking),
            f"{self.file_megabytes:.1f} MB",
            {10: "true", 20: "false"}.get(self.certifying.status, "-"),
            lane[1] if lane else "-",
            f"{self.file.parent.name}/{self.file.name}",
        ]
        return "\t".join(cells)


def run(command: list[str | Path], limit: float) -> Run:
    """The status is negative if the limit was passed."""
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (math.ceil(limit),) * 2)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        seconds = usage.ru_utime + usage.ru_stime
        status = process.returncode if seconds <= limit else -1
        return Run(status, seconds, usage.ru_maxrss / 1024, errors.read().decode(errors="replace"))


def measure(file: Path, times: dict[str, float], options: argparse.Namespace) -> Row | None:
    solve: list[str | Path] = [options.qsplit, "--threads", "1", file]
    if str(file) not in times:
        plain = run(solve, options.solve)
        times[str(file)] = plain.seconds if plain.status in ANSWERS else math.inf
    if times[str(file)] > options.solve:
        return None
    with tempfile.TemporaryDirectory() as scratch:
        certificate = Path(options.keep or scratch) / f"{file.name}.aig"
        certifying = run([*solve, "--stats", "--certificate", certificate], options.certify)
        row = Row(file, times[str(file)], certifying)
        if certifying.status in ANSWERS and certificate.exists():
            row.file_megabytes = certificate.stat().st_size / 1e6
            check: list[str | Path] = [options.qsplit, "check", file, certificate]
            row.checking = run([*check, "--threads", "1"], options.check)
    print(row, flush=True)
    return row


def summarize(rows: list[Row]) -> None:
    print("\n| set | solved | certified | verified | invalid |\n|---|--:|--:|--:|--:|")
    for name in [*dict.fromkeys(row.file.parent.name for row in rows), "all"]:
        own = [row for row in rows if name in ("all", row.file.parent.name)]
        certified = sum(row.checking is not None for row in own)
        verified, invalid = sum(r.is_verified for r in own), sum(r.is_invalid for r in own)
        print(f"| {name} | {len(own)} | {certified} | {verified} | {invalid} |")
    ratios = [
        row.checking.seconds / row.solving if row.checking and row.is_verified else math.inf
        for row in rows
        if row.solving > 1
    ]
    if ratios:
        median = statistics.median(ratios)
        print(f"\nOf {len(ratios)} files over 1 s, the median check takes {median:.2f} of solving.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path)
    parser.add_argument("--qsplit", default="qsplit")
    parser.add_argument("--only", default="", help="a pattern for the files' names")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--solve", type=float, default=10, help="seconds for the answer alone")
    parser.add_argument("--certify", type=float, default=15, help="seconds with a certificate")
    parser.add_argument("--check", type=float, default=20, help="seconds for checking it")
    parser.add_argument("--times", type=Path, help="remembers the seconds for the answers alone")
    parser.add_argument("--keep", type=Path, help="a folder for the certificates")
    options = parser.parse_args()

    files = [
        folder / line.split("\t")[0]
        for folder in options.sets
        for line in (folder / "index.tsv").read_text().splitlines()[1:]
    ]
    files = [file for file in files if re.search(options.only, file.name)]
    is_known = options.times and options.times.exists()
    times: dict[str, float] = json.loads(options.times.read_text()) if is_known else {}
    with ThreadPoolExecutor(options.jobs) as pool:
        rows = [row for row in pool.map(lambda file: measure(file, times, options), files) if row]
    if options.times:
        options.times.write_text(json.dumps(times))
    summarize(rows)
    return int(any(row.is_invalid for row in rows))


if __name__ == "__main__":
    sys.exit(main())
