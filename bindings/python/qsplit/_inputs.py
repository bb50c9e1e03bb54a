"""Formulas from text, from files, and from the known families."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from . import _files, _native
from ._call import Call, Limits, unlimited, whole
from ._certificate_file import CertificateFile
from ._errors import InputWarning
from ._evidence import Certificate
from ._names import NUMBERS, TEXT
from ._qbf import Qbf

if TYPE_CHECKING:
    from typing_extensions import Unpack


def parse(
    text: str | bytes,
    *,
    format: str | None = None,
    ignore_header: bool = False,
    **limits: Unpack[Limits],
) -> Qbf:
    """Reads "qdimacs", "qcir", "qaiger", "smtlib" or "formula", by default as the content tells.

    Bad text raises `InputError`. `ignore_header` lets a `p cnf` line be wrong or missing.
    """
    return load(_files.of_content(text), format, ignore_header, limits)


def read(
    path: _files.Readable,
    *,
    format: str | None = None,
    ignore_header: bool = False,
    **limits: Unpack[Limits],
) -> Qbf:
    """As `parse`, from a path or an open file, plain or compressed."""
    return load(_files.of_file(path), format, ignore_header, limits)


def read_certificate(path: _files.Readable, **limits: Unpack[Limits]) -> Certificate:
    """A certificate to play, check or write, from AIGER in either style, ASCII or binary.

    Nothing is verified until it is given to `Qbf.check`. Names are ints if all are numbers, as they
    are in QBFcert's style.
    """
    with Call(limits) as call:
        return CertificateFile(*_files.content_of(path), call)


def generate(family: str, size: int, *, seed: int = 0) -> Qbf:
    """An instance of "kbkf", "equality", "parity", "completion", "random" or "nim"."""
    size, seed = whole("size", size), whole("seed", seed, most=2**64 - 1)
    return Qbf._whole(_native.Qbf.generate(family, size, seed, unlimited()), NUMBERS)


def load(source: _files.Source, format: str | None, ignore_header: bool, limits: Limits) -> Qbf:
    with Call(limits) as call:
        native = _native.Qbf.read(source, format, bool(ignore_header), call)
    for warning in native.warnings():
        warnings.warn(warning, InputWarning, stacklevel=3)
    return Qbf._whole(native, NUMBERS if native.format() == "qdimacs" else TEXT)
