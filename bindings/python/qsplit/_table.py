"""A formula as a flat table, so that pickling needs no recursion and copies no shared part.

The parts that began as native formulas have the first places. Each row takes the next place, and
names its operands by their places, which come before its own. The last row is the formula.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

from ._names import Name
from ._pickles import require

if TYPE_CHECKING:
    from ._qbf import Qbf

# A kind, the names that it has or binds, and the places of its operands.
Row: TypeAlias = tuple[str, tuple[Name, ...], list[int]]

# None for any number.
OPERANDS = {
    "variable": 0,
    "not": 1,
    "forall": 1,
    "exists": 1,
    "implies": 2,
    "iff": 2,
    "and": None,
    "or": None,
}


def rows_of(root: Qbf) -> tuple[list[Row], list[Qbf]]:
    """The rows, and the native parts."""
    wholes: list[Qbf] = []
    nodes: list[Qbf] = []
    seen, stack = {id(root)}, [(root, iter(root._operands))]
    while stack:
        for operand in stack[-1][1]:
            if id(operand) not in seen:
                seen.add(id(operand))
                stack.append((operand, iter(operand._operands)))
                break
        else:
            done = stack.pop()[0]
            (wholes if done._kind == "whole" else nodes).append(done)
    places = {id(node): place for place, node in enumerate(wholes + nodes)}
    rows = [(n._kind, n._names, [places[id(operand)] for operand in n._operands]) for n in nodes]
    return rows, wholes


def check_row(row: Row, place: int) -> Row:
    """`row`, if it can stand at `place`."""
    kind, _, operands = row
    require(kind in OPERANDS, "a connective is unknown")
    require(OPERANDS[kind] in (None, len(operands)), "a connective has the wrong operands")
    require(all(0 <= operand < place for operand in operands), "an operand is missing")
    return row
