"""One turn of a loop, as a union of polyhedra over the values before and after it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.kernel.checker import meaning
from decalf_analyzer.kernel.entail import LINEAR_LIMIT
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import Formula, all_of
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.logic.rewrite import prune, replace_holds
from decalf_analyzer.search.problem import HornProblem
from decalf_analyzer.search.sampling.polyhedron import Piece

MOST_PATHS = 16
# A row with a larger one is a limit on machine integers, and would only upset the simplex method.
LARGEST_CONSTANT = 10**7
# What one path counts for against the solver's allowance.
WORK = 10_000


class Transition(NamedTuple):
    """Where no row is negative, a turn may take some features from `before` to `after`."""

    rows: list[Poly]
    before: list[Poly]
    after: list[Poly]


def of_loop(problem: HornProblem, cut: Cut, features: Sequence[Poly]) -> list[Transition] | None:
    """None if there are too many."""
    found: list[Transition] = []
    for clause in problem.repeats(cut):
        after = list(map(cut.predicate.at(clause.head.args).poly, features))
        watched = [*features, *after]
        body = prune(_convex_body(problem, clause), watched, problem.out.definitions)
        with problem.solver.query() as query:
            query.add(body)
            for poly in watched:
                query.poly(poly)
            while (solved := query.model(LINEAR_LIMIT))[0] != "unsat":
                if solved[0] != "sat" or len(found) == MOST_PATHS:
                    return None
                problem.solver.spend(WORK)
                piece = Piece(body, solved[1], watched, ())
                values = list(map(piece.expression, watched))
                rows = [row for row, _ in piece.rows if row.height <= LARGEST_CONSTANT]
                found.append(Transition(rows, values[: len(after)], values[len(after) :]))
                query.add(~all_of(piece.relations))
    return found


def _convex_body(problem: HornProblem, clause: Clause) -> Formula:
    """Leaves out the invariants that are disjunctions, each of which would double the paths."""
    layers = [problem.checker.layers[at] for at in problem.basic]

    def convex(holds: Formula) -> Formula:
        known = meaning(holds, layers)
        return all_of(part for part in known.conjuncts if part.op != "or" or not part.parts)

    return replace_holds(clause.body, convex)
