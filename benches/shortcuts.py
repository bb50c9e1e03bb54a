#!/usr/bin/env python3
"""Whether lemmas and hints ever hurt: `check` with them, and with the comments cut off.

    benches/shortcuts.py --qsplit target/release/qsplit --games 2000 [FORMULA ...]

Each random game and each formula gets a certificate from `game` and from `bdd`, however small. A
file beside a formula whose name ends in `.aag` is checked too. Times are CPU time on one core.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from certificates import ANSWERS, Run, run

LIMIT = 20


def game(rng: random.Random) -> str:
    """Alternating moves, after each of which some gates of the state are renewed."""
    prefix: list[str] = []
    gates: list[str] = []
    state: list[str] = []

    def gate(kind: str, *operands: str) -> str:
        gates.append(f"g{len(gates)} = {kind}({', '.join(operands)})")
        return f"g{len(gates) - 1}"

    def some(names: list[str], count: int) -> list[str]:
        return [rng.choice(["", "-"]) + name for name in rng.choices(names, k=count)]

    width = rng.randint(3, 12)
    for turn in range(rng.randint(4, 16)):
        move = [f"m{turn}_{bit}" for bit in range(rng.randint(1, 4))]
        prefix.append(f"{['exists', 'forall'][turn % 2]}({', '.join(move)})")
        for _ in range(rng.randint(2, width)):
            kind, count = rng.choice([("and", 1), ("or", 1), ("xor", 1), ("ite", 2)])
            state.append(gate(kind, *some(move, 1), *some(state or move, count)))
        state = rng.sample(state, min(width, len(state)))
    goal = gate("and", *(gate("or", *some(state, 3)) for _ in range(rng.randint(1, width))))
    return "\n".join(["#QCIR-G14", *prefix, f"output({goal})", *gates, ""])


def certificates(formula: Path, writers: list[str], scratch: Path) -> Iterator[Path]:
    if formula.with_suffix(".aag").exists():
        yield formula.with_suffix(".aag")
    for writer in writers:
        for engine in ["game", "bdd"]:
            solve = [writer, "--engine", engine, "--tune", "strategy.hinted_gates=0"]
            file = scratch / "written.aag"
            solved = run([*solve, "--threads", "1", formula, "--certificate", file], LIMIT)
            if solved.status in ANSWERS:
                yield file


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", nargs="*", type=Path)
    parser.add_argument("--qsplit", default="qsplit")
    parser.add_argument("--older", help="a version that writes hints, for more certificates")
    parser.add_argument("--games", type=int, default=2000)
    options = parser.parse_args()
    writers = [options.qsplit, *filter(None, [options.older])]

    def check(formula: Path, certificate: Path) -> Run:
        return run([options.qsplit, "check", formula, certificate, "--threads", "1"], LIMIT)

    times, memories = [], []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for case in [*options.formulas, *range(options.games)]:
            formula = case if isinstance(case, Path) else scratch / "game.qcir"
            if isinstance(case, int):
                formula.write_text(game(random.Random(case)))
            for certificate in certificates(formula, writers, scratch):
                circuit, _, comments = certificate.read_text().partition("\nc\n")
                if not comments:
                    continue
                (scratch / "plain.aag").write_text(circuit + "\n")
                whole, plain = check(formula, certificate), check(formula, scratch / "plain.aag")
                times.append(whole.seconds / (3 * plain.seconds + 0.05))
                memories.append(whole.megabytes / (2 * plain.megabytes + 50))
                if isinstance(case, Path) or max(times[-1], memories[-1]) > 1 or whole.status:
                    runs = (f"{it.seconds:.3f} s, {it.megabytes:.0f} MB" for it in (whole, plain))
                    print(f"{case}: status {whole.status},", " against ".join(runs), flush=True)
    print(f"{len(times)} certificates. The worst takes {max(times):.2f} of 3 times + 50 ms,")
    print(f"and {max(memories):.2f} of twice the memory + 50 MB.")
    return int(max(*times, *memories) > 1)


if __name__ == "__main__":
    sys.exit(main())
