"""The form in which objects are pickled.

A pickle calls `load` with a kind, a version, flat JSON, its checksum, and parts that are bytes or
objects which pickle themselves. So none depends on a class's attributes, and none nests deeply.
Stored pickles name this module and that function, which therefore never move.
"""

import json
import zlib
from collections.abc import Callable
from pickle import UnpicklingError
from typing import Any, TypeAlias, TypeVar

# Raise it with any change to what a kind stores, and go on reading the earlier ones.
# Version 2 added words and sums, and version 3 dependencies.
VERSION = 3

Reduced: TypeAlias = tuple[Callable[..., object], tuple[object, ...]]
Loader = TypeVar("Loader", bound=Callable[..., object])

LOADERS: dict[str, Callable[..., object]] = {}


def loads(kind: str) -> Callable[[Loader], Loader]:
    """Marks the function that gets the data and the parts of `kind` back."""

    def register(loader: Loader) -> Loader:
        LOADERS[kind] = loader
        return loader

    return register


def reduced(kind: str, data: object, *parts: object) -> Reduced:
    """What `__reduce__` returns."""
    text = json.dumps(data, separators=(",", ":")).encode()
    return load, (kind, VERSION, text, zlib.crc32(text), *parts)


def load(kind: str, version: int, *state: Any) -> object:  # noqa: ANN401
    if isinstance(version, int) and version > VERSION:
        raise UnpicklingError(
            f"this pickled {kind} has version {version}, and this qsplit reads only up to "
            f"{VERSION}: a newer qsplit wrote it"
        )
    try:
        text, checksum, *parts = state
        require(
            version in range(1, VERSION + 1) and kind in LOADERS, "its kind or version is unknown"
        )
        require(zlib.crc32(text) == checksum, "its checksum is wrong")
        return LOADERS[kind](json.loads(text), *parts)
    except (LookupError, TypeError, ValueError) as error:
        raise UnpicklingError(f"cannot load this pickled {kind}: {error}") from None


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise ValueError(f"it is damaged: {otherwise}")
