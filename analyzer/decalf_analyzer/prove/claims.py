"""Looks for a proof of one claim."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from decalf.core.program import Claim, Program
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic import poly
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import ZERO, Poly, lift, total
from decalf_analyzer.prove import dominance, expectation, vacuity
from decalf_analyzer.prove.advisor import Advisor
from decalf_analyzer.prove.asymptotics import allowed_terms
from decalf_analyzer.prove.attempt import Attempt
from decalf_analyzer.results import Hints, NoProof, Proof
from decalf_analyzer.search.templates import Term, product
from decalf_analyzer.sizes.output import Ending
from decalf_analyzer.sizes.state.coarse import coarsened
from decalf_analyzer.sizes.state.machine import Options
from decalf_analyzer.sizes.state.tables import TooComplex
from decalf_analyzer.sizes.translate import Abstraction, translate
from decalf_analyzer.spelling import Speller

# The solver's work that one attempt may use, at an effort of 1.
ALLOWANCE = 16_000_000

FailsAt = Callable[[Hints], bool]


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
        found = escalate(_postcondition, upper=False)
        return _first(found, lambda: behaviour.prove_postcondition(program, claim, effort))
    if claim.kind == "program":
        found = _program(program, claim, effort)
        is_vacuous = isinstance(found, Proof) and _neither_charges(program, claim, effort)
        return vacuity.refusal(program, claim) if is_vacuous else found
    if claim.kind == "at_least":
        return escalate(_at_least, upper=False)
    mean = None
    if claim.kind == "expected":
        mean = expectation.prove_mean(program, claim, effort, ALLOWANCE)
    if isinstance(mean, Proof):
        return mean
    above = escalate(_order if claim.asymptotic else _at_most, upper=True)
    if mean is not None and isinstance(above, NoProof):
        return replace(mean, best_bound=above.best_bound)
    if claim.kind != "exactly" or isinstance(above, NoProof):
        return above
    return _both(above, escalate(_at_least, upper=False), "the bound from above")


def _program(program: Program, claim: Claim, effort: int) -> Proof | NoProof:
    from decalf_analyzer import behaviour

    by_trials = dominance.prove_cost(program, claim, effort, ALLOWANCE, partial(_at_most, claim))
    if isinstance(by_trials, Proof):
        same = behaviour.prove_same_behaviour(dominance.unpredictable(program), claim, effort)
        if isinstance(by_trials := _both(by_trials, same, "the cost"), Proof):
            return by_trials
    found = _cost_and_behaviour(program, claim, effort)
    found = _first(found, lambda: behaviour.prove_finite_program(program, claim, effort))
    found = _first(found, lambda: behaviour.prove_paired_program(program, claim, effort))
    return found if isinstance(found, Proof) else by_trials or found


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
    )


def _cost_and_behaviour(program: Program, claim: Claim, effort: int) -> Proof | NoProof:
    from decalf_analyzer import behaviour

    cost = _escalate(program, claim, effort, _at_most, upper=True)
    same = behaviour.prove_same_behaviour(program, claim, effort)
    if isinstance(cost, Proof):
        return _both(cost, same, "the cost")
    return replace(cost, proved_part="the behaviour") if isinstance(same, Proof) else cost


Method = Callable[[Claim, Abstraction, Solver], Proof | NoProof]


def _escalate(
    program: Program,
    claim: Claim,
    effort: int,
    method: Method,
    *,
    upper: bool,
    fails_at: FailsAt | None = None,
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
        options = Options(claim.count, upper, rich, fuel=Options.fuel * effort)
        try:
            abstraction = translate(
                program, claim.entry, options, claim, advisor if advised else None
            )
            size = (
                len(abstraction.out.clauses),
                len(abstraction.stops),
                len(abstraction.out.obstacles),
            )
            if size == clauses and not abstraction.out.cuts:
                break
            clauses = size
            proof = None if rich else _coarsely(claim, abstraction, effort, method)
            found = proof or method(claim, abstraction, Solver(ALLOWANCE * effort))
            if upper and isinstance(found, Proof) and vacuity.is_vacuous(claim, abstraction):
                return vacuity.refusal(program, claim)
        except TooComplex as error:
            found = NoProof(str(error), claim.entry.function.span)
        except OutOfEffort:
            found = NoProof("the search used up its effort", claim.entry.function.span)
        if isinstance(found, Proof):
            return found
        failures.append(found)
        if not rich and advised and found.hints and fails_at and fails_at(found.hints):
            break
    return failures[0]


def _coarsely(claim: Claim, abstraction: Abstraction, effort: int, method: Method) -> Proof | None:
    with suppress(OutOfEffort):
        if coarse := coarsened(abstraction):
            found = method(claim, coarse, Solver(ALLOWANCE * effort))
            return found if isinstance(found, Proof) else None
    return None


def _at_most(claim: Claim, abstraction: Abstraction, solver: Solver) -> Proof | NoProof:
    bound = abstraction.bound if claim.kind == "program" else pos(abstraction.bound)
    endings = [Ending(path, cost - bound) for path, cost in abstraction.returns + abstraction.stops]
    attempt = Attempt(abstraction, endings, solver, claim.span)
    attempt.board.tight = True
    if _search(attempt, lambda: attempt.within(ZERO)):
        return _conclude(claim, abstraction, attempt, ZERO)
    return _explain(claim, abstraction, attempt, solver)


def _order(claim: Claim, abstraction: Abstraction, solver: Solver) -> Proof | NoProof:
    attempt = Attempt(abstraction, abstraction.returns + abstraction.stops, solver, claim.span)
    terms = allowed_terms(abstraction.bound)

    def adds_up() -> bool:
        # Any constant will do, so a generous one needs no search.
        generous = total(map(product, terms)) * attempt.generous_constant()
        return attempt.within(generous) or attempt.fit(terms, slack=Fraction(8))

    if _search(attempt, adds_up, terms):
        # The kernel checks a multiple of the allowed terms, so that the search need not be trusted.
        multiple = lift(attempt.bound.norm)
        return _conclude(claim, abstraction, attempt, multiple * total(map(product, terms)))
    return _explain(claim, abstraction, attempt, solver)


def _at_least(claim: Claim, abstraction: Abstraction, solver: Solver) -> Proof | NoProof:
    endings = [Ending(path, abstraction.bound - cost) for path, cost in abstraction.returns]
    attempt = Attempt(abstraction, endings, solver, claim.span)
    if _search(attempt, lambda: attempt.within(ZERO)):
        return _conclude(claim, abstraction, attempt, ZERO)
    return attempt.obstacle or attempt.failure(
        "no proof was found that every run costs this much", claim.entry.function.span
    )


def _postcondition(claim: Claim, abstraction: Abstraction, solver: Solver) -> Proof | NoProof:
    goals = [Clause(path, abstraction.postcondition, claim.span) for path, _ in abstraction.returns]
    attempt = Attempt(abstraction, [], solver, claim.span, goals)
    if attempt.prepare(
        quadratic=any(one.poly.degree > 1 for one in abstraction.postcondition.literals())
    ):
        found = attempt.conclude(None)
        if not isinstance(found, Proof) and attempt.bound_sizes():
            found = attempt.conclude(None)
        if isinstance(found, Proof):
            return found
        attempt.models += filter(None, [found.model])
    return attempt.obstacle or attempt.failure(
        "no invariant was found from which this follows", claim.entry.function.span
    )


def _search(attempt: Attempt, adds_up: Callable[[], bool], terms: Sequence[Term] = ()) -> bool:
    """`adds_up` says whether the least bounds of the parts give the claim. If they do not, all
    the potentials are sought again, together with a bound made of `terms`."""
    if not attempt.prepare():
        return False
    if attempt.bound_parts() and adds_up():
        return True
    # From below the parts always have some bound, and limits on sizes seldom raise it.
    if not all(cut.upper for cut in attempt.out.cuts) and attempt.aim(terms):
        return True
    if attempt.bound_sizes() and attempt.bound_parts() and adds_up():
        return True
    return attempt.unbounded is None and attempt.aim(terms)


def _conclude(
    claim: Claim, abstraction: Abstraction, attempt: Attempt, bound: Poly
) -> Proof | NoProof:
    found = attempt.conclude(bound)
    if not isinstance(found, Proof):
        return attempt.failure("the kernel did not accept the proof", claim.span)
    return found


def _explain(claim: Claim, abstraction: Abstraction, attempt: Attempt, solver: Solver) -> NoProof:
    if attempt.obstacle:
        return attempt.obstacle
    if (cut := attempt.unbounded) is not None:
        what = "this loop" if cut.kind == "loop" else f"the recursion in `{cut.predicate.name}`"
        return attempt.failure(f"no bound was found on the cost of {what}", cut.predicate.span)
    best = None
    if claim.kind != "program":
        best = attempt.best_bound()
    dearest = max(
        abstraction.out.cuts, key=lambda cut: attempt.potentials.levels.get(cut, 0), default=None
    )
    span = dearest.predicate.span if dearest else claim.entry.function.span
    return attempt.failure(
        "no bound was found that is within the claim",
        span,
        None if best is None else Speller(abstraction.out, strict=True).poly(best),
    )
