"""Decides whether one formula implies another."""

from __future__ import annotations

from dataclasses import dataclass

from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula
from decalf_analyzer.logic.model import Model

LINEAR_LIMIT = 2_000_000
# Z3's default tactic for products uses clocks, so each attempt names its own.
ATTEMPTS = (
    ("(then simplify propagate-values solve-eqs (with simplify :som true) smt)", 150_000),
    ("(with smt :random_seed 1)", 300_000),
)


@dataclass(frozen=True)
class Doubt:
    """An implication that was not shown, with a point where it may fail if one was found."""

    model: Model | None


def doubt(solver: Solver, premise: Formula, conclusion: Formula) -> Doubt | None:
    """None only if `premise` implies `conclusion`."""
    if premise is FALSE or conclusion is TRUE:
        return None
    failure = premise & ~conclusion
    with solver.query() as query:
        query.add(failure)
        answer, rough = query.model(LINEAR_LIMIT)
    if answer == "unsat":
        return None
    hint = rough if answer == "sat" else None
    if query.has_products and not (hint and hint.holds(failure) and hint.is_coherent()):
        with solver.query(products=True) as query:
            query.add(failure)
            for tactic, limit in ATTEMPTS:
                answer, model = query.model(limit, tactic=tactic)
                if answer != "unknown":
                    return None if answer == "unsat" else Doubt(model)
    return Doubt(hint)
