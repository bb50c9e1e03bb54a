"""Counts and weighted sums."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn, SupportsIndex, TypeAlias, cast

from . import _pickles
from ._nodes import Node
from ._qbf import Mismatch, Qbf, Variable, formula, relation
from ._slips import operands_in, unspent
from ._table import rows_of
from ._words import Word

# A str is a variable's name, and an int a literal as in clauses.
Summand: TypeAlias = Qbf | Word | bool | str | int


class Sum(Node):
    """What `weighted_sum` gives. It is an integer, so it never wraps around.

    Sums, words and ints add and subtract, and a sum multiplies with an int. `== != < <= > >=`
    build formulas.
    """

    __slots__ = ()

    def __init__(self, *_: NoReturn) -> None:
        raise TypeError("make a sum with qsplit.weighted_sum")

    def __add__(self, other: Sum | Word | int) -> Sum:
        return self._plus(1, other, 1)

    def __radd__(self, other: Word | int) -> Sum:
        return self._plus(1, other, 1)

    def __sub__(self, other: Sum | Word | int) -> Sum:
        return self._plus(1, other, -1)

    def __rsub__(self, other: Word | int) -> Sum:
        return self._plus(-1, other, 1)

    def __mul__(self, factor: int) -> Sum:
        return summed([(self, operator.index(factor))]) if is_int(factor) else NotImplemented

    def __rmul__(self, factor: int) -> Sum:
        return self.__mul__(factor)

    def __neg__(self) -> Sum:
        return self * -1

    def __eq__(self, other: object) -> Qbf:  # type: ignore[override]
        return self._compare("==", other)

    def __ne__(self, other: object) -> Qbf:  # type: ignore[override]
        return self._compare("!=", other)

    __hash__ = object.__hash__

    def __lt__(self, other: Sum | Word | int) -> Qbf:
        return self._compare("<", other)

    def __le__(self, other: Sum | Word | int) -> Qbf:
        return self._compare("<=", other)

    def __gt__(self, other: Sum | Word | int) -> Qbf:
        return self._compare(">", other)

    def __ge__(self, other: Sum | Word | int) -> Qbf:
        return self._compare(">=", other)

    def __bool__(self) -> bool:
        raise TypeError("a sum is neither True nor False to Python: compare it, as in cost <= 6")

    def __repr__(self) -> str:
        return f"<Sum of {len(self._operands)} parts>"

    def __reduce__(self) -> _pickles.Reduced:
        rows, wholes = rows_of(self)
        return _pickles.reduced("formula", rows, *wholes)

    def _plus(self, own: int, other: Any, sign: int) -> Sum:  # noqa: ANN401
        if isinstance(other, Sum | Word):
            return summed([(self, own), (other, sign)])
        return (
            summed([(self, own)], sign * operator.index(other)) if is_int(other) else NotImplemented
        )

    def _compare(self, kind: str, other: object) -> Qbf:
        if (difference := self._plus(1, other, -1)) is not NotImplemented:
            return relation(kind, difference)
        if isinstance(other, bool | float | str | Qbf):
            raise TypeError(f"a sum is compared with an int, not {type(other).__name__}")
        return cast(Qbf, NotImplemented)


def weighted_sum(weights: Mapping[Any, int] | Iterable[tuple[Summand, int]]) -> Sum:
    """The weights of those formulas that are true, given as a dict or as pairs.

    A weight is any int. In a formula's place may stand a word, which counts with its value, or a
    variable's name, or a literal as in clauses.
    """
    if not isinstance(weights, Iterable):
        raise TypeError(f"expected a dict of weights, not {type(weights).__name__}")
    parts = []
    for pair in weights.items() if isinstance(weights, Mapping) else unspent(weights):
        if not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise TypeError("expected a dict of weights, or pairs of a formula and its weight")
        if not is_int(pair[1]):
            raise TypeError(f"a weight is an int, not {type(pair[1]).__name__}")
        part = pair[0] if isinstance(pair[0], Word) else counted(pair[0])
        parts.append((part, operator.index(pair[1])))
    return summed(parts)


def at_most(count: int | Word, operands: Iterable[Summand]) -> Qbf:
    """Says that at most `count` of the formulas are true. One that is listed twice counts twice."""
    return tally(operands) <= count


def at_least(count: int | Word, operands: Iterable[Summand]) -> Qbf:
    """Says that at least `count` of the formulas are true."""
    return tally(operands) >= count


def exactly(count: int | Word, operands: Iterable[Summand]) -> Qbf:
    """Says that exactly `count` of the formulas are true."""
    if not (is_int(count) or isinstance(count, Word | Sum)):
        raise TypeError(f"the count comes first and is an int, not {type(count).__name__}")
    return tally(operands) == count


def tally(operands: Iterable[Summand]) -> Sum:
    if isinstance(operands, str) or not isinstance(operands, Iterable):
        raise TypeError(f"after the count come formulas in a list, not {type(operands).__name__}")
    return summed([(counted(operand), 1) for operand in operands_in(operands)])


def counted(operand: Any) -> Qbf:  # noqa: ANN401
    if isinstance(operand, str):
        return Variable(operand)
    if is_int(operand):
        literal = operator.index(operand)
        return Variable(literal) if literal >= 0 else ~Variable(-literal)
    return formula(operand)


def summed(parts: Iterable[tuple[Node, int]], constant: int = 0) -> Sum:
    made, listed = object.__new__(Sum), list(parts)
    made._kind, made._operands = "sum", tuple(part for part, _ in listed)
    made._names = (*(hex(weight) for _, weight in listed), hex(constant))
    return made


def is_int(value: object) -> bool:
    return isinstance(value, SupportsIndex) and not isinstance(value, bool | Mismatch)
