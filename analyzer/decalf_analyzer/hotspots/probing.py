"""Looks for a family of inputs on which the counted cost grows too fast. It has little fuel."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from decalf.core.program import Entry, Program
from decalf.core.terms import Span
from decalf_analyzer.degrees import EXPONENTIAL, usual_degree
from decalf_analyzer.hotspots.evidence import Evidence, Growth, Probe
from decalf_analyzer.refute.bench import Bench, Unusable, bench_for
from decalf_analyzer.refute.inputs.space import Family
from decalf_analyzer.refute.luck import fair
from decalf_analyzer.refute.words import brief, plain

# All amounts of work are in fuel, at an effort of 1.
_SCREENING, _SCREENED_RUN = 14_000, 3_000
_LONG_RUN = 14_000
_FAMILIES, _FOLLOWED, _TELLING = 40, 3, 3
_SCREENED_SIZES = (4, 8, 16)
# Past the size of an alphabet, at which a scan of distinct letters stops growing.
_ENOUGH = 128
# At these sizes n lg n looks like the power 1.25, and a product of matrices is 1.5.
_MARGIN = 0.37


class _Point(NamedTuple):
    n: int
    # Of the whole input: a grid of `n` rows has `n ** 2` items.
    size: int
    cost: float
    fuel: int
    lines: Mapping[Span, float]


def probe(program: Program, entry: Entry, count: str, effort: int) -> Probe:
    bench = bench_for(program, entry, count)
    if bench.space.without_values():
        return Probe()
    least, rising = math.floor(usual_degree(count)) + _MARGIN, 0
    screened: dict[tuple[float, ...], tuple[float, Family, list[_Point]]] = {}
    for family in bench.within(_SCREENING * effort, bench.space.families(_FAMILIES * effort)):
        if len(points := _first_points(bench, family)) < len(_SCREENED_SIZES):
            continue
        rising += 1
        if (slope := _slope(points)) > least - 0.2:
            screened.setdefault(tuple(point.cost for point in points), (slope, family, points))
            if slope > least + 0.5:
                break
    for _, family, points in sorted(screened.values(), key=lambda each: -each[0])[:_FOLLOWED]:
        points = _followed(bench, family, points, _LONG_RUN * effort)
        if _slope(points) > least:
            with suppress(Unusable):
                return Probe(_growth(bench, family, points, least), True)
    return Probe(None, rising >= _TELLING)


def _first_points(bench: Bench, family: Family) -> list[_Point]:
    points: list[_Point] = []
    for n in _SCREENED_SIZES:
        point = _point(bench, family, n, _SCREENED_RUN)
        if (
            point is None
            and len(points) == 2
            and (small := _point(bench, family, 2, _SCREENED_RUN))
        ):
            return [small, *points]
        if point is None or points and point.cost <= points[-1].cost:
            break
        points.append(point)
    return points


def _followed(bench: Bench, family: Family, points: list[_Point], fuel: int) -> list[_Point]:
    while points[-1].n < _ENOUGH and points[-1].fuel ** 2 <= fuel * max(points[-2].fuel, 1):
        if (point := _point(bench, family, 2 * points[-1].n, 2 * fuel)) is None:
            break
        points = [*points, point]
    return points


def _point(bench: Bench, family: Family, n: int, fuel: int, lines: bool = False) -> _Point | None:
    if (values := family.at(n)) is None:
        return None
    try:
        bench.admit(values)
        run = bench.run(values, fuel, fair(0), lines=lines)
    except Unusable:
        return None
    numbers = (abs(value) for value in values if type(value) is int)
    size = max(n, *(n**shape.degree for shape in family.shapes), *numbers)
    by_line = {span: float(plain(cost)) for span, cost in (run.lines or {}).items()}
    return _Point(n, size, plain(run.cost), run.fuel_used, by_line) if run.ended else None


def _slope(points: Sequence[_Point]) -> float:
    """The exponent at the last doubling. Differences leave out a fixed overhead."""
    a, b, c = points[-3:]
    if not (a.cost < b.cost < c.cost and 0 < 1.5 * (b.size - a.size) < c.size - b.size):
        return 0
    rise = math.log((c.cost - b.cost) / (b.cost - a.cost))
    return rise / (math.log(c.size - b.size) - math.log(b.size - a.size))


def _growth(bench: Bench, family: Family, points: list[_Point], least: float) -> Growth:
    slope = _slope(points)
    is_exponential = slope > 4.5 or len(points) > 3 and slope > max(3.5, 1.5 * _slope(points[:-1]))
    # Runs that count by line are slow.
    affordable = [point for point in points if point.fuel <= _SCREENED_RUN and point.n <= 32]
    low, high = (_point(bench, family, p.n, 2 * _SCREENED_RUN, lines=True) for p in affordable[-2:])
    if low is None or high is None or (shown := family.at(points[0].n)) is None:
        raise Unusable
    allowed = (high.size / low.size) ** math.floor(least)
    excess = {span: cost - allowed * low.lines.get(span, 0) for span, cost in high.lines.items()}
    total = sum(each for each in excess.values() if each > 0)
    shares = sorted(((s, e / total) for s, e in excess.items() if e > 0), key=lambda each: -each[1])
    supposing = bench.supposing(shown, bench.run(shown, _SCREENED_RUN, fair(0)).suppositions)
    counts = tuple((point.n, point.cost) for point in points[-4:])
    evidence = Evidence(bench.space.describe(family) + supposing, brief(bench.spell(shown)), counts)
    whole = max(round(slope), 1)
    degree = whole if abs(slope - whole) < 0.35 else round(2 * slope) / 2
    return Growth(evidence, EXPONENTIAL if is_exponential else degree, tuple(shares))
