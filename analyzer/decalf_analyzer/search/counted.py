"""Bounds that can be written down with no sampling and no linear program."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.functions import choose, pos
from decalf_analyzer.logic.poly import ZERO, Poly, lift, total
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.logic.summation import sum_below
from decalf_analyzer.search import capped
from decalf_analyzer.search.board import Board, in_scope, varies
from decalf_analyzer.search.templates import Term
from decalf_analyzer.sizes.output import Cut

if TYPE_CHECKING:
    from decalf_analyzer.search.potentials import Potentials


def guesses(potentials: Potentials, cut: Cut) -> Iterator[tuple[Poly, list[Term]]]:
    """Each with the terms that an enclosing loop should expect."""
    board = potentials.board
    if cut.kind == "stops":
        # A call that is stopped has usually cost no more than one that returns.
        returns = board.sibling(cut, "returns")
        for known in board.potentials:
            if known.cut is returns and known.quantity.atom is returns.cost:
                bound = capped.at_most(board, known.bound, cut)
                kept = {m: c for m, c in bound.terms.items() if in_scope(Poly({m: 1}), cut)}
                yield Poly(kept), list(known.terms)
    elif all(clause.head.args[-1] in (ZERO, _own_cost(cut)) for clause in board.into(cut)):
        yield ZERO, []
    elif cut.kind == "loop":
        yield from _summed(potentials, cut)


def by_turns(potentials: Potentials, cut: Cut) -> Poly | None:
    """For an inner loop whose turns an outer one may pay for, as when each pushes on a stack."""
    board = potentials.board
    outer = (one for one in board.cuts if one.kind == "loop" and one is not cut)
    if cut.kind != "loop" or len(board.repeats(cut)) != 1:
        return None
    if not any(one.predicate.horizon <= cut.predicate.horizon < one.end for one in outer):
        return None
    found = atoms_in(p.bound for p in board.potentials if p.cut is cut)
    if any(atom.op == "div" and atom.args[1].constant is None for atom in found):
        # No invariant ties the turns to a stride that varies, so they would hide the better bound.
        return None
    each = board.out.ceiling(board.repeats(cut)[0].head.args[-1] - _own_cost(cut))
    return None if each is None else cut.predicate.parameters[-2].poly * each


def _own_cost(cut: Cut) -> Poly:
    return cut.predicate.parameters[-1].poly


def turns_left(board: Board, cut: Cut) -> Poly | None:
    """A form that every turn finds positive and lowers by one."""
    (clause,) = board.repeats(cut)
    after = cut.predicate.at(clause.head.args)
    for literal in clause.body.conjuncts:
        form = literal.poly
        if literal.op == ">=" and varies(form, cut) and in_scope(form, cut) and form.degree == 1:
            if (form - after.poly(form)).constant == 1:
                return form + 1
    return None


def _summed(potentials: Potentials, cut: Cut) -> Iterator[tuple[Poly, list[Term]]]:
    board = potentials.board
    left = turns_left(board, cut) if len(board.repeats(cut)) == 1 else None
    if left is None:
        return
    turns = cut.predicate.parameters[-2]
    each = _extreme(potentials, cut, board.repeats(cut)[0].head.args[-1] - _own_cost(cut))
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
        yield from ((choose(test, summed, ZERO), terms) for test in _earlier_draws(board, cut))
        yield summed, terms


def _earlier_draws(board: Board, cut: Cut) -> list[Formula]:
    """Tests of what was drawn before a loop, which may switch off all of its cost."""
    drawn = {draw.outcome for draw in board.out.draws or ()}
    (clause,) = board.repeats(cut)
    tests = (one for one in clause.body.literals() if one in board.out.tests)
    steady = (
        one for one in tests if not varies(one.poly, cut) and one not in clause.body.conjuncts
    )
    return list(dict.fromkeys(one for one in steady if drawn.intersection(one.poly.atoms())))[:2]


def _extreme(potentials: Potentials, cut: Cut, cost: Poly) -> Poly | None:
    """The most that one turn costs. From below, only a cost that is the same on every path."""
    board, parts = potentials.board, []
    for monomial, coefficient in cost.terms.items():
        atom = Poly({monomial: 1}).atom
        part: Poly | None = Poly({monomial: 1})
        if atom in board.out.joined and atom.index >= cut.predicate.horizon:
            choices = [_extreme(potentials, cut, choice) for choice in board.out.joined[atom]]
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
            part = _whole_of(potentials, cut, atom.poly)
        if part is None:
            return None
        parts.append(part * coefficient)
    return total(parts)


def _whole_of(potentials: Potentials, cut: Cut, cost: Poly) -> Poly | None:
    """All that an inner counted loop may cost."""
    board = potentials.board
    for known in board.potentials:
        inner = known.cut
        if known.quantity == cost and inner.kind == "loop" and len(board.repeats(inner)) == 1:
            left, turns = turns_left(board, inner), inner.predicate.parameters[-2]
            if left is not None and cut.upper:
                count = pos(inner.predicate.at(inner.initial).poly(left))
                args = tuple(count if p is turns else p.poly for p in inner.predicate.parameters)
                return inner.predicate.at(args).poly(known.bound)
            if known.bound == ZERO:
                return lift(0)
    return None
