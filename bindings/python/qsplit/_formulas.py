"""Building formulas, beside the operators that `Qbf` has."""

from collections.abc import Iterable
from typing import Any, TypeAlias, overload

from ._names import Name, Named
from ._nodes import Node
from ._qbf import Qbf, Variable, formula, names_in, node
from ._slips import operands_in, unspent, warn
from ._words import Word, WordVariable, select

Variables: TypeAlias = Named | Name | Iterable[Named | Name]

TRUE = formula(True)
FALSE = formula(False)


def variables(names: str | Iterable[Name]) -> list[Variable]:
    """A variable for each name in text such as "p q", or in an iterable."""
    if not isinstance(names, Iterable):
        raise TypeError(f"expected names, not {type(names).__name__}")
    return [Variable(name) for name in names_in(names)]


def forall(variables: Variables, body: Qbf | bool) -> Qbf:
    """`∀ variables. body`, which may stand anywhere in a larger formula. The order is kept."""
    return quantified("forall", variables, body)


def exists(variables: Variables, body: Qbf | bool, *, depends_on: Variables | None = None) -> Qbf:
    """`∃ variables. body`, which may stand anywhere in a larger formula. The order is kept.

    With `depends_on` they see only those variables, which a `forall` around it has to bind.
    """
    qbf = quantified("exists", variables, body)
    if depends_on is not None:
        seeing = binder("seeing", depends_on, qbf._operands[0])
        qbf._operands = (seeing, *qbf._operands[1:])
    return qbf


def quantified(quantifier: str, variables: Variables, body: Qbf | bool) -> Qbf:
    qbf = binder(quantifier, variables, formula(body))
    if qbf._names and isinstance(body, bool):
        warn(
            f"the body of this quantifier is Python's {body}, as `not`, `in`, all() or == on lists "
            f"give it: use ~ or all_of, or qsplit.{str(body).upper()} if the constant is meant"
        )
    return qbf


def binder(kind: str, variables: Variables, body: Node) -> Qbf:
    is_list = isinstance(variables, Iterable) and not isinstance(variables, str | bytes | Named)
    listed = list(unspent(variables)) if is_list else [variables]  # type: ignore[arg-type]
    qbf = node(kind, names=names_in(listed if is_list else variables))  # type: ignore[arg-type]
    qbf._operands = (body, *(each for each in listed if isinstance(each, WordVariable)))
    return qbf


def all_of(operands: Iterable[Qbf | bool]) -> Qbf:
    """The conjunction. Of nothing it is true."""
    return node("and", *operands_in(operands))


def any_of(operands: Iterable[Qbf | bool]) -> Qbf:
    """The disjunction. Of nothing it is false."""
    return node("or", *operands_in(operands))


@overload
def ite(condition: Qbf | bool, then: Qbf | bool, otherwise: Qbf | bool) -> Qbf: ...
@overload
def ite(condition: Qbf | bool, then: Word, otherwise: Word | int) -> Word: ...
@overload
def ite(condition: Qbf | bool, then: int, otherwise: Word) -> Word: ...
def ite(condition: Qbf | bool, then: Any, otherwise: Any) -> Qbf | Word:
    """`then` if `condition` holds, else `otherwise`. These are formulas, or words."""
    if isinstance(then, Word) or isinstance(otherwise, Word):
        return select(condition, then, otherwise)
    return node("implies", condition, then) & node("or", condition, otherwise)
