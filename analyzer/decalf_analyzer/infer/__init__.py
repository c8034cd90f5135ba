"""Finds a bound for a function that has no claim.

A calculation with no solver comes first, and settles most code. The prover's search follows only
where that finds nothing, or something that may be too high.
"""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from decalf.core.program import Entry, Program
from decalf.core.terms import Function, Global, Span
from decalf.core.types import Instance
from decalf.lower.facts import Cyclic
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.state.tables import TooComplex
from decalf_analyzer.infer import callees
from decalf_analyzer.infer.finding import Finding
from decalf_analyzer.infer.policy.lenient import Lenient
from decalf_analyzer.infer.policy.partial import Partial
from decalf_analyzer.infer.policy.summaries import Summary
from decalf_analyzer.infer.reading import Reading
from decalf_analyzer.logic import poly
from decalf_analyzer.logic.growth import Growth
from decalf_analyzer.results import Inferred

# How many terms the passes over one function may run, at an effort of 1.
FUEL = 2_000
# The same, for a second try that is only to do without an assumption.
STRICT_FUEL = 600


def infer(program: Program, entry: Entry, count: str, effort: int = 1) -> Inferred:
    inference = _Inference(program, count, effort)
    found = inference.afresh(entry) if entry.target else inference.of(entry.function)
    if found.bound is None and found.partial is None:
        partly = inference.partly(entry)
        if partly.partial is not None:
            found = replace(found, partial=partly.partial, assumes=partly.assumes)
    if found.bound is not None and found.may_hold_strictly:
        options = Options(count, all_fuel=STRICT_FUEL * effort)
        strict = Reading(program, entry, options, effort).find()
        assumes_less = set(strict.assumes) < set(found.assumes) or not strict.assumes
        if strict.bound is not None and strict.growth <= found.growth and assumes_less:
            return strict.inferred
    return found.inferred


@dataclass(frozen=True)
class _Inference:
    program: Program
    count: str
    effort: int
    # The keys that are being worked out, outermost first, and all that was found inside that one.
    _open: list[Hashable] = field(default_factory=list)
    _inside: dict[Hashable, Finding] = field(default_factory=dict)

    def of(self, function: Function, receiver: Global | None = None) -> Finding:
        """For a call on an instance of `receiver`, if that is not the method's own class."""
        key = ("inferred", function, receiver, self.count, self.effort)
        entry = Entry(function.name, function)
        return self.program.remember(key, lambda: self._once(key, entry, receiver))

    def _once(self, key: Hashable, entry: Entry, receiver: Global | None) -> Finding:
        """The program forgets what a cycle cut short. Redoing all that would take for ever."""
        if key in self._inside:
            # This cycle keeps whatever uses the finding from being remembered in turn.
            with suppress(Cyclic):
                self.program.remember(self._open[0], lambda: None)
            return self._inside[key]
        self._open.append(key)
        try:
            found = self._inside[key] = self.afresh(entry, receiver)
        finally:
            self._open.pop()
            if not self._open:
                self._inside.clear()
        return found

    def _reading(self, entry: Entry, policy: Lenient, receiver: Global | None = None) -> Reading:
        options = Options(
            self.count,
            policy=policy,
            calculating=True,
            all_fuel=FUEL * self.effort,
            receiver=receiver,
        )
        return Reading(self.program, entry, options, self.effort)

    def _follows(self, entry: Entry) -> int:
        most = callees.MOST_FOLLOWED * self.effort
        return most if callees.weighs_at_most(self.program, entry.function, most) else 0

    def partly(self, entry: Entry) -> Finding:
        """An order over named unknowns, for a function that has no bound."""
        policy = Partial(self._summary, self._follows(entry), self._grows)
        with poly.apart():
            found = self._reading(entry, policy).find_partial()
            if found.ran_out and policy.follows:
                found = self._reading(entry, replace(policy, follows=0)).find_partial()
        return found

    def afresh(self, entry: Entry, receiver: Global | None = None) -> Finding:
        def find(policy: Lenient) -> Finding:
            with poly.apart():
                return self._reading(entry, policy, receiver).find()

        namesakes: list[bool | None] = []

        def grows(function: Function) -> bool | None:
            namesakes.append(self._grows(function))
            return namesakes[-1]

        policy = Lenient(self._summary, self._follows(entry), grows)
        found = find(policy)
        if found.bound is None and found.partial is None and any(namesakes):
            # A method that only shares a name with the one that is called must not cost the bound.
            policy = replace(policy, grows=None)
            found = find(policy)
        if found.ran_out and policy.follows and callees.has_any(self.program, entry.function):
            policy = replace(policy, follows=0)
            found = find(policy)
        for least, rising in found.floors:
            other = find(replace(policy, least_integer=least, rising_integers=rising))
            if found.or_better(other) is other:
                return other
        return found

    def _summary(
        self, function: Function, receiver: Global | None, span: Span, has_room: bool
    ) -> Summary | None:
        most = callees.MOST_FOLLOWED_BLINDLY if has_room else callees.MOST_ALWAYS_FOLLOWED
        if callees.weighs_at_most(self.program, function, most):
            return None
        if has_room and not self._is_hopeless(function):
            return None
        own = function.parameters[0].type if receiver else None
        if not isinstance(own, Instance) or receiver == Global(own.module, own.name):
            receiver = None
        try:
            # An override seldom bounds what has no bound in its own class.
            found = self.of(function)
            found = self.of(function, receiver) if receiver and found.summary else found
        except Cyclic:
            raise TooComplex(f"it is on a cycle of calls with `{function.name}`", span) from None
        if found.summary is None:
            raise TooComplex(f"it calls `{function.name}`, which has no bound", span)
        return found.summary

    def _grows(self, function: Function) -> bool | None:
        try:
            found = self.of(function)
        except Cyclic:
            return None
        return None if found.bound is None else found.growth > Growth()

    def _is_hopeless(self, function: Function) -> bool:
        """Whether its callers would only repeat its failure, if they followed it."""
        try:
            return self.count == "steps" and self.of(function).hopeless
        except Cyclic:
            return False
