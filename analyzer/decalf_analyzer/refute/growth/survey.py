"""Looks for a family of inputs that outgrows an `O(...)` bound, or an input that never ends."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import cast

from decalf.core.program import Program
from decalf.core.terms import Lit, Op
from decalf.core.walk import subterms
from decalf_analyzer.refute.bench import Unusable, bench_for
from decalf_analyzer.refute.growth.gauge import Gauge, Series
from decalf_analyzer.refute.growth.reporting import endless, outgrown
from decalf_analyzer.refute.growth.rewriting import ScaledDown
from decalf_analyzer.refute.growth.trends import Point, Trend, suspicion, trend
from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.inputs.space import Family
from decalf_analyzer.refute.judges.judge import StatementFails
from decalf_analyzer.results import Refutation

# All amounts of work are in fuel.
_SCREENED_RUN = 2500
_LONG_RUN = 300_000
_ENDLESS_RUN = 60_000
_SCREENED_SIZES = (4, 8, 16, 32)
_LARGEST_SIZE = 4096
# A power must still be rising here: past every alphabet, and for bytes past their 256 values.
_PAST_ALPHABETS = 256
_PAST_BYTES = 1024
_PAST_LOGARITHMS = 2048
# Constants are scaled down to this, where even their logarithm or their powers may matter.
_TINY = 4
# These can make a huge, fixed amount of work out of no large number.
_COMBINATORIAL = (
    "itertools.product",
    "itertools.permutations",
    "itertools.combinations",
    "string.",
)


class Survey:
    def __init__(self, gauge: Gauge, effort: int) -> None:
        self._gauge = gauge
        self._bench = gauge.bench
        self._space = gauge.bench.space
        self._effort = effort
        self._screened_run = _SCREENED_RUN
        self._scaled: dict[tuple[int, bool], Gauge] = {}
        self.families_run = 0

    def quick(self) -> None:
        """Only checks that the bound can be evaluated: growth takes long runs to show."""
        for values in self._space.small(12):
            with suppress(Unusable):
                self._gauge.screen(values)

    def thorough(self) -> Refutation | None:
        if found := self._endless():
            return found
        if not self._bench.supposer.was_asked:
            self._space.stop_supposing()
        suspects = islice(self._screened().items(), 10 * self._effort)
        for rank, (series, points) in enumerate(
            self._bench.within(900_000 * self._effort, suspects)
        ):
            found_trend = self._follow(series, points, is_leading=rank < 2)
            if found_trend and self._is_confirmed(series, found_trend):
                return outgrown(self._gauge, series, found_trend)
        return None

    # Runs that do not end

    def _endless(self) -> Refutation | None:
        gauge, suspects = self._gauge, list[tuple[Input, str | None]]()
        for values in self._bench.within(40_000, self._space.small(100 * self._effort)):
            with suppress(Unusable):
                if gauge.bound(values)[1] > 64:
                    continue
                for luck in gauge.lucks():
                    run = gauge.run(values, 1000, luck)
                    # An endless run with many choices has no probability, so no effect on a mean.
                    is_possible = gauge.claim.kind != "expected" or not run.choices
                    if run.status == "out of fuel" and run.cost > 100 and is_possible:
                        suspects.append((values, luck))
        for values, luck in suspects[: 3 * self._effort]:
            with suppress(Unusable):
                if found := self._does_not_end(values, luck):
                    return found
        return None

    def _does_not_end(self, values: Input, luck: str | None) -> Refutation | None:
        gauge = self._gauge
        bound, run = gauge.bound(values)[1], gauge.run(values, _ENDLESS_RUN, luck)
        if run.ended:
            # Even a tiny input is this dear, so the screening has to allow for it.
            self._screened_run = max(self._screened_run, _SCREENED_RUN + 2 * run.fuel_used)
        if run.status != "out of fuel" or run.cost < 500 + 15 * bound:
            return None
        if run.cost < 1.2 * gauge.run(values, 500, luck).cost:
            return None
        watched = self._bench.run(values, 1000, gauge.chooser(luck), watch=True)
        is_certain = watched.status == "never ends"
        if not is_certain:
            if any(name.startswith(_COMBINATORIAL) for name in self._space.code.externs):
                return None
            scaled = self._scaled_gauge(_TINY, cuts_text=True)
            if scaled.run(values, _ENDLESS_RUN, luck).status != "out of fuel":
                return None
        return endless(gauge, values, luck, run, is_certain)

    # Families that outgrow the bound

    def _screened(self) -> dict[Series, list[Point]]:
        """The series whose counts differ, with their first points, the most suspect first."""
        found: dict[object, tuple[Series, list[Point]]] = {}

        def score(family: Family) -> float | None:
            growth = None
            for luck in self._gauge.lucks():
                series = Series(family, luck)
                if len(points := self._first_points(series)) >= 2:
                    counts = tuple((point.cost, point.bound) for point in points)
                    found.setdefault(counts, (series, points))
                    does_more = points[-1].cost > points[0].cost
                    growth = max(growth or 0, suspicion(points) * does_more)
            return growth

        scores = self._bench.scored_families(score, 250_000 * self._effort, 300 * self._effort)
        self.families_run = len(scores)

        def order(at: int) -> float:
            # Those that grow plainly tie, so that the simplest family among them is reported.
            growth = suspicion(distinct[at][1])
            return -1.6 if at < 2 and growth > 1.05 else -min(growth, 1.6)

        distinct = list(found.values())
        return dict(distinct[at] for at in sorted(range(len(distinct)), key=order))

    def _first_points(self, series: Series) -> list[Point]:
        points: list[Point] = []
        for size in _SCREENED_SIZES:
            point = self._gauge.point(series, size, self._screened_run)
            if point and not point.is_whole and len(points) < 3:
                # The cost rises too fast for doubling, so small steps have to show how fast.
                sizes = (size // 4, size * 3 // 8, size // 2, size * 3 // 4)
                steps = (self._gauge.point(series, n, 2 * self._screened_run) for n in sizes)
                return [step for step in steps if step and step.is_whole]
            if point is None or not point.is_whole:
                break
            points.append(point)
            if 4 * point.fuel > self._screened_run and len(points) > 2:
                break
        return points

    def _follow(self, series: Series, first: list[Point], is_leading: bool) -> Trend | None:
        """Doubles the size while the ratio rises, until the trend is beyond doubt."""
        points = [point for point in first if point.size in _SCREENED_SIZES]
        size = 2 * points[-1].size if points else _SCREENED_SIZES[0]
        # A branch for large inputs only shows past its threshold.
        threshold = max((c for c in self._space.code.integers if c <= 256), default=0)
        while size <= _LARGEST_SIZE:
            if not (is_leading and size <= 4 * threshold) and not _is_rising(points):
                return None
            point = self._next_point(series, points, size)
            if point is None or not point.is_whole:
                break
            points.append(point)
            if (found := trend(points)) and size >= self._enough(found, points):
                return found
            size *= 2
        return trend(self._filled_in(series, points, size) if size <= 64 else points)

    def _next_point(self, series: Series, points: list[Point], size: int) -> Point | None:
        """Does not start a run that, going by the last few, would run out of fuel."""
        fuel = _LONG_RUN * self._effort
        if len(points) > 2 and all(point.fuel for point in points[-3:]):
            first, before, last = points[-3:]
            # One sudden jump, as at a threshold, is not likely to be repeated.
            factor = min(last.fuel / before.fuel, (before.fuel / first.fuel) ** 2)
            pace = math.log(size / last.size, last.size / before.size)
            if last.fuel * factor**pace > 1.2 * fuel:
                return None
        return self._gauge.point(series, size, fuel)

    def _enough(self, found: Trend, points: list[Point]) -> int:
        if found.kind == "logarithm":
            return _PAST_LOGARITHMS
        has_bytes = not self._space.catalog.builtins.isdisjoint(("bytes", "bytearray"))
        return _PAST_BYTES if has_bytes or 50 * points[-1].fuel < _LONG_RUN else _PAST_ALPHABETS

    def _filled_in(self, series: Series, points: list[Point], too_large: int) -> list[Point]:
        """Adds sizes in between, for a cost that rises too fast for many doublings."""
        known, filled = {point.size: point for point in points}, list[Point]()
        for size in (2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 32, 48):
            # The finest steps are only needed where no larger doubling can be run.
            if size < too_large and (size not in (5, 7, 10, 20) or too_large < 2 * size):
                point = known.get(size) or self._next_point(series, filled, size)
                if point is not None and point.is_whole:
                    filled.append(point)
                elif size > max(known, default=0):
                    break
        return filled

    def _is_confirmed(self, series: Series, found: Trend) -> bool:
        """The trend must hold with small constants too, and a slow one at other sizes too."""
        if found.kind == "logarithm":
            ends = [found.points[0].size * 3 // 4, found.points[-1].size * 3 // 4]
            low, high = (self._gauge.point(series, size, _LONG_RUN) for size in ends)
            rise = found.points[-1].ratio - found.points[0].ratio
            if low is None or high is None or high.ratio - low.ratio < rise / 2:
                return False
            # Larger inputs have numbers with more digits, but a number counts as one.
            if self._bench.machine.has_long_numerals and not _recurs(self._terse, series, found):
                return False
        limit = max(found.points[-1].size // 8, 3)
        if found.kind == "logarithm" or self._has_computed_powers():
            limit = min(limit, _TINY)
        code = self._space.code
        if all(abs(c) <= limit for c in code.integers) and not code.floats:
            return True
        return _recurs(self._scaled_gauge(limit, cuts_text=False), series, found)

    @cached_property
    def _terse(self) -> Gauge:
        bench = bench_for(self._bench.program, self._gauge.claim, self._bench.count)
        bench.machine.cut_numerals()
        return Gauge(bench, self._gauge.claim)

    def _has_computed_powers(self) -> bool:
        """Whether a small constant may stand for a large one, as in `1 << bits`."""
        return any(
            isinstance(term, Op)
            and term.name in ("pow", "lshift")
            and not isinstance(term.operands[1], Lit)
            for function in self._space.code.functions
            if function is not self._gauge.claim.statement
            for term in subterms(function.body)
        )

    def _scaled_gauge(self, limit: int, cuts_text: bool) -> Gauge:
        if (limit, cuts_text) not in self._scaled:
            claim, scaled = self._gauge.claim, ScaledDown(self._bench.program, limit, cuts_text)
            entry, statement = scaled.entry(claim.entry), scaled.function(claim.statement)
            changed = replace(claim, entry=entry, statement=statement)
            bench = bench_for(cast(Program, scaled), changed, claim.count)
            self._scaled[limit, cuts_text] = Gauge(bench, changed)
        return self._scaled[limit, cuts_text]


def _recurs(changed: Gauge, series: Series, found: Trend) -> bool:
    """Whether a changed program shows the trend too."""
    points = []
    for real in found.points:
        try:
            point = changed.point(series, real.size, 2 * real.fuel + _SCREENED_RUN)
        except StatementFails:
            return False
        if point is None:
            return False
        points.append(point)
    again = trend(points)
    return again is not None and (again.kind != "logarithm" or found.kind == "logarithm")


def _is_rising(points: list[Point]) -> bool:
    """False once the ratio has clearly stopped growing, or is clearly converging."""
    if len(points) < 4:
        return True
    rises = [b.ratio - a.ratio for a, b in zip(points[-4:], points[-3:], strict=False)]
    if rises[2] > 0:
        return rises[2] > 0.7 * rises[1] or rises[1] > 0.7 * rises[0]
    return suspicion(points) > 1.02
