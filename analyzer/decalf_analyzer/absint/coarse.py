"""Forgets which way each branch went, where that changes the cost by a constant at most.

The solver's work grows steeply with a long run of branches, whose tests seldom matter to a bound.
Only premises are weakened, so what is proved of the coarse clauses is true of the real ones.
"""

from __future__ import annotations

from dataclasses import replace

from decalf_analyzer.absint.driver import Abstraction
from decalf_analyzer.logic.formula import TRUE, Formula, all_of, any_of

# Up to this many such branches, the exact clauses are quick enough.
MOST_EXACT = 6


def coarsened(exact: Abstraction) -> Abstraction | None:
    """None if there is too little to forget."""
    out = exact.out
    if len(out.minor_branches) <= MOST_EXACT:
        return None

    def weaken(formula: Formula) -> Formula:
        if formula.op not in ("and", "or"):
            return formula
        if formula in out.minor_branches:
            return TRUE
        return (all_of if formula.op == "and" else any_of)(map(weaken, formula.parts))

    return replace(
        exact,
        out=replace(
            out,
            clauses=[replace(clause, body=weaken(clause.body)) for clause in out.clauses],
            obstacles=[one._replace(path=weaken(one.path)) for one in out.obstacles],
        ),
        returns=[one._replace(path=weaken(one.path)) for one in exact.returns],
        stops=[one._replace(path=weaken(one.path)) for one in exact.stops],
    )
