"""Words: bit-vector variables, and what Z3's operators make of them.

A word here only records its operator. The library makes the gates, when a formula is first used.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import NoReturn, SupportsIndex, cast, overload

from . import _pickles
from ._call import whole
from ._names import NamedWord, WordSort, fits
from ._nodes import Node
from ._qbf import Equation, Qbf, Variable, checked, formula, names_in, relation
from ._slips import operands_in
from ._table import rows_of

MAX_WIDTH = 2**20
# Their low bits depend only on the low bits of their operands, so any int will do.
# The distance of a shift is an exception, and is cut to the width before.
WRAPPING = {"+", "-", "*", "&", "|", "^", "<<"}


class Word(Node):
    """A number of a fixed width. Get variables from `bitvectors`.

    Words of one width and sign combine with `+ - * / // % & | ^ ~ << >>`, also with ints, and the
    result wraps around. `== != < <= > >=` build formulas. `x[0]` is the least significant bit, and
    `x[2:6]` a word of four bits.
    """

    __slots__ = ("signed", "width")
    width: int
    signed: bool
    """Whether it is read in two's complement."""

    def __init__(self, *_: NoReturn) -> None:
        raise TypeError("make a word with qsplit.bitvectors, Word.constant or Word.from_bits")

    @staticmethod
    def constant(value: SupportsIndex, width: int, *, signed: bool = False) -> Word:
        """The word that is `value`, which must be in its range."""
        width, number = whole("width", width, 1, MAX_WIDTH), operator.index(value)
        if not fits(number, width, signed):
            raise ValueError(f"{shown(number)} is no value of {described(width, signed)}")
        return word("number", width, bool(signed), numbers=[number])

    @staticmethod
    def from_bits(bits: Iterable[Qbf | bool], *, signed: bool = False) -> Word:
        """The word whose bits are these formulas, the least significant first."""
        parts = [word("word of", 1, False, formula(bit)) for bit in operands_in(bits)]
        if not parts:
            raise ValueError("a word has at least one bit")
        return word("cast", len(parts), bool(signed), concat(*reversed(parts)))

    def resize(self, width: int) -> Word:
        """In `width` bits. A wider word has the same value, and a narrower one the low bits."""
        return word("resize", whole("width", width, 1, MAX_WIDTH), self.signed, self)

    def as_signed(self) -> Word:
        """The same bits in two's complement."""
        return word("cast", self.width, True, self)

    def as_unsigned(self) -> Word:
        """The same bits with no sign."""
        return word("cast", self.width, False, self)

    def __add__(self, other: Word | int) -> Word:
        return self._apply("+", self, other)

    def __radd__(self, other: int) -> Word:
        return self._apply("+", other, self)

    def __sub__(self, other: Word | int) -> Word:
        return self._apply("-", self, other)

    def __rsub__(self, other: int) -> Word:
        return self._apply("-", other, self)

    def __mul__(self, other: Word | int) -> Word:
        return self._apply("*", self, other)

    def __rmul__(self, other: int) -> Word:
        return self._apply("*", other, self)

    def __truediv__(self, other: Word | int) -> Word:
        """Rounds towards zero, as in Z3. By zero it is all ones, or 1 for a negative word."""
        return self._apply("/", self, other)

    def __rtruediv__(self, other: int) -> Word:
        return self._apply("/", other, self)

    def __floordiv__(self, other: Word | int) -> Word:
        """Rounds down, as in Python. By zero it is as `/`."""
        return self._floor(self, other)

    def __rfloordiv__(self, other: int) -> Word:
        return self._floor(other, self)

    def __mod__(self, other: Word | int) -> Word:
        """Has the sign of the divisor, as in Z3 and in Python. By zero it is the dividend."""
        return self._apply("%", self, other)

    def __rmod__(self, other: int) -> Word:
        return self._apply("%", other, self)

    def __and__(self, other: Word | int) -> Word:
        return self._apply("&", self, other)

    def __rand__(self, other: int) -> Word:
        return self._apply("&", other, self)

    def __or__(self, other: Word | int) -> Word:
        return self._apply("|", self, other)

    def __ror__(self, other: int) -> Word:
        return self._apply("|", other, self)

    def __xor__(self, other: Word | int) -> Word:
        return self._apply("^", self, other)

    def __rxor__(self, other: int) -> Word:
        return self._apply("^", other, self)

    def __lshift__(self, other: Word | int) -> Word:
        """A word that is the distance counts as unsigned. From the width on, all bits are gone."""
        return self._shift("<<", other)

    def __rlshift__(self, other: int) -> Word:
        return self._apply("<<", other, self)

    def __rshift__(self, other: Word | int) -> Word:
        """As `<<`, but a signed word keeps its sign."""
        return self._shift(">>", other)

    def __rrshift__(self, other: int) -> Word:
        return self._apply(">>", other, self)

    def __invert__(self) -> Word:
        return word("complement", self.width, self.signed, self)

    def __neg__(self) -> Word:
        return 0 - self

    def __pos__(self) -> Word:
        return self

    def __eq__(self, other: object) -> Qbf:  # type: ignore[override]
        """A formula. As a condition it tells whether two words are one object or one variable."""
        return self._equate("==", other)

    def __ne__(self, other: object) -> Qbf:  # type: ignore[override]
        return self._equate("!=", other)

    __hash__ = object.__hash__

    def __lt__(self, other: Word | int) -> Qbf:
        return self._compare("<", other)

    def __le__(self, other: Word | int) -> Qbf:
        return self._compare("<=", other)

    def __gt__(self, other: Word | int) -> Qbf:
        return self._compare(">", other)

    def __ge__(self, other: Word | int) -> Qbf:
        return self._compare(">=", other)

    def __bool__(self) -> bool:
        raise TypeError("a word is neither True nor False to Python: compare it, as in x != 0")

    def __len__(self) -> int:
        return self.width

    def __iter__(self) -> Iterator[Qbf]:
        return map(self._bit, range(self.width))

    @overload
    def __getitem__(self, key: SupportsIndex) -> Qbf: ...
    @overload
    def __getitem__(self, key: slice) -> Word: ...
    def __getitem__(self, key: SupportsIndex | slice) -> Qbf | Word:
        if not isinstance(key, slice):
            if not -self.width <= (index := operator.index(key)) < self.width:
                raise IndexError(f"a word of {self.width} bits has no bit {index}")
            return self._bit(index % self.width)
        places = range(self.width)[key]
        if not places:
            raise ValueError("this slice has no bit: x[2:6] is the bits 2, 3, 4 and 5")
        if places.step != 1:
            return Word.from_bits(map(self._bit, places))
        return word("slice", len(places), False, self, numbers=[places.start])

    def __repr__(self) -> str:
        return f"<Word: {described(self.width, self.signed)}>"

    def __reduce__(self) -> _pickles.Reduced:
        rows, wholes = rows_of(self)
        return _pickles.reduced("formula", rows, *wholes)

    def _bit(self, index: int) -> Qbf:
        return relation("bit", self, numbers=[index])

    def _alike(self, other: object, wraps: bool = False) -> Word | None:
        """`other` as a word of this kind, or None if it is no number at all."""
        if isinstance(other, Word):
            if (other.width, other.signed) != (self.width, self.signed):
                kinds = [described(each.width, each.signed) for each in (self, other)]
                raise TypeError(
                    f"{kinds[0]} does not go with {kinds[1]}: "
                    "use resize, as_signed or as_unsigned on one of them"
                )
            return other
        if isinstance(other, bool) or not isinstance(other, SupportsIndex):
            return None
        number, least = operator.index(other), -(self.signed << self.width - 1)
        if wraps:
            number = (number - least) % 2**self.width + least
        return Word.constant(number, self.width, signed=self.signed)

    def _apply(self, kind: str, left: object, right: object) -> Word:
        a, b = self._alike(left, kind in WRAPPING), self._alike(right, kind in WRAPPING)
        if a is None or b is None:
            return cast(Word, NotImplemented)
        return word(kind, self.width, self.signed, a, b)

    def _floor(self, left: object, right: object) -> Word:
        towards_zero = self._apply("/", left, right)
        if towards_zero is NotImplemented or not self.signed:
            return towards_zero
        is_above = self._apply("rem", left, right) != self._apply("%", left, right)
        return select(is_above, towards_zero - 1, towards_zero)

    def _shift(self, kind: str, distance: object) -> Word:
        if isinstance(distance, SupportsIndex) and not isinstance(distance, bool):
            if operator.index(distance) < 0:
                raise ValueError("negative shift count")
            distance = self._alike(min(operator.index(distance), self.width), wraps=True)
        return self._apply(kind, self, distance)

    def _compare(self, kind: str, other: object) -> Qbf:
        alike = self._alike(other)
        return NotImplemented if alike is None else relation(kind, self, alike)

    def _equate(self, kind: str, other: object) -> Qbf:
        # Python would fall back on identity, and hand a plain False to the next operator.
        if isinstance(other, bool | float | str | Qbf):
            raise TypeError(f"a word is compared with a word or an int, not {type(other).__name__}")
        compared = self._compare(kind, other)
        if not isinstance(other, Word):
            return compared
        are_named = isinstance(self, NamedWord) and isinstance(other, NamedWord)
        is_same = self._names == other._names if are_named else self is other
        return Equation(compared, is_same == (kind == "=="))


class WordVariable(Word, NamedWord):
    """A bit-vector variable. Its bits are the variables `name[0]`, `name[1]` and so on."""

    __slots__ = ("name",)
    name: str

    def __init__(self, name: str, width: int, *, signed: bool = False) -> None:
        if not isinstance(name, str):
            raise TypeError(f"the name of a word is a str, not {type(name).__name__}")
        checked(name)
        self.name, self.width, self.signed = name, whole("width", width, 1, MAX_WIDTH), bool(signed)
        self._kind, self._operands, self._names = "word", (), (name, self.width, int(self.signed))

    @property
    def sort(self) -> WordSort:
        return self.width, self.signed

    def __hash__(self) -> int:
        return hash(self._names)

    def __repr__(self) -> str:
        return f"WordVariable({self.name!r}, {self.width}{', signed=True' if self.signed else ''})"

    def _bit(self, index: int) -> Qbf:
        bit = Variable(f"{self.name}[{index}]")
        # So that a formula which has only this bit knows the word too.
        bit._operands = (self,)
        return bit


def bitvectors(
    names: str | Iterable[str], width: int, *, signed: bool = False
) -> list[WordVariable]:
    """A word of `width` bits for each name in text such as "x y", or in an iterable."""
    if not isinstance(names, Iterable):
        raise TypeError(f"expected names, not {type(names).__name__}")
    listed = map(str, names_in(names)) if isinstance(names, str) else names
    return [WordVariable(name, width, signed=signed) for name in listed]


def concat(first: Word, *others: Word) -> Word:
    """The words side by side, the most significant first as in Z3. It has the sign of the first."""
    parts = [first, *others]
    for part in parts:
        if not isinstance(part, Word):
            raise TypeError(f"expected a word, not {type(part).__name__}")
    if not others:
        return first
    # By halves, so that no bit is copied more often than the logarithm.
    high, low = concat(*parts[: len(parts) // 2]), concat(*parts[len(parts) // 2 :])
    return word(
        "concat", whole("width", high.width + low.width, 1, MAX_WIDTH), high.signed, high, low
    )


def select(condition: Qbf | bool, then: object, otherwise: object) -> Word:
    """For `ite`, of which one branch is a word."""
    like = then if isinstance(then, Word) else otherwise
    assert isinstance(like, Word)
    a, b = like._alike(then), like._alike(otherwise)
    if a is None or b is None:
        raise TypeError("if one branch is a word, the other is a word or an int")
    return word("select", like.width, like.signed, formula(condition), a, b)


def word(kind: str, width: int, signed: bool, *operands: Node, numbers: Iterable[int] = ()) -> Word:
    made = object.__new__(Word)
    made.width, made.signed, made._kind, made._operands = width, signed, kind, operands
    made._names = (hex(width), hex(signed), *map(hex, numbers))
    return made


def described(width: int, signed: bool) -> str:
    return f"{'a signed' if signed else 'an unsigned'} word of {width} bits"


def shown(number: int) -> str:
    """Python refuses to print thousands of decimal digits."""
    return str(number) if number.bit_length() < 256 else "this number"
