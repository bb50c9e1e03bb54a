"""Engines side by side."""

from __future__ import annotations

import base64
import html
import os
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta

from . import _files, _native
from ._call import Call, seconds
from ._inputs import read
from ._progress import Progress
from ._qbf import Qbf

LONGEST_TIMEOUT = 1e9


class Comparison:
    """The runs of `compare`. It prints as a table, and a notebook adds a plot."""

    def __init__(self, native: _native.Comparison) -> None:
        self._native = native

    @property
    def disagreements(self) -> list[str]:
        """A sentence for each formula that one engine calls true and another false."""
        return self._native.disagreements

    def csv(self) -> str:
        """Every run, with its result, time and counters."""
        return self._native.csv

    def svg(self) -> str:
        """The plot of how many formulas each engine solves within each time."""
        return self._native.cactus

    def html(self) -> str:
        """One self-contained page, with the tables and all plots."""
        return self._native.html

    def to_file(self, path: _files.FilePath) -> None:
        """Writes it as the name's ending says: .csv, .svg or .html."""
        text = {"csv": self.csv, "svg": self.svg, "html": self.html}.get(_files.suffix(path))
        if text is None:
            raise ValueError("the name of a comparison ends in .csv, .svg or .html")
        _files.write(path, text().encode())

    def __repr__(self) -> str:
        return self._native.table.rstrip("\n")

    def _repr_svg_(self) -> str:
        return self.svg()

    def _repr_html_(self) -> str:
        # Not the whole page, whose styles would spill over the notebook.
        plot = f"data:image/svg+xml;base64,{base64.b64encode(self.svg().encode()).decode()}"
        image = f'<img alt="Formulas solved within each time" src="{plot}">'
        return f'{image}\n<pre style="font-family: monospace">{html.escape(repr(self))}</pre>'


def compare(
    formulas: Qbf | _files.FilePath | Iterable[Qbf | _files.FilePath] | Mapping[str, Qbf],
    engines: Iterable[str] = ("split", "dll", "bdd"),
    *,
    timeout: float = 10,
    memory: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
    seed: int = 0,
) -> Comparison:
    """Runs each engine on each formula or file, on one core, for `timeout` seconds a run.

    The keys of a dict are the formulas' names in the table.
    """
    limit = seconds(timeout)
    if limit is None or not 0 < limit <= LONGEST_TIMEOUT:
        raise ValueError("a comparison needs a finite timeout above 0")
    chosen = engines.replace(",", " ").split() if isinstance(engines, str) else list(engines)
    named = [(name, qbf._compile()[0]) for name, qbf in by_name(formulas).items()]
    if not named or not chosen:
        raise ValueError("a comparison needs a formula and an engine")
    with Call({"memory": memory, "progress": progress, "seed": seed}) as call:
        return Comparison(_native.Comparison(named, chosen, timedelta(seconds=limit), call))


def by_name(
    formulas: Qbf | _files.FilePath | Iterable[Qbf | _files.FilePath] | Mapping[str, Qbf],
) -> dict[str, Qbf]:
    def loaded(item: Qbf | _files.FilePath) -> Qbf:
        return item if isinstance(item, Qbf) else read(item)

    if isinstance(formulas, Mapping):
        return {str(name): loaded(item) for name, item in formulas.items()}
    items = [formulas] if isinstance(formulas, Qbf | str | os.PathLike) else formulas
    return {
        f"formula {number}" if isinstance(item, Qbf) else os.fspath(item): loaded(item)
        for number, item in enumerate(items, 1)
    }
