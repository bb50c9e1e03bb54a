"""Names. The library has only text, and Python's callers get back the ints that they gave."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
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


def is_number(text: str) -> bool:
    """Whether it is how a positive int prints. "07" is another name than 7."""
    return text.isascii() and text.isdecimal() and text[0] != "0"


def values_by_text(assignment: Assignment) -> dict[str, bool]:
    if not isinstance(assignment, Mapping):
        raise TypeError(f"expected a dict of values, not {type(assignment).__name__}")
    for variable, value in assignment.items():
        if value not in (False, True):
            raise ValueError(f"the value of {name_of(variable)!r} must be True or False")
    return {str(name_of(variable)): bool(value) for variable, value in assignment.items()}


class Witness(dict[Name, bool]):
    """Values by name. It is a plain dict, in which a variable also finds the value of its name."""

    __slots__ = ()

    def __getitem__(self, key: Name | Named) -> bool:
        return super().__getitem__(self._key(key))

    def __setitem__(self, key: Name | Named, value: bool) -> None:
        super().__setitem__(self._key(key), value)

    def __delitem__(self, key: Name | Named) -> None:
        super().__delitem__(self._key(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._key(key))

    def get(self, key: Name | Named, default: Any = None, /) -> Any:  # noqa: ANN401
        return super().get(self._key(key), default)

    def pop(self, key: Name | Named, /, *default: Any) -> Any:  # noqa: ANN401
        return super().pop(self._key(key), *default)

    def copy(self) -> Witness:
        return Witness(self)

    def _key(self, key: Any) -> Any:  # noqa: ANN401
        if not isinstance(key, Named):
            return key
        # To the library 7 and "7" are one variable, and the formula has chosen the spelling.
        text = str(key.name)
        return text if super().__contains__(text) else NUMBERS(text)


@dataclass(frozen=True)
class Naming:
    """Knows which names of a formula are ints. With `numbered` None, all that can be are."""

    numbered: Collection[str] | None = frozenset()

    def __call__(self, text: str) -> Name:
        if self.numbered is None:
            return int(text) if is_number(text) else text
        return int(text) if text in self.numbered else text

    def keyed(self, values: Iterable[tuple[str, bool]]) -> Witness:
        return Witness({self(text): value for text, value in values})

    def as_data(self) -> list[str] | None:
        """For a pickle."""
        return None if self.numbered is None else sorted(self.numbered)

    @staticmethod
    def of_data(numbered: list[str] | None) -> Naming:
        return Naming(None if numbered is None else frozenset(numbered))


WORDS = Naming()
NUMBERS = Naming(None)
