"""From lists of numbers to a native formula."""

from collections.abc import Iterable, Mapping
from typing import SupportsIndex

from . import _native
from ._call import unlimited
from ._slips import unspent, warn_of_free


def of_clauses(
    prefix: Iterable[tuple[str, Iterable[SupportsIndex]]],
    clauses: Iterable[Iterable[SupportsIndex]],
    free: str | None,
    dependencies: Mapping[int, Iterable[SupportsIndex]] | None,
) -> _native.Qbf:
    blocks = []
    for block in unspent(prefix):
        match block:
            case (str(quantifier), variables):
                blocks.append((quantifier, unspent(variables)))
            case _:
                raise TypeError('a block is a pair such as ("forall", [1, 2])')
    if not isinstance(dependencies, Mapping | None):
        raise TypeError("dependencies are a dict such as {3: [1], 4: [2]}")
    lines = [[own, *unspent(others)] for own, others in (dependencies or {}).items()]
    native = _native.Qbf.from_clauses(blocks, unspent(clauses), lines, free, unlimited())
    for cause in native.warnings():
        warn_of_free(cause)
    return native
