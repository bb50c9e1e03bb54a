"""A formula, its operators, and what can be asked of it."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Literal, NoReturn, SupportsIndex, cast

from . import _files, _native, _pickles
from ._answer import Answer, Optimum, answer_of
from ._call import Call, Limits, Options, unlimited, whole
from ._clauses import of_clauses
from ._compile import compile_formula
from ._errors import Stopped
from ._evidence import Certificate, Proof, Synthesis, Verified
from ._names import (
    NUMBERS,
    TEXT,
    Assignment,
    Name,
    Named,
    Naming,
    Witness,
    name_of,
    values_by_text,
)
from ._nodes import Node
from ._pictures import Explanation, Picture
from ._slips import unspent, warn
from ._table import rows_of

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from ._diagram import Diagram
    from ._sums import Sum
    from ._words import Word

# In bytes of notation. A longer formula shows as its size.
LONGEST_REPR = 2_000
LONGEST_STR = 1_000_000
FORMATS = {
    "qdimacs": "qdimacs",
    "cnf": "qdimacs",
    "dqdimacs": "qdimacs",
    "dqcir": "qcir",
    "qcir": "qcir",
    "qbf": "formula",
    "aag": "qaiger",
    "smt2": "smtlib",
}


class Qbf(Node):
    """A quantified Boolean formula. Its free variables count as existential and outermost.

    Formulas never change. Any of them combine with `& | ^ ~ == !=` and `implies`, also with True
    and False. Get one from `variables`, `parse`, `read`, `generate` or `Qbf.from_clauses`.
    """

    __slots__ = ("_compiled",)
    _compiled: tuple[_native.Qbf, Naming] | None

    def __init__(self, *_: NoReturn) -> None:
        raise TypeError("make a Qbf with qsplit.parse, read, variables or Qbf.from_clauses")

    @staticmethod
    def from_clauses(
        prefix: Iterable[tuple[str, Iterable[SupportsIndex]]],
        clauses: Iterable[Iterable[SupportsIndex]],
        *,
        free: Literal["innermost", "outermost"] | None = None,
        dependencies: Mapping[int, Iterable[SupportsIndex]] | None = None,
    ) -> Qbf:
        """Blocks such as `("forall", [1, 2])`, outermost first, and clauses such as `[1, -3]`.

        The names in its answers are these ints. A variable in no block is existential. With
        `free="innermost"` it is bound after all others, as the auxiliary variables of an encoding
        need. With "outermost" it stays free. So it does without `free`, but then with a warning if
        the prefix has a ∀. With `dependencies={3: [1]}`, ∃3 sees only ∀1.
        """
        return Qbf._whole(of_clauses(prefix, clauses, free, dependencies), NUMBERS)

    def __and__(self, other: Qbf | bool) -> Qbf:
        return node("and", self, other) if isinstance(other, Qbf | bool) else NotImplemented

    def __or__(self, other: Qbf | bool) -> Qbf:
        return node("or", self, other) if isinstance(other, Qbf | bool) else NotImplemented

    def __xor__(self, other: Qbf | bool) -> Qbf:
        return ~self.iff(other) if isinstance(other, Qbf | bool) else NotImplemented

    def __rand__(self, other: bool) -> Qbf:
        return node("and", other, self) if isinstance(other, bool) else NotImplemented

    def __ror__(self, other: bool) -> Qbf:
        return node("or", other, self) if isinstance(other, bool) else NotImplemented

    def __rxor__(self, other: bool) -> Qbf:
        return ~node("iff", other, self) if isinstance(other, bool) else NotImplemented

    def __invert__(self) -> Qbf:
        return node("not", self)

    def __eq__(self, other: object) -> Qbf:  # type: ignore[override]
        """`self ↔ other`. As a condition it tells whether they are one object or one variable."""
        return compared(self, other, wants_equal=True)

    def __ne__(self, other: object) -> Qbf:  # type: ignore[override]
        """`self ^ other`. As a condition it is the opposite of `==`."""
        return compared(self, other, wants_equal=False)

    __hash__ = object.__hash__

    def implies(self, other: Qbf | bool) -> Qbf:
        """`self → other`."""
        return node("implies", self, other)

    def iff(self, other: Qbf | bool) -> Qbf:
        """`self ↔ other`, as `==` builds it."""
        return node("iff", self, other)

    def __bool__(self) -> bool:
        raise TypeError(
            "a formula is neither True nor False to Python: write & | ~ for and, or, not, "
            "or call .solve()"
        )

    @property
    def variables(self) -> list[Name]:
        """All names. Where one is bound twice, the later variables are `p_1`, `p_2` and so on."""
        native, naming = self._compile()
        return list(map(naming, native.variables()))

    @property
    def free_variables(self) -> list[Name]:
        """The names that no quantifier binds."""
        native, naming = self._compile()
        return list(map(naming, native.free_variables()))

    @property
    def prefix(self) -> list[tuple[str, list[Name]]]:
        """The blocks of its prenex form, the outermost first. Free variables are in the first."""
        native, naming = self._compile()
        return [(player, list(map(naming, names))) for player, names in native.prefix(unlimited())]

    @property
    def dependencies(self) -> dict[Name, list[Name]] | None:
        """For a DQBF, which has no `prefix`, what each existential variable sees. Else None."""
        native, naming = self._compile()
        if (sets := native.dependencies()) is None:
            return None
        return {naming(own): list(map(naming, others)) for own, others in sets}

    @property
    def clauses(self) -> list[list[int]]:
        """A copy of its clauses. With `prefix` they make a `Qbf.from_clauses`."""
        if (clauses := self._compile()[0].clauses()) is None:
            raise ValueError(
                'it is no list of clauses over numbers, but parse(qbf.to_text("qdimacs")) is'
            )
        return clauses

    def assign(self, values: Assignment, **limits: Unpack[Limits]) -> Qbf:
        """The formula after a move. `values` are keyed by variables, words or names."""
        with Call(limits) as call:
            native, naming = self._compile(call)
            bits = values_by_text(values, native.words())
            return Qbf._whole(native.assign(list(bits.items()), call), naming)

    def minimize(self, cost: Sum | Word, **options: Unpack[Options]) -> Optimum:
        """The winning first move of least `cost`, which reads only the outermost block.

        `progress` gets each better move, and at a limit the best so far is returned.
        """
        from ._optimize import optimize  # It needs sums, whose comparisons are formulas.

        return optimize(self, cost, False, options)

    def maximize(self, cost: Sum | Word, **options: Unpack[Options]) -> Optimum:
        """The same for the greatest `cost`."""
        from ._optimize import optimize

        return optimize(self, cost, True, options)

    def solve(
        self,
        *,
        witness: bool = True,
        certificate: bool = False,
        proof: bool = False,
        **options: Unpack[Options],
    ) -> Answer:
        """Decides the formula. At a limit the answer's `value` is None.

        `witness` asks for the winning first move, `certificate` for the whole strategy, and `proof`
        for Q-resolution, which needs clauses. The options are `timeout`, `memory`, `progress`,
        `seed`, `engine`, `threads`, `preprocess` and `pure_literals`: see `Options`.
        """
        started = time.monotonic()
        with Call(options, Options) as call:
            try:
                native, naming = self._compile(call)
            except Stopped as stop:
                return Answer(None, stop.reason, seconds=time.monotonic() - started)
            if left_free := native.left_free():
                warn(left_free)
            found = native.solve(bool(witness), bool(certificate), bool(proof), call)
        return answer_of(found, native, naming, time.monotonic() - started, dict(found.stats))

    def check(
        self, evidence: Certificate | Proof | bytes | _files.Readable, **limits: Unpack[Limits]
    ) -> Verified:
        """Verifies a certificate or a proof, or a file with one. Raises `InvalidEvidence`."""
        if evidence is None:
            raise TypeError("there is no evidence: solve with certificate=True or proof=True")
        with Call(limits) as call:
            if isinstance(evidence, Certificate):
                source = evidence._source()
            elif isinstance(evidence, Proof | bytes):
                source = _files.of_content(bytes(evidence))
            else:
                source = _files.of_file(evidence)
            return Verified(*self._compile(call)[0].check(source, call))

    def synthesize(self, **options: Unpack[Options]) -> Synthesis:
        """For ∀ inputs ∃ outputs, functions that satisfy the matrix wherever any outputs do.

        Free variables are inputs here. Any other prefix raises `ValueError`.
        """
        with Call(options, Options) as call:
            native, naming = self._compile(call)
            return Synthesis(native.synthesize(call), naming)

    def check_synthesis(
        self, functions: Synthesis | Certificate | bytes | _files.Readable, **limits: Unpack[Limits]
    ) -> None:
        """Verifies what `synthesize` promises, also of an AIGER file. Raises `InvalidEvidence`."""
        with Call(limits) as call:
            if isinstance(functions, Certificate):
                source = functions._source()
            elif isinstance(functions, Synthesis | bytes):
                source = _files.of_content(bytes(functions))
            else:
                source = _files.of_file(functions)
            self._compile(call)[0].check_synthesis(source, call)

    def models(self, **limits: Unpack[Limits]) -> Iterator[Witness]:
        """Every winning first move, once. The limits hold until the last is taken."""
        call = Call(limits)
        with call:
            native, naming = self._compile(call.native)
            moves = native.models(call.native)
        texts, words = moves.variables(), native.words()
        names = list(map(naming, texts))

        def each() -> Iterator[Witness]:
            while True:
                with call:
                    values = moves.next(call.native)
                if values is None:
                    return
                if words:
                    yield naming.keyed(zip(texts, values, strict=True), words)
                else:
                    yield Witness(zip(names, values, strict=True))

        return each()

    def count_models(self, *, limit: int | None = None, **limits: Unpack[Limits]) -> int:
        """The exact number of winning first moves, or `limit` if that is smaller."""
        most = None if limit is None else whole("limit", limit)
        with Call(limits) as call:
            return int(self._compile(call)[0].count_models(most, call), 16)

    def eliminate(self, **limits: Unpack[Limits]) -> Diagram:
        """An equivalent formula over the free variables, with no quantifier."""
        from ._diagram import Diagram  # It is a Qbf itself.

        with Call(limits) as call:
            native, naming = self._compile(call)
            diagram, circuit = native.eliminate(call)
        result = Diagram._whole(circuit, naming)
        result._diagram = diagram
        return result

    def preprocess(self, **limits: Unpack[Limits]) -> Qbf:
        """Simpler clauses with the same truth value. The winning moves are not kept."""
        with Call(limits) as call:
            native, naming = self._compile(call)
            return Qbf._whole(native.preprocess(call), naming)

    def explain(
        self,
        engine: str = "split",
        *,
        order: Assignment | Iterable[Variable | Name] = (),
        polarity: bool = False,
        pure_literals: bool = True,
        by_occurrences: bool = False,
        shortcuts: bool = False,
        lines: int = 1000,
        width: int = 400,
        **limits: Unpack[Limits],
    ) -> Explanation:
        """A run of "split", "dll" or "bdd" step by step, or with `polarity` every position.

        `order` lists the variables to split on first; as a dict, with the value to try first.
        `by_occurrences` and `shortcuts` make the run the one of `solve`, not the textbook's.
        The text is cut after `lines`, and each formula after `width` characters.
        """
        if not isinstance(engine, str):
            raise TypeError(f"engine must be a str, not {type(engine).__name__}")
        first = order if isinstance(order, Mapping) else dict.fromkeys(names_in(order), False)
        showing = {
            "engine": engine,
            "order": list(values_by_text(first).items()),
            "by_occurrences": bool(by_occurrences),
            "shortcuts": bool(shortcuts),
            "polarity": bool(polarity),
            "lines": whole("lines", lines, 1, 2**31),
            "width": whole("width", width, 1, 2**31),
        }
        with Call({**limits, "pure_literals": pure_literals}, Options) as call:
            native = self._compile(call)[0]
            if not polarity and (left_free := native.left_free()):
                warn(left_free)
            text, picture = native.explain(showing, call)
        return Explanation(text, Picture(picture))

    def to_text(
        self, format: str | None = None, *, cleansed: bool = False, **limits: Unpack[Limits]
    ) -> str:
        """As "qdimacs", "qcir", "formula", "qaiger" or "smtlib"; by default as it came.

        `cleansed` gives QCIR with numbers for names, and the names in comments.
        """
        write = self._cleansed if cleansed else self._written
        with Call(limits) as call:
            return write(format, call).decode()

    def to_file(
        self,
        path: _files.FilePath,
        format: str | None = None,
        *,
        cleansed: bool = False,
        **limits: Unpack[Limits],
    ) -> None:
        """Writes it. With no `format`, .qdimacs, .cnf, .qcir, .qbf, .aag or .smt2 chooses."""
        write = self._cleansed if cleansed else self._written
        with Call(limits) as call:
            _files.write(path, write(format or FORMATS.get(_files.suffix(path)), call))

    def __str__(self) -> str:
        return self._compile()[0].notation(LONGEST_STR) or repr(self)

    def __repr__(self) -> str:
        try:
            native = self._compile()[0]
        except ValueError as cause:  # As for a part whose dependencies are not bound yet.
            return f"<{type(self).__name__}, unfinished: {cause}>"
        return f"<{type(self).__name__} {native.notation(LONGEST_REPR) or native.summary()}>"

    def _repr_latex_(self) -> str | None:
        try:
            latex = self._compile()[0].latex(LONGEST_REPR)
        except ValueError:
            return None
        return None if latex is None else f"$\\displaystyle {latex}$"

    def __reduce__(self) -> _pickles.Reduced:
        if self._kind == "whole":
            native, naming = self._compile()
            return _pickles.reduced("whole formula", naming.as_data(), native.to_bytes())
        rows, wholes = rows_of(self)
        return _pickles.reduced("formula", rows, *wholes)

    @classmethod
    def _whole(cls, native: _native.Qbf, naming: Naming = TEXT) -> Self:
        qbf = object.__new__(cls)
        qbf._kind, qbf._operands, qbf._names, qbf._compiled = "whole", (), (), (native, naming)
        return qbf

    def _compile(self, call: _native.Call | None = None) -> tuple[_native.Qbf, Naming]:
        if self._compiled is None:
            formula(self)  # For its warning.
            self._compiled = compile_formula(self, call or unlimited())
        return self._compiled

    def _written(self, format: str | None, call: _native.Call) -> bytes:
        native = self._compile(call)[0]
        return native.write(native.format() if format is None else format, call)

    def _cleansed(self, format: str | None, call: _native.Call) -> bytes:
        if format not in (None, "qcir"):
            raise ValueError(f'cleansed=True is for "qcir", not for {format!r}')
        return self._compile(call)[0].write_cleansed(call)


class Variable(Qbf, Named):
    """A variable. Its name is text on one line or a positive int; equal names are one variable."""

    __slots__ = ("name",)

    def __init__(self, name: Name) -> None:
        self.name = checked(name_of(name))
        self._kind, self._operands, self._names, self._compiled = "variable", (), (self.name,), None

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"Variable({self.name!r})"


class Equation(Qbf):
    """What `==` and `!=` build. Dicts and lists need it to be a condition as well.

    So Python can also take it for one in `p == q == r`, which means `p == q and q == r`, and then
    drops the second half. An equation therefore remembers that it was asked.
    """

    __slots__ = ("_holds", "_was_asked")

    def __init__(self, meaning: Qbf, holds: bool) -> None:
        self._kind, self._operands, self._names = meaning._kind, meaning._operands, ()
        self._compiled, self._holds, self._was_asked = None, holds, False

    def __bool__(self) -> bool:
        self._was_asked = True
        return self._holds

    def __repr__(self) -> str:
        return repr(relation(self._kind, *self._operands))


class Mismatch(int):
    """What `p == 1` or `p != "q"` gives: False or True as a condition, but no formula.

    A plain bool would pass for a constant, and make `exists([p], p == 1)` false. To raise is no way
    out, since a dict compares a variable with its name, which has the same hash.
    """

    __slots__ = ()

    def __repr__(self) -> str:
        return repr(bool(self))


def compared(left: Qbf, right: object, wants_equal: bool) -> Qbf:
    if isinstance(right, Qbf | bool):
        same, are_named = left.iff(right), isinstance(left, Named) and isinstance(right, Named)
        is_same = name_of(left) == name_of(right) if are_named else left is right
        return Equation(same if wants_equal else ~same, is_same == wants_equal)
    could_be_meant = isinstance(right, int | float | str)
    return cast(Qbf, Mismatch(not wants_equal) if could_be_meant else NotImplemented)


def checked(name: Name) -> Name:
    """Refuses a name where it is given, and not only when the formula is used."""
    if isinstance(name, str) and not (name and name.isprintable() and name == name.strip()):
        raise ValueError(f"{name!r} is no name: it is printable, with spaces only between words")
    return name


def names_in(variables: Named | Name | Iterable[Named | Name]) -> list[Name]:
    """The names of one variable, of several, or in text such as "p q"."""
    if isinstance(variables, str):
        return [checked(word.removesuffix(",")) for word in variables.split()]
    # Bytes would pass for a list of numbers.
    if isinstance(variables, Iterable) and not isinstance(variables, bytes | Named):
        return [checked(name_of(variable)) for variable in unspent(variables)]
    return [name_of(variables)]


def node(kind: str, *operands: Qbf | bool, names: Iterable[Name] = ()) -> Qbf:
    qbf = object.__new__(Qbf)
    qbf._kind, qbf._names, qbf._compiled = kind, tuple(names), None
    qbf._operands = tuple(map(formula, operands))
    return qbf


def relation(kind: str, *operands: Node, numbers: Iterable[int] = ()) -> Qbf:
    """A formula whose operands may be words or sums."""
    qbf = node(kind, names=map(hex, numbers))
    qbf._operands = operands
    return qbf


def formula(operand: Qbf | bool) -> Qbf:
    if isinstance(operand, Qbf):
        if type(operand) is Equation and operand._was_asked:
            warn(
                "Python has taken this comparison for a condition, as in `p == q == r` or before "
                "`and`, and may have dropped what follows it: write (p == q) & (q == r)"
            )
        return operand
    if isinstance(operand, bool):
        return node("and" if operand else "or")
    if isinstance(operand, Mismatch):
        raise TypeError("== and != build a formula only with a formula, True or False")
    raise TypeError(f"expected a formula, True or False, not {type(operand).__name__}")


@_pickles.loads("whole formula")
def load_whole(numbered: list[str] | None, stored: bytes) -> Qbf:
    return Qbf._whole(_native.Qbf.from_bytes(stored), Naming.of_data(numbered))
