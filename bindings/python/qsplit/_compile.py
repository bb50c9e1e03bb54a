"""From the objects that operators make to a native formula, with no recursion."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from . import _native
from ._names import TEXT, Name, Naming
from ._nodes import CONNECTIVES, QUANTIFIERS, Node
from ._slips import check_binders

if TYPE_CHECKING:
    from ._qbf import Qbf


def compile_formula(root: Qbf, call: _native.Call) -> tuple[_native.Qbf, Naming]:
    builder = _native.Builder()
    term, numbered, idle = build(root, builder, call)
    native = builder.finish(term, call)
    if idle:
        check_binders(idle, set(native.free_variables()))
    return native, Naming(numbered) if numbered else TEXT


def compile_cost(root: Node, call: _native.Call) -> _native.Cost:
    builder = _native.Builder()
    return builder.finish_cost(build(root, builder, call)[0], call)


def build(
    root: Node, builder: _native.Builder, call: _native.Call
) -> tuple[int, set[str], list[str]]:
    """The builder's index for `root`, the names that are ints, and those bound and never read."""
    uses = count_uses(root)
    terms: dict[int, int] = {}
    numbered: set[str] = set()
    bound: set[Name] = set()
    read: set[Name] = set()

    def term(node: Node, operands: list[int]) -> int:
        if node._kind == "whole":
            native, naming = cast("Qbf", node)._compile(call)
            read.update(native.free_variables())
            if naming != TEXT:
                numbered.update(text for text in native.variables() if naming(text) != text)
            return builder.formula(native)
        if node._kind == "word":
            name, width, signed = node._names
            read.add(name)
            return builder.word(str(name), int(width), bool(signed))
        numbered.update(str(name) for name in node._names if isinstance(name, int))
        if node._kind == "variable":
            read.add(node._names[0])
            return builder.variable(str(node._names[0]))
        if node._kind == "seeing":
            read.update(node._names)
            return operands[0]
        if node._kind in QUANTIFIERS:
            bound.update(node._names)
            names, below = list(map(str, node._names)), node._operands[0]
            if below._kind == "seeing":
                return builder.depend(names, operands[0], list(map(str, below._names)))
            return builder.quantify(node._kind, names, operands[0])
        if node._kind in CONNECTIVES:
            return builder.connect(node._kind, operands)
        return builder.compute(node._kind, list(map(str, node._names)), operands)

    # Each entry is a node, the operands that it has yet to see, and the terms of the others.
    stack: list[tuple[Node, Iterator[Node], list[int]]] = [(root, flat_operands(root, uses), [])]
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
    return terms[id(root)], numbered, sorted(each for each in bound - read if isinstance(each, str))


def count_uses(root: Node) -> Counter[int]:
    uses: Counter[int] = Counter()
    stack = [root]
    while stack:
        for operand in stack.pop()._operands:
            uses[id(operand)] += 1
            if uses[id(operand)] == 1:
                stack.append(operand)
    return uses


def flat_operands(node: Node, uses: Counter[int]) -> Iterator[Node]:
    """Makes `a & b & c` one conjunction. A shared part stays whole, or the size could explode."""
    stack = list(reversed(node._operands))
    while stack:
        operand = stack.pop()
        is_chain = node._kind in ("and", "or") and operand._kind == node._kind
        if is_chain and operand._operands and uses[id(operand)] == 1:
            stack.extend(reversed(operand._operands))
        else:
            yield operand
