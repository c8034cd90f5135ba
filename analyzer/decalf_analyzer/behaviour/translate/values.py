"""Symbolic values. The type of each is known, and only the numbers in it are symbolic."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from decalf.core.terms import Function, Global
from decalf_analyzer.logic.formula import Formula, ne
from decalf_analyzer.logic.functions import indicator
from decalf_analyzer.logic.poly import Poly


@dataclass(frozen=True)
class Shape:
    """The type of what one integer stands for.

    `kind` is int, bool, ratio, world, product, the kind of a sequence, or `other` for values that
    can only be moved. The shape of the items of `[]` is a guess, and `guessed_at` says whose.
    """

    kind: str
    parts: tuple[Shape, ...] = ()
    guessed_at: Hashable = field(default=None, compare=False, repr=False)

    @property
    def is_sequence(self) -> bool:
        return self.kind != "product" and bool(self.parts)


INT, BOOL, RATIO, WORLD, CHARACTER = map(Shape, ("int", "bool", "ratio", "world", "character"))
STR = Shape("str", (CHARACTER,))


@dataclass(frozen=True)
class Int:
    """An int, or a bool that is only known to be an int."""

    poly: Poly


@dataclass(frozen=True)
class Bool:
    test: Formula


@dataclass(frozen=True)
class Ratio:
    """A rational. Unless `exact` it is a float near that, good only as a probability or a cost."""

    poly: Poly
    exact: bool


@dataclass(frozen=True)
class Token:
    """A value that nothing is known of, but which one it is."""

    poly: Poly
    shape: Shape


@dataclass(frozen=True)
class Const:
    """None, an infinity, a marker such as `UNBOUND`, or the name of a library's object."""

    value: object


@dataclass(frozen=True)
class Tup:
    items: tuple[Value, ...]


@dataclass(frozen=True)
class Seq:
    """A str, a tuple of any length, or what a list holds at one moment."""

    kind: str
    code: Poly
    item: Shape

    @property
    def shape(self) -> Shape:
        return Shape(self.kind, (self.item,))


@dataclass(frozen=True)
class Ref:
    """A list, as its place in the heap."""

    location: int


@dataclass(frozen=True)
class Cell:
    location: int


@dataclass(frozen=True)
class Closure:
    function: Function
    captured: Tup
    # None if they are those of `function.defaults`.
    defaults: Tup | None


@dataclass(frozen=True)
class Oracle:
    """A callable parameter."""

    number: int
    gives: Shape
    # Whether it is safe to hand it a value of unknown type: no such value can be a list argument.
    takes_anything: bool


@dataclass(frozen=True)
class Error:
    """An exception, of which only the class matters. A `Token` is a class that is not known."""

    kind: type[BaseException] | Global | Token


@dataclass(frozen=True)
class Object:
    """Any other builtin object: a range, an iterator, a bound method. Its users know its parts."""

    kind: str
    parts: tuple[Value, ...]


Value: TypeAlias = (
    Int | Bool | Ratio | Token | Const | Tup | Seq | Ref | Cell | Closure | Oracle | Error | Object
)

NONE = Const(None)


def map_value(
    value: Value, slot: Callable[[Poly, Shape], Poly], place: Callable[[Ref | Cell], Value]
) -> Value:
    """Replaces each number in a value, and each place in the heap, from left to right."""

    def each(values: tuple[Value, ...]) -> tuple[Value, ...]:
        return tuple(map_value(inner, slot, place) for inner in values)

    match value:
        case Int():
            return Int(slot(value.poly, INT))
        case Bool():
            return Bool(ne(slot(indicator(value.test), BOOL), 0))
        case Ratio():
            return Ratio(slot(value.poly, RATIO), value.exact)
        case Token():
            return Token(slot(value.poly, value.shape), value.shape)
        case Seq():
            return replace(value, code=slot(value.code, value.shape))
        case Tup():
            return Tup(each(value.items))
        case Object():
            return Object(value.kind, each(value.parts))
        case Ref() | Cell():
            return place(value)
        case Closure():
            captured = Tup(each(value.captured.items))
            defaults = value.defaults and Tup(each(value.defaults.items))
            return Closure(value.function, captured, defaults)
        case Error(Token(poly, shape)):
            return Error(Token(slot(poly, shape), shape))
    return value
