"""Drops candidates until those that are left are inductive (Houdini)."""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.behaviour.theory.solver import SequenceSolver
from decalf_analyzer.kernel.checker import Layer, interpret, meaning
from decalf_analyzer.kernel.entail import countermodel
from decalf_analyzer.logic.clauses import Clause, Predicate, System
from decalf_analyzer.logic.formula import Formula, all_of
from decalf_analyzer.logic.rewrite import atoms_in, polys_in

Candidates = dict[Predicate, list[Formula]]


def prune(
    system: System, solver: SequenceSolver, known: Sequence[Layer], candidates: Candidates
) -> Candidates:
    left = {predicate: list(found) for predicate, found in candidates.items()}
    rules = [clause for clause in system.clauses if clause.head.predicate in left]
    waiting = sorted(rules, key=lambda clause: len(clause.premises))
    while waiting:
        clause = waiting.pop(0)
        predicate = clause.head.predicate
        assert predicate is not None
        if doubtful := _doubtful(solver, clause, [*known, as_layer(left)], left[predicate]):
            left[predicate] = [found for found in left[predicate] if found not in doubtful]
            users = (r for r in rules if any(p.predicate is predicate for p in r.premises))
            waiting = [clause, *waiting]
            waiting += [rule for rule in users if rule not in waiting]
    return {predicate: found for predicate, found in left.items() if found}


def as_layer(candidates: Candidates) -> Layer:
    return {predicate: all_of(found) for predicate, found in candidates.items()}


def _doubtful(
    solver: SequenceSolver, clause: Clause, layers: Sequence[Layer], found: list[Formula]
) -> list[Formula]:
    """Some candidates that the clause may break, and none only if it keeps them all."""
    predicate = clause.head.predicate
    assert predicate is not None
    body = interpret(clause.body, layers)
    failure = countermodel(solver, body, meaning(clause.head, layers[-1:]))
    if failure is None or len(found) == 1:
        return found if failure else []
    put = predicate.at(clause.head.args)
    after = {candidate: put.formula(candidate) for candidate in found}
    if failure.model:
        # The model may have a product wrong, so it convicts only what has none.
        holds = failure.model.holds
        linear = (candidate for candidate in found if _is_linear(after[candidate]))
        if broken := [one for one in linear if holds(solver.point_out(~after[one]))]:
            return broken
    return [one for one in found if countermodel(solver, body, after[one])] or found[-1:]


def _is_linear(formula: Formula) -> bool:
    polys = polys_in(formula)
    inner = (arg for atom in atoms_in(polys) for arg in atom.args)
    return all(poly.degree <= 1 for poly in (*polys, *inner))
