"""Certificates, synthesised functions and proofs."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _files, _native, _pickles
from ._call import Call, Limits, unlimited
from ._names import Assignment, Name, Naming, Witness, values_by_text

if TYPE_CHECKING:
    from typing_extensions import Unpack

FORMATS = {"aag": "aag", "aig": "aig", "v": "verilog", "blif": "blif"}

Native = TypeVar("Native", bound=_native.Certificate | _native.Synthesis)


class Functions(Generic[Native]):
    """What can be written as a circuit."""

    _native: Native

    def to_text(self, format: str = "aag") -> str:
        """As "aag" (ASCII AIGER), "qbfcert", "verilog" or "blif"."""
        if format == "aig":
            raise ValueError("binary AIGER is no text: use bytes() or to_file")
        return self._written(format).decode()

    def to_file(self, path: _files.FilePath, format: str | None = None) -> None:
        """Writes it. With no `format`, an ending .aag, .aig, .v or .blif chooses."""
        if (format := format or FORMATS.get(_files.suffix(path))) is None:
            raise ValueError("the name of a circuit ends in .aag or .aig, .v or .blif")
        _files.write(path, self._written(format))

    def __bytes__(self) -> bytes:
        """As binary AIGER."""
        return self._written("aig")

    def _written(self, format: str) -> bytes:
        return self._native.write(format, unlimited())


class Certificate(Functions[_native.Certificate]):
    """A winning strategy: for each variable of the winner, a function of the loser's earlier ones.

    If the formula is not prenex, it is a strategy for the prenex form, which `prefix` shows. For a
    false DQBF it is a list of `moves`, which has one text format of its own.
    """

    def __init__(
        self, native: _native.Certificate, variables: Callable[[], Iterable[str]], naming: Naming
    ) -> None:
        self._native = native
        self._formula_variables = variables
        self._naming = naming

    @property
    def winner(self) -> str:
        """Whose strategy it is: "exists" or "forall"."""
        return self._native.winner()

    @property
    def prefix(self) -> list[tuple[str, list[Name]]]:
        """The turns of the game: each one's player and variables."""
        return [(player, list(map(self._naming, names))) for player, names in self._turns]

    @property
    def moves(self) -> list[Witness] | None:
        """For a false DQBF, the moves of ∀ that no functions answer all at once. Else None."""
        if self._moves is None:
            return None
        return [self._naming.keyed(move, self._native.words()) for move in self._moves]

    def to_file(self, path: _files.FilePath, format: str | None = None) -> None:
        """Writes it. With no `format`, an ending .aag, .aig, .v or .blif chooses for functions."""
        super().to_file(path, format if self._moves is None else "aag")

    def play(self, moves: Assignment | None = None) -> Witness:
        """The winner's moves against the loser's `moves`, keyed by names, variables or words.

        The game may be unfinished: the reply goes as far as the first turn of the loser that
        `moves` leaves open. Values for the winner's own variables are passed over.
        """
        if self._moves is not None:
            raise ValueError("a false DQBF has no strategy to play, but a list of `moves`")
        words = self._native.words()
        values = values_by_text({} if moves is None else moves, words)
        for unknown in values.keys() - self._known:
            raise ValueError(f"the formula has no variable {unknown!r}")
        replies = dict(self._native.play({name for name, value in values.items() if value}))
        played: list[str] = []
        for player, names in self._turns:
            if player == self.winner:
                played += names
            elif not all(name in values for name in names):
                break
        return self._naming.keyed(((name, replies[name]) for name in played), words)

    def __repr__(self) -> str:
        if self._moves is not None:
            return f"<Certificate for forall: moves {len(self._moves)}>"
        own = sum(len(names) for player, names in self._turns if player == self.winner)
        others = sum(len(names) for _, names in self._turns) - own
        return f"<Certificate for {self.winner}: inputs {others}, functions {own}>"

    def __reduce__(self) -> _pickles.Reduced:
        unread = sorted(self._known.difference(*(names for _, names in self._turns)))
        data = [self._naming.as_data(), unread]
        return _pickles.reduced("certificate", data, self._native.to_bytes())

    def _source(self) -> _files.Source:
        """What a checker reads."""
        return _files.of_content(bytes(self))

    @cached_property
    def _moves(self) -> list[list[tuple[str, bool]]] | None:
        return self._native.moves()

    @cached_property
    def _turns(self) -> list[tuple[str, list[str]]]:
        return self._native.prefix()

    @cached_property
    def _known(self) -> set[str]:
        # The prenex form may have lost a variable that nothing reads, and gained copies.
        return set(self._formula_variables()).union(*(names for _, names in self._turns))


@_pickles.loads("certificate")
def load_certificate(data: list[Any], stored: bytes) -> Certificate:
    numbered, unread = data
    native = _native.Certificate.from_bytes(stored)
    return Certificate(native, lambda: unread, Naming.of_data(numbered))


class Synthesis(Functions[_native.Synthesis]):
    """A function of the inputs for each output of a specification."""

    def __init__(self, native: _native.Synthesis, naming: Naming) -> None:
        self._native = native
        self._naming = naming

    @property
    def is_total(self) -> bool:
        """Whether the functions satisfy the specification on every input."""
        return self._native.is_total()

    @property
    def inputs(self) -> list[Name]:
        """The universal and the free variables."""
        return list(map(self._naming, self._native.inputs()))

    def play(self, inputs: Assignment) -> Witness:
        """The outputs for a value of each input, keyed by names, variables or words."""
        words, needed = self._native.words(), self._native.inputs()
        values = values_by_text(inputs, words)
        for unknown in values.keys() - set(needed):
            raise ValueError(f"{unknown!r} is no input")
        for missing in (name for name in needed if name not in values):
            raise ValueError(f"the input {missing!r} has no value")
        outputs = self._native.play({name for name in needed if values[name]})
        return self._naming.keyed(outputs, words)

    def __repr__(self) -> str:
        return f"<Synthesis for {'all' if self.is_total else 'some'} values of the inputs>"

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced("synthesis", self._naming.as_data(), self._native.to_bytes())


@_pickles.loads("synthesis")
def load_synthesis(numbered: list[str] | None, stored: bytes) -> Synthesis:
    return Synthesis(_native.Synthesis.from_bytes(stored), Naming.of_data(numbered))


class Proof:
    """A Q-resolution proof in QRP: a refutation, or a cube proof of a true formula."""

    def __init__(self, text: bytes) -> None:
        self._text = text

    def compress(self, **limits: Unpack[Limits]) -> Proof:
        """A proof that is no larger. `timeout` ends only the search for one."""
        with Call(limits) as call:
            return Proof(_native.compress(_files.of_content(self._text), call))

    def to_text(self) -> str:
        """As QRP."""
        return self._text.decode()

    def to_file(self, path: _files.FilePath) -> None:
        """Writes QRP."""
        _files.write(path, self._text)

    def __bytes__(self) -> bytes:
        return self._text

    def __repr__(self) -> str:
        return f"<Proof: {len(self._text)} bytes of QRP>"

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced("proof", zlib.crc32(self._text), self._text)


@_pickles.loads("proof")
def load_proof(checksum: int, text: bytes) -> Proof:
    _pickles.require(zlib.crc32(text) == checksum, "its checksum is wrong")
    return Proof(text)


@dataclass(frozen=True, repr=False)
class Verified:
    """What valid evidence shows. `value` is the truth value of the formula."""

    value: bool
    sentence: str

    def __repr__(self) -> str:
        return f"<valid: {self.sentence}>"
