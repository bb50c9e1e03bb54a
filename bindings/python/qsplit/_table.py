"""A formula as a flat table, so that pickling needs no recursion and copies no shared part.

The parts that began as native formulas have the first places. Each row takes the next place, and
names its operands by their places, which come before its own. The last row is the formula.
"""

from __future__ import annotations

from typing import TypeAlias

from ._names import Name
from ._nodes import Node
from ._pickles import require

# A kind, the names that it has or binds, and the places of its operands.
Row: TypeAlias = tuple[str, tuple[Name, ...], list[int]]

# The formulas about words and sums.
RELATIONS = ("==", "!=", "<", "<=", ">", ">=", "bit")
ANY = range(2**63)
# How many operands each kind can have.
OPERANDS = {
    **dict.fromkeys(("word", "number"), range(1)),
    "variable": range(2),
    **dict.fromkeys(("not", "complement", "cast", "resize", "slice", "word of"), range(1, 2)),
    **dict.fromkeys(RELATIONS, range(1, 3)),
    **dict.fromkeys(("implies", "iff", "concat", "rem", "<<", ">>", *"+-*/%&|^"), range(2, 3)),
    "select": range(3, 4),
    **dict.fromkeys(("forall", "exists", "seeing"), ANY[1:]),
    **dict.fromkeys(("and", "or", "sum"), ANY),
}


def rows_of(root: Node) -> tuple[list[Row], list[Node]]:
    """The rows, and the native parts."""
    wholes: list[Node] = []
    nodes: list[Node] = []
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
    require(len(operands) in OPERANDS[kind], "a connective has the wrong operands")
    require(all(0 <= operand < place for operand in operands), "an operand is missing")
    return row
