"""Bounds on sizes that grow faster than any linear invariant can say, such as a list of pairs."""

from __future__ import annotations

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import polys_in
from decalf_analyzer.search.fitting.fitter import Fitter
from decalf_analyzer.search.fitting.unknowns import Unknown, slowest_first
from decalf_analyzer.search.invariants import candidates
from decalf_analyzer.search.potentials import norms
from decalf_analyzer.search.potentials.templates import LEVELS, Template
from decalf_analyzer.search.problem import HornProblem, in_scope, varies

MOST_QUANTITIES = 8


def bound_sizes(problem: HornProblem) -> bool:
    """Whether any new bound was admitted."""
    fitter, before = Fitter(problem), len(problem.potentials)
    wanted = [(cut, x) for cut in problem.cuts for x in _unbounded(problem, cut)]
    for cut, quantity in wanted[:MOST_QUANTITIES]:
        if not any(
            one.cut is cut and one.quantity == quantity for one in problem.potentials[before:]
        ):
            _bound(fitter, cut, quantity)
    return len(problem.potentials) > before


def _bound(fitter: Fitter, cut: Cut, quantity: Poly) -> bool:
    problem = fitter.problem
    template = Template(problem, cut, _increments(problem, cut, quantity), ())

    def by_template(level: int) -> bool:
        terms = [term for term in template.terms(level) if quantity not in term]
        return any(map(fitter.fit, slowest_first([Unknown(cut, quantity, terms)], level)))

    # A norm is quick to find. The templates are closer, and know how lengths grow.
    early = not problem.tight and not quantity.is_natural
    return (
        by_template(LEVELS[0])
        or (early and norms.bound(problem, cut, quantity))
        or any(map(by_template, LEVELS[1:]))
        or (not early and norms.bound(problem, cut, quantity))
    )


def _unbounded(problem: HornProblem, cut: Cut) -> list[Poly]:
    """The quantities that something depends on, and that the invariants may bound too loosely."""
    if cut.kind not in ("loop", "returns") or cut in problem.unreachable:
        return []
    own, used = candidates.own_quantities(problem, cut), _used_after(problem, cut)
    if cut.kind == "returns":
        inputs = {x for x in own if in_scope(x, problem.sibling(cut, "entry"))}
        settled = _settled(problem, cut, inputs, halves=False)
        return [x for x in own if x not in settled and (x.is_natural or x.atom in used)]
    turns, halves = cut.predicate.parameters[-2], Template(problem, cut, (), ()).halves
    inner = [
        c
        for c in problem.cuts
        if c.kind == "loop" and cut.predicate.horizon < c.predicate.horizon < cut.end
    ]
    slow = halves or any(Template(problem, loop, (), ()).halves for loop in inner)
    settled = _settled(problem, cut, {turns.poly}, halves=slow)
    found = [x for x in own if x not in settled and (x.atom in used or x in cut.features)]
    # What grows by one at each turn, such as a list of digits, may be only a logarithm.
    in_step = [set(e.atoms()) for e in problem.equalities.get(cut, ()) if turns in e.atoms()]
    sizes = {x.atom for x in own if x.is_natural and x.atom is not turns}
    return [turns.poly] * (halves and any(atoms & sizes for atoms in in_step)) + found


def _settled(problem: HornProblem, cut: Cut, known: set[Poly], *, halves: bool) -> set[Poly]:
    """`known`, and what the invariants bound by those."""
    equalities = [sign * row for row in problem.equalities.get(cut, ()) for sign in (1, -1)]
    start = cut.predicate.at(cut.initial) if cut.kind == "loop" else None
    rows = []
    for row in [*equalities, *problem.inequalities.get(cut, ())]:
        above, below = (
            [Poly({m: 1}) for m, c in row.terms.items() if m and c * s > 0] for s in (1, -1)
        )
        below = [one for one in below if varies(one, cut)]
        falls = start is not None and len(below) == 1 and row == start.poly(below[0]) - below[0]
        # A limit from outside says little of what shares it, or of what may be a logarithm.
        loose = (halves or len(below) > 1) and not all(varies(one, cut) for one in above)
        if falls or row in equalities or not loose:
            rows.append(([one for one in above if varies(one, cut)], below))
    found = set(known)
    for _ in rows:
        found.update(one for above, below in rows if found.issuperset(above) for one in below)
    return found


def _used_after(problem: HornProblem, cut: Cut) -> set[Atom]:
    """The atoms on which a cost, another loop or a claim depends. Its own tests are not that."""
    polys = [amount for amount, _ in problem.out.charges]
    polys += [poly for other in problem.cuts if other is not cut for poly in other.initial]
    polys += [
        one.poly
        for one in problem.out.tests
        if one.newest >= cut.end and problem.is_about_sizes(one)
    ]
    polys += [poly for goal in problem.into(None) for poly in polys_in(goal.head)]
    polys += [
        arg
        for clause in problem.clauses
        if clause not in problem.into(cut)
        for arg in clause.head.args
    ]
    return set(problem.sources(polys))


def _increments(problem: HornProblem, cut: Cut, quantity: Poly) -> list[Poly]:
    found = []
    for clause in problem.into(cut):
        value = cut.predicate.at(clause.head.args).poly(quantity)
        found += [atom.poly for atom in problem.sources([value]) if atom.poly != quantity]
        inner = {problem.cut_of(holds) for holds in clause.premises}
        found += [f for p in problem.potentials if p.cut in inner for term in p.terms for f in term]
    return found
