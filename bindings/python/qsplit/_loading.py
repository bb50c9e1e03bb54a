"""From the rows of a pickle back to a formula, a word or a sum."""

from . import _pickles
from ._nodes import CONNECTIVES, QUANTIFIERS, Node
from ._qbf import Qbf, Variable, names_in, node, relation
from ._sums import summed
from ._table import RELATIONS, Row, check_row
from ._words import WordVariable, word


@_pickles.loads("formula")
def load_formula(rows: list[Row], *wholes: Qbf) -> Node:
    _pickles.require(all(isinstance(whole, Qbf) for whole in wholes), "a part is no formula")
    built: list[Node] = list(wholes)
    for row in rows:
        built.append(load_row(check_row(row, len(built)), built))
    return built[-1]


def load_row(row: Row, built: list[Node]) -> Node:
    kind, names, places = row
    operands = tuple(built[place] for place in places)
    if kind == "word":
        return WordVariable(str(names[0]), int(names[1]), signed=bool(names[2]))
    if kind in ("variable", *CONNECTIVES, *QUANTIFIERS):
        made = Variable(names[0]) if kind == "variable" else node(kind, names=names_in(names))
        made._operands = operands
        return made
    numbers = [int(str(text), 16) for text in names]
    if kind == "sum":
        return summed(zip(operands, numbers[:-1], strict=True), numbers[-1])
    if kind in RELATIONS:
        return relation(kind, *operands, numbers=numbers)
    return word(kind, numbers[0], bool(numbers[1]), *operands, numbers=numbers[2:])
