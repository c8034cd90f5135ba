"""`at_most`, `at_least` and `exactly`: one run is enough to break them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice

from decalf.core.terms import Span
from decalf.evaluate import Run
from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.judges.judge import BoundJudge, Finding, ceiling, ratio
from decalf_analyzer.refute.luck import Luck, deviations, fair, replay, stubborn
from decalf_analyzer.refute.words import (
    Number,
    amount,
    brief,
    exception_name,
    figure,
    luck_clause,
    plain,
)
from decalf_analyzer.results import Refutation, Witness

# How much longer a run may go on, past the bound, so that its whole cost can be reported.
_FUEL_TO_FINISH = 5000


class CostJudge(BoundJudge):
    def assess(self, values: Input, fuel: int) -> Finding:
        low, high = self.bound(values)
        kind = self.claim.kind
        limit = None if kind == "at_least" else ceiling(high)

        def breaks(run: Run) -> bool:
            if kind != "at_least" and run.cost > high:
                return True
            return kind != "at_most" and run.status == "returned" and run.cost < low

        def nearness(run: Run) -> float:
            if kind == "at_most":
                return ratio(run.cost, high)
            if kind == "exactly":
                # Short of a breach every run is exact, so favour those that do the most.
                return plain(run.cost)
            return ratio(low, run.cost) if run.status == "returned" else 0

        run = unluckiest(
            lambda luck: self.bench.run(values, fuel, luck, ceiling=limit),
            lambda run: (breaks(run), nearness(run)),
            self.tries,
            patience=100 + 4 * min(high, fuel),
        )
        self.note(run)
        if not breaks(run):
            return Finding(nearness(run))
        return Finding(nearness(run), lambda: self._refutation(values, run, low, high))

    def _refutation(self, values: Input, run: Run, low: Number, high: Number) -> Refutation:
        run = self._finished(values, run)
        call, is_over = self.bench.spell(values), run.cost > high
        cost, bound = amount(run.cost, self.claim.count), high if is_over else low
        against = f"{'more' if is_over else 'less'} than the bound of {figure(bound)}"
        match run.status:
            case "returned":
                outcome = f"costs {cost}, {against}"
            case "raised":
                outcome = f"costs {cost}, {against}, and raises {exception_name(run.value)}"
            case "stuck":
                outcome = f"costs at least {cost}, {against}"
            case _:
                outcome = f"has already cost {cost}, {against}, and is still running"
        conditions = luck_clause(run) + self.bench.supposing(values, run.suppositions)
        choices = tuple(choice.value for choice in run.choices)
        return Refutation(
            f"{brief(call)} {outcome}{',' * bool(run.choices)}{conditions}",
            Witness(call, plain(run.cost), plain(bound), choices),
            span=dearest_line(run) if is_over else None,
        )

    def _finished(self, values: Input, run: Run) -> Run:
        """The same run with its cost by line, and followed to its end if that is near."""
        fuel = 2 * run.fuel_used + _FUEL_TO_FINISH
        endings: list[Luck | None] = [None, fair(0)] if run.choices else [None]
        for then in endings:
            whole = self.bench.run(values, fuel, replay(run.choices, then), lines=True)
            if whole.ended or whole.status == "stuck":
                return whole
        run.lines = whole.lines
        return run


def unluckiest(
    run_with: Callable[[Luck], Run],
    rank: Callable[[Run], tuple[bool, Number]],
    tries: int,
    patience: Number,
) -> Run:
    """The run of the highest rank that is found. It stops at one whose rank starts with True."""
    lucks: list[Luck] = [*stubborn(float(patience)).values(), *map(fair, range(tries // 4))]
    first, *others = lucks
    best = run_with(first)
    if not best.choices:
        return best
    for luck in others:
        if not rank(best)[0]:
            best = max(best, run_with(luck), key=rank)
    left, start = tries - 1 - len(others), None
    while left > 0 and best is not start and not rank(best)[0]:
        start = best
        for luck in islice(deviations(start.choices), left):
            left -= 1
            best = max(best, run_with(luck), key=rank)
            if best is not start:
                break
    return best


def dearest_line(run: Run) -> Span | None:
    lines = run.lines or {}
    return max(lines, key=lines.__getitem__, default=None)
