"""Proves bounds of callees by themselves, bottom-up, so that a deep program need not be inlined.

The search proposes each bound, and the kernel checks it. Trusted.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from decalf.core import terms, walk
from decalf.core.program import Entry, Program
from decalf.core.terms import Function, Global
from decalf_analyzer.absint.driver import Abstraction, translate
from decalf_analyzer.absint.interp.external import summaries
from decalf_analyzer.absint.interp.external.summaries import Summary
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.seams.policy import Policy
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.output import Ending
from decalf_analyzer.absint.state.values import Value
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.prove.attempt import Attempt
from decalf_analyzer.prove.goals.goal import Goal
from decalf_analyzer.results import Note, Proof
from decalf_analyzer.spelling import Speller

# Up to this many calls in all, and this deep, inlining is quick.
MOST_CALLS = 40
DEEPEST_CALL = 30


def are_worthwhile(program: Program, function: Function) -> bool:
    """Whether inlining would run many calls, counting those of top-level functions by name."""
    waiting: list[tuple[Function, ...]] = [(function,)]
    for _ in range(MOST_CALLS):
        if not waiting:
            return False
        chain = waiting.pop()
        if len(chain) > DEEPEST_CALL:
            return True
        waiting += [(*chain, one) for one in _callees(program, chain[-1]) if one not in chain]
    return bool(waiting)


def _callees(program: Program, function: Function) -> list[Function]:
    calls = (term for term in walk.subterms(function.body) if isinstance(term, terms.Call))
    found = (program.definition(call.callee) for call in calls if isinstance(call.callee, Global))
    return [one for one in found if isinstance(one, Function) and summaries.may_have_one(one)]


class Summarizing(Policy):
    """The strict policy, with each pure callee proved once. It serves one table of atoms."""

    def __init__(self, program: Program, root: Function, allowance: int) -> None:
        self._program, self._allowance = program, allowance
        # None for a function that has no summary, or is being proved.
        self._known: dict[Function, Summary | None] = {root: None}
        self.notes: list[Note] = []

    def call_function(
        self, m: Machine, function: Function, inputs: Sequence[Value]
    ) -> Value | None:
        if not (summaries.may_have_one(function) and summaries.is_allowed(m)):
            return None
        if function not in self._known:
            self._known[function] = None
            self._known[function] = self._prove(function, m.options)
        summary = self._known[function]
        return summary and summaries.call(m, summary, inputs)

    def _prove(self, function: Function, options: Options) -> Summary | None:
        entry = Entry(function.name, function)
        alone = Options(options.count, policy=self, fuel=options.fuel, for_a_summary=True)
        abstraction = translate(self._program, entry, alone)
        boundary = abstraction.boundary
        if boundary is None or abstraction.out.gaps:
            return None
        cost = self._least_bound(function, abstraction)
        if cost is None or not boundary.can_state(cost):
            return None
        spelt = Speller(abstraction.out, strict=False).poly(cost)
        self.notes.append(Note(function.span, f"a call of `{function.name}`: cost <= {spelt}"))
        length = None
        if boundary.length is not None:
            sizes = [Ending(one.path, boundary.length) for one in abstraction.returns]
            length = self._least_bound(function, replace(abstraction, returns=sizes, stops=[]))
        is_usable = length is not None and boundary.can_state(length)
        # The caller counts the step of the call itself.
        return Summary(
            boundary, cost - int(options.count == "steps"), length if is_usable else None
        )

    def _least_bound(self, function: Function, abstraction: Abstraction) -> Poly | None:
        """On the amount at each ending."""
        endings = abstraction.returns + abstraction.stops
        with suppress(OutOfEffort):
            goal = Goal(abstraction, endings, Solver(self._allowance), function.span)
            attempt = Attempt(goal, tight=True)
            if attempt.prepare() and attempt.bound_parts():
                bound = attempt.least_bound()
                if bound is not None and isinstance(attempt.conclude(bound), Proof):
                    return bound
        return None
