"""Warnings for Python that runs, but most likely states another formula than its writer meant."""

import inspect
import re
import warnings
from collections.abc import Iterable, Mapping
from types import GeneratorType
from typing import TypeVar

from ._errors import InputWarning

Item = TypeVar("Item")


def warn(message: str) -> None:
    """Warns at the nearest line that is not this package's."""
    level, frame = 1, inspect.currentframe()
    while frame and str(frame.f_globals.get("__package__")).split(".")[0] == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)


def warn_of_free(cause: str) -> None:
    """Adds to the library's warning how Python says where free variables belong."""
    warn(f'{cause}. Choose with free="innermost" or free="outermost"')


def unspent(items: Iterable[Item]) -> Iterable[Item]:
    """`items`, with a warning if they are a generator that has run to its end before."""
    if isinstance(items, GeneratorType) and items.gi_frame is None:
        warn("this generator was used up before, and gives nothing now: make it a list")
    return items


def operands_in(operands: Iterable[Item]) -> Iterable[Item]:
    """Refuses a dict of values, whose keys alone would turn each False into True."""
    if isinstance(operands, Mapping) and any(value is False for value in operands.values()):
        raise TypeError("expected formulas, not a dict of values: write [~p] for {p: False}")
    return unspent(operands)


def check_binders(idle: Iterable[str], free: set[str]) -> None:
    """Warns of a name such as "pq" or "p,q" that is bound and never read, while its parts are free.

    `idle` are the names that are bound and never read.
    """
    for name in idle:
        parts = re.split("[, ]+", name) if re.search("[, ]", name) else list(name)
        if len(parts) > 1 and free.issuperset(parts):
            warn(
                f"a quantifier binds the one name {name!r}, which does not occur, so "
                f"{', '.join(parts)} stay free: give it the list {parts}"
            )
