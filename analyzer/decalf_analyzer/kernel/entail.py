"""Decides whether one formula implies another."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from decalf_analyzer.kernel.products import Path, lemmas_against
from decalf_analyzer.kernel.smt import Answer, Query, Solver
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, all_of, ge
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import Poly, atom_at, total

LINEAR_LIMIT = 800_000
# The simplex method is slow on a sum of more terms than this, such as the costs of many loops.
LONG_SUM = 12
MOST_ROUNDS, MOST_LEMMAS = 24, 1_200
# What the lemmas count for against the allowance.
PATH_WORK, LEMMA_WORK = 500, 500
# Z3's default tactic for products uses clocks, so this one is spelt out.
NONLINEAR_TACTIC = (
    "(then simplify propagate-values solve-eqs (with simplify :som true)"
    " (with smt :arith.solver 6))"
)
NONLINEAR_LIMIT = 80_000


@dataclass(frozen=True)
class Countermodel:
    """For an implication that was not shown. It may be spurious, or have no values at all."""

    model: Model | None


def countermodel(
    solver: Solver,
    premise: Formula,
    conclusion: Formula,
    hopeless: Callable[[Model], bool] | None = None,
) -> Countermodel | None:
    """None only if `premise` implies `conclusion`.

    `hopeless` may look at the models of a long check, and call it off.
    """
    if premise is FALSE or conclusion is TRUE:
        return None
    if conclusion.op == ">=" and len(conclusion.poly.terms) > LONG_SUM:
        rest = without_limited(conclusion.poly, premise)
        if len(rest.terms) <= LONG_SUM:
            older = all_of(part for part in premise.conjuncts if part.newest <= rest.newest)
            if countermodel(solver, older, ge(rest, 0)) is None:
                return None
    failure = premise & ~conclusion
    with solver.query() as query:
        query.relaxed = True
        query.add(failure)
        answer, hint = _with_product_lemmas(query, failure, hopeless)
    if answer == "unknown" and query.has_products:
        with solver.query(products=True) as query:
            query.add(failure)
            answer, model = query.model(NONLINEAR_LIMIT, tactic=NONLINEAR_TACTIC)
        hint = model if answer == "sat" else hint
    return None if answer == "unsat" else Countermodel(hint)


def without_limited(poly: Poly, premise: Formula) -> Poly:
    """Something that is no more than `poly`: each symbol that it subtracts is put at its limit.

    That is Farkas' lemma, since it takes away multiples of what the premise says is not negative.
    """
    wanted, multiples = poly.terms, dict[int, Poly]()
    for row in (part.poly for part in premise.conjuncts if part.op == ">="):
        own, share = row.terms.get((row.newest,), 0), wanted.get((row.newest,), 0)
        if own < 0 and share < 0:
            multiples[row.newest] = row * (1 if share == own else Fraction(share) / own)
    return poly - total(multiples.values())


def _with_product_lemmas(
    query: Query, failure: Formula, hopeless: Callable[[Model], bool] | None
) -> tuple[Answer, Model | None]:
    """Stays linear, so that the work is bounded. `sat` only if there is no use in going on."""
    seen: set[Formula] = set()
    hint, degree, original = None, 2, list(query.asserted)
    for attempt in range(MOST_ROUNDS):
        answer, values = query.values(LINEAR_LIMIT)
        if answer != "sat":
            return answer, hint
        hint = Model({atom_at(m[0]): value for m, value in values.items() if len(m) == 1})
        if not query.has_products or (hint.holds(failure) and hint.is_coherent()):
            return answer, hint
        if hopeless and attempt in (1, 4, 9) and hopeless(hint):
            return answer, hint
        path = Path(original, values)
        query.solver.spend(PATH_WORK * len(values))
        while not (new := [one for one in lemmas_against(path, degree) if one[1] not in seen]):
            degree += 1
            if degree > path.degree:
                return "unknown", hint
        query.solver.spend(LEMMA_WORK * len(new))
        seen.update(lemma for _, lemma in new)
        if len(seen) > MOST_LEMMAS:
            break
        for law, lemma in new:
            if query.solver.offers(law):
                query.add(lemma)
    return "unknown", hint
