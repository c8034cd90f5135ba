"""Symbolic values.

Every value has a code, an integer that stands for it. An integer is its own code, equal strings
share one, and an object's code is its identity. All other codes avoid the integers that a run uses.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import isfinite
from typing import NamedTuple, TypeAlias

from decalf.core.terms import Missing
from decalf.primitives import CONSTANTS, MISSING
from decalf_analyzer.absint.state import shapes
from decalf_analyzer.absint.state.shapes import Family, Item, Kind, Shape, Site
from decalf_analyzer.logic.formula import TRUE, Formula, ge, truth
from decalf_analyzer.logic.functions import apply, indicator
from decalf_analyzer.logic.poly import ONE, ZERO, Number, Poly, lift, symbol

# The start of the name of a parameter's code.
PARAMETER = "parameter "


class Sym(NamedTuple):
    """A value of one family."""

    family: Family
    # None until it is asked for, if the value is made of parts or is the only one of its family.
    code: Poly | None = None
    # The length of a text, or the value of a float or fraction.
    amount: Poly = ZERO
    parts: tuple[Value, ...] = ()
    sites: frozenset[Site] = frozenset()
    # For a bool, when it is true.
    test: Formula | None = None
    literal: str | bytes | None = None
    # What a float would be had nothing been rounded, which is what a probability means.
    ideal: Poly | None = None
    # For a float made by dividing integers, those two.
    quotient: tuple[Poly, Poly] | None = None
    item: Item = Item.NO

    @property
    def name(self) -> str:
        return self.family.name

    @property
    def number(self) -> Poly:
        return self.amount if self.name in shapes.REALS else code_of(self)


class Union(NamedTuple):
    """A value of one of several families. Exactly one option's condition holds."""

    options: tuple[tuple[Formula, Sym], ...]
    code: Poly


Value: TypeAlias = Sym | Union

NONE = Sym(shapes.NONE)


def options(value: Value) -> tuple[tuple[Formula, Sym], ...]:
    return value.options if isinstance(value, Union) else ((TRUE, value),)


def option(value: Value | None, family: Family) -> Sym | None:
    if value is None:
        return None
    return next((sym for _, sym in options(value) if sym.family == family), None)


def syms_in(value: Value) -> Iterator[Sym]:
    """Its options and their parts, but nothing that is in the heap."""
    for _, sym in options(value):
        yield sym
        for part in sym.parts:
            yield from syms_in(part)


def shape_of(value: Value) -> Shape:
    if isinstance(value, Sym):
        return (_kind_of(value),)
    return tuple([_kind_of(sym) for _, sym in value.options])


def _kind_of(sym: Sym) -> Kind:
    parts = tuple(map(shape_of, sym.parts)) if sym.parts else ()
    character = sym.family == shapes.STR and sym.amount == ONE
    return Kind(sym.family, sym.sites, parts, sym.test is not None, sym.item, character)


def code_of(value: Value) -> Poly:
    if value.code is not None:
        return value.code
    assert isinstance(value, Sym)
    if value.name == "product":
        return apply(f"product{len(value.parts)}", *map(code_of, value.parts))
    if value.family == shapes.NONE:
        return apply("None")
    return symbol(value.name)


def length_of(code: Poly) -> Poly:
    """The length of a text, or that of a container when other code could first reach it."""
    return apply("len", code, natural=True)


def integer(value: Poly | int) -> Sym:
    return Sym(shapes.INT, lift(value))


def boolean(test: Formula | bool) -> Sym:
    test = truth(test) if isinstance(test, bool) else test
    return Sym(shapes.INT, indicator(test), test=test)


def coin() -> Formula:
    """A condition that may go either way."""
    return ge(symbol("either"), 1)


def fraction(value: Poly | Number) -> Sym:
    return Sym(shapes.FRACTION, amount=lift(value))


def text(name: str, length: Poly | None = None) -> Sym:
    size = symbol("length", natural=True) if length is None else length
    return Sym(Family(name), symbol(name), size)


def some_float(ideal: Poly | None = None) -> Sym:
    return Sym(shapes.FLOAT, symbol("float"), symbol("float", real=True), ideal=ideal)


def pack(name: str, detail: object, *parts: Value) -> Sym:
    return Sym(Family(name, detail), parts=parts)


def product(*parts: Value) -> Sym:
    """A tuple of known length."""
    return pack("product", len(parts), *parts)


def extern(name: str) -> Sym:
    return Sym(Family("extern", name))


def constant(value: object, *, exact: bool = False) -> Sym:
    """With `exact`, a float is the decimal that was written."""
    match value:
        case None:
            return NONE
        case bool():
            return boolean(value)
        case int():
            return integer(value)
        case float() if isfinite(value):
            written = Fraction(repr(value))
            if exact:
                return fraction(written)
            return Sym(shapes.FLOAT, amount=lift(Fraction(value)), ideal=lift(written))
        case float():
            return some_float()
        case str() | bytes():
            family = Family(type(value).__name__)
            return Sym(family, apply(f"text {value!r}"), lift(len(value)), literal=value)
        case Missing.UNBOUND:
            return Sym(shapes.UNBOUND)
        case complex():
            return Sym(Family("complex"))
    return Sym(Family("constant", repr(value)))


def maybe(name: str, sym: Sym) -> Formula:
    """A property of a value that is not known, but is the same whenever it is asked."""
    return ge(apply(name, code_of(sym)), 1) if sym.code is not None else coin()


def type_name(sym: Sym) -> str:
    """The registry's name for the type of a value."""
    if sym.name == "view":
        return f"dict_{sym.family.detail}"
    return "tuple" if sym.name == "product" else "bool" if sym.test is not None else sym.name


def extern_value(name: str) -> Sym:
    if name not in CONSTANTS:
        return extern(name)
    value = CONSTANTS[name]
    return Sym(shapes.MISSING) if value is MISSING else constant(value)
