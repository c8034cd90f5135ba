"""Picks the goals and the methods for each kind of claim, and joins their results. Trusted."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from decalf.core.program import Claim, Program
from decalf_analyzer.absint.coarse import coarsened
from decalf_analyzer.absint.driver import Abstraction, translate
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.state.tables import TooComplex
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic import poly
from decalf_analyzer.prove import dominance, expectation, slicing, strategies, summaries
from decalf_analyzer.prove.advisor import Advisor
from decalf_analyzer.prove.goals import goal, sequences, vacuity
from decalf_analyzer.prove.goals.distributions import unpredictable
from decalf_analyzer.prove.goals.goal import Certificate, Goal
from decalf_analyzer.results import Hints, NoProof, Proof

# The solver's work that one attempt may use, at an effort of 1.
ALLOWANCE = 16_000_000
# A function with very many loops gets that much for each so many of them.
CUTS_PER_ALLOWANCE = 100

FailsAt = Callable[[Hints], bool]


class _Method(NamedTuple):
    goal: Callable[[Claim, Abstraction, Solver], Goal]
    strategy: Callable[[Claim, Goal], Certificate | NoProof]
    # Whether the abstraction is to cover runs that raise or never end, and round costs up.
    upper: bool

    def run(self, claim: Claim, abstraction: Abstraction, effort: int) -> Proof | NoProof:
        share = max(1, len(abstraction.out.cuts) // CUTS_PER_ALLOWANCE)
        made = self.goal(claim, abstraction, Solver(ALLOWANCE * effort * share))
        return made.meet(partial(self.strategy, claim))


_AT_MOST = _Method(goal.at_most, strategies.from_above, upper=True)
_AT_LEAST = _Method(goal.at_least, strategies.from_below, upper=False)
_AMORTIZED = _Method(goal.amortized, strategies.amortized, upper=True)
_POSTCONDITION = _Method(goal.postcondition, strategies.postcondition, upper=False)


def prove(
    program: Program, claim: Claim, effort: int = 1, *, fails_at: FailsAt | None = None
) -> Proof | NoProof:
    """The search ends early if `fails_at` finds the claim false where a cheap attempt failed."""
    escalate = partial(_escalate, program, claim, effort, fails_at=fails_at)
    if claim.kind in ("returns", "ensures"):
        from decalf_analyzer import behaviour
    if claim.kind == "returns":
        found = behaviour.prove_same_behaviour(program, claim, effort)
        return _first(found, lambda: behaviour.prove_finite_program(program, claim, effort))
    if claim.kind == "ensures":
        found = escalate(_POSTCONDITION)
        return _first(found, lambda: behaviour.prove_postcondition(program, claim, effort))
    if claim.kind == "program":
        found = _program(program, claim, effort)
        is_vacuous = isinstance(found, Proof) and _neither_charges(program, claim, effort)
        return vacuity.refusal(program, claim) if is_vacuous else found
    if claim.kind == "amortized":
        if claim.unsupported is not None:
            return NoProof(claim.unsupported)
        return escalate(_AMORTIZED, fails_at=None)
    if claim.kind == "at_least":
        return escalate(_AT_LEAST)
    mean = None
    if claim.kind == "expected":
        mean = expectation.prove_mean(program, claim, effort, ALLOWANCE)
    if isinstance(mean, Proof):
        return mean
    above = _by_summaries(program, claim, effort)
    if above is None:
        above = escalate(_AT_MOST)
    elif isinstance(above, NoProof):
        # Inlining is more exact, but its failure would only say that there is too much to follow.
        above = _first(above, partial(escalate, _AT_MOST, gives_up_when_large=True))
    if mean is not None and isinstance(above, NoProof):
        return replace(mean, best_bound=above.best_bound)
    if claim.kind != "exactly" or isinstance(above, NoProof):
        return above
    return _both(above, escalate(_AT_LEAST), "the bound from above")


def _by_summaries(program: Program, claim: Claim, effort: int) -> Proof | NoProof | None:
    """For a function with many calls below it. None if no callee has a summary."""
    function = claim.entry.function
    if not summaries.are_worthwhile(program, function):
        return None
    poly.reset()
    policy = summaries.Summarizing(program, function, ALLOWANCE * effort)
    options = Options(claim.count, policy=policy, fuel=Options.fuel * effort)
    with suppress(TooComplex, OutOfEffort):
        abstraction = translate(program, claim.entry, options, claim)
        if policy.notes and not vacuity.is_vacuous(claim, abstraction):
            found = _weakest_first(claim, abstraction, effort, _AT_MOST)
            if isinstance(found, Proof):
                return replace(found, potentials=(*policy.notes, *found.potentials))
            return found
    return None


def _program(program: Program, claim: Claim, effort: int) -> Proof | NoProof:
    from decalf_analyzer import behaviour

    coupled = dominance.prove_cost(program, claim, effort, ALLOWANCE)
    if isinstance(coupled, Proof):
        same = behaviour.prove_same_behaviour(unpredictable(program), claim, effort)
        if isinstance(coupled := _both(coupled, same, "the cost"), Proof):
            return coupled
    found = _cost_and_behaviour(program, claim, effort)
    found = _first(found, lambda: behaviour.prove_finite_program(program, claim, effort))
    found = _first(found, lambda: behaviour.prove_paired_program(program, claim, effort))
    return found if isinstance(found, Proof) else coupled or found


def _neither_charges(program: Program, claim: Claim, effort: int) -> bool:
    """Most proofs of `program=` make no abstraction that would tell."""
    poly.reset()
    options = Options(claim.count, rich=True, fuel=Options.fuel * effort)
    try:
        abstraction = translate(program, claim.entry, options, claim)
    except TooComplex:
        return False
    return not abstraction.out.obstacles and vacuity.is_vacuous(claim, abstraction)


def _first(found: Proof | NoProof, other: Callable[[], Proof | NoProof]) -> Proof | NoProof:
    if isinstance(found, Proof):
        return found
    second = other()
    return second if isinstance(second, Proof) else found


def _both(first: Proof, second: Proof | NoProof, part: str) -> Proof | NoProof:
    if isinstance(second, NoProof):
        return replace(second, proved_part=part)
    return replace(
        first,
        invariants=tuple(dict.fromkeys(first.invariants + second.invariants)),
        potentials=first.potentials + second.potentials,
        granted=tuple(dict.fromkeys(first.granted + second.granted)),
        laws=tuple(dict.fromkeys(first.laws + second.laws)),
    )


def _cost_and_behaviour(program: Program, claim: Claim, effort: int) -> Proof | NoProof:
    from decalf_analyzer import behaviour

    cost = _escalate(program, claim, effort, _AT_MOST)
    same = behaviour.prove_same_behaviour(program, claim, effort)
    if isinstance(cost, Proof):
        return _both(cost, same, "the cost")
    return replace(cost, proved_part="the behaviour") if isinstance(same, Proof) else cost


def _escalate(
    program: Program,
    claim: Claim,
    effort: int,
    method: _Method,
    *,
    fails_at: FailsAt | None = None,
    gives_up_when_large: bool = False,
) -> Proof | NoProof:
    """Tries a cheap abstraction, and then one that follows more."""
    failures: list[NoProof] = []
    clauses = None
    advisor = Advisor(ALLOWANCE * effort, claim.span)
    for rich, advised in ((False, True), (True, True), (False, False)):
        if not (advised or advisor.changed_cost):
            # Paying for a whole table overshoots only where few of its keys are used.
            break
        poly.reset()
        options = Options(claim.count, method.upper, rich, fuel=Options.fuel * effort)
        try:
            if claim.kind == "amortized":
                abstraction = sequences.abstract(program, claim, options)
            else:
                asked = advisor if advised else None
                abstraction = translate(program, claim.entry, options, claim, asked)
            size = (
                len(abstraction.out.clauses),
                len(abstraction.stops),
                len(abstraction.out.obstacles),
            )
            if size == clauses and not abstraction.out.cuts:
                break
            if failures and slicing.is_too_large(abstraction, effort):
                break
            clauses = size
            found = _weakest_first(claim, abstraction, effort, method)
            if method.upper and isinstance(found, Proof) and vacuity.is_vacuous(claim, abstraction):
                return vacuity.refusal(program, claim)
        except TooComplex as error:
            found = NoProof(str(error), claim.entry.function.span)
            if gives_up_when_large:
                return found
        except OutOfEffort:
            found = NoProof("the search used up its effort", claim.entry.function.span)
        if isinstance(found, Proof):
            return found
        failures.append(found)
        if not rich and advised and found.hints and fails_at and fails_at(found.hints):
            break
    return failures[0]


def _weakest_first(
    claim: Claim, abstraction: Abstraction, effort: int, method: _Method
) -> Proof | NoProof:
    """Tries clauses with fewer premises before the real ones, if those are large."""
    if claim.kind == "amortized":
        return method.run(claim, abstraction, effort)
    coarse = None if abstraction.out.rich else coarsened(abstraction)
    weaker = slicing.sliced(coarse or abstraction) or coarse
    if weaker and slicing.is_too_large(abstraction, effort):
        return method.run(claim, weaker, effort)
    with suppress(OutOfEffort):
        if weaker and isinstance(found := method.run(claim, weaker, effort), Proof):
            return found
    return method.run(claim, abstraction, effort)
