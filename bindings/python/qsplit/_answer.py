"""The result of solving."""

from dataclasses import dataclass, field
from typing import Any

from . import _native, _pickles
from ._errors import Stopped
from ._evidence import Certificate, Proof
from ._names import Naming, Witness, name_of

NAMES_SHOWN = 12


@dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """What `Qbf.solve` found. As a condition it is its `value`, and raises if there is none."""

    value: bool | None
    """None if the run was stopped."""
    reason: str | None = None
    """Why there is no value: "timeout", "memory", "too large" or "internal error"."""
    engine: str | None = None
    """The engine that answered."""
    witness: Witness | None = None
    """The winning values of the outermost block, if its player wins. A variable is a key too."""
    certificate: Certificate | None = None
    proof: Proof | None = None
    seconds: float = 0.0
    stats: dict[str, int] = field(default_factory=dict)
    """Which counters there are may change between versions."""

    def __bool__(self) -> bool:
        if self.value is None:
            raise Stopped(f"the truth value is unknown: {self.reason}", self.reason or "")
        return self.value

    def __repr__(self) -> str:
        parts = [f"value={self.value}"]
        if self.reason:
            parts.append(f"reason={self.reason!r}")
        if self.witness is not None:
            size = len(self.witness)
            parts.append(f"witness={self.witness if size <= NAMES_SHOWN else f'<{size} values>'}")
        if self.certificate:
            parts.append(f"certificate={self.certificate!r}")
        if self.proof:
            parts.append(f"proof={self.proof!r}")
        return f"Answer({', '.join(parts)})"

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced("answer", self._data(), self.certificate, self.proof)

    def _data(self) -> list[Any]:
        """Numbers are in hex, since JSON has a limit on decimal digits."""
        move, pairs = self.witness, None
        if move is not None:
            pairs = [(name_of(k), v if isinstance(v, bool) else hex(v)) for k, v in move.items()]
        words = {} if move is None else Witness._sorts(move)
        return [self.value, self.reason, self.engine, pairs, self.seconds, self.stats, words]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Takes the pickles of version 0.2, which hold the attributes as they were."""
        move = state["witness"]
        vars(self).update(state, witness=None if move is None else Witness(move))


@dataclass(frozen=True, repr=False, eq=False)
class Optimum(Answer):
    """What `Qbf.minimize` or `maximize` found. Its `witness` is the best move.

    It has a `value` as soon as one winning move is known. Then `reason` still tells of a limit that
    ended the search for a better one.
    """

    cost: int | None = None
    """That of the witness. None if the first player loses, or no move was found."""

    @property
    def is_optimal(self) -> bool:
        """Whether there is a best move, and no winning move is better."""
        return self.cost is not None and self.reason is None

    def __repr__(self) -> str:
        own = f"cost={self.cost}, is_optimal={self.is_optimal}"
        return f"Optimum({own}, {super().__repr__().removeprefix('Answer(')}"

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced("optimum", [self._data(), self.cost and hex(self.cost)])


def answer_of(
    found: _native.Answer, qbf: _native.Qbf, naming: Naming, seconds: float, stats: dict[str, int]
) -> Answer:
    move, strategy, steps = found.witness, found.certificate, found.proof
    return Answer(
        found.value,
        found.reason,
        found.engine,
        None if move is None else naming.keyed(move, qbf.words()),
        None if strategy is None else Certificate(strategy, qbf.variables, naming),
        None if steps is None else Proof(steps),
        seconds,
        stats,
    )


@_pickles.loads("answer")
def load_answer(data: list[Any], certificate: Certificate | None, proof: Proof | None) -> Answer:
    value, reason, engine, pairs, seconds, stats = data[:6]
    # Version 1 has no words.
    words = data[6] if len(data) > 6 else {}
    is_evidence = isinstance(certificate, Certificate | None) and isinstance(proof, Proof | None)
    _pickles.require(is_evidence, "its evidence is something else")
    witness = None
    if pairs is not None:
        values = ((key, int(it, 16) if isinstance(it, str) else it) for key, it in pairs)
        witness = Witness.of(values, {name: tuple(sort) for name, sort in dict(words).items()})
    return Answer(value, reason, engine, witness, certificate, proof, seconds, stats)


@_pickles.loads("optimum")
def load_optimum(data: list[Any]) -> Optimum:
    answer, cost = data
    return Optimum(**vars(load_answer(answer, None, None)), cost=cost and int(cost, 16))
