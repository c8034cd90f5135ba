"""Decides from a table of counts whether cost over bound keeps growing.

A ratio that converges rises by less and less. One with a factor of lg n rises by the same amount
at each doubling, and one with a power of n by the same factor.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.words import Number, quotient

# The least exponent that counts as a power of n. A square root has 0.5.
_LEAST_SLOPE = 0.25


class Point(NamedTuple):
    size: int
    input: Input
    cost: Number
    bound: Number
    # False if the run was cut short, so that `cost` is a lower bound.
    is_whole: bool = True
    fuel: int = 0
    # The standard error of a sampled mean.
    noise: float = 0

    @property
    def ratio(self) -> float:
        return quotient(self.cost, self.bound)


class Trend(NamedTuple):
    kind: Literal["logarithm", "power", "exponential"]
    points: Sequence[Point]
    # For a power, its exponent.
    slope: float = 0


def suspicion(points: Sequence[Point]) -> float:
    """By how much the cost outgrew the bound at the last doubling. About 1 if it kept pace."""
    first, second, last = [points[0], *points][-3:]
    if not second.ratio:
        return 2 if last.ratio else 0
    direct = last.ratio / second.ratio
    if last.size < 2 * second.size:
        return min(direct, 100) ** 2
    if second.cost <= first.cost:
        return direct
    # Differences leave out a fixed overhead, which can hide the growth at small sizes.
    marginal = quotient(last.cost - second.cost, second.cost - first.cost)
    return max(direct, marginal * quotient(second.bound, last.bound))


def trend(points: Sequence[Point]) -> Trend | None:
    """`points` are in order of size, each at most double the last."""
    return _power(points) or _logarithm(points)


def _power(points: Sequence[Point]) -> Trend | None:
    if not points or points[-1].size < 3 * points[0].size:
        return None
    doublings = 3 if points[-1].size >= 32 else 2
    window = [point for point in points if point.size >= points[-1].size >> doublings]
    if not all(point.ratio for point in window) or _is_noisy(window):
        return None
    slopes = [math.log(b.ratio / a.ratio, b.size / a.size) for a, b in pairwise(window)]
    if len(slopes) < 3:
        return None
    if doublings == 2:
        # With so few sizes, only a rise that gets steeper is told apart from a slow start.
        if min(slopes[-3:]) < 0.5 or sum(slopes[-2:]) < 0.9 * sum(slopes[:2]):
            return None
    elif min(slopes[-3:]) < _LEAST_SLOPE or slopes[-1] < min(0.8 * max(slopes), 0.9):
        return None
    is_steepening = slopes[-1] > 2.5 and slopes[-1] > 1.5 * slopes[0]
    return Trend("exponential" if is_steepening else "power", window, slopes[-1])


def _logarithm(points: Sequence[Point]) -> Trend | None:
    window = points[-6:]
    if len(window) < 6 or window[0].size < 4 or window[-1].size != 32 * window[0].size:
        return None
    rises = [b.ratio - a.ratio for a, b in pairwise(window)]
    total = sum(rises)
    is_steady = min(rises) > 0.5 * min(rises[0], total / 5) > 0
    is_steady = (
        is_steady and sum(rises[-2:]) >= 0.85 * sum(rises[:2]) and rises[-1] >= 0.8 * rises[-2]
    )
    if is_steady and total >= 0.08 * window[0].ratio and not _is_noisy(window):
        return Trend("logarithm", window)
    return None


def _is_noisy(window: Sequence[Point]) -> bool:
    rise = window[-1].ratio - window[0].ratio
    return any(6 * quotient(point.noise, point.bound) > rise for point in window if point.noise)
