"""Drawings, and the runs that they show."""

from . import _files, _native
from ._call import unlimited


class Picture:
    """A drawing that a notebook shows. It needs no other program."""

    def __init__(self, native: _native.Picture) -> None:
        self._native = native

    def svg(self) -> str:
        """As SVG."""
        return self._native.draw("svg", unlimited())

    def dot(self) -> str:
        """In Graphviz's language."""
        return self._native.draw("dot", unlimited())

    def html(self) -> str:
        """As one self-contained page, on which branches fold."""
        return self._native.draw("html", unlimited())

    def to_file(self, path: _files.FilePath) -> None:
        """Writes it as the name's ending says: .svg, .dot or .html."""
        _files.write(path, self._native.draw(_files.suffix(path), unlimited()).encode())

    def __repr__(self) -> str:
        return "<Picture: see .svg(), .dot(), .html() or .to_file(path)>"

    def _repr_svg_(self) -> str:
        return self.svg()


class Explanation:
    """A run step by step. It prints as text, and a notebook shows its `picture`."""

    def __init__(self, text: str, picture: Picture) -> None:
        self._text = text.rstrip("\n")
        self.picture = picture

    def __repr__(self) -> str:
        return self._text

    def _repr_svg_(self) -> str:
        return self.picture.svg()
