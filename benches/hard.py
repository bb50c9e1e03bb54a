#!/usr/bin/env python3
"""Writes a formula of a family whose size sets how hard it is, for measuring many workers.

benches/hard.py connect 7 6 17 > connect.qcir
"""

import argparse
import itertools
from collections.abc import Callable

import qsplit
from qsplit import FALSE, Qbf, Word, all_of, any_of, exists, forall

Cell = tuple[int, int]


def game(moves: list[Word], wins: list[Qbf]) -> Qbf:
    """Whether the first player can force a win. `wins` says if a turn's player has won."""
    first_wins = FALSE
    for turn in reversed(range(len(moves))):
        if turn % 2 == 0:
            first_wins = exists([moves[turn]], wins[turn] | first_wins)
        else:
            first_wins = forall([moves[turn]], ~wins[turn] & first_wins)
    return first_wins


def words(name: str, count: int, values: int) -> list[Word]:
    return list(
        qsplit.bitvectors([f"{name}{at}" for at in range(count)], (values - 1).bit_length())
    )


def connect(columns: int, rows: int, turns: int) -> Qbf:
    """Four in a row, with stones that fall. To name a full column, or none, is to lose."""
    cells = list(itertools.product(range(columns), range(rows)))
    steps = [(1, 0), (0, 1), (1, 1), (1, -1)]
    lines = [[(c + i * dc, r + i * dr) for i in range(4)] for c, r in cells for dc, dr in steps]
    lines = [line for line in lines if line[-1] in cells]
    moves, wins, was_legal = words("move", turns, columns), [], qsplit.TRUE
    marks, taken = [dict.fromkeys(cells, FALSE) for _ in "XO"], dict.fromkeys(cells, FALSE)
    for turn, move in enumerate(moves):
        own = marks[turn % 2]
        lands = {
            (c, r): (move == c) & ~taken[c, r] & taken.get((c, r - 1), qsplit.TRUE)
            for c, r in cells
        }
        for cell in cells:
            own[cell], taken[cell] = own[cell] | lands[cell], taken[cell] | lands[cell]
        wins.append(~was_legal | any_of(all_of(own[cell] for cell in line) for line in lines))
        was_legal = any_of(lands.values())
    return game(moves, wins)


def domineering(columns: int, rows: int) -> Qbf:
    """One player lays upright dominoes and the other flat ones. Who cannot, loses."""
    cells = list(itertools.product(range(columns), range(rows)))
    places = [
        [((c, r), (c + dc, r + dr)) for c, r in cells if (c + dc, r + dr) in cells]
        for dc, dr in [(0, 1), (1, 0)]
    ]
    moves = words("move", len(cells) // 2 + 2, max(map(len, places)))
    taken, wins, was_legal = dict.fromkeys(cells, FALSE), [], qsplit.TRUE
    for turn, move in enumerate(moves):
        wins.append(~was_legal)
        own = list(enumerate(places[turn % 2]))
        was_legal = any_of((move == at) & ~taken[a] & ~taken[b] for at, (a, b) in own)
        for at, pair in own:
            taken.update({cell: taken[cell] | (move == at) for cell in pair})
    return game(moves, wins)


def sorting(wires: int, layers: int) -> Qbf:
    """Is there a sorting network of this depth?"""
    values = inputs = list(qsplit.variables([f"in{wire}" for wire in range(wires)]))
    pairs, chosen, rules = list(itertools.combinations(range(wires), 2)), [], []
    for layer in range(layers):
        names = [f"c{layer}_{a}_{b}" for a, b in pairs]
        used = dict(zip(pairs, qsplit.variables(names), strict=True))
        chosen += used.values()
        rules += [qsplit.at_most(1, [used[p] for p in pairs if w in p]) for w in range(wires)]
        values = [
            values[w] & all_of(~used[w, b] | values[b] for b in range(w + 1, wires))
            | any_of(used[a, w] & values[a] for a in range(w))
            for w in range(wires)
        ]
    is_sorted = all_of(~low | high for low, high in itertools.pairwise(values))
    return exists(chosen, all_of(rules) & forall(inputs, is_sorted))


FAMILIES: dict[str, Callable[..., Qbf]] = {
    family.__name__: family for family in [connect, domineering, sorting]
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("numbers", type=int, nargs="+", help="the arguments of its function")
    args = parser.parse_args()
    print(FAMILIES[args.family](*args.numbers).to_text("qcir"), end="")
