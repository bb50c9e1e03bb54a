"""Names. The library has only text, and Python's callers get back the ints that they gave."""

from __future__ import annotations

import operator
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, SupportsIndex, TypeAlias

from ._call import whole

Name: TypeAlias = str | int
# A key is a name or a variable. `Mapping` is invariant in its keys, so no union would do.
Assignment: TypeAlias = Mapping[Any, bool | int]
# The width of a word, and whether it is signed.
WordSort: TypeAlias = tuple[int, bool]


class Named:
    """The part of a variable that the modules below formulas know."""

    __slots__ = ()
    name: Name


class NamedWord(Named):
    """The same for a word."""

    __slots__ = ()

    @property
    def sort(self) -> WordSort:
        raise NotImplementedError


def bits_of(name: str, sort: WordSort) -> list[str]:
    """The names of a word's bits, the least significant first."""
    return [f"{name}[{index}]" for index in range(sort[0])]


def fits(number: int, width: int, signed: bool) -> bool:
    return number >> width - 1 in (0, -1) if signed else number >> width == 0


def number_of(bits: Iterable[int], signed: bool) -> int:
    digits = "".join("1" if bit else "0" for bit in bits)[::-1]
    return int(digits, 2) - ((signed and digits[0] == "1") << len(digits))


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


def values_by_text(
    assignment: Assignment, words: Mapping[str, WordSort] | None = None
) -> dict[str, bool]:
    """With a value for each bit of a word. `words` are those that a plain name may mean."""
    if not isinstance(assignment, Mapping):
        raise TypeError(f"expected a dict of values, not {type(assignment).__name__}")
    values: dict[str, bool] = {}
    for variable, value in assignment.items():
        name = name_of(variable)
        sort = known = (words or {}).get(str(name))
        if isinstance(variable, NamedWord):
            sort = variable.sort
            if known not in (None, sort):
                raise ValueError(f"here {name!r} is a word of another width or sign")
        if sort is None:
            if value not in (False, True):
                raise ValueError(f"the value of {name!r} must be True or False")
            values[str(name)] = bool(value)
            continue
        if not (isinstance(value, SupportsIndex) and fits(operator.index(value), *sort)):
            kind = f"{'signed' if sort[1] else 'unsigned'} bits"
            raise ValueError(f"the value of {name!r} must be an int of {sort[0]} {kind}")
        digits = f"{operator.index(value) % 2 ** sort[0]:0{sort[0]}b}"[::-1]
        values.update(zip(bits_of(str(name), sort), map("1".__eq__, digits), strict=True))
    return values


class Witness(dict[Name, bool | int]):
    """Values by name: a bool for a variable, and an int for a word.

    It is a plain dict, in which a variable or a word also finds the value of its name, and a bit
    such as "x[0]" finds its part of its word.
    """

    __slots__ = ("_words",)
    _words: Mapping[str, WordSort]

    def __getitem__(self, key: Name | Named) -> bool | int:
        name = self._key(key)
        if not super().__contains__(name) and (value := self._derived(key)) is not None:
            return value
        return super().__getitem__(name)

    def __setitem__(self, key: Name | Named, value: bool | int) -> None:
        super().__setitem__(self._key(key), value)

    def __delitem__(self, key: Name | Named) -> None:
        super().__delitem__(self._key(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._key(key)) or self._derived(key) is not None

    def get(self, key: Name | Named, default: Any = None, /) -> Any:  # noqa: ANN401
        return self[key] if key in self else default  # noqa: SIM401

    def pop(self, key: Name | Named, /, *default: Any) -> Any:  # noqa: ANN401
        return super().pop(self._key(key), *default)

    def copy(self) -> Witness:
        return Witness.of(self, self._sorts())

    @staticmethod
    def of(values: Any, words: Mapping[str, WordSort]) -> Witness:  # noqa: ANN401
        witness = Witness(values)
        if words:
            witness._words = words
        return witness

    def _sorts(self) -> Mapping[str, WordSort]:
        return getattr(self, "_words", {})

    def _derived(self, key: object) -> bool | int | None:
        """A word of which the bits are here, or a bit of a word that is."""
        if isinstance(key, NamedWord):
            bits = [dict.get(self, bit) for bit in bits_of(str(key.name), key.sort)]
            return None if None in bits else number_of(map(bool, bits), key.sort[1])
        name = key.name if isinstance(key, Named) else key
        if not (isinstance(name, str) and (bit := re.fullmatch(r"(.+)\[(0|[1-9]\d{0,6})\]", name))):
            return None
        value, sort = dict.get(self, bit[1]), self._sorts().get(bit[1])
        if value is None or sort is None or int(bit[2]) >= sort[0]:
            return None
        return value >> int(bit[2]) & 1 == 1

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

    def keyed(
        self, values: Iterable[tuple[str, bool]], words: Mapping[str, WordSort] | None = None
    ) -> Witness:
        """A word whose bits are all there takes their place."""
        given, whole_words = dict(values), {}
        entries: dict[str, tuple[str, int]] = {}
        for name, sort in (words or {}).items():
            bits = bits_of(name, sort)
            if all(bit in given for bit in bits):
                whole_words[name], number = sort, number_of(map(given.__getitem__, bits), sort[1])
                entries.update(dict.fromkeys(bits, (name, number)))
        pairs = (entries.get(text) or (self(text), value) for text, value in given.items())
        return Witness.of(pairs, whole_words)

    def as_data(self) -> list[str] | None:
        """For a pickle."""
        return None if self.numbered is None else sorted(self.numbered)

    @staticmethod
    def of_data(numbered: list[str] | None) -> Naming:
        return Naming(None if numbered is None else frozenset(numbered))


TEXT = Naming()
NUMBERS = Naming(None)
