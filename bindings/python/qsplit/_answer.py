"""The result of solving."""

from dataclasses import dataclass, field
from typing import Any

from . import _pickles
from ._errors import Stopped
from ._evidence import Certificate, Proof
from ._names import Witness, name_of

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
        move = self.witness
        pairs = None if move is None else [(name_of(key), value) for key, value in move.items()]
        data = [self.value, self.reason, self.engine, pairs, self.seconds, self.stats]
        return _pickles.reduced("answer", data, self.certificate, self.proof)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Takes the pickles of version 0.2, which hold the attributes as they were."""
        move = state["witness"]
        vars(self).update(state, witness=None if move is None else Witness(move))


@_pickles.loads("answer")
def load_answer(data: list[Any], certificate: Certificate | None, proof: Proof | None) -> Answer:
    value, reason, engine, pairs, seconds, stats = data
    is_evidence = isinstance(certificate, Certificate | None) and isinstance(proof, Proof | None)
    _pickles.require(is_evidence, "its evidence is something else")
    witness = None if pairs is None else Witness(pairs)
    return Answer(value, reason, engine, witness, certificate, proof, seconds, stats)
