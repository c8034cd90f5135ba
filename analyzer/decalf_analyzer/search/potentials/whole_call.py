"""The last step: from the bounds of the parts to a bound on the whole call."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations_with_replacement

from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.functions import BUILDERS, lg, pos
from decalf_analyzer.logic.poly import Atom, Poly, Term
from decalf_analyzer.logic.rewrite import atoms_in, leaves_in, polys_in
from decalf_analyzer.search.potentials import counted
from decalf_analyzer.search.potentials.synthesis import Potentials
from decalf_analyzer.search.problem import Potential, varies

MOST_SIZES, MOST_PARTS = 7, 24


def by_totals(potentials: Potentials, limit: Poly) -> bool:
    """For many loops in a row, bounds the whole from just the most that each loop may cost.

    Their invariants have case splits, in which the solver would get lost.
    """
    problem, whole = potentials.problem, potentials.whole
    parts, using = potentials.needs(whole), []
    if len(parts) <= MOST_PARTS or not all(cut.upper for cut in parts):
        return False
    known = {one.cut: one for one in problem.potentials if one.quantity.atom is one.cut.cost}
    for one in (known[cut] for cut in parts if cut in known):
        most = counted.at_last_turn(problem, one)
        if most is None and one.cut.kind == "loop":
            terms = one.bound.terms.items()
            most = Poly({m: c for m, c in terms if not varies(Poly({m: 1}), one.cut)})
        layer = {one.cut.predicate: le(one.quantity, one.bound if most is None else most)}
        refused = problem.admit(layer, [one.layer])
        using.append(one.layer if refused else len(problem.checker.layers) - 1)
    amount = whole.predicate.parameters[0].poly
    if problem.checker.admit({whole.predicate: le(amount, limit)}, using):
        return False
    problem.potentials.append(Potential(whole, amount, limit, (), len(problem.checker.layers) - 1))
    return True


def terms_by_level(potentials: Potentials, can_spell: Callable[[Poly], bool]) -> list[list[Term]]:
    """Templates over the parameters, in the forms that a person would write."""
    problem, whole = potentials.problem, potentials.whole
    amounts = potentials.costs_in(whole)
    direct = [one for amount in amounts for one in problem.lift(amount, whole)]
    tests = [
        p
        for c in problem.into(whole)
        for one in c.body.literals()
        if problem.is_about_sizes(one)
        for p in polys_in(one)
    ]
    related = [
        p
        for cut in problem.cuts
        for p in (*problem.inequalities.get(cut, ()), *problem.equalities.get(cut, ()))
    ]
    related += [f for p in problem.potentials for term in p.terms for f in term]
    leaves = [
        a
        for polys in (direct, related, tests)
        for a in leaves_in(polys)
        if can_spell(a.poly) and _is_number(a, potentials)
    ]
    sizes = [pos(a.poly) for a in dict.fromkeys(leaves) if a.natural or a in problem.relevant][
        :MOST_SIZES
    ]
    inside = atoms_in([*amounts, *direct, *related, *tests], inside_applications=False)
    sizes += [
        a.poly
        for a in atoms_in(direct)
        if a.op == "pos" and can_spell(a.poly) and len(leaves_in([a.poly])) > 1
    ][:3]
    sizes += [
        pos(-a.poly) for a in dict.fromkeys(leaves) if not a.natural and a in problem.relevant
    ][:2]
    sizes = list(dict.fromkeys(sizes))
    ops = {atom.op for atom in inside}
    slow = [lg(size) for size in sizes if not size.has_real] if ops & {"lg", "quotients"} else []
    slow += [BUILDERS["isqrt"](size) for size in sizes] if "isqrt" in ops else []
    fast = [
        a.poly for a in atoms_in(direct) if a.op in ("power", "factorial") and can_spell(a.poly)
    ]
    levels: list[list[Term]] = []
    found: list[Term] = [(), *((one,) for one in slow)]
    for count in (1, 2, 3, 4):
        products = list(combinations_with_replacement(sizes, count))[:150]
        found = [*found, *products]
        found += [(size, pos(size - 1)) for size in sizes[:3]] if count == 2 else []
        levels.append(found)
        found = found + [(*product, one) for product in products[:20] for one in slow]
        found += combinations_with_replacement(slow, 2) if count == 1 else ()
    if fast:
        levels.append(levels[1] + [(one, *rest) for one in fast for rest in levels[0]])
    return levels


def _is_number(atom: Atom, potentials: Potentials) -> bool:
    return atom.natural or atom.poly in potentials.problem.out.integers
