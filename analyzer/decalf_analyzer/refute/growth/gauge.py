"""Measures cost and bound together, for an `O(...)` claim."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from statistics import stdev
from typing import NamedTuple

from decalf.core.program import Claim
from decalf.evaluate import Run
from decalf_analyzer.refute.bench import Bench, Unusable
from decalf_analyzer.refute.growth.rewriting import with_sizes_from_one
from decalf_analyzer.refute.growth.trends import Point
from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.inputs.space import Family
from decalf_analyzer.refute.judges.judge import BoundJudge, Finding, ratio
from decalf_analyzer.refute.luck import Luck, fair, stubborn
from decalf_analyzer.refute.words import Number, plain

_SAMPLES = 8
_LUCKS = stubborn(float("inf"))


class Series(NamedTuple):
    """A family of inputs, and the way in which its random choices go."""

    family: Family
    luck: str | None = None


class Gauge(BoundJudge):
    """No one input breaks such a claim, so as a judge it only says how near each comes."""

    def __init__(self, bench: Bench, claim: Claim) -> None:
        super().__init__(bench, claim)
        self._statement = with_sizes_from_one(claim.statement)
        self.is_random = False

    def bound(self, values: Input) -> tuple[Number, Number]:
        """Integers are sizes too. As that may also lower a bound, the greater reading is taken."""
        call = self.bench.admit(values)
        raised = {n: 1 for n, v in self.bench.named(call).items() if type(v) is int and v < 1}
        run = self.bench.statement(self._statement, call, raised)
        if run.status == "raised" and (raised or isinstance(run.value, TypeError)):
            run = self.bench.statement(self.claim.statement, call)
            if run.status == "returned":
                raise Unusable
        low, high = self.number(run, values)
        if raised and (run := self.bench.statement(self._statement, call)).status == "returned":
            high = max(high, self.number(run, values)[1])
        return max(low, 1), max(high, 1)

    def assess(self, values: Input, fuel: int) -> Finding:
        bound = self.bound(values)[1]
        return Finding(ratio(self.run(values, fuel, None).cost, bound))

    def lucks(self) -> Iterator[str | None]:
        """The ways of choosing that are worth trying, going by the runs so far."""
        yield None
        if self.is_random and self.claim.kind != "expected":
            yield from _LUCKS

    def chooser(self, luck: str | None) -> Luck:
        return _LUCKS[luck] if luck else fair(0)

    def run(self, values: Input, fuel: int, luck: str | None, lines: bool = False) -> Run:
        run = self.bench.run(values, fuel, self.chooser(luck), lines=lines)
        self.is_random = self.is_random or bool(run.choices)
        self.note(run)
        return run

    def point(self, series: Series, size: int, fuel: int) -> Point | None:
        """None if the family has no allowed member of that size, or its run gets stuck."""
        values = series.family.at(size)
        with suppress(Unusable):
            if values is not None:
                return self._point(values, size, fuel, series.luck)
        return None

    def _point(self, values: Input, size: int, fuel: int, luck: str | None) -> Point:
        bound = self.bound(values)[1]
        is_mean, share = self.claim.kind == "expected", max(fuel // _SAMPLES, 2500)
        runs = [self.run(values, share if is_mean and self.is_random else fuel, luck)]
        if is_mean and runs[0].choices:
            if not runs[0].has_probability:
                raise Unusable
            seeds = range(1, _SAMPLES if runs[0].ended else 1)
            runs += [self.bench.run(values, share, fair(seed)) for seed in seeds]
        if any(run.status == "stuck" for run in runs):
            raise Unusable
        costs = [run.cost for run in runs]
        noise = stdev(map(plain, costs)) / len(costs) ** 0.5 if len(costs) > 1 else 0
        is_whole, used = all(run.ended for run in runs), sum(run.fuel_used for run in runs)
        return Point(size, values, Fraction(sum(costs), len(costs)), bound, is_whole, used, noise)
