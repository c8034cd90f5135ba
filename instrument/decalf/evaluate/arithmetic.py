"""Arithmetic on scalars: CPython's results, with a limit on growth and the exact value beside."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from decalf.core.operations import ARITHMETIC
from decalf.evaluate import enclosures
from decalf.evaluate.enclosures import Enclosure
from decalf.evaluate.meter import meter
from decalf.evaluate.values import StandIn, plain

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    name: getattr(operator, f"__{name}__") for name in ARITHMETIC
}
_IRRATIONAL = frozenset({math.pi, math.e, math.tau})
# A float stops carrying its exact value once that takes more bits than this.
_MOST_EXACT_BITS = 2048


class Ratio(StandIn, float):
    """A float that knows what it would be without rounding, in case it becomes a probability."""

    __slots__ = ("exact",)
    __stands_for__ = float
    exact: int | Fraction

    def __plain__(self) -> float:
        return float.__float__(self)


def ratio(rounded: float, exact: int | Fraction) -> float:
    if not math.isfinite(rounded) or _bits(exact) > _MOST_EXACT_BITS:
        return rounded
    result = Ratio(rounded)
    result.exact = exact
    return result


@lru_cache(maxsize=1024)
def _as_written(value: float) -> Fraction:
    return Fraction(repr(value))


def rational(value: Any) -> Any:
    """A finite float as the rational that it stands for: 0.1 is 1/10. Other values are kept."""
    if type(value) is Ratio:
        return value.exact
    value = plain(value)
    return _as_written(value) if type(value) is float and math.isfinite(value) else value


def unrounded(value: Any) -> Any:
    """How a statement reads a value."""
    if type(value) is float and value in _IRRATIONAL:
        return enclosures.around(value)
    return rational(value)


def enclose(value: object) -> tuple[Any, Any]:
    """Rationals, or infinities, between which a statement's value lies."""
    value = unrounded(value)
    if isinstance(value, float) and math.isinf(value):
        return value, value
    if not isinstance(value, int | Fraction | Enclosure):
        raise TypeError("not a number")
    return enclosures.ends(value)


def _bits(value: object) -> int:
    if isinstance(value, int):
        return value.bit_length()
    if isinstance(value, Fraction):
        return max(value.numerator.bit_length(), value.denominator.bit_length())
    return 0


def _pay(name: str, left: Any, right: Any) -> None:
    """Refuses a result that would be huge, and burns fuel for long multiplication."""
    a, b = _bits(left), _bits(right)
    if name == "pow" and a and b and left not in (-1, 1) and right.denominator == 1:
        is_float = right < 0 and Fraction not in (type(left), type(right))
        a = b = 0 if is_float else (a * abs(right.numerator)) // 2
    elif name == "lshift" and a and isinstance(right, int):
        a, b = a + max(0, right), 0
    if a + b > 256:
        meter.allocate(a + b)
        is_long = name in ("mul", "pow", "floordiv", "mod") or Fraction in (type(left), type(right))
        meter.burn(((a + b) >> 6) + (is_long and (a * b) >> 15))


def calculate(name: str, left: Any, right: Any) -> Any:
    """`name` is in `ARITHMETIC`, and both operands are numbers."""
    if meter.exact:
        return _calculate_exactly(name, unrounded(left), unrounded(right))
    a, b = plain(left), plain(right)
    _pay(name, a, b)
    result = OPERATORS[name](a, b)
    if type(result) is not float:
        return result
    a, b = rational(left), rational(right)
    if isinstance(a, float) or isinstance(b, float):
        return result
    if name == "pow" and (b.denominator != 1 or abs(b) * _bits(a) > _MOST_EXACT_BITS):
        return result
    try:
        return ratio(result, OPERATORS[name](Fraction(a), b))
    except ZeroDivisionError:
        # Only rounding kept the divisor from being zero.
        return result


def _calculate_exactly(name: str, left: Any, right: Any) -> Any:
    if isinstance(left, float | complex) or isinstance(right, float | complex):
        inexact = (float(x) if isinstance(x, Enclosure) else x for x in (left, right))
        return OPERATORS[name](*inexact)
    if isinstance(left, Enclosure) or isinstance(right, Enclosure):
        return enclosures.combine(name, left, right)
    if name == "pow" and right.denominator != 1:
        return enclosures.power(left, right)
    if name == "truediv" or (name == "pow" and right < 0):
        left = Fraction(left)
    _pay(name, left, right)
    return OPERATORS[name](left, right)


def change_sign(change: Callable[[Any], Any], value: Any) -> Any:
    """Applies `abs` or a unary operator."""
    if meter.exact:
        return change(unrounded(value))
    if type(value) is Ratio:
        return ratio(change(plain(value)), change(value.exact))
    return change(plain(value))
