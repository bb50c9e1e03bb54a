"""The numbers that an incremental solver gives to variables which have names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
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
        self._names: list[str] = []

    def number(self, name: str) -> int:
        if is_number(name):
            return int(name)
        if name not in self._numbers:
            self._numbers[name] = FIRST + len(self._names)
            self._names.append(name)
        return self._numbers[name]

    def is_named(self, literal: int) -> bool:
        return 0 <= abs(literal) - FIRST < len(self._names)

    def name(self, literal: int) -> str:
        return self._names[abs(literal) - FIRST] if self.is_named(literal) else str(abs(literal))

    def declare(self, words: Mapping[str, WordSort]) -> None:
        for name, sort in words.items():
            if self.words.setdefault(name, sort) != sort:
                raise ValueError(f"the solver has another word with the name {name!r}")

    def variables(self, variables: Iterable[Any]) -> Iterator[Any]:
        """With numbers for variables and words. Anything else is left to the library to refuse."""
        for variable in unspent(variables):
            if isinstance(variable, NamedWord):
                self.declare({str(variable.name): variable.sort})
                yield from map(self.number, bits_of(str(variable.name), variable.sort))
            else:
                yield self.number(str(variable.name)) if isinstance(variable, Named) else variable

    def assumptions(self, given: Iterable[Any]) -> list[tuple[Any, Any]]:
        """Each literal, with what stands for it in a core."""
        if isinstance(given, Mapping) and any(isinstance(key, Named | str) for key in given):
            self.declare({str(key.name): key.sort for key in given if isinstance(key, NamedWord)})
            return [
                (self.number(name) if value else -self.number(name), key)
                for key in given
                for name, value in values_by_text({key: given[key]}, self.words).items()
            ]
        return [(self._literal(each), each) for each in unspent(given)]

    def witness(self, literals: Iterable[int]) -> Witness:
        return NUMBERS.keyed(((self.name(each), each > 0) for each in literals), self.words)

    def in_names(self, message: str) -> str:
        return re.sub(r"\d{10}", lambda number: self.name(int(number[0])), message)

    def _literal(self, assumption: Any) -> Any:  # noqa: ANN401
        if not isinstance(assumption, Qbf):
            return assumption
        is_negated = assumption._kind == "not"
        variable = assumption._operands[0] if is_negated else assumption
        if not isinstance(variable, Named):
            raise TypeError("an assumption is a variable or its negation: `add` takes any formula")
        return self.number(str(variable.name)) * (-1 if is_negated else 1)
