#!/usr/bin/env python3
"""Fits the model that weighs the lanes of `auto`, from the records of `record.py`.

It prints what each lane adds, and the simulated times: with equal weights, with the model, and for
each family with a model that was fitted without it.
"""

import argparse
import csv
from pathlib import Path
from statistics import geometric_mean

import fit
import records
from records import Record
from simulate import Model, simulate

# A timeout counts as this.
LIMIT = 15.0
# Files on which equal weights take less tell little.
SLOW = 0.5
HEADER = """\
# The terms of the model in `model.rs`, as `benches/lanes/train.py` has fitted them.
# owner, feature, weight, and the least, usual and greatest value of the feature
"""


def print_lanes(known: list[Record], names: list[str]) -> None:
    solved = [(record, best) for record in known if (best := record.best()) is not None]
    print(f"{'lane':26}{'answers':>8}{'alone':>7}{'saves half':>12}")
    for name in names:
        answers = sum(lane.answered for it in known for lane in it.lanes if lane.name == name)
        others = [(record.best(name), best) for record, best in solved]
        alone = sum(other is None for other, _ in others)
        halves = sum(other is not None and other > 2 * best + 0.05 for other, best in others)
        print(f"{name:26}{answers:8}{alone:7}{halves:12}")


def baseline_times(paths: list[Path], solver: str) -> dict[str, float]:
    """The time of `solver` on each file, from what `race --out` has written."""
    rows = [row for it in paths for row in csv.DictReader(it.open(), delimiter="\t")]
    rows = [row for row in rows if row["solver"] == solver]
    return {
        row["file"]: float(row["seconds"]) if row["result"] in ("true", "false") else LIMIT
        for row in rows
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path)
    parser.add_argument("--dependent", action="store_true", help="the lanes for DQBF")
    parser.add_argument("--out", type=Path, help="where the model goes")
    parser.add_argument("--drop", nargs="*", default=[], metavar="LANE")
    parser.add_argument("--sparsity", type=float, default=0.003)
    parser.add_argument("--shrinkage", type=float, default=0.004)
    parser.add_argument("--baseline", type=Path, nargs="*", default=[], metavar="RACE")
    parser.add_argument("--solver", default="second-release", help="the baseline's name there")
    parser.add_argument("--files", action="store_true", help="print the times of each slow file")
    args = parser.parse_args()

    known = records.read(args.records, args.dependent, set(args.drop))
    data = fit.problem(known)
    print_lanes(known, list(data.table))
    model = fit.fit(data, args.sparsity, args.shrinkage)
    if args.out:
        lines = [
            f"{it.owner}\t{it.feature}\t{it.weight:.3f}\t{it.least:.2f}\t{it.usual:.2f}\t{it.most:.2f}\n"
            for it in model.terms
        ]
        args.out.write_text(HEADER + "".join(lines))

    equal = Model([], data.table)
    baseline = baseline_times(args.baseline, args.solver)
    slow = [it for it in known if it.best() is not None and simulate(it, equal, LIMIT)[0] > SLOW]
    compared = [it for it in known if not it.shuffle and baseline.get(it.file, 0) > 1]
    families = {it.family for it in slow + compared if it.best() is not None}
    unseen = {it: fit.fit(data, args.sparsity, args.shrinkage, it) for it in families}
    print(f"\n{len(model.terms)} terms; {len(slow)} slow files of {len(families)} families")
    print(f"{'weights':26}{'seconds':>8}{'winner':>8}{'gain':>7}")
    for name, models, usual in [
        ("equal", {}, equal),
        ("fitted", {}, model),
        ("family left out", unseen, model),
    ]:
        runs = [simulate(it, models.get(it.family, usual), LIMIT) for it in slow]
        seconds = geometric_mean(time for time, _ in runs)
        part = geometric_mean(part for _, part in runs if part > 0)
        gains = [
            baseline[it.file] / simulate(it, models.get(it.family, usual), LIMIT)[0]
            for it in compared
        ]
        gain = f"{geometric_mean(gains):7.2f}" if gains else ""
        print(f"{name:26}{seconds:8.3f}{part:8.0%}{gain}")
    print(f"{'the best lane alone':26}{geometric_mean(it.best() or 0 for it in slow):8.3f}")
    for it in slow if args.files else []:
        times = [simulate(it, own, LIMIT)[0] for own in (equal, model, unseen[it.family])]
        best = min(
            (lane for lane in it.lanes if lane.answered),
            key=lambda lane: it.cost(lane) + (lane.seconds or 0),
        )
        print(
            f"{it.file[:40]:40}", *(f"{time:6.2f}" for time in [*times, it.best() or 0]), best.name
        )


if __name__ == "__main__":
    main()
