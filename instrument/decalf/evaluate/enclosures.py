"""Irrational numbers in statements, as intervals, so that rounding never decides a comparison."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from decalf.evaluate.outcomes import Stuck

Rational: TypeAlias = int | Fraction
# The math library is good to a few units in the last place. This allows some thousands.
_ERROR = Fraction(1, 2**40)


class Enclosure:
    """A real number that lies between two rationals."""

    __slots__ = ("low", "high")

    def __init__(self, low: Rational, high: Rational) -> None:
        self.low, self.high = Fraction(low), Fraction(high)

    def __repr__(self) -> str:
        return f"Enclosure({float(self.low)}, {float(self.high)})"

    def __float__(self) -> float:
        return float((self.low + self.high) / 2)

    def __bool__(self) -> bool:
        return _sign(self) != 0

    def __neg__(self) -> Enclosure:
        return Enclosure(-self.high, -self.low)

    def __pos__(self) -> Enclosure:
        return self

    def __abs__(self) -> Enclosure:
        return Enclosure(max(self.low, -self.high, Fraction(0)), max(-self.low, self.high))

    def settle(self, step: Callable[[Fraction], Any]) -> Any:
        """The value of a monotone step function, such as `floor`, if both ends agree on it."""
        if step(self.low) != step(self.high):
            raise Stuck("the result depends on how an irrational number is rounded")
        return step(self.low)


Real: TypeAlias = Rational | Enclosure


def ends(value: Real) -> tuple[Rational, Rational]:
    return (value.low, value.high) if isinstance(value, Enclosure) else (value, value)


def _sign(value: Real) -> int:
    return int(Enclosure(*ends(value)).settle(lambda end: (end > 0) - (end < 0)))


def _between(low: Rational, high: Rational) -> Real:
    return low if low == high else Enclosure(low, high)


def around(value: float) -> Enclosure:
    middle = Fraction(value)
    error = max(abs(middle), Fraction(1)) * _ERROR
    return Enclosure(middle - error, middle + error)


def combine(name: str, left: Real, right: Real) -> Real:
    """Arithmetic in which either side may be an enclosure."""
    if name == "pow":
        return power(left, right)
    if name == "floordiv":
        quotient = combine("truediv", left, right)
        return int(Enclosure(*ends(quotient)).settle(math.floor))
    if name not in ("add", "sub", "mul", "truediv"):
        raise Stuck("this arithmetic on an irrational number is not modelled")
    if name == "truediv" and not right:
        raise ZeroDivisionError("division by zero")
    corners = [getattr(operator, name)(Fraction(a), b) for a in ends(left) for b in ends(right)]
    return _between(min(corners), max(corners))


def _comparison(name: str) -> Callable[[Enclosure, object], object]:
    test = getattr(operator, name)

    def compare(self: Enclosure, other: object) -> object:
        if isinstance(other, float) and not math.isfinite(other):
            return test(0, other)
        if not isinstance(other, int | float | Fraction | Enclosure):
            return NotImplemented
        low, high = ends(Fraction(repr(other)) if isinstance(other, float) else other)
        if self.low <= high and low <= self.high:
            raise Stuck("two numbers are too close to compare without rounding")
        return test(self.low, low)

    return compare


for _name in ("lt", "le", "gt", "ge", "eq", "ne"):
    setattr(Enclosure, f"__{_name}__", _comparison(_name))


def _natural_log(value: Rational) -> Enclosure:
    # The parts are taken one by one, as either may be too large for a float.
    above, below = around(math.log(value.numerator)), around(math.log(value.denominator))
    return Enclosure(above.low - below.high, above.high - below.low)


def log(value: Real, base: Real | None = None) -> Real:
    if _sign(value) <= 0:
        raise ValueError("math domain error")
    low, high = ends(value)
    natural = 0 if low == high == 1 else Enclosure(_natural_log(low).low, _natural_log(high).high)
    if base is None:
        return natural
    result = combine("truediv", natural, log(base))
    if not isinstance(value, Enclosure) and not isinstance(base, Enclosure):
        whole = round(ends(result)[0])
        if ends(result)[0] <= whole <= ends(result)[1] and Fraction(base) ** whole == value:
            return whole
    return result


def exp(value: Real) -> Real:
    low, high = ends(value)
    if low == high == 0:
        return 1
    if high > 700:
        raise Stuck("an irrational number is too large")
    return Enclosure(max(Fraction(0), around(math.exp(low)).low), around(math.exp(high)).high)


def power(base: Real, exponent: Real) -> Real:
    """For a base that is an enclosure, or an exponent that is not whole."""
    if not exponent:
        return 1
    if not base and _sign(exponent) > 0:
        return 0
    if _sign(base) <= 0:
        raise Stuck("a power of a number that is not positive is not modelled")
    if isinstance(exponent, Fraction) and not isinstance(base, Enclosure):
        root = _rational_root(Fraction(base), exponent.denominator)
        if root is not None and abs(exponent.numerator) <= 64:
            return root**exponent.numerator
    return exp(combine("mul", log(base), exponent))


def _rational_root(value: Fraction, degree: int) -> Fraction | None:
    if degree == 2:
        root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
    elif degree <= 64 and max(value.as_integer_ratio()) < 2**53:
        root = Fraction(*(round(part ** (1 / degree)) for part in value.as_integer_ratio()))
    else:
        return None
    return root if root**degree == value else None


def sqrt(value: Real) -> Real:
    if _sign(value) < 0:
        raise ValueError("math domain error")
    return power(value, Fraction(1, 2))
