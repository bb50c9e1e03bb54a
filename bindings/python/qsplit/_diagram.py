"""What is left of a formula when its quantifiers are eliminated."""

from . import _native, _pickles
from ._call import unlimited
from ._errors import Stopped
from ._names import Assignment, Naming, values_by_text
from ._pictures import Picture
from ._qbf import Qbf

# A larger diagram shows as its size, and has no picture.
MOST_NODES_SHOWN = 200
LONGEST_REPR = 2_000


class Diagram(Qbf):
    """A formula with no quantifier, held as a reduced ordered binary decision diagram.

    It prints as a formula, and a notebook shows the diagram.
    """

    __slots__ = ("_diagram",)
    _diagram: _native.Diagram

    @property
    def nodes(self) -> int:
        """The number of inner nodes."""
        return self._diagram.nodes()

    @property
    def picture(self) -> Picture:
        """The drawing. Raises ValueError beyond 200 nodes."""
        return Picture(self._diagram.picture())

    def evaluate(self, assignment: Assignment) -> bool:
        """Its value. `assignment` must give one to each of its variables."""
        values = values_by_text(assignment, self._compile()[0].words())
        for name in self.variables:
            if str(name) not in values:
                raise ValueError(f"{name!r} has no value")
        return self._diagram.evaluate({name for name, value in values.items() if value})

    def __str__(self) -> str:
        return self._formula() or f"<Diagram of {self.nodes} nodes>"

    def __repr__(self) -> str:
        text = self._formula() if self.nodes <= MOST_NODES_SHOWN else None
        is_short = text is not None and len(text) <= LONGEST_REPR
        return f"<Diagram {text}>" if is_short else f"<Diagram of {self.nodes} nodes>"

    def __reduce__(self) -> _pickles.Reduced:
        circuit, naming = self._compile()
        parts = circuit.to_bytes(), self._diagram.to_bytes()
        return _pickles.reduced("diagram", naming.as_data(), *parts)

    def _repr_svg_(self) -> str | None:
        return self.picture.svg() if self.nodes <= MOST_NODES_SHOWN else None

    def _repr_latex_(self) -> None:
        """None, since JupyterLab would prefer it to the picture."""

    def _formula(self) -> str | None:
        try:
            return self._written(None, unlimited()).decode().rstrip()
        except Stopped:
            return None

    def _written(self, format: str | None, call: _native.Call) -> bytes:
        return self._diagram.write("formula" if format is None else format, call)


@_pickles.loads("diagram")
def load_diagram(numbered: list[str] | None, circuit: bytes, diagram: bytes) -> Diagram:
    loaded = Diagram._whole(_native.Qbf.from_bytes(circuit), Naming.of_data(numbered))
    loaded._diagram = _native.Diagram.from_bytes(diagram)
    return loaded
