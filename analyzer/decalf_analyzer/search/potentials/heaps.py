"""Potentials for walks down a binary tree that is laid out in an array, as a heap is.

A walk from node k costs its height, and the heights of all nodes add up to less than their number.
The usual templates have only differences of logarithms, whose sum they cannot take.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.functions import height, heights, lg, pos
from decalf_analyzer.logic.poly import Atom, Poly, Term
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.potentials import counted
from decalf_analyzer.search.potentials.synthesis import Potentials
from decalf_analyzer.search.potentials.templates import Template
from decalf_analyzer.search.problem import HornProblem, in_scope, varies

MOST_GUARDS = 2


def bound_again(potentials: Potentials) -> bool:
    """Whether any new bound was admitted."""
    problem, before = potentials.problem, len(potentials.problem.potentials)
    for cut, *others in potentials.groups:
        if not others and cut.upper and cut.cost and cut.kind in ("loop", "returns", "stops"):
            inner = list(_heights_inside(potentials, cut))
            if terms := _sums(problem, cut, inner) if inner else _descents(problem, cut):
                unknown = Unknown(cut, cut.cost.poly, list(dict.fromkeys(terms)))
                potentials.fitter.fit([unknown], slack=Fraction(1 if problem.tight else 2))
    return len(problem.potentials) > before


def _descents(problem: HornProblem, cut: Cut) -> list[Term]:
    """For an index that goes on to a child, as long as there is one. It may count from 0 or 1."""
    template, found = Template(problem, cut, (), ()), list[Term]()
    for x in dict.fromkeys(x for x, value in template.successors if _doubles(x.atom, value)):
        guards = [form - 1 for form in template.guards if _doubles(x.atom, -form)]
        for room in guards[:MOST_GUARDS]:
            found += [(height(room + 2 * node, node),) for node in (x + 1, x)]
    return found + [()] * (bool(found) and cut.kind != "loop")


def _doubles(x: Atom | None, poly: Poly) -> bool:
    return x is not None and poly.coefficient(x) == 2


def _heights_inside(potentials: Potentials, cut: Cut) -> Iterator[Atom]:
    """The height at the start of each walk that one turn of a loop makes."""
    problem = potentials.problem
    for clause in problem.repeats(cut) if cut.kind == "loop" else ():
        for holds in potentials.fitter.feeds(clause, clause.head.args[-1]):
            walk = problem.cut_of(holds)
            at = walk.start if walk.kind == "loop" else potentials.fitter.at(holds)
            known = (one for one in problem.potentials if one.cut is walk and walk is not cut)
            inside = atoms_in(at.poly(f) for one in known for term in one.terms for f in term)
            yield from (a for a in inside if a.op == "height" and in_scope(a.poly, cut))


def _sums(problem: HornProblem, cut: Cut, inner: Sequence[Atom]) -> list[Term]:
    """The heights of the nodes that are left, or else the greatest for each turn that is left."""
    left = counted.turns_left(problem, cut) if len(problem.repeats(cut)) == 1 else None
    if left is None:
        return []
    found: list[Term] = [(pos(left),)]
    for size, node in (atom.args for atom in inner):
        if varies(node, cut) and not varies(size, cut):
            found.append((heights(size, node),))
        else:
            found.append((pos(left), pos(lg(cut.start.poly(size) + 1) - 1)))
    return found
