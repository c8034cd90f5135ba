"""Compares the costs of two random programs as distributions, by coupling their trials.

A trial is a few draws, and a credit that depends on their outcomes alone. Suppose that, for every
run of our program and every run of theirs,

- our cost less our credits is at most their cost less their credits, and
- in each class of trials we make no more than they do, and none of our credits there is likelier
  than any of theirs to reach any level.

Then the trials can be paired in order, so that our cost is never above theirs.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from decalf_analyzer.kernel.averages import Average, NoClosedForm
from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import Formula, ge, le
from decalf_analyzer.logic.functions import choose, indicator, pos
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly
from decalf_analyzer.logic.rewrite import atoms_in


@dataclass(frozen=True, eq=False)
class Trial:
    """It starts whenever its first draw is made. The credit is that of the first case to hold."""

    draws: tuple[Draw, ...]
    cases: tuple[tuple[Formula, Poly], ...]

    def _by_case(self, values: Sequence[Poly]) -> Poly:
        result = ZERO
        for (event, _), value in zip(self.cases[::-1], values[::-1], strict=True):
            result = choose(event, value, result)
        return result

    @property
    def levels(self) -> list[Poly]:
        return [pos(amount) for _, amount in self.cases]

    @property
    def credit(self) -> Poly:
        return self._by_case(self.levels)

    def reaches(self, level: Poly) -> Poly:
        """1 where the credit is at least `level`, which is positive."""
        return self._by_case([indicator(ge(own, level)) for own in self.levels])


@dataclass(frozen=True)
class Coupling:
    """One class of trials: each of ours is paired with the next unused one of theirs."""

    ours: tuple[Trial, ...]
    theirs: tuple[Trial, ...]


def is_below(checker: Checker, ours: Trial, theirs: Trial) -> bool:
    """Whether, on each input where our trial is made, theirs is as likely to reach each level."""
    first = ours.draws[0]

    def holds(formula: Formula) -> bool:
        # Only what is said of the parameters alone is true of the other program's runs too.
        return formula.newest < 0 and not checker.check(Clause(first.path, formula, first.span))

    def chance(trial: Trial, level: Poly) -> Poly:
        found = trial.reaches(level)
        for draw in reversed(trial.draws):
            average = Average(draw, holds)
            found = average.of(found)
            if average.conditions or draw.size.newest >= 0:
                raise NoClosedForm
        return found

    try:
        return all(level.newest < 0 for level in (*ours.levels, *theirs.levels)) and all(
            level == ZERO or holds(le(level, 0) | le(chance(ours, level), chance(theirs, level)))
            for level in dict.fromkeys(ours.levels)
        )
    except NoClosedForm:
        return False


def payments(
    checker: Checker, classes: Sequence[Coupling], scopes: Sequence[range], start: int
) -> list[dict[Atom, Poly]] | None:
    """The payments under which our cost must never exceed theirs. None if a coupling is not valid.

    The first are paid on top of the real cost, and each of the others in place of it. `scopes` has
    the symbols of each loop and recursion, and ours are those from `start` on.
    """
    trials = [trial for one in classes for trial in (*one.ours, *one.theirs)]
    draws = [draw for trial in trials for draw in trial.draws]
    if len(set(draws)) < len(draws) or not checker.system.draws.issuperset(draws):
        return None
    if not all(_is_one_stretch(one, scopes) for one in trials):
        return None
    for one in classes:
        for side, is_ours in ((one.ours, True), (one.theirs, False)):
            if any((d.outcome.index >= start) != is_ours for t in side for d in t.draws):
                return None
        if not all(is_below(checker, ours, theirs) for ours in one.ours for theirs in one.theirs):
            return None
    found = [{trial.draws[0].payment: -trial.credit for trial in trials}]
    for one in classes:
        found.append({trial.draws[0].payment: ONE for trial in (*one.ours, *one.theirs)})
    return found


def _is_one_stretch(trial: Trial, scopes: Sequence[range]) -> bool:
    """Whether its draws are in order, each made at most once in a trial, and all that it reads."""
    indices = [draw.outcome.index for draw in trial.draws]
    together = all(len({index in scope for index in indices}) == 1 for scope in scopes)
    symbols = {atom.index for atom in atoms_in([trial.credit]) if atom.op == "symbol"}
    return together and indices == sorted(indices) and symbols <= set(indices)
