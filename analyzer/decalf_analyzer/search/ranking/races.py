"""Limits a loop in which two numbers grow geometrically, until the smaller catches up.

If the larger grows by a factor of at most f, and the smaller by f + 1 or more, then by Bernoulli's
inequality their ratio is divided by at least `1 + turns / f`. That gives a linear limit. The real
number of turns is logarithmic, which the kernel's lemmas cannot show.
"""

from __future__ import annotations

from collections.abc import Iterator

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.formula import eq, ge, le
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import Number, Poly
from decalf_analyzer.search.problem import HornProblem, in_scope, varies


def turns_left(problem: HornProblem, cut: Cut) -> Poly | None:
    turns = cut.predicate.parameters[-2].poly
    for small, large, factor in _races(problem, cut):
        first = pos(cut.start.poly(large))
        unstarted = eq(turns, 0) & le(large, first)
        ratio = unstarted | ge(factor * first * small, large * (turns + factor))
        if problem.admit_turns_left(cut, ratio, left := factor * first + 1 - turns):
            return left
    return None


def _races(problem: HornProblem, cut: Cut) -> Iterator[tuple[Poly, Poly, Number]]:
    """The two sides of a test that every turn passes, and the factor by which the larger grows."""
    repeats = problem.repeats(cut)
    for test in problem.tests(cut, repeats):
        if test.op != ">=" or not in_scope(test.poly, cut):
            continue
        moving = {m: c for m, c in test.poly.terms.items() if varies(Poly({m: 1}), cut)}
        large = Poly({m: c for m, c in moving.items() if c > 0})
        small = large - Poly(moving)
        if large.terms and small.terms and all(test in one.body.conjuncts for one in repeats):
            factors = _factors(problem, cut, large)
            if factors and 1 <= max(factors) <= min(_factors(problem, cut, small), default=0) - 1:
                yield small, large, max(factors)


def _factors(problem: HornProblem, cut: Cut, poly: Poly) -> list[Number]:
    """What its first term is multiplied by, on each way through a turn."""
    monomial = next(iter(poly.terms))
    after = (
        cut.predicate.at(one.head.args).poly(Poly({monomial: 1})) for one in problem.repeats(cut)
    )
    values = (value for one in after for value in problem.choices(one, cut.predicate.horizon))
    return [value.terms.get(monomial, 0) for value in values]
