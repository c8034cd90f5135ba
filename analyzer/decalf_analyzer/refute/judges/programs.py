"""`returns` and `program`: compares the distributions of two programs on one input.

Runs that were not followed to their end may do anything, so a difference counts only if it is
larger than their probability.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

from decalf.evaluate import Cost, Distribution, Given, Outcome, Yielded, freeze
from decalf_analyzer.refute.bench import Unusable, is_random
from decalf_analyzer.refute.diverging import Fate, fate
from decalf_analyzer.refute.inputs.callbacks import gives_nothing, named_program
from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.judges.judge import Finding, Judge, ratio
from decalf_analyzer.refute.luck import replay
from decalf_analyzer.refute.words import (
    amount,
    brief,
    chance,
    exception_name,
    figure,
    luck_clause,
    plain,
    table,
)
from decalf_analyzer.results import Refutation, Witness

_WATCHED_FUEL = 2000
_RANDOM_FUEL = 6000
_MOST_WATCHED = 12
_MOST_ROWS = 8


class Tail(NamedTuple):
    """The runs that cost `cost` or more, and have `outcome` unless that is None."""

    outcome: Outcome | None
    cost: Cost = 0

    def least(self, found: Distribution) -> Fraction:
        ended = (
            m for (c, o), m in found.ended.items() if c >= self.cost and self.outcome in (o, None)
        )
        spent = (m for c, m in found.unfinished.items() if c >= self.cost and not self.outcome)
        return _total(ended) + _total(spent)

    def most(self, found: Distribution) -> Fraction:
        open_ = (m for c, m in found.unfinished.items() if c < self.cost or self.outcome)
        return self.least(found) + _total(open_)


def _total(masses: Iterable[Fraction]) -> Fraction:
    return sum(masses, Fraction(0))


def _as_lists(found: Distribution) -> Distribution:
    """A generator is run to its end, so it agrees with any sequence of the same items."""
    renamed, examples = {}, {}
    for outcome, value in found.examples.items():
        if isinstance(value, list | tuple | range):
            value = value.items if isinstance(value, Yielded) else list(value)
            renamed[outcome] = Outcome(outcome.status, freeze(value))
        examples[renamed.get(outcome, outcome)] = value
    ended: dict[tuple[Cost, Outcome], Fraction] = defaultdict(Fraction)
    for (cost, outcome), mass in found.ended.items():
        ended[cost, renamed.get(outcome, outcome)] += mass
    return replace(found, ended=dict(ended), examples=examples)


class ProgramJudge(Judge):
    _watched = 0
    _is_random = False

    @cached_property
    def _compares_results(self) -> bool:
        other = named_program(self.bench.program, self.claim.statement)
        if self.claim.kind == "returns" or gives_nothing(self.claim.entry.function):
            return True
        return not gives_nothing(other)

    def assess(self, values: Input, fuel: int) -> Finding:
        bench = self.bench
        bench.admit(values)
        fuel = min(fuel, _RANDOM_FUEL) if self._is_random else fuel
        mine = bench.distribution(values, fuel)
        theirs = bench.distribution(values, fuel, Given(self.claim.statement))
        self._is_random = self._is_random or is_random(mine) or is_random(theirs)
        self.note(mine.obstacle)
        self.note(theirs.obstacle)
        if any(map(self.is_misguessed, (*mine.examples.values(), *theirs.examples.values()))):
            raise Unusable
        if any(isinstance(v, Yielded) for d in (mine, theirs) for v in d.examples.values()):
            mine, theirs = _as_lists(mine), _as_lists(theirs)
        pair = Pair(self, values, mine, theirs)
        if self._compares_results:
            for outcome in (*mine.examples, *theirs.examples):
                tail = Tail(outcome)
                if tail.least(mine) > tail.most(theirs) or tail.least(theirs) > tail.most(mine):
                    return Finding(1, partial(pair.results_differ, tail))
                if len(mine.examples) + len(theirs.examples) > 200:
                    break
            if found := self._never_ends(values, mine, theirs):
                return Finding(1, lambda: found)
        if self.claim.kind == "returns":
            return Finding(mine.fuel_used)
        tails = [Tail(None, cost) for cost in (*(c for c, _ in mine.ended), *mine.unfinished)]
        if self._compares_results:
            tails += [Tail(outcome, cost) for cost, outcome in mine.ended]
        for dearer in list(dict.fromkeys(tails))[:200]:
            if dearer.least(mine) > dearer.most(theirs):
                return Finding(1, partial(pair.costs_more, dearer))
        return Finding(ratio(mine.mean, theirs.mean))

    def _never_ends(
        self, values: Input, mine: Distribution, theirs: Distribution
    ) -> Refutation | None:
        """Looks again at a run that ran out of fuel, for a state that repeats."""
        run = mine.obstacle
        if run is None or run.status != "out of fuel" or self._watched == _MOST_WATCHED:
            return None
        # `returns` says that the function ends. `program` says so only where the other one does.
        if self.claim.kind == "program" and theirs.unfinished:
            return None
        self._watched += 1
        call = self.bench.spell(values)
        found = self._fate(values)
        does_return = any(outcome.status == "returned" for outcome in theirs.examples)
        if found == "never ends" or (found and does_return):
            reason = "the test that would stop it is never met"
            return Refutation(f"{brief(call)} {found}: {reason}", Witness(call), span=run.span)
        run = self.bench.run(values, _WATCHED_FUEL, replay(run.choices), watch=True)
        if run.status != "never ends" or not run.has_probability:
            return None
        supposing = self.bench.supposing(values, run.suppositions)
        return Refutation(
            f"{brief(call)} never ends{luck_clause(run)}{supposing}: its state repeats",
            Witness(call, choices=tuple(choice.value for choice in run.choices)),
            span=run.span,
        )

    def _fate(self, values: Input) -> Fate | None:
        entry = self.claim.entry
        if entry.target is not None or self.bench.space.is_constructor:
            return None
        return fate(self.bench.program, entry.function, self.bench.build(values).values)


class Pair:
    """Puts a difference between two distributions into words."""

    def __init__(
        self, judge: Judge, values: Input, mine: Distribution, theirs: Distribution
    ) -> None:
        self._bench = judge.bench
        self._mine, self._theirs = mine, theirs
        self._values = values
        self._other = f"`{judge.claim.text}`"
        self._examples = {**theirs.examples, **mine.examples}
        self._is_certain = not (is_random(mine) or is_random(theirs))

    def _does(self, outcome: Outcome) -> str:
        value = self._examples[outcome]
        if outcome.status == "raised":
            return f"raises {exception_name(value)}"
        return f"gives {self._bench.show(value)}"

    def _refutation(
        self, text: str, details: Iterable[str] = (), costs: tuple[Cost, Cost] | None = None
    ) -> Refutation:
        call = self._bench.spell(self._values)
        supposing = self._bench.supposing(self._values, self._mine.suppositions)
        witness = Witness(call, plain(costs[0]), plain(costs[1])) if costs else Witness(call)
        return Refutation(f"{brief(call)} {text}{supposing}", witness, details=tuple(details))

    def _chance(self, tail: Tail, found: Distribution, is_greater: bool) -> str:
        least, most = tail.least(found), tail.most(found)
        if least == most:
            return chance(least)
        return f"at least {chance(least)}" if is_greater else f"at most {chance(most)}"

    def _contrast(self, event: str, tail: Tail, label: str, rows: dict[str, Tail]) -> Refutation:
        is_greater = tail.least(self._mine) > tail.most(self._theirs)
        text = (
            f"{event} with probability {self._chance(tail, self._mine, is_greater)}, but for "
            f"{self._other} the probability is {self._chance(tail, self._theirs, not is_greater)}"
        )
        at = list(rows.values()).index(tail)
        shown = list(rows.items())[max(0, at - _MOST_ROWS // 2) :][:_MOST_ROWS]
        cells = [
            (
                name,
                *(chance(row.least(d)) for d in (self._mine, self._theirs)),
                "<-" * (row == tail),
            )
            for name, row in shown
        ]
        lines = table((label, self._bench.entry.name, brief(self._other), ""), cells)
        return self._refutation(text, (line.rstrip() for line in lines))

    def results_differ(self, tail: Tail) -> Refutation:
        assert tail.outcome is not None
        if self._is_certain:
            (mine,), (theirs,) = self._mine.examples, self._theirs.examples
            return self._refutation(f"{self._does(mine)}, but {self._other} {self._does(theirs)}")
        rows = {self._does(outcome): Tail(outcome) for outcome in self._examples}
        rows[self._does(tail.outcome)] = tail
        return self._contrast(self._does(tail.outcome), tail, "outcome", rows)

    def costs_more(self, tail: Tail) -> Refutation:
        count = self._bench.count
        if self._is_certain:
            mine, theirs = self._mine.mean, self._theirs.mean
            text = f"costs {'at least ' * bool(self._mine.unfinished)}{amount(mine, count)}"
            return self._refutation(
                f"{text}, but {self._other} costs {figure(theirs)}", costs=(mine, theirs)
            )
        costs = {tail.cost, *(cost for d in (self._mine, self._theirs) for cost, _ in d.ended)}
        rows = {f"{figure(cost)} or more": Tail(tail.outcome, cost) for cost in sorted(costs)}
        event = f"costs {amount(tail.cost, count)} or more"
        if tail.outcome:
            event = f"{self._does(tail.outcome)} and {event}"
        return self._contrast(event, tail, "cost", rows)
