"""Bounds numbers that feed one another, as in `a, b = b, a + b`, by a norm of them all.

A linear map multiplies the sum of their magnitudes by at most its largest column sum.
"""

from __future__ import annotations

import logging
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import ceil

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.formula import all_of, le
from decalf_analyzer.logic.functions import absolute, power
from decalf_analyzer.logic.poly import Poly, lift, total
from decalf_analyzer.search.invariants import candidates
from decalf_analyzer.search.problem import HornProblem, Potential, varies

MOST_NUMBERS = 5
log = logging.getLogger(__name__)


def bound(problem: HornProblem, cut: Cut, quantity: Poly) -> bool:
    """Whether the kernel admits a bound on `quantity`, and on all that flows into it."""
    values = _successors(problem, cut, quantity) if cut.kind == "loop" else None
    if values is None or _is_triangular(values):
        return False
    # What is added from outside counts as one more number, which stays as it is.
    added = (m for own in values.values() for value in own for m in value.terms)
    steady = [one for m in dict.fromkeys(added) if not varies(one := Poly({m: 1}), cut)]

    def column(x: Poly) -> int:
        rows = (max(_share(x, value) for value in own) for own in values.values())
        return ceil(sum(rows)) + (x in steady)

    factor = max(map(column, [*values, *steady]))
    norm = total(map(absolute, [*values, *steady]))
    first, grown = cut.start.poly(norm), power(lift(factor), cut.predicate.parameters[-2].poly)
    log.debug("norm: %s, by %s", norm, factor)
    if problem.admit({cut.predicate: le(norm, first * grown)}):
        return False
    each = all_of(le(sign * x, first * grown) for x in values for sign in (1, -1))
    if problem.admit({cut.predicate: each}, [len(problem.checker.layers) - 1], basic=True):
        return False
    layer = problem.basic[-1]
    problem.potentials += [
        Potential(cut, x, first * grown, ((first, grown),), layer) for x in values
    ]
    return True


def _share(x: Poly, value: Poly) -> Fraction:
    (monomial,) = x.terms
    return abs(Fraction(value.terms.get(monomial, 0)))


def _is_triangular(values: dict[Poly, list[Poly]]) -> bool:
    """Whether none is doubled or flows back into itself, so that all grow as polynomials do."""
    sources = {x: {Poly({m: 1}) for v in own for m in v.terms} - {x} for x, own in values.items()}
    try:
        TopologicalSorter(sources).prepare()
    except CycleError:
        return False
    return all(_share(x, value) <= 1 for x, own in values.items() for value in own)


def _successors(problem: HornProblem, cut: Cut, quantity: Poly) -> dict[Poly, list[Poly]] | None:
    """The next values of it and of all that flows into it. None unless they are linear."""
    own, waiting = candidates.own_quantities(problem, cut), [quantity]
    found: dict[Poly, list[Poly]] = {}
    while waiting:
        x = waiting.pop()
        if x not in own or len(found) == MOST_NUMBERS:
            return None
        after = (cut.predicate.at(clause.head.args).poly(x) for clause in problem.repeats(cut))
        found[x] = [v for one in after for v in problem.choices(one, cut.predicate.horizon)]
        parts = dict.fromkeys(Poly({m: 1}) for value in found[x] for m in value.terms)
        waiting += [p for p in parts if varies(p, cut) and p not in found and p not in waiting]
    return found if all(found.values()) else None
