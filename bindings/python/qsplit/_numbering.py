"""The numbers that an incremental solver gives to variables which have names."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ._names import NUMBERS, Named, NamedWord, Witness, WordSort, bits_of, is_number, values_by_text
from ._qbf import Qbf
from ._slips import unspent

# Far above the numbers that callers choose, and below those of auxiliary variables.
FIRST = 2**30


class Numbering:
    """A variable whose name is an int has that number. Others count up from `FIRST`."""

    def __init__(self) -> None:
        self.words: dict[str, WordSort] = {}
        self._numbers: dict[str, int] = {}
        self._names: dict[int, str] = {}
        # Unlike a length, it gives no two threads one number.
        self._unused = itertools.count(FIRST)

    def number(self, name: str) -> int:
        if is_number(name):
            return int(name)
        number = self._numbers.get(name) or self._numbers.setdefault(name, next(self._unused))
        self._names[number] = name
        return number

    def is_named(self, literal: int) -> bool:
        return abs(literal) in self._names

    def name(self, literal: int) -> str:
        return self._names.get(abs(literal), str(abs(literal)))

    def declare(self, words: Mapping[str, WordSort]) -> None:
        for name, sort in words.items():
            if self.words.setdefault(name, sort) != sort:
                raise ValueError(f"the solver has another word with the name {name!r}")

    def variables(self, given: Any) -> Any:  # noqa: ANN401
        """With numbers for variables and words. Anything else is left to the library to refuse."""
        if is_for_the_library(given):
            return given
        return [number for variable in unspent(given) for number in self._of_variable(variable)]

    def assumptions(self, given: Any) -> tuple[Any, dict[int, Any]]:  # noqa: ANN401
        """The literals, and for those that were given otherwise, what stands for them in a core."""
        if is_for_the_library(given):
            return given, {}
        if isinstance(given, Mapping):
            self.declare({str(key.name): key.sort for key in given if isinstance(key, NamedWord)})
            pairs = [
                (self.number(name) if value else -self.number(name), key)
                for key in given
                for name, value in values_by_text({key: given[key]}, self.words).items()
            ]
        else:
            pairs = [(self._literal(each), each) for each in unspent(given)]
        return [pair[0] for pair in pairs], dict(pair for pair in pairs if pair[0] is not pair[1])

    def witness(self, literals: Iterable[int]) -> Witness:
        return NUMBERS.keyed(((self.name(each), each > 0) for each in literals), self.words)

    def in_names(self, message: str) -> str:
        return re.sub(r"\d{10}", lambda number: self.name(int(number[0])), message)

    def _of_variable(self, variable: object) -> Iterable[object]:
        if isinstance(variable, NamedWord):
            self.declare({str(variable.name): variable.sort})
            return map(self.number, bits_of(str(variable.name), variable.sort))
        return [self.number(str(variable.name)) if isinstance(variable, Named) else variable]

    def _literal(self, assumption: Any) -> Any:  # noqa: ANN401
        if not isinstance(assumption, Qbf):
            return assumption
        is_negated = assumption._kind == "not"
        variable = assumption._operands[0] if is_negated else assumption
        if not isinstance(variable, Named):
            raise TypeError("an assumption is a variable or its negation: `add` takes any formula")
        return self.number(str(variable.name)) * (-1 if is_negated else 1)


def is_for_the_library(given: object) -> bool:
    """Whether it has no names, and the library knows best what is wrong with it."""
    if isinstance(given, Mapping):
        return not any(isinstance(key, Named | str) for key in given)
    return isinstance(given, str | bytes) or not isinstance(given, Iterable)
