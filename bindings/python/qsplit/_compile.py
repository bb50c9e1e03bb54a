"""From the objects that operators make to a native formula, with no recursion."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from . import _native
from ._names import WORDS, Name, Naming
from ._slips import check_binders

if TYPE_CHECKING:
    from ._qbf import Qbf


def compile_formula(root: Qbf, call: _native.Call) -> tuple[_native.Qbf, Naming]:
    builder, uses = _native.Builder(), count_uses(root)
    terms: dict[int, int] = {}
    numbered: set[str] = set()
    bound: set[Name] = set()
    read: set[Name] = set()

    def term(node: Qbf, operands: list[int]) -> int:
        if node._kind == "whole":
            native, naming = node._compile(call)
            read.update(native.free_variables())
            if naming != WORDS:
                numbered.update(text for text in native.variables() if naming(text) != text)
            return builder.formula(native)
        numbered.update(str(name) for name in node._names if isinstance(name, int))
        if node._kind == "variable":
            read.add(node._names[0])
            return builder.variable(str(node._names[0]))
        if node._kind in ("forall", "exists"):
            bound.update(node._names)
            return builder.quantify(node._kind, list(map(str, node._names)), operands[0])
        return builder.connect(node._kind, operands)

    # Each entry is a node, the operands that it has yet to see, and the terms of the others.
    stack: list[tuple[Qbf, Iterator[Qbf], list[int]]] = [(root, flat_operands(root, uses), [])]
    while stack:
        node, pending, done = stack[-1]
        for operand in pending:
            if id(operand) not in terms:
                stack.append((operand, flat_operands(operand, uses), []))
                break
            done.append(terms[id(operand)])
        else:
            stack.pop()
            terms[id(node)] = term(node, done)
            if stack:
                stack[-1][2].append(terms[id(node)])
    native = builder.finish(terms[id(root)], call)
    if idle := sorted(name for name in bound - read if isinstance(name, str)):
        check_binders(idle, set(native.free_variables()))
    return native, Naming(numbered) if numbered else WORDS


def count_uses(root: Qbf) -> Counter[int]:
    uses: Counter[int] = Counter()
    stack = [root]
    while stack:
        for operand in stack.pop()._operands:
            uses[id(operand)] += 1
            if uses[id(operand)] == 1:
                stack.append(operand)
    return uses


def flat_operands(node: Qbf, uses: Counter[int]) -> Iterator[Qbf]:
    """Makes `a & b & c` one conjunction. A shared part stays whole, or the size could explode."""
    stack = list(reversed(node._operands))
    while stack:
        operand = stack.pop()
        is_chain = node._kind in ("and", "or") and operand._kind == node._kind
        if is_chain and operand._operands and uses[id(operand)] == 1:
            stack.extend(reversed(operand._operands))
        else:
            yield operand
