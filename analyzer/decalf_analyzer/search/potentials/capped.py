"""Small templates for work that is paid for by marking keys, as in a walk over a graph.

The potential is what is left below each cap, plus what waits in the worklists. The full templates
have these terms too, but among so many others that a few samples fit the wrong ones.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.functions import lg, pos
from decalf_analyzer.logic.poly import Poly, Term
from decalf_analyzer.logic.rewrite import Substitution, atoms_in
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.invariants import candidates
from decalf_analyzer.search.potentials.templates import Template
from decalf_analyzer.search.problem import HornProblem, in_scope, varies

if TYPE_CHECKING:
    from decalf_analyzer.search.potentials.synthesis import Potentials

MOST_RATES = 3


def unknowns(potentials: Potentials, group: Sequence[Cut]) -> Iterator[list[Unknown]]:
    """Linear potentials, and then those times whatever one step of the work may cost."""
    problem = potentials.problem
    if not problem.out.caps:
        return
    inside = [cost for cut in group for cost in potentials.costs_in(cut)]
    templates = [Template(problem, cut, inside, ()) for cut in group]
    logarithmic = any(atom.op == "lg" for atom in atoms_in(inside))
    if not logarithmic and not any(_capped(problem, one.own, one.head) for one in templates):
        return
    if logarithmic:
        caps = dict.fromkeys(cap for limits in problem.out.caps.values() for cap in limits)
        rates = [lg(cap + 2) for cap in caps]
    else:
        yield [_unknown(one, [()]) for one in templates]
        rates = [rate for one in templates for rate in (*one.amounts, *one.limits)]
    start = min(cut.predicate.horizon for cut in group)
    steady: list[Term] = [(rate,) for rate in dict.fromkeys(rates) if rate.newest < start]
    if steady:
        # The logarithms are at least 1, so they can stand for constants too.
        scales = steady[:MOST_RATES] + ([] if logarithmic else [()])
        yield [_unknown(one, scales) for one in templates]


def _capped(problem: HornProblem, quantities: Sequence[Poly], cut: Cut) -> list[tuple[Poly, Poly]]:
    """Each quantity that has a cap, with the cap."""
    pairs = ((x, cap) for x in quantities if x.atom for cap in problem.out.caps.get(x.atom, ()))
    return [(x, cap) for x, cap in pairs if in_scope(cap, cut)]


def _unknown(template: Template, scales: Sequence[Term]) -> Unknown:
    """Where only a change matters the cap is left out, since it may be a product."""
    problem, cut, head = template.problem, template.cut, template.head
    running = _capped(problem, template.own, head)
    refunds: list[Poly] = []
    if cut.kind == "loop":
        waiting = [x for x in template.own if x.is_natural and x.atom not in problem.out.caps]
        sums = [form for form in template.unspent if all(form != cap - x for x, cap in running)]
        factors = [*map(pos, [*template.guards, *sums]), *waiting]
        refunds = [x for x, _ in running]
    else:
        factors = [amount for amount in template.amounts if varies(amount, head)]
        outputs = [x for x in candidates.own_quantities(problem, cut) if not in_scope(x, head)]
        if cut.kind == "stops":
            factors += [cap - x for x, cap in running]
        else:
            later = _capped(problem, outputs, cut)
            refunds = [x - y for x, cap in running for y, other in later if cap == other]

    def scaled(terms: Sequence[Term]) -> list[Term]:
        return list(dict.fromkeys((*term, *scale) for scale in scales for term in terms))

    constant: list[Term] = [] if cut.kind == "loop" else [()]
    terms = scaled([*constant, *((factor,) for factor in factors)])
    assert cut.cost is not None
    return Unknown(cut, cut.cost.poly, terms, scaled([(refund,) for refund in refunds]))


def at_most(problem: HornProblem, bound: Poly, cut: Cut) -> Poly:
    """A bound on a call that returns, with a cap in place of each sum that is out of scope."""
    caps = problem.out.caps
    unknown = [atom for atom in bound.atoms() if atom in caps and not in_scope(atom.poly, cut)]
    return Substitution({atom: caps[atom][0] for atom in unknown}).poly(bound)
