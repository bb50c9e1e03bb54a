"""Building formulas, beside the operators that `Qbf` has."""

from collections.abc import Iterable
from typing import TypeAlias

from ._names import Name
from ._qbf import Qbf, Variable, formula, names_in, node
from ._slips import operands_in, warn

Variables: TypeAlias = Variable | Name | Iterable[Variable | Name]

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


def exists(variables: Variables, body: Qbf | bool) -> Qbf:
    """`∃ variables. body`, which may stand anywhere in a larger formula. The order is kept."""
    return quantified("exists", variables, body)


def quantified(quantifier: str, variables: Variables, body: Qbf | bool) -> Qbf:
    names = names_in(variables)
    if names and isinstance(body, bool):
        warn(
            f"the body of this quantifier is Python's {body}, as `not`, `in`, all() or == on lists "
            f"give it: use ~ or all_of, or qsplit.{str(body).upper()} if the constant is meant"
        )
    return node(quantifier, body, names=names)


def all_of(operands: Iterable[Qbf | bool]) -> Qbf:
    """The conjunction. Of nothing it is true."""
    return node("and", *operands_in(operands))


def any_of(operands: Iterable[Qbf | bool]) -> Qbf:
    """The disjunction. Of nothing it is false."""
    return node("or", *operands_in(operands))


def ite(condition: Qbf | bool, then: Qbf | bool, otherwise: Qbf | bool) -> Qbf:
    """`then` if `condition` holds, else `otherwise`."""
    return node("implies", condition, then) & node("or", condition, otherwise)
