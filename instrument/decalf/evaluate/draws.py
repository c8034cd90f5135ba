"""`random.random()`, as a real number that is known only as far as the program has looked at it.

Each comparison narrows the interval in which the draw lies, by a flip with the exact conditional
probability. So a stored draw is one draw, and a run makes finitely many choices.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from decalf.core.operations import COMPARISONS
from decalf.evaluate.arithmetic import rational
from decalf.evaluate.frames import transparent
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.values import StandIn

# The real generator gives multiples of 2**-53, so a narrower interval may hold none of them.
_NARROWEST = Fraction(1, 2**48)


@dataclass(eq=False, slots=True)
class Interval:
    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)

    @transparent
    def is_below(self, point: Fraction) -> bool:
        if not self.low < point < self.high:
            return self.low < point
        below = meter.flip((point - self.low) / (self.high - self.low))
        self.low, self.high = (self.low, point) if below else (point, self.high)
        if self.high - self.low < _NARROWEST:
            raise Stuck("a random number is examined more finely than a float can hold")
        return below


class Draw(StandIn):
    """`scale * u + offset`, for a `u` that is uniform on the interval, and a scale other than 0."""

    __slots__ = ("source", "scale", "offset")
    __stands_for__ = float

    def __init__(self, source: Interval, scale: Fraction, offset: Fraction) -> None:
        self.source, self.scale, self.offset = source, scale, offset

    def ends(self) -> list[Fraction]:
        return sorted(self.scale * end + self.offset for end in (self.source.low, self.source.high))

    def __plain__(self) -> float:
        """Fixes the draw at one of its possible values, which has no probability to speak of."""
        source = self.source
        if source.low != source.high:
            meter.has_probability = False
            share = Fraction(2 * meter.uniform(8) + 1, 16)
            point = source.low + (source.high - source.low) * share
            source.low = source.high = Fraction(math.floor(point * 2**53), 2**53)
        return float(self.scale) * float(source.low) + float(self.offset)

    __float__ = __plain__

    def __hash__(self) -> int:
        return hash(self.__plain__())

    def __repr__(self) -> str:
        return repr(self.__plain__())

    def __bool__(self) -> bool:
        return bool(operator.ne(self, 0))

    @property
    def is_fixed(self) -> bool:
        return self.source.low == self.source.high

    @transparent
    def is_below(self, point: Fraction) -> bool:
        return self.source.is_below((point - self.offset) / self.scale) == (self.scale > 0)

    def floor(self) -> int:
        low, high = self.ends()
        least, most = math.floor(low), max(math.floor(low), math.ceil(high) - 1)
        while least < most:
            middle = (least + most + 1) // 2
            least, most = (least, middle - 1) if self.is_below(Fraction(middle)) else (middle, most)
        return least

    def is_below_draw(self, other: Draw) -> bool:
        """Halves the wider of two independent draws until they are apart."""
        while True:
            (low, high), (other_low, other_high) = self.ends(), other.ends()
            if high <= other_low or other_high <= low:
                return low < other_low
            if high - low >= other_high - other_low:
                self.is_below((low + high) / 2)
            else:
                other.is_below((other_low + other_high) / 2)


def fresh_draw() -> Draw:
    return Draw(Interval(), Fraction(1), Fraction(0))


def _comparison(name: str) -> Callable[[Draw, Any], object]:
    test = getattr(operator, name)

    @transparent
    def compare(self: Draw, other: Any) -> object:
        if self is other:
            return test(0, 0)
        if self.is_fixed or (type(other) is Draw and other.source is self.source):
            return test(self.__plain__(), other)
        point = other if type(other) is Draw and not other.is_fixed else rational(other)
        if isinstance(point, float):
            return test(0, point)
        if not isinstance(point, int | Fraction | Draw):
            return NotImplemented
        if name in ("eq", "ne"):
            return name == "ne"
        if isinstance(point, Draw):
            return test(0, 1) if self.is_below_draw(point) else test(1, 0)
        return test(0, 1) if self.is_below(Fraction(point)) else test(1, 0)

    return compare


for _name in COMPARISONS:
    setattr(Draw, f"__{_name}__", _comparison(_name))


def shifted(name: str, left: Any, right: Any) -> Draw | None:
    """The result of arithmetic on one draw and a constant, if that is a uniform draw again."""
    draw, other = (left, right) if type(left) is Draw else (right, left)
    if type(other) is Draw or draw.is_fixed:
        return None
    constant = rational(other)
    if not isinstance(constant, int | Fraction):
        return None
    source, scale, offset = draw.source, draw.scale, draw.offset
    match name, draw is left:
        case "add", _:
            return Draw(source, scale, offset + constant)
        case "sub", True:
            return Draw(source, scale, offset - constant)
        case "sub", False:
            return Draw(source, -scale, constant - offset)
        case "mul", _ if constant:
            return Draw(source, scale * constant, offset * constant)
        case "truediv", True if constant:
            return Draw(source, scale / constant, offset / constant)
    return None
