"""The result line and the witness, as `qsplit solve` prints them."""

from collections.abc import Iterator

from .._answer import Answer
from .._names import Witness, values_by_text
from .._qbf import Qbf


def pick(answer: Answer, if_true: str, if_false: str, if_unknown: str) -> str:
    return if_unknown if answer.value is None else if_true if answer.value else if_false


def lines(qbf: Qbf, answer: Answer, wants_witness: bool) -> Iterator[str]:
    native, move = qbf._compile()[0], answer.witness or Witness()
    values = values_by_text(move, native.words())
    literals = [f"{'' if value else '-'}{name}" for name, value in values.items()]
    if header := native.header():
        yield f"s cnf {pick(answer, '1', '0', '-1')} {header[0]} {header[1]}"
        yield from (f"V {literal} 0" for literal in literals)
        if wants_witness and answer.value is not None:
            yield "c Satisfiable" if answer.value else "c Unsatisfiable"
    elif native.format() in ("formula", "smtlib"):
        is_script = native.format() == "smtlib"
        yield pick(answer, *(("sat", "unsat") if is_script else ("true", "false")), "unknown")
        yield from (f"{name} = {int(value)}" for name, value in move.items())
    else:
        if answer.witness is not None:
            yield " ".join(["V", *literals, "0"])
        yield f"r {pick(answer, 'SAT', 'UNSAT', 'UNKNOWN')}"
