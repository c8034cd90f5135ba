"""Reads a float as the fraction that its author meant."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

# A float only if it is infinite.
Exact: TypeAlias = int | Fraction | float

# Room for the rounding of a few operations, as in `1 - 1 / 3`.
_TOLERANCE = Fraction(1, 2**48)
_DENOMINATORS = (10**3, 10**6, 10**7)


def exact(number: Any) -> Exact:
    """`0.1` is 1/10, and `1 / 3` is 1/3."""
    if isinstance(number, int):
        return int(number)
    if isinstance(number, float):
        return _meant(float(number)) if math.isfinite(number) else float(number)
    return whole(Fraction(number))


def whole(number: Exact) -> Exact:
    """A fraction as an `int`, if it is one."""
    return int(number) if isinstance(number, Fraction) and number.denominator == 1 else number


def probability(number: Any) -> Fraction:
    return Fraction(min(1, max(0, exact(number))))


@lru_cache(maxsize=4096)
def _meant(number: float) -> Exact:
    stored, written = Fraction(number), Fraction(repr(number))
    for denominator in _DENOMINATORS:
        simple = stored.limit_denominator(denominator)
        if abs(simple - stored) <= _TOLERANCE * abs(stored):
            return whole(simple)
    quotient = stored.limit_denominator(10**12)
    # A quotient of large numbers, unless the decimal is the simpler reading.
    simpler = quotient.denominator**2 < written.denominator and float(quotient) == number
    return whole(quotient if simpler else written)
