"""Answers the questions of an abstraction. These are guesses, and nothing here is trusted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import ceil

from decalf.core.terms import Span
from decalf_analyzer.absint.driver import Abstraction
from decalf_analyzer.absint.state.advice import Answers
from decalf_analyzer.absint.state.output import Choice, Ending, Limit
from decalf_analyzer.kernel.entail import Countermodel, countermodel
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import Formula, any_of, le
from decalf_analyzer.logic.poly import ZERO, Poly
from decalf_analyzer.logic.rewrite import polys_in
from decalf_analyzer.prove.attempt import Attempt
from decalf_analyzer.prove.goals.goal import Goal

# A limit is a form over the parameters, plus a constant in this range.
LOWEST_OFFSET, HIGHEST_OFFSET = -3, 10**6
MOST_FORMS, MOST_RAISES = 12, 12


class Advisor:
    def __init__(self, allowance: int, span: Span) -> None:
        self._allowance = allowance
        self._span = span
        # Whether an answer may have changed the cost that the abstraction charges.
        self.changed_cost = False

    def __call__(self, abstraction: Abstraction) -> Answers:
        """Answers some of the questions, with None for those that have no answer."""
        questions, solver = abstraction.out.questions, Solver(self._allowance)
        if questions.limits or questions.choices:
            return _Invariants(abstraction, solver, self._span).answers()
        key, endings = next(iter(questions.costs.items()))
        bound = self._cost(abstraction, endings, solver)
        self.changed_cost |= bound is not None
        return {key: None if bound is None else (bound,)}

    def _cost(
        self, abstraction: Abstraction, endings: Sequence[Ending], solver: Solver
    ) -> Poly | None:
        attempt = Attempt(Goal(abstraction, endings, solver, self._span))
        return attempt.least_bound() if attempt.prepare() and attempt.bound_parts() else None


class _Invariants:
    def __init__(self, abstraction: Abstraction, solver: Solver, span: Span) -> None:
        self._questions = questions = abstraction.out.questions
        self._span = span
        # As goals, they tell the search which quantities it is to find invariants for.
        goals = [
            Clause(case.path, le(case.amount, 0), span)
            for cases in questions.limits.values()
            for case in cases
        ]
        goals += [
            Clause(case.path, case.alternatives[0], span)
            for cases in questions.choices.values()
            for case in cases
        ]
        attempt = Attempt(Goal(abstraction, [], solver, span, conditions=goals))
        self._ready = attempt.prepare()
        self._problem = attempt.problem

    def answers(self) -> Answers:
        found: Answers = {}
        for key, choices in self._questions.choices.items():
            found[key] = self._choice(choices) if self._ready else None
        for key, limits in self._questions.limits.items():
            needed = [case for case in limits if case.must]
            tries = [limits, needed] if len(needed) < len(limits) else [limits]
            found[key] = next(filter(None, map(self._limit, tries)), None) if self._ready else None
        return found

    def _countermodel(self, path: Formula, fact: Formula) -> Countermodel | None:
        known = self._problem.body(Clause(path, fact, self._span), polys_in(fact))
        return countermodel(self._problem.solver, known, fact)

    def _choice(self, cases: Sequence[Choice]) -> int | None:
        for at in range(len(cases[0].alternatives)):
            if not any(self._countermodel(case.path, case.alternatives[at]) for case in cases):
                return at
        return None

    def _limit(self, cases: Sequence[Limit]) -> tuple[Poly, ...] | None:
        forms = list(dict.fromkeys(self._forms(cases)))[:MOST_FORMS]
        for limits in [*combinations(forms, 1), *((ZERO, form) for form in forms[1:])]:
            if not self._exceeded(cases, [limit + HIGHEST_OFFSET for limit in limits]):
                return self._tighten(cases, limits)
        return None

    def _exceeded(
        self, cases: Sequence[Limit], limits: Sequence[Poly]
    ) -> tuple[Limit, Countermodel] | None:
        for case in cases:
            if found := self._countermodel(
                case.path, any_of(le(case.amount, one) for one in limits)
            ):
                return case, found
        return None

    def _tighten(self, cases: Sequence[Limit], forms: Sequence[Poly]) -> tuple[Poly, ...]:
        limits = [form + HIGHEST_OFFSET for form in forms]
        for at, form in enumerate(forms):
            # The others are kept low for this, since a high one would cover every small case.
            others = [*limits[:at], *(one + 2 for one in forms[at + 1 :])]
            offset = LOWEST_OFFSET
            for _ in range(MOST_RAISES):
                failure = self._exceeded(cases, [*others, form + offset])
                if failure is None:
                    limits[at] = form + offset
                    break
                case, found = failure
                seen = found.model.poly(case.amount - form) if found.model else offset
                offset = max(offset + 1, ceil(seen))
        return tuple(limits)

    def _forms(self, cases: Sequence[Limit]) -> Iterator[Poly]:
        """What the invariants and the tests compare with, as far as it is over the parameters."""
        problem = self._problem
        yield ZERO
        rows = [case.amount for case in cases]
        tests = (one for case in cases for one in case.path.literals() if one in problem.out.tests)
        rows += [one.poly for one in tests if problem.is_about_sizes(one)]
        for cut in problem.cuts:
            rows += [*problem.inequalities.get(cut, ()), *problem.equalities.get(cut, ())]
        for row in rows:
            fixed = Poly({m: c for m, c in row.terms.items() if m and Poly({m: 1}).newest < 0})
            if fixed.is_integer and all(-2 <= c <= 2 for c in fixed.terms.values()):
                yield from (fixed, -fixed)
