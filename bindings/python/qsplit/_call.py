"""Keyword options: checking them, and making a native call of them."""

import functools
import math
import numbers
import os
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any, SupportsIndex, TypeAlias, TypedDict

from . import _native
from ._progress import Bar, Progress

Move: TypeAlias = list[tuple[str, bool]]


class Limits(TypedDict, total=False):
    """The keywords that every long call takes."""

    timeout: float | None
    """In seconds."""
    memory: int | None
    """In megabytes resident in the whole process. The default is most of what it is allowed."""
    progress: bool | Callable[[Progress], object] | None
    """True for a bar, or a function that the calling thread runs about ten times a second."""
    seed: int


class Options(Limits, total=False):
    """The keywords of solving."""

    engine: str
    """A name that the command's `--engine` takes, such as "bdd". The default is "auto"."""
    threads: int | None
    """How many cores may be busy. The default is all."""
    preprocess: bool | None
    pure_literals: bool


def whole(name: str, value: object, least: int = 0, most: int = sys.maxsize) -> int:
    """`value`, if it is an int in range."""
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    if not least <= (number := value.__index__()) <= most:
        raise ValueError(f"{name} must be from {least} to {most}")
    return number


def seconds(value: object) -> float | None:
    """A time limit, or None for none."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"timeout must be a number of seconds, not {type(value).__name__}")
    if not float(value) >= 0:
        raise ValueError(f"timeout must be at least 0, not {value}")
    return None if math.isinf(value) else float(value)


# It reads several files, which would take longer than a small call does.
default_memory = functools.cache(_native.default_memory)


class Call:
    """One call, whose clock starts now. Leaving its `with` block takes its bar away."""

    def __init__(
        self,
        options: Mapping[str, object],
        allowed: type = Limits,
        keyed: Callable[[Move], Any] = dict,
    ) -> None:
        """`keyed` makes a witness of a move that is reported."""
        keywords: frozenset[str] = allowed.__optional_keys__  # type: ignore[attr-defined]
        for keyword in options.keys() - keywords:
            known = ", ".join(sorted(keywords))
            raise TypeError(f"unexpected keyword argument {keyword!r}; the options are {known}")
        timeout, progress = seconds(options.get("timeout")), options.get("progress")
        memory, threads = options.get("memory"), options.get("threads")
        engine = options.get("engine", "auto")
        if not isinstance(engine, str):
            raise TypeError(f"engine must be a str, not {type(engine).__name__}")
        self._bar = Bar(timeout) if progress is True else None
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise TypeError("progress must be True, False or a function")
        show, started = progress if callable(progress) else self._bar, time.monotonic()
        self.show = show

        def report(stats: list[tuple[str, int]], best: tuple[str, Move] | None) -> None:
            assert show is not None
            cost, witness = (int(best[0], 16), keyed(best[1])) if best else (None, None)
            show(Progress(time.monotonic() - started, dict(stats), cost, witness))

        preprocess = options.get("preprocess")
        settings = {
            "engine": engine,
            "preprocess": None if preprocess is None else bool(preprocess),
            "pure_literals": bool(options.get("pure_literals", True)),
            "threads": 0
            if threads is None
            else min(whole("threads", threads), os.cpu_count() or 1),
            "seed": whole("seed", options.get("seed", 0), most=2**64 - 1),
            "timeout": timeout,
            "memory": default_memory()
            if memory is None
            else whole("memory", memory, 1, sys.maxsize >> 20) << 20,
            "progress": None if show is None else report,
        }
        self.native = _native.Call(settings)

    def __enter__(self) -> _native.Call:
        return self.native

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.clear()


def unlimited() -> _native.Call:
    """A call that only Ctrl-C or a lack of memory ends."""
    return Call({}).native
