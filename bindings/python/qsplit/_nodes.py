"""What formulas, words and sums have in common: each is an operator on others."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._names import Name

if TYPE_CHECKING:
    from typing_extensions import Self

CONNECTIVES = ("and", "or", "not", "implies", "iff")
# "seeing" stands between an "exists" and its body, and has the names that its variables depend on.
QUANTIFIERS = ("forall", "exists", "seeing")


class Node:
    """It never changes."""

    __slots__ = ("_kind", "_names", "_operands")
    _kind: str
    """An operator, "variable", "word", or "whole" for a formula that began as native."""
    _operands: tuple[Node, ...]
    """After its own, a variable or a quantifier lists the words that it names."""
    _names: tuple[Name, ...]
    """The names that it has or binds. For an operator of words or sums, its numbers in hex."""

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self
