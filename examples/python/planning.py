"""Conformant planning: one list of steps that brings a blind robot to G from wherever it is."""

import qsplit
from qsplit import all_of, any_of, exists, forall

ROOM = [
    "..#.",
    "....",
    "#..#",
    "..G.",
]
STEPS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
floor = {(x, y): mark for y, row in enumerate(ROOM) for x, mark in enumerate(row) if mark != "#"}
cells = list(floor)
(start,) = qsplit.bitvectors("start", 4)

for length in range(1, 20):
    plan = qsplit.bitvectors([f"step{time}" for time in range(length)], 2)
    is_at = {cell: start == number for number, cell in enumerate(cells)}
    for step in plan:
        ways: dict[tuple[int, int], list[qsplit.Qbf]] = {cell: [] for cell in cells}
        for x, y in cells:
            for number, (dx, dy) in enumerate(STEPS.values()):
                # A step into a wall goes nowhere.
                target = (x + dx, y + dy) if (x + dx, y + dy) in floor else (x, y)
                ways[target].append(is_at[x, y] & (step == number))
        is_at = {cell: any_of(ways[cell]) for cell in cells}
    arrives = all_of(~is_at[cell] for cell in cells if floor[cell] != "G")
    if witness := exists(plan, forall([start], arrives)).solve().witness:
        print(length, "steps:", *(list(STEPS)[witness[step]] for step in plan))
        break
