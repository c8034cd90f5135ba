"""Bounds that can be written down with no sampling and no linear program."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.functions import choose, pos
from decalf_analyzer.logic.poly import ZERO, Poly, Term, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in
from decalf_analyzer.logic.summation import sum_below
from decalf_analyzer.search.potentials import capped
from decalf_analyzer.search.problem import HornProblem, Potential, in_scope, varies

if TYPE_CHECKING:
    from decalf_analyzer.search.potentials.synthesis import Potentials


def guesses(potentials: Potentials, cut: Cut) -> Iterator[tuple[Poly, list[Term]]]:
    """Each with the terms that an enclosing loop should expect."""
    problem = potentials.problem
    if cut.kind == "stops":
        # A call that is stopped has usually cost no more than one that returns.
        returns = problem.sibling(cut, "returns")
        for known in problem.potentials:
            if known.cut is returns and known.quantity.atom is returns.cost:
                bound = capped.at_most(problem, known.bound, cut)
                kept = {m: c for m, c in bound.terms.items() if in_scope(Poly({m: 1}), cut)}
                yield Poly(kept), list(known.terms)
                if not problem.tight and any(atom.op == "power" for atom in bound.atoms()):
                    # What it subtracts may hide from the kernel that it is never negative.
                    added = Poly({m: c for m, c in kept.items() if c > 0})
                    yield added * 8, list(known.terms)
    elif all(clause.head.args[-1] in (ZERO, _own_cost(cut)) for clause in problem.into(cut)):
        yield ZERO, []
    elif cut.kind == "loop":
        yield from _summed(potentials, cut)


def by_turns(potentials: Potentials, cut: Cut) -> Poly | None:
    """For an inner loop whose turns an outer one may pay for, as when each pushes on a stack."""
    problem = potentials.problem
    outer = (one for one in problem.cuts if one.kind == "loop" and one is not cut)
    if cut.kind != "loop" or len(problem.repeats(cut)) != 1:
        return None
    if not any(one.predicate.horizon <= cut.predicate.horizon < one.end for one in outer):
        return None
    found = atoms_in(p.bound for p in problem.potentials if p.cut is cut)
    if any(atom.op == "div" and atom.args[1].constant is None for atom in found):
        # No invariant ties the turns to a stride that varies, so they would hide the better bound.
        return None
    each = problem.out.ceiling(problem.repeats(cut)[0].head.args[-1] - _own_cost(cut))
    return None if each is None else cut.predicate.parameters[-2].poly * each


def _own_cost(cut: Cut) -> Poly:
    return cut.predicate.parameters[-1].poly


def turns_left(problem: HornProblem, cut: Cut) -> Poly | None:
    """A form that every turn finds positive and lowers by one."""
    (clause,) = problem.repeats(cut)
    after = cut.predicate.at(clause.head.args)
    for literal in clause.body.conjuncts:
        form = literal.poly
        if literal.op == ">=" and varies(form, cut) and in_scope(form, cut) and form.degree == 1:
            if (form - after.poly(form)).constant == 1:
                return form + 1
    return None


def _summed(potentials: Potentials, cut: Cut) -> Iterator[tuple[Poly, list[Term]]]:
    problem = potentials.problem
    left = turns_left(problem, cut) if len(problem.repeats(cut)) == 1 else None
    if left is None:
        return
    turns = cut.predicate.parameters[-2]
    each = _extreme(potentials, cut, problem.repeats(cut)[0].head.args[-1] - _own_cost(cut))
    if each is None or not in_scope(each, cut):
        return
    if any(varies(atom.poly, cut) and atom is not turns for atom in each.atoms()):
        return
    summed = sum_below(each, turns, turns.poly)
    if summed is not None:
        count = pos(left)
        terms = [
            (
                count,
                *(count if atom is turns else atom.poly for atom in Poly({monomial: 1}).atoms()),
            )
            for monomial in each.terms
        ]
        yield from ((choose(test, summed, ZERO), terms) for test in _earlier_draws(problem, cut))
        yield summed, terms


def _earlier_draws(problem: HornProblem, cut: Cut) -> list[Formula]:
    """Tests of what was drawn before a loop, which may switch off all of its cost."""
    drawn = {draw.outcome for draw in problem.out.draws or ()}
    (clause,) = problem.repeats(cut)
    tests = (one for one in clause.body.literals() if one in problem.out.tests)
    steady = (
        one for one in tests if not varies(one.poly, cut) and one not in clause.body.conjuncts
    )
    return list(dict.fromkeys(one for one in steady if drawn.intersection(one.poly.atoms())))[:2]


def _extreme(potentials: Potentials, cut: Cut, cost: Poly) -> Poly | None:
    """The most that one turn costs. From below, only a cost that is the same on every path."""
    problem, parts = potentials.problem, []
    for monomial, coefficient in cost.terms.items():
        atom = Poly({monomial: 1}).atom
        part: Poly | None = Poly({monomial: 1})
        if atom in problem.out.joined and atom.index >= cut.predicate.horizon:
            choices = [_extreme(potentials, cut, choice) for choice in problem.out.joined[atom]]
            known = [choice for choice in choices if choice is not None]
            if len(known) < len(choices) or not cut.upper or coefficient < 0:
                return None
            if any(not choice.is_natural for choice in known) and any(
                c.constant is None for c in known
            ):
                return None
            monomials = dict.fromkeys(m for choice in known for m in choice.terms)
            part = total(Poly({m: 1}) * max(c.terms.get(m, 0) for c in known) for m in monomials)
        elif atom is not None and not in_scope(atom.poly, cut):
            part = _whole_of(potentials, atom.poly)
        if part is None:
            return None
        parts.append(part * coefficient)
    return total(parts)


def _whole_of(potentials: Potentials, cost: Poly) -> Poly | None:
    """All that an inner counted loop may cost."""
    problem = potentials.problem
    for known in problem.potentials:
        if known.quantity == cost and (found := at_last_turn(problem, known)) is not None:
            return found
    return None


def at_last_turn(problem: HornProblem, known: Potential) -> Poly | None:
    """A counted loop's bound from above, once it has made all its turns."""
    cut = known.cut
    if cut.kind != "loop" or len(problem.repeats(cut)) != 1:
        return None
    left, turns = turns_left(problem, cut), cut.predicate.parameters[-2]
    if left is not None and cut.upper:
        return Substitution({turns: pos(cut.start.poly(left))}).poly(known.bound)
    return ZERO if known.bound == ZERO else None
