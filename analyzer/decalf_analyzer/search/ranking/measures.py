"""Tries each kind of ranking function on a loop, the plainest first."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import factorial

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.formula import Formula, all_of, ge, le
from decalf_analyzer.logic.functions import choose, pos
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, product, total
from decalf_analyzer.logic.rewrite import leaves_in
from decalf_analyzer.search import vocabulary
from decalf_analyzer.search.invariants import candidates
from decalf_analyzer.search.problem import HornProblem, in_scope, varies
from decalf_analyzer.search.ranking import races, transitions
from decalf_analyzer.search.ranking.farkas import Functions
from decalf_analyzer.search.ranking.transitions import Transition

MOST_FEATURES, MOST_PHASES, MOST_SPLITS = 10, 4, 4
# What one entry of a linear program counts for against the solver's allowance.
ENTRY_WORK = 10
log = logging.getLogger(__name__)


def of_loop(problem: HornProblem, cut: Cut) -> Iterator[list[Poly]]:
    """Sets of forms. In each, every turn finds one positive and lowers it, and raises none before
    that one."""
    if left := races.turns_left(problem, cut):
        yield [left]
    plain = _features(problem, cut)
    if len(plain) > MOST_FEATURES:
        return
    for test in (None, *_splits(problem, cut, plain)):
        features = [*plain, *(choose(test, one, ZERO) for one in plain)] if test else plain
        paths = transitions.of_loop(problem, cut, features)
        if not paths:
            if test is None:
                return
            continue
        ranker = _Ranker(problem, features, paths)
        if forms := ranker.lexicographic():
            log.debug("lexicographic: %s", forms)
            yield [form + 1 for form in forms]
        elif phases := ranker.multiphase():
            log.debug("multiphase: %s", phases)
            if left := _admit_turns_left(problem, cut, phases):
                yield [left]


def _features(problem: HornProblem, cut: Cut) -> list[Poly]:
    """1, what the loop changes, and the steady numbers that it tests or adds."""
    turns = cut.predicate.parameters[-2].poly
    own = [x for x in candidates.own_quantities(problem, cut) if x != turns and not x.has_real]
    repeats = problem.repeats(cut)
    used = [test.poly for test in problem.tests(cut, repeats)]
    used += [cut.predicate.at(clause.head.args).poly(x) for clause in repeats for x in own]
    leaves = leaves_in(atom.poly for atom in problem.sources(used))
    steady = [a for a in leaves if not (varies(a.poly, cut) or a.real or vocabulary.is_tag(a))]
    counts = [turns] if turns.atom in leaves else []
    return [ONE, *own, *counts, *(atom.poly for atom in steady)]


def _splits(problem: HornProblem, cut: Cut, features: Sequence[Poly]) -> list[Formula]:
    """The loop's own branches, the two sides of a `!=`, and then which of two numbers is larger."""
    repeats, found = problem.repeats(cut), list[Formula]()
    for test in problem.tests(cut, repeats):
        if in_scope(test.poly, cut) and test.poly.degree == 1:
            if not all(test in clause.body.conjuncts for clause in repeats):
                found += [test] * (~test not in found)
            elif test.op == "!=":
                found += [ge(test.poly, 0), ge(test.poly, 1)]
    moving = [x for x in features if varies(x, cut)]
    found += [ge(x, y) for x, y in combinations(moving, 2)] if len(moving) == 2 else []
    return list(dict.fromkeys(found))[:MOST_SPLITS]


class _Ranker:
    def __init__(
        self, problem: HornProblem, features: Sequence[Poly], paths: Sequence[Transition]
    ) -> None:
        self._solver = problem.solver
        self._features = features
        self._paths = paths

    def _solve(self, functions: Functions) -> list[Poly] | None:
        self._solver.spend(ENTRY_WORK * functions.size)
        return functions.solve()

    def lexicographic(self) -> list[Poly] | None:
        """Each form ranks some paths and is raised by no other, apart from those already ranked."""
        left, forms = list(self._paths), list[Poly]()
        while left:
            choices = [left, *([path] for path in left)] if len(left) > 1 else [left]
            for ranked in choices:
                if found := self._ranking(ranked, left):
                    break
            else:
                return None
            forms += found
            left = [path for path in left if path not in ranked]
        # Of forms that differ by a constant, the greatest does for all.
        greatest = {form - form.offset: form for form in sorted(forms, key=lambda f: f.offset)}
        return list(greatest.values())

    def _ranking(
        self, ranked: Sequence[Transition], among: Sequence[Transition]
    ) -> list[Poly] | None:
        functions = Functions(self._features, 1)
        for path in among:
            functions.require(path.rows, [(0, _fall(path))], int(path in ranked))
        for path in ranked:
            functions.require(path.rows, [(0, path.before)], 0)
        return self._solve(functions)

    def multiphase(self) -> list[Poly] | None:
        """The first form falls at every turn, and each other rises by less than the one before it.
        The loop goes on only while the last is not negative."""
        # Whatever has fewer phases has this many too, and most loops that get here have none.
        most = self._nested(MOST_PHASES)
        fewer = (self._nested(count) for count in range(2, MOST_PHASES))
        return most and next(filter(None, fewer), most)

    def _nested(self, count: int) -> list[Poly] | None:
        functions = Functions(self._features, count)
        for path in self._paths:
            for at in range(count):
                earlier = [(at - 1, path.before)] if at else []
                functions.require(path.rows, [(at, _fall(path)), *earlier], 1)
            functions.require(path.rows, [(count - 1, path.before)], 0)
        return self._solve(functions)


def _fall(path: Transition) -> list[Poly]:
    return [before - after for before, after in zip(path.before, path.after, strict=True)]


def _admit_turns_left(problem: HornProblem, cut: Cut, phases: Sequence[Poly]) -> Poly | None:
    """Has the kernel admit a linear limit on the turns, and gives what is left of it.

    If no form starts above m, the k-th is at most the sum over j <= k of
    `m * comb(turns, j - 1) - comb(turns, j)`, which is negative after `k * (m + 1)` turns.
    """
    turns = cut.predicate.parameters[-2].poly
    most = total(pos(cut.start.poly(form)) for form in phases)

    def comb(k: int) -> Poly:
        return product(turns - at for at in range(k)) * Fraction(1, factorial(k))

    limits = [most * comb(j) - comb(j + 1) for j in range(len(phases))]
    sums = all_of(le(form, total(limits[:k])) for k, form in enumerate(phases, 1))
    left = (most + 1) * len(phases) - turns
    return left if problem.admit_turns_left(cut, sums, left) else None
