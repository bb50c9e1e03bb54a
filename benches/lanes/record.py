#!/usr/bin/env python3
"""Records what each lane of `auto` needs on each file, for `train.py`.

Each file gets one survey: all lanes run side by side, and no answer ends the race. Once one has
answered, the others get five times its time. A line of JSON is appended for each file, and files
that have one already are passed over.
"""

import argparse
import json
import random
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

FEATURES = re.compile(r"c (\S+) is (\S+) on (\S+), and has after ([\d.]+) s:(.*)")
SUFFIXES = {".qdimacs", ".dqdimacs", ".qcir", ".smt2"}


def shuffled(text: str, seed: int) -> str:
    """The same QDIMACS formula, with its variables renumbered and its clauses in another order."""
    rng = random.Random(seed)
    lines = [line.split() for line in text.splitlines() if line.strip()[:1] not in ("", "c")]
    names = list(range(1, int(lines[0][2]) + 1))
    rng.shuffle(names)

    def renamed(word: str) -> int:
        number = int(word)
        return names[number - 1] if number > 0 else -names[-number - 1]

    blocks = [line for line in lines[1:] if line[0] in "ae"]
    clauses: list[list[int]] = [[]]
    for word in (word for line in lines[1:] if line[0] not in "ae" for word in line):
        if word == "0":
            rng.shuffle(clauses[-1])
            clauses.append([])
        else:
            clauses[-1].append(renamed(word))
    clauses.pop()
    rng.shuffle(clauses)
    rows = [[block[0], *sorted(map(renamed, block[1:-1]))] for block in blocks] + clauses
    body = "".join(" ".join(map(str, [*row, 0])) + "\n" for row in rows)
    return f"p cnf {len(names)} {len(clauses)}\n{body}"


def survey(qsplit: str, path: Path, limit: float) -> dict[str, Any]:
    """The answer, and for each lane its time, how it ended, and its features as time went by."""
    command = [qsplit, "-vv", "--json", "--stats", "--threads", "1", "--memory", "8000"]
    command += ["--timeout", str(60 * limit), "--tune", f"auto.survey={limit}", str(path)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    report = json.loads(run.stdout)
    lanes = {lane.pop("name"): lane for lane in report["lanes"]}
    if broken := [name for name, lane in lanes.items() if lane["status"] == "panicked"]:
        raise SystemExit(f"{path}: the lane {broken[0]} panicked")
    for line in run.stderr.splitlines():
        if found := FEATURES.match(line):
            name, method, form, seconds, pairs = found.groups()
            features = {key: float(value) for key, value in re.findall(r"(\w+)=(\S+)", pairs)}
            lane = lanes.setdefault(name, {"seconds": 0.0, "status": "stopped"})
            lane.update(method=method, form=form)
            lane.setdefault("moments", []).append([float(seconds), features])
    return {"result": report["result"], "lanes": lanes}


def record(qsplit: str, path: Path, seed: int, limit: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        surveyed = path
        if seed:
            surveyed = Path(folder, path.name)
            surveyed.write_text(shuffled(path.read_text(errors="replace"), seed))
        names = {"set": path.parent.name, "file": path.name, "shuffle": seed}
        return names | survey(qsplit, surveyed, limit)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path, help="the file of JSON lines to append to")
    parser.add_argument("paths", type=Path, nargs="+", help="formulas, or folders of them")
    parser.add_argument("--qsplit", default="qsplit")
    parser.add_argument("--limit", type=float, default=5, help="CPU seconds for each lane")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--shuffle", type=int, default=0, metavar="SEED", help="QDIMACS only")
    args = parser.parse_args()

    known = args.records.read_text().splitlines() if args.records.exists() else []
    done = {(row["set"], row["file"], row["shuffle"]) for row in map(json.loads, known)}
    files = [file for path in args.paths for file in (sorted(path.glob("*")) or [path])]
    suffixes = {".qdimacs"} if args.shuffle else SUFFIXES
    files = [file for file in files if file.suffix in suffixes]
    files = [file for file in files if (file.parent.name, file.name, args.shuffle) not in done]
    with ThreadPoolExecutor(args.jobs) as pool, args.records.open("a") as out:
        for row in pool.map(lambda it: record(args.qsplit, it, args.shuffle, args.limit), files):
            print(json.dumps(row), file=out, flush=True)


if __name__ == "__main__":
    main()
