"""How one run of the interpreter is to be made."""

from __future__ import annotations

from dataclasses import dataclass

from decalf.core.terms import Global
from decalf_analyzer.absint.seams.policy import STRICT, Policy


@dataclass(frozen=True)
class Options:
    count: str
    # Whether runs that raise or never end matter, as they do for a bound from above.
    upper: bool = True
    # Whether to follow index errors and what containers hold, which is slower and seldom needed.
    rich: bool = False
    policy: Policy = STRICT
    # Whether `infer`'s calculator will read the output. It needs to know where each size came
    # from, and does with fewer passes and paths.
    calculating: bool = False
    # Whether a solver will read the clauses. If not, disjunctions are left out of them.
    for_solver: bool = True
    # The class of the first argument, in place of the one that is declared.
    receiver: Global | None = None
    # Whether to list the draws. Each adds to the cost a payment, which may be negative.
    fair: bool = False
    # Whether to describe what passes between the function and its caller.
    for_a_summary: bool = False
    # How many terms a pass may run.
    fuel: int = 60_000
    # How many all the passes may run together, if that is limited too.
    all_fuel: int | None = None
