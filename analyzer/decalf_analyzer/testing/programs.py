"""Compares the runs of two programs on one call, for `returns=` and `program=`.

Runs that were not visited count in the claim's favour, so a failure is certain.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction

from decalf.meter import CannotMeasure
from decalf.meter.exact import Exact
from decalf.meter.values import freeze
from decalf_analyzer.testing.callables import gives_nothing
from decalf_analyzer.testing.calls import Arguments
from decalf_analyzer.testing.findings import Broken, Untestable
from decalf_analyzer.testing.trials import LAST_CHANCE, Runner, Trial

_RUNS = 256


class _Runs:
    """The runs of one program that ended, by what a caller can tell of them."""

    def __init__(self, trials: Iterable[Trial], *, costs_only: bool) -> None:
        self.trials = list(trials)
        self.by_outcome: dict[Hashable, list[Trial]] = {}
        for trial in self.trials:
            if trial.run.status != "stopped":
                key = None if costs_only else _outcome(trial)
                self.by_outcome.setdefault(key, []).append(trial)
        # Freezing settles a stored draw, which can make a run inexact, so this comes after.
        self.exact = not any(trial.script.inexact for trial in self.trials)
        self.unvisited = 1 - sum(self.mass(key) for key in self.by_outcome) if self.exact else 1

    def mass(self, outcome: Hashable, cost: Exact = 0) -> Fraction:
        """The probability of an outcome at this cost or more, as far as it was seen."""
        trials = self.by_outcome.get(outcome, ())
        return sum((t.script.probability for t in trials if t.run.cost >= cost), Fraction(0))

    def outweighs(self, other: _Runs, outcome: Hashable, cost: Exact = 0) -> bool:
        most = other.mass(outcome, cost) + other.unvisited
        return (
            self.mass(outcome, cost) > most if self.exact else most == 0 < self.mass(outcome, cost)
        )

    def chance(self, outcome: Hashable, cost: Exact = 0) -> str:
        mass = self.mass(outcome, cost)
        if not self.exact:
            return "more than 0"
        if self.unvisited == 0:
            return str(mass)
        return f"between {float(mass):.4g} and {float(mass + self.unvisited):.4g}"


def check_program(runner: Runner, arguments: Arguments) -> None:
    claim = runner.claim
    with_cost = claim.kind == "program"
    costs_only = with_cost and gives_nothing(claim.statement) and not gives_nothing(claim.function)
    ours = _Runs(runner.trials(arguments, _RUNS), costs_only=costs_only)
    theirs = _Runs(runner.trials(arguments, _RUNS, program=claim.statement), costs_only=costs_only)
    call = runner.calls.show(arguments)
    certain = (
        len(ours.trials) == len(theirs.trials) == 1 and ours.unvisited == theirs.unvisited == 0
    )
    if (
        not costs_only
        and not ours.by_outcome
        and theirs.by_outcome
        and runner.never_ends(arguments)
    ):
        raise Broken(
            f"{call} does not end within {LAST_CHANCE:,} steps and the recursion limit\n"
            f"the other program {_ending(next(iter(theirs.by_outcome.values()))[0])}"
        )
    for one, other in ((ours, theirs), (theirs, ours)):
        for outcome, [trial, *_] in one.by_outcome.items():
            if not one.outweighs(other, outcome):
                continue
            if certain:
                mine, its = _ending(ours.trials[0]), _ending(theirs.trials[0])
                raise Broken(f"{call} {mine}\nthe other program {its}")
            raise Broken(
                f"{call} {_ending(trial)} with probability {ours.chance(outcome)}\n"
                f"for the other program it is {theirs.chance(outcome)}"
            )
    for outcome, trials in ours.by_outcome.items() if with_cost else ():
        for cost in sorted({trial.run.cost for trial in trials}, reverse=True):
            if not ours.outweighs(theirs, outcome, cost):
                continue
            if certain:
                raise Broken(
                    f"{call} costs {cost}\nthe other program costs {theirs.trials[0].run.cost}"
                )
            ending = "" if costs_only else f"{_ending(trials[0])} and "
            raise Broken(
                f"{call} {ending}costs {cost} or more "
                f"with probability {ours.chance(outcome, cost)}\n"
                f"for the other program it is {theirs.chance(outcome, cost)}"
            )
    if with_cost and theirs.unvisited == 0:
        dearest = max(trial.run.cost for trial in theirs.trials)
        for trial in ours.trials:
            if trial.run.cost > dearest:
                raise Broken(
                    f"{call}{trial.chance} had cost {trial.run.cost} when it was stopped\n"
                    f"the other program never costs more than {dearest}"
                )


def _outcome(trial: Trial) -> Hashable:
    status, value, _ = trial.run
    raised: type = type(value)
    try:
        return raised if status == "raised" else (freeze(value),)
    except CannotMeasure as reason:
        raise Untestable(str(reason)) from None


def _ending(trial: Trial) -> str:
    status, value, _ = trial.run
    return f"raises {type(value).__name__}" if status == "raised" else f"gives {value!r}"
