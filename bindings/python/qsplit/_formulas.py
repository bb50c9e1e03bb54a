"""Building formulas, beside the operators that `Qbf` has."""

from collections.abc import Iterable
from typing import TypeAlias

from ._names import Name
from ._qbf import Qbf, Variable, formula, names_in, node

Variables: TypeAlias = Variable | Name | Iterable[Variable | Name]

TRUE = formula(True)
FALSE = formula(False)


def variables(names: str | Iterable[Name]) -> list[Variable]:
    """A variable for each name in text such as "p q", or in an iterable."""
    if not isinstance(names, Iterable):
        raise TypeError(f"expected names, not {type(names).__name__}")
    return [Variable(name) for name in names_in(names)]


def forall(variables: Variables, body: Qbf | bool) -> Qbf:
    """`∀ variables. body`, which may stand anywhere in a larger formula."""
    return node("forall", body, names=names_in(variables))


def exists(variables: Variables, body: Qbf | bool) -> Qbf:
    """`∃ variables. body`, which may stand anywhere in a larger formula."""
    return node("exists", body, names=names_in(variables))


def all_of(operands: Iterable[Qbf | bool]) -> Qbf:
    """The conjunction. Of nothing it is true."""
    return node("and", *operands)


def any_of(operands: Iterable[Qbf | bool]) -> Qbf:
    """The disjunction. Of nothing it is false."""
    return node("or", *operands)


def ite(condition: Qbf | bool, then: Qbf | bool, otherwise: Qbf | bool) -> Qbf:
    """`then` if `condition` holds, else `otherwise`."""
    return node("implies", condition, then) & node("or", condition, otherwise)
