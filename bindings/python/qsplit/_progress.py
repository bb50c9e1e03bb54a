"""What a long call reports, and the bar that shows it."""

from __future__ import annotations

import shutil
import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._names import Witness

BAR_WIDTH = 20


@dataclass(frozen=True)
class Progress:
    """How far a call has got. Which counters `stats` has may change between versions."""

    seconds: float
    stats: dict[str, int]
    cost: int | None = None
    """During `minimize` and `maximize`: that of the best move so far."""
    witness: Witness | None = None
    """That move."""


class Bar:
    """One line on standard error, as terminals and notebooks both redraw it.

    Nobody knows how much of a search is left, so it fills with the time allowed, or else shuttles.
    """

    def __init__(self, timeout: float | None) -> None:
        self._timeout = timeout
        self._drawn = 0

    def __call__(self, progress: Progress) -> None:
        if self._timeout:
            bar = "#" * round(BAR_WIDTH * min(progress.seconds / self._timeout, 1))
        else:
            room = BAR_WIDTH - 3
            bar = " " * abs((int(progress.seconds * 10) + room) % (2 * room) - room) + "###"
        counters = "".join(f", {name} {count}" for name, count in progress.stats.items())
        best = "" if progress.cost is None else f", best cost {progress.cost}"
        line = f"qsplit [{bar:{BAR_WIDTH}}] {progress.seconds:.1f} s{best}{counters}"
        self._draw(line[: shutil.get_terminal_size().columns - 1], end="")

    def clear(self) -> None:
        if self._drawn:
            self._draw("", end="\r")

    def _draw(self, line: str, end: str) -> None:
        print(f"\r{line:{self._drawn}}", end=end, file=sys.stderr, flush=True)
        self._drawn = len(line)
