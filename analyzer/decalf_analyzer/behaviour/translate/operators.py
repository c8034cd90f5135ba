"""Arithmetic, comparisons and tests of type."""

from __future__ import annotations

import builtins
import operator
from collections import deque
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf, isfinite

from decalf.core.terms import Extern
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate import items
from decalf_analyzer.behaviour.translate.path import Path, Unsupported
from decalf_analyzer.behaviour.translate.values import (
    NONE,
    Bool,
    Closure,
    Const,
    Error,
    Int,
    Object,
    Oracle,
    Ratio,
    Ref,
    Seq,
    Token,
    Tup,
    Value,
)
from decalf_analyzer.logic import functions
from decalf_analyzer.logic.formula import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    eq,
    ge,
    gt,
    le,
    lt,
    ne,
    truth,
)
from decalf_analyzer.logic.poly import ZERO, Poly, lift

# A message or a long string, which may be raised or printed and nothing else.
WORDS = Object("words", ())
# What the prelude puts for an argument that was left out.
MISSING = Const("missing")

_ORDERS: dict[str, Callable[[Poly, Poly], Formula]] = {"lt": lt, "le": le, "gt": gt, "ge": ge}
_RINGS: dict[str, Callable[[Poly, Poly], Poly]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
}
_SEQUENCES: dict[str, type] = {kind.__name__: kind for kind in (list, tuple, str, deque, Sequence)}
_HIGHEST_EXPANDED = 6


def literal(value: object, exact: bool) -> Value:
    if isinstance(value, bool):
        return Bool(truth(value))
    if isinstance(value, int):
        return Int(lift(value))
    if isinstance(value, float) and isfinite(value):
        return Ratio(lift(Fraction(repr(value))), exact)
    if isinstance(value, str):
        return items.text(value) if len(value) <= 64 else WORDS
    return WORDS if isinstance(value, bytes | complex) or value != value else Const(value)


def integer(value: Value) -> Poly:
    if isinstance(value, Int):
        return value.poly
    if isinstance(value, Bool):
        return functions.indicator(value.test)
    raise Unsupported("only arithmetic on integers has an exact model")


def ratio(value: Value) -> Ratio:
    if isinstance(value, Token) and value.shape == items.FLOAT:
        return Ratio(functions.apply("value", value.poly, real=True), exact=False)
    return value if isinstance(value, Ratio) else Ratio(integer(value), exact=True)


def arithmetic(path: Path, name: str, left: Value, right: Value, exact: bool) -> Value:
    """`exact` says that `/` on integers does not round, as in the statement of a claim."""
    if isinstance(left, Bool) and isinstance(right, Bool) and name in ("and", "or", "xor"):
        p, q = left.test, right.test
        return Bool(p & q if name == "and" else p | q if name == "or" else (p & ~q) | (~p & q))
    if name == "truediv" or not (isinstance(left, Int | Bool) and isinstance(right, Int | Bool)):
        return _on_ratios(path, name, left, right, exact)
    a, b = integer(left), integer(right)
    if name in _RINGS:
        return Int(_RINGS[name](a, b))
    if name in ("floordiv", "mod"):
        path.require(ne(b, 0), "ZeroDivisionError")
        return Int(functions.div(a, b) if name == "floordiv" else functions.mod(a, b))
    if name == "pow":
        path.check(ge(b, 0), "a negative exponent gives a float")
        return Int(_power(a, b))
    if name in ("lshift", "rshift"):
        path.require(ge(b, 0), "ValueError")
        scale = _power(lift(2), b)
        return Int(a * scale if name == "lshift" else functions.div(a, scale))
    mask = b.constant
    if name == "and" and isinstance(mask, int) and mask >= 0 and mask & (mask + 1) == 0:
        return Int(functions.mod(a, b + 1))
    raise Unsupported("this bitwise operation has no model")


def _power(base: Poly, exponent: Poly) -> Poly:
    times = exponent.constant
    if times is not None and 0 <= times * base.degree <= _HIGHEST_EXPANDED and base.degree:
        return base ** int(times)
    size = base.constant
    if size is not None and times is not None and int(size).bit_length() * times > 100_000:
        raise Unsupported("this number is too large")
    return functions.power(base, exponent)


def _on_ratios(path: Path, name: str, left: Value, right: Value, exact: bool) -> Ratio:
    a, b = ratio(left), ratio(right)
    if name in _RINGS:
        return Ratio(_RINGS[name](a.poly, b.poly), a.exact and b.exact)
    if name != "truediv" or not (b.exact or b.poly.constant):
        raise Unsupported("floating-point arithmetic has no exact model")
    path.require(ne(b.poly, 0), "ZeroDivisionError")
    fraction = isinstance(left, Ratio) or isinstance(right, Ratio)
    return Ratio(a.poly * functions.inverse(b.poly), a.exact and b.exact and (exact or fraction))


def negate(value: Value) -> Value:
    if value in (Const(inf), Const(-inf)):
        return Const(-inf if value == Const(inf) else inf)
    if isinstance(value, Int | Bool):
        return Int(-integer(value))
    return Ratio(-ratio(value).poly, ratio(value).exact)


def _compared(value: Value) -> Poly:
    if isinstance(value, Ratio) and not value.exact:
        raise Unsupported("floating-point arithmetic has no exact model")
    return ratio(value).poly


def order(name: str, left: Value, right: Value) -> Formula:
    sides = (left, right)
    ends = [(side == Const(inf)) - (side == Const(-inf)) for side in sides]
    if any(ends):
        if all(end or isinstance(side, Int | Bool) for end, side in zip(ends, sides, strict=True)):
            return _ORDERS[name](lift(ends[0]), lift(ends[1]))
    elif isinstance(left, Seq) and isinstance(right, Seq) and left.kind == right.kind == "str":
        (one, a), (other, b) = terms.view(left.code), terms.view(right.code)
        codes = (a[0], b[0]) if one == other == "unit" else (left.code, right.code)
        return _ORDERS[name](*codes)
    elif isinstance(left, Token) and isinstance(right, Token) and left.shape == right.shape:
        items.require_order(left.shape)
        return _ORDERS[name](left.poly, right.poly)
    elif all(isinstance(side, Int | Bool | Ratio | Token) for side in sides):
        return _ORDERS[name](_compared(left), _compared(right))
    raise Unsupported("only numbers and strings have a model of their order")


def equal(path: Path, left: Value, right: Value) -> Formula:
    if isinstance(left, Bool) and isinstance(right, Bool):
        return items.identical(left, right)
    if isinstance(left, Int | Bool | Ratio) and isinstance(right, Int | Bool | Ratio):
        return eq(_compared(left), _compared(right))
    if isinstance(left, Tup) and isinstance(right, Tup):
        if len(left.items) != len(right.items):
            return FALSE
        return all_of(equal(path, a, b) for a, b in zip(left.items, right.items, strict=True))
    if isinstance(left, Tup | Seq | Ref) and isinstance(right, Tup | Seq | Ref):
        one, other = items.content_of(path, left), items.content_of(path, right)
        items.require_equality(one.shape)
        items.require_equality(other.shape)
        if one.kind != other.kind:
            return FALSE
        items.unify(path, one.item, other.item)
        (form, a), (other_form, b) = terms.view(one.code), terms.view(other.code)
        if "empty" in (form, other_form):
            return eq(terms.size(one.code) + terms.size(other.code), 0)
        return eq(a[0], b[0]) if form == other_form == "unit" else terms.same(one.code, other.code)
    plain = (NONE, Const(inf), Const(-inf))
    if all(side in plain or isinstance(side, Int | Bool | Tup | Seq) for side in (left, right)):
        if left in plain or right in plain:
            return truth(left == right)
    raise Unsupported("equality of these values has no model")


def is_same_object(path: Path, left: Value, right: Value) -> Formula:
    for one, other in ((left, right), (right, left)):
        if one == MISSING or (one == NONE and not _may_be_none(other)):
            return truth(one == other)
    if isinstance(left, Bool) and isinstance(right, Bool):
        return items.identical(left, right)
    if isinstance(left, Ref) and isinstance(right, Ref):
        places = min(left.location, right.location), max(left.location, right.location)
        if left == right:
            return TRUE
        if all(place in path.arguments for place in places):
            if path.decide(ge(functions.apply("one list", *map(lift, places)), 1)):
                return TRUE
            path.state.aliases -= {places, places[::-1]}
            return FALSE
    raise Unsupported("the identity of objects has no model")


def _may_be_none(value: Value) -> bool:
    """Whether it may be None without being `NONE`."""
    if isinstance(value, Const) and isinstance(value.value, Extern):
        return not value.value.name.startswith(("builtins.", "operator."))
    return isinstance(value, Token) and value.shape == items.OTHER


def truth_of(path: Path, value: Value) -> Formula:
    match value:
        case Bool():
            return value.test
        case Int() | Ratio():
            return ne(_compared(value), ZERO)
        case Tup():
            return truth(bool(value.items))
        case Seq() | Ref():
            return gt(terms.size(items.content_of(path, value).code), 0)
        case Const(None):
            return FALSE
        case Closure():
            return TRUE
    raise Unsupported("the truth of this value has no model")


def class_of(path: Path, value: Int | Tup | Seq | Ref) -> type:
    """The class whose methods it has."""
    if isinstance(value, Int | Tup):
        return int if isinstance(value, Int) else tuple
    return _SEQUENCES[items.content_of(path, value).kind]


def _types(path: Path, value: Value) -> tuple[type, ...]:
    """The classes that a value may have."""
    match value:
        case Int():
            return (int, bool)
        case Bool():
            return (bool,)
        case Token() if value.shape == items.FLOAT:
            return (float, int, bool)
        case Const(None):
            return (type(None),)
        case Tup():
            return (tuple,)
        case Error(type() as kind):
            return (kind,)
        case Seq() | Ref() if class_of(path, value) is not Sequence:
            return (class_of(path, value),)
        case Object("range"):
            return (range,)
        case Object("generator" | "iterator") | Closure():
            return (object,)
        case Oracle() | Error():
            raise Unsupported("the class of this value is not known")
    raise Unsupported("nothing is known of this value's type")


def is_instance(path: Path, value: Value, classes: Value) -> bool:
    wanted: list[type] = []
    for one in classes.items if isinstance(classes, Tup) else (classes,):
        name = one.value.name if isinstance(one, Const) and isinstance(one.value, Extern) else ""
        found = Fraction if name == "fractions.Fraction" else builtin_class(name)
        if found is None or hasattr(found, "__next__"):
            raise Unsupported("only tests for builtin classes have a model")
        wanted.append(found)
    answers = {issubclass(kind, tuple(wanted)) for kind in _types(path, value)}
    if len(answers) > 1:
        raise Unsupported(
            "an int may be a bool, and a float an int, so this test may go either way"
        )
    return answers.pop()


def builtin_class(name: str) -> type | None:
    module, _, last = name.partition(".")
    found = getattr(builtins, last, None) if module == "builtins" else None
    return found if isinstance(found, type) else None


def is_sequence(path: Path, value: Value) -> bool:
    """Whether a sequence pattern may match it."""
    return any(issubclass(kind, list | tuple | range | deque) for kind in _types(path, value))
