"""Names. The library has only text, and Python's callers get back the ints that they gave."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, SupportsIndex, TypeAlias

from ._call import whole

Name: TypeAlias = str | int
# A key is a name or a variable. `Mapping` is invariant in its keys, so no union would do.
Assignment: TypeAlias = Mapping[Any, bool | int]


class Named:
    """The part of a variable that the modules below formulas know."""

    __slots__ = ()
    name: Name


def name_of(variable: object) -> Name:
    """The name of a variable, or a name as it is."""
    if isinstance(variable, Named):
        return variable.name
    if isinstance(variable, str):
        return variable
    if isinstance(variable, SupportsIndex):
        return whole("a variable's number", variable, 1)
    raise TypeError(f"expected a variable or its name, not {type(variable).__name__}")


def values_by_text(assignment: Assignment) -> dict[str, bool]:
    if not isinstance(assignment, Mapping):
        raise TypeError(f"expected a dict of values, not {type(assignment).__name__}")
    for variable, value in assignment.items():
        if value not in (False, True):
            raise ValueError(f"the value of {name_of(variable)!r} must be True or False")
    return {str(name_of(variable)): bool(value) for variable, value in assignment.items()}


@dataclass(frozen=True)
class Naming:
    """Knows which names of a formula are ints. With `numbered` None, all that can be are."""

    numbered: Container[str] | None = frozenset()

    def __call__(self, text: str) -> Name:
        if self.numbered is None:
            return int(text) if text.isdecimal() else text
        return int(text) if text in self.numbered else text

    def keyed(self, values: Iterable[tuple[str, bool]]) -> dict[Name, bool]:
        return {self(text): value for text, value in values}


WORDS = Naming()
NUMBERS = Naming(None)
