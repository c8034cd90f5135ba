"""Arithmetic and comparison of integers, floats and fractions."""

from __future__ import annotations

import sys
from collections.abc import Callable
from fractions import Fraction

from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.operations import misuse
from decalf_analyzer.absint.state import merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    fraction,
    integer,
    some_float,
)
from decalf_analyzer.logic import functions
from decalf_analyzer.logic.formula import TRUE, Formula, eq, ge, gt, implies, le, lt, ne
from decalf_analyzer.logic.functions import apply, inverse
from decalf_analyzer.logic.poly import ONE, Atom, Poly, lift, symbol
from decalf_analyzer.logic.rewrite import atoms_in

RELATIONS: dict[str, Callable[[Poly, Poly], Formula]] = {
    "lt": lt,
    "le": le,
    "gt": gt,
    "ge": ge,
    "eq": eq,
    "ne": ne,
}
# Past these a result is not worth following, and is just some number.
MOST_TERMS, HIGHEST_DEGREE, MOST_BITS = 40, 12, 4_096
# A float holds every integer up to this.
EXACT_IN_FLOAT = 2**53


class _Inexact:
    def __init__(self) -> None:
        # The square of each float that is a root.
        self.roots: dict[Poly | None, Poly] = {}
        # The roots and logarithms that an order has rounded.
        self.rounded: dict[Atom, None] = {}


def binary(m: Machine, op: str, left: Sym, right: Sym) -> Value:
    names = {left.name, right.name}
    if op == "matmul" or (names != {"int"} and op in ("lshift", "rshift", "and", "or", "xor")):
        _refuse_floats(m, left, right)
        misuse.type_error(m, left, right)
    if "complex" in names:
        m.may_throw(ZeroDivisionError)
        return Sym(shapes.Family("complex"))
    if op in ("truediv", "floordiv", "mod") and (m.exact or m.is_strict):
        m.require(ne(right.number, 0), ZeroDivisionError)
    if m.in_an_order and (op == "sub" or (op == "pow" and left.number.constant is None)):
        if not m.current(_Inexact).rounded.keys().isdisjoint(atoms_in([right.number])):
            m.give_up("the order subtracts a root or a logarithm, or has one in an exponent")
    if names == {"int"}:
        return _on_integers(m, op, left, right)
    if "float" in names and not m.exact:
        return _shifted(m, op, left, right, _on_floats(m, op, left, right))
    return _on_fractions(m, op, left.number, right.number)


def _refuse_floats(m: Machine, *operands: Sym) -> None:
    if any(sym.name == "float" and sym.code is not None for sym in operands):
        m.meet(gaps.FLOAT_OPERAND)
        m.throw(TypeError)


def _tame(value: Poly) -> Poly:
    small = len(value.terms) <= MOST_TERMS and value.degree <= HIGHEST_DEGREE
    if small and all(c.numerator.bit_length() <= MOST_BITS for c in value.terms.values()):
        return value
    return symbol("large", real=not value.is_integer, natural=value.is_natural)


def _ring(op: str, a: Poly, b: Poly) -> Poly:
    return _tame(a + b if op == "add" else a - b if op == "sub" else a * b)


def _quotient(m: Machine, a: Poly, b: Poly) -> Poly:
    # A bound keeps `n * (n - 1) // 2` as a polynomial, which the solver does far better with.
    return functions.div(a, b) if m.exact else functions.floor(functions.div(a, b))


def _on_integers(m: Machine, op: str, left: Sym, right: Sym) -> Value:
    a, b = code_of(left), code_of(right)
    match op:
        case "add" | "sub" | "mul":
            return integer(_ring(op, a, b))
        case "floordiv":
            return integer(_quotient(m, a, b))
        case "mod":
            whole = b.constant is not None
            return integer(
                _tame(a - b * _quotient(m, a, b)) if whole else functions.remainder(a, b)
            )
        case "truediv":
            return fraction(a * inverse(b)) if m.exact else _divide(m, a, b)
        case "pow" if m.exact and m.decide(ge(b, 0)) is not TRUE and a.constant:
            if m.in_an_order:
                return integer(raised(a, b))
            return fraction(m.choose(ge(b, 0), raised(a, b), inverse(raised(a, -b))))
        case "pow":
            return merge.split(
                m,
                ge(b, 0),
                lambda: integer(raised(a, b)),
                lambda: _negative_power(m, a, b),
            )
        case "lshift" | "rshift":
            m.require(ge(b, 0), ValueError)
            scale = raised(lift(2), b)
            return integer(_tame(a * scale) if op == "lshift" else _quotient(m, a, scale))
    if left.test is not None and right.test is not None:
        both, one = left.test & right.test, left.test | right.test
        return boolean({"and": both, "or": one, "xor": one & ~both}[op])
    return integer(_bitwise(m, op, a, b))


def raised(base: Poly, exponent: Poly) -> Poly:
    """For an exponent that is not negative."""
    times, number = exponent.constant, base.constant
    if times is not None and number is not None:
        if abs(number.numerator).bit_length() * times > MOST_BITS and not -1 <= number <= 1:
            return symbol("large", natural=number > 0)
        return lift(number ** int(times))
    if times is not None and times <= HIGHEST_DEGREE and len(base.terms) ** times <= 4_096:
        return _tame(base ** int(times))
    return functions.power(base, exponent)


def _negative_power(m: Machine, base: Poly, exponent: Poly) -> Value:
    m.require(ne(base, 0), ZeroDivisionError)
    ideal = inverse(raised(base, -exponent))
    return fraction(ideal) if m.exact else some_float(ideal)


def _bitwise(m: Machine, op: str, a: Poly, b: Poly) -> Poly:
    if a.constant is not None and b.constant is not None:
        x, y = int(a.constant), int(b.constant)
        return lift({"and": x & y, "or": x | y, "xor": x ^ y}[op])
    if a.constant is not None:
        a, b = b, a
    mask = b.constant
    if op == "and" and mask is not None and mask > 0 and int(mask) & (int(mask) + 1) == 0:
        return a - (b + 1) * _quotient(m, a, b + 1)
    result = apply(op, a, b)
    if op == "and":
        for side in (a, b):
            m.assume(implies(m.decide(ge(side, 0)), ge(result, 0) & le(result, side)))
        if a == -b:
            # The lowest bit that is set.
            m.assume(implies(ne(a, 0), ge(result, 1)))
    else:
        least = ge(result, a) & ge(result, b) if op == "or" else ge(result, 0)
        m.assume(implies(m.decide(ge(a, 0) & ge(b, 0)), least & le(result, a + b)))
    return result


def _divide(m: Machine, a: Poly, b: Poly) -> Sym:
    m.may_throw(OverflowError)
    result = some_float(a * inverse(b))._replace(quotient=(a, b))
    whole = functions.floor(functions.div(a, b))
    near = ge(result.amount, whole) & le(result.amount, whole + 1)
    m.assume(implies(_fits(m, a) & gt(b, 0), near))
    return result


def _fits(m: Machine, value: Poly) -> Formula:
    # No container is anywhere near so long.
    small = value.height <= 16 and value.degree <= 1
    if small and all(atom.name in ("len", "size") for atom in value.atoms()):
        return TRUE
    return m.decide(le(value, EXACT_IN_FLOAT) & ge(value, -EXACT_IN_FLOAT))


def rounded(m: Machine, how: str, value: Sym) -> Sym | None:
    """`floor`, `ceil` or `trunc` of a fraction or of a quotient of integers."""
    if value.code in m.current(_Inexact).roots:
        return _rounded_root(m, how, m.current(_Inexact).roots[value.code])
    if value.quotient is not None:
        a, b = value.quotient
        down, up = _quotient(m, a, b), -_quotient(m, -a, b)
        fits = _fits(m, a) & _fits(m, b)
        if fits is not TRUE and m.outermost is not None and m.may_assume(gaps.SMALL_QUOTIENT):
            fits = TRUE
        if how in ("int", "trunc") and (b.constant or 0) > 0 and m.decide(ge(a, 0)) is TRUE:
            how = "floor"
    elif value.name == "Fraction":
        down, up, fits = _floor(value.amount), -_floor(-value.amount), TRUE
    else:
        return None
    exact = {"floor": down, "ceil": up}.get(how)
    exact = m.choose(ge(down, 0), down, up) if exact is None else exact
    if fits is TRUE:
        return integer(exact)
    result, error = symbol("rounded"), functions.absolute(exact) + 1_000
    close = le(1_000 * (result - exact), error) & le(1_000 * (exact - result), error)
    m.assume(fits & eq(result, exact) | ~fits & close)
    return integer(result)


def _floor(value: Poly) -> Poly:
    """Sees `a * inverse(b)` as the division that it is."""
    for atom in value.atoms():
        if atom.op == "inverse" and all(m.count(atom.index) == 1 for m in value.terms):
            top = Poly({tuple(i for i in m if i != atom.index): c for m, c in value.terms.items()})
            return functions.floor(functions.div(top, atom.args[0]))
    return functions.floor(value)


def ideal_of(sym: Sym) -> Poly | None:
    """The number that was meant, before any rounding."""
    return sym.ideal if sym.name == "float" else sym.number


def _on_floats(m: Machine, op: str, left: Sym, right: Sym) -> Value:
    a, b = ideal_of(left), ideal_of(right)
    if op == "pow":
        if left.name == "int" and right.code is None and right.amount * 2 == ONE:
            return merge.split(
                m,
                ge(code_of(left), 0),
                lambda: root(m, code_of(left)),
                lambda: Sym(shapes.Family("complex")),
            )
        m.may_throw(ZeroDivisionError)
        if m.catching and right.name != "int" and not left.number.is_natural:
            m.may_throw(OverflowError)
            return merge.perhaps(m, some_float, lambda: Sym(shapes.Family("complex")))
    m.may_throw(OverflowError)
    if a is None or b is None or op not in ("add", "sub", "mul", "truediv"):
        return some_float()
    return some_float(_tame(a * inverse(b)) if op == "truediv" else _ring(op, a, b))


def _shifted(m: Machine, op: str, left: Sym, right: Sym, result: Value) -> Value:
    """However `x + 1` is rounded, it is not doubled. That is enough for `range(int(x + 1))`."""
    if op in ("add", "sub") and right.number.constant is not None and isinstance(result, Sym):
        m.assume(le(result.amount, 2 * m.pos(_ring(op, left.number, right.number))))
    return result


def root(m: Machine, square: Poly) -> Sym:
    """`square ** 0.5`, which may be a unit in the last place off."""
    m.may_throw(OverflowError)
    result, whole = some_float(), functions.isqrt(square)
    close = ge(result.amount, whole) & lt(result.amount, whole + 1)
    m.assume(ge(result.amount, 0) & le(result.amount, 2 * whole) & (gt(square, 2**48) | close))
    m.current(_Inexact).roots[result.code] = square
    return result


def _rounded_root(m: Machine, how: str, square: Poly) -> Sym:
    result, whole = symbol("root", natural=True), functions.isqrt(square)
    close = ge(result, whole) & le(result, whole + (how == "ceil"))
    m.assume(le(result, 2 * whole) & (gt(square, 2**48) | close))
    return integer(result)


def _on_fractions(m: Machine, op: str, a: Poly, b: Poly) -> Value:
    if op in ("add", "sub", "mul"):
        return fraction(_ring(op, a, b))
    if op == "truediv":
        return fraction(_tame(a * inverse(b)))
    if op in ("floordiv", "mod"):
        whole = _floor(a * inverse(b))
        return integer(whole) if op == "floordiv" else fraction(a - b * whole)
    times = b.constant
    if times is not None and times.denominator == 1 and 0 <= times <= HIGHEST_DEGREE:
        return fraction(raised(a, b))
    if m.exact and times is not None and times > 0 and times.denominator == 2 and a.is_integer:
        return fraction(raised(a, lift(int(times))) * exact_root(m, a))
    base = a.constant
    if m.exact and base is not None and base > 0 and b.is_integer:
        top, bottom = lift(base.numerator), lift(base.denominator)
        upward = functions.power(top, b) * inverse(functions.power(bottom, b))
        downward = functions.power(bottom, -b) * inverse(functions.power(top, -b))
        return fraction(m.choose(ge(b, 0), upward, downward))
    m.may_throw(ZeroDivisionError)
    return m.give_up("this power has no exact value") if m.exact else some_float()


def exact_root(m: Machine, square: Poly) -> Poly:
    """The square root, in a statement."""
    if m.in_an_order:
        m.current(_Inexact).rounded.update(dict.fromkeys(functions.isqrt(square).atoms()))
        return functions.isqrt(square)
    m.require(ge(square, 0), ValueError)
    root, whole = apply("root", square, real=True, natural=True), functions.isqrt(square)
    m.assume(ge(root, whole) & lt(root, whole + 1))
    return root


def exact_log2(m: Machine, value: Poly) -> Poly:
    """The logarithm of an integer, in a statement."""
    if value.constant is not None and value.constant == 2 ** functions.lg(value).offset:
        return functions.lg(value)
    # Rounding a constant up would raise an order in whose exponent it stands.
    if m.in_an_order and value.constant is None:
        m.current(_Inexact).rounded.update(dict.fromkeys(functions.lg(value).atoms()))
        return functions.lg(value)
    m.require(ge(value, 1), ValueError)
    log, above = apply("log2", value, real=True), functions.lg(value + 1)
    m.assume(le(log, functions.lg(value)) & gt(log, functions.lg(value) - 1))
    m.assume(ge(log, above - 1) & lt(log, above))
    return log


def unary(m: Machine, op: str, operand: Sym) -> Value:
    if operand.name == "int":
        value = code_of(operand)
        return integer({"neg": -value, "pos": value, "invert": -value - 1}[op])
    if op == "invert":
        _refuse_floats(m, operand)
        m.throw(TypeError)
    if op == "pos" or operand.name == "complex":
        return operand._replace(item=shapes.Item.NO)
    if operand.name == "Fraction":
        return fraction(-operand.amount)
    ideal = None if operand.ideal is None else -operand.ideal
    return (
        some_float(ideal) if operand.code else Sym(shapes.FLOAT, None, -operand.amount, ideal=ideal)
    )


def _as_compared(m: Machine, sym: Sym, other: Sym) -> Poly:
    """A statement reads `0.1` as a tenth, but Python compares a float with the nearest double."""
    written = sym.number.constant
    if m.exact and not m.options.fair and (sym.name, other.name) == ("Fraction", "float"):
        if written is not None and -sys.float_info.max < written < sys.float_info.max:
            return lift(Fraction(float(written)))
    return sym.number


def compare(m: Machine, op: str, left: Sym, right: Sym) -> Formula:
    if "complex" in (left.name, right.name):
        if op not in ("eq", "ne"):
            m.may_throw(TypeError)
        return coin()
    a, b = _as_compared(m, left, right), _as_compared(m, right, left)
    if op in ("eq", "ne"):
        for one, other in ((left, b), (right, a)):
            if one.test is not None and other.constant in (0, 1):
                return one.test if (other.constant == 1) == (op == "eq") else ~one.test
            if other.constant == 0 and one.name == "int" and one.number.is_natural:
                return le(one.number, 0) if op == "eq" else gt(one.number, 0)
    relation = RELATIONS["eq" if op == "ne" else op](a, b)
    for side in (left, right):
        if side.name == "float" and side.code is not None and not m.exact:
            relation &= le(apply("is NaN", side.code), 0)
    return ~relation if op == "ne" else relation


def is_true(m: Machine, number: Sym) -> Formula:
    return compare(m, "ne", number, integer(0))
