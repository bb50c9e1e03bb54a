"""The result of solving."""

from dataclasses import dataclass, field

from ._errors import Stopped
from ._evidence import Certificate, Proof
from ._names import Name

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
    witness: dict[Name, bool] | None = None
    """The winning values of the outermost block, if that block's player wins."""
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
