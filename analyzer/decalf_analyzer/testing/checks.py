"""Holds one call against a claim. Each check raises `Broken`, or finds nothing wrong."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from inspect import signature
from types import SimpleNamespace

from decalf.meter.exact import Exact
from decalf_analyzer.testing.callables import Watched
from decalf_analyzer.testing.calls import Arguments
from decalf_analyzer.testing.findings import Broken
from decalf_analyzer.testing.programs import check_program
from decalf_analyzer.testing.trials import Runner, Trial

_RUNS = 16
_RUNS_FOR_A_MEAN = 64
_MOST_SAMPLES = 1_000
# A true claim about a mean fails by bad luck with at most one over this probability.
_EVIDENCE = 1e9
_STAKE = 0.75


def _runs_and_bound(
    runner: Runner, arguments: Arguments, most: int, *, stop_at_bound: bool
) -> tuple[list[Trial], Exact]:
    watched = runner.watched(arguments)
    if any(isinstance(value, Watched) for value in watched.values()):
        # `cost(f)` is known only once `f` has been called.
        trials = list(runner.trials(watched, most))
        return trials, runner.bound(watched, arguments)
    bound = runner.bound(arguments, arguments)
    # Well past the bound, so that the message can mostly give the whole cost.
    ceiling = 2 * bound + 1000 if stop_at_bound else math.inf
    return list(runner.trials(arguments, most, ceiling=ceiling)), bound


def check_cost(runner: Runner, arguments: Arguments) -> None:
    kind = runner.claim.kind
    trials, bound = _runs_and_bound(runner, arguments, _RUNS, stop_at_bound=kind != "at_least")
    for trial in trials:
        status, _, cost = trial.run
        over = kind != "at_least" and cost > bound
        under = kind != "at_most" and status == "returned" and cost < bound
        if over or under:
            spent = (
                f"had cost {cost} when it was stopped" if status == "stopped" else f"costs {cost}"
            )
            raise Broken(
                f"{runner.calls.show(arguments)}{trial.chance} {spent}, and the bound is {bound}"
            )


def check_mean(runner: Runner, arguments: Arguments) -> None:
    trials, bound = _runs_and_bound(runner, arguments, _RUNS_FOR_A_MEAN, stop_at_bound=False)
    if not any(trial.script.inexact for trial in trials):
        ended = [trial for trial in trials if trial.run.status != "stopped"]
        complete = sum(trial.script.probability for trial in ended) == 1
        least = sum((trial.script.probability * trial.run.cost for trial in trials), Fraction(0))
        if least > bound:
            mean = least if complete else f"at least {math.floor(least * 10_000) / 10_000:g}"
            call = runner.calls.show(arguments)
            raise Broken(f"the mean cost of {call} is {mean}, and the bound is {bound}")
        if complete:
            return
    _sample_mean(runner, arguments, bound)


def _sample_mean(runner: Runner, arguments: Arguments, bound: Exact) -> None:
    """Bets that each run beats the bound. By Ville's inequality, a fair game seldom pays much."""
    wealth, total = 1.0, 0.0
    for seed in range(1, _MOST_SAMPLES + 1):
        run = runner.trial(arguments, runner.sample(seed)).run
        total += run.cost
        wealth *= 1 - _STAKE + _STAKE * (run.cost / bound if bound else math.inf if run.cost else 0)
        if wealth > _EVIDENCE:
            raise Broken(
                f"{runner.calls.show(arguments)} costs {total / seed:.6g} on average over {seed} "
                f"sampled runs, and the bound is {float(bound):.6g}\n"
                f"if the claim held, the chance of such runs would be under {1 / _EVIDENCE:.0e}"
            )
        if wealth < 0.5 or run.status == "stopped":
            return


def check_ensures(runner: Runner, arguments: Arguments) -> None:
    for trial in runner.trials(arguments, _RUNS):
        if trial.run.status == "returned":
            result, after = trial.run.value, SimpleNamespace(**trial.after)
            if not runner.statement(arguments, arguments, result=result, after=after):
                reads_after = "after" in signature(runner.claim.statement).parameters
                left = [f"{n} = {v!r}" for n, v in trial.after.items() if reads_after]
                raise Broken(
                    f"{runner.calls.show(arguments)}{trial.chance} gives {result!r}"
                    + (f", and leaves {', '.join(left)}" if left else "")
                )


CHECKS: dict[str, Callable[[Runner, Arguments], None]] = {
    "at_most": check_cost,
    "at_least": check_cost,
    "exactly": check_cost,
    "expected": check_mean,
    "returns": check_program,
    "program": check_program,
    "ensures": check_ensures,
}
