"""The order in which the search tries things, for each kind of goal. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from decalf.core.program import Claim
from decalf_analyzer.kernel.checker import Refusal
from decalf_analyzer.kernel.laws import Law
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.poly import ONE, ZERO, Poly
from decalf_analyzer.logic.rewrite import Substitution
from decalf_analyzer.prove.attempt import Attempt
from decalf_analyzer.prove.goals.goal import Certificate, Goal
from decalf_analyzer.prove.goals.sequences import BETWEEN_CALLS
from decalf_analyzer.results import NoProof, Note
from decalf_analyzer.search.chance import means
from decalf_analyzer.search.potentials import savings
from decalf_analyzer.spelling import Speller


def from_above(claim: Claim, goal: Goal) -> Certificate | NoProof:
    attempt = Attempt(goal, tight=not claim.asymptotic)

    def adds_up() -> bool:
        if not claim.asymptotic:
            return attempt.within(ZERO)
        # Any constant will do, so a generous one needs no search.
        generous = goal.limit(attempt.generous_constant())
        return attempt.within(generous) or attempt.fit(goal.allowed, slack=Fraction(8))

    return attempt.certificate() if _search(attempt, adds_up) else _explain(claim, attempt)


def amortized(claim: Claim, goal: Goal) -> Certificate | NoProof:
    attempt = Attempt(goal, tight=True)
    if not attempt.prepare():
        assert attempt.obstacle is not None
        return attempt.obstacle
    between = next(cut for cut in attempt.out.cuts if cut.predicate.name == BETWEEN_CALLS)
    if savings.find(attempt.potentials, between, attempt.unknown([])):
        return attempt.certificate()
    if (cut := attempt.potentials.bound_all(but=between)) is not None:
        attempt.unbounded = cut
        return _explain(claim, attempt)
    return attempt.failure("no potential was found that pays for every call", None)


def from_below(claim: Claim, goal: Goal) -> Certificate | NoProof:
    attempt = Attempt(goal)
    if _search(attempt, lambda: attempt.within(ZERO)):
        return attempt.certificate()
    return attempt.obstacle or attempt.failure(
        "no proof was found that every run costs this much", claim.entry.function.span
    )


def postcondition(claim: Claim, goal: Goal) -> Certificate | NoProof:
    attempt, literals = Attempt(goal), goal.abstraction.postcondition.literals()
    if attempt.prepare(quadratic=any(one.poly.degree > 1 for one in literals)):
        found = goal.checker.conclude()
        if isinstance(found, Refusal) and attempt.bound_sizes():
            found = goal.checker.conclude()
        if not isinstance(found, Refusal):
            return attempt.certificate()
        attempt.models += filter(None, [found.model])
    return attempt.obstacle or attempt.failure(
        "no invariant was found from which this follows", claim.entry.function.span
    )


def mean(claim: Claim, goal: Goal) -> Certificate | NoProof:
    attempt = Attempt(goal, tight=not claim.asymptotic)
    out, payoffs = attempt.out, None
    if attempt.prepare():
        payoffs = means.search(attempt.potentials, attempt.unknown(goal.allowed))
    if payoffs is not None:
        found, speller = attempt.certificate(), Speller(out, strict=False)
        notes = (_note(speller, draw, one) for draw, one in payoffs.items() if one != ZERO)
        return replace(
            found,
            potentials=(*found.potentials, *dict.fromkeys(notes)),
            laws=(Law.MARTINGALE.citation, *found.laws),
        )
    reason, span = "no bound was found on the mean that is within the claim", claim.span
    if out.unpriced:
        reason, span = out.unpriced[0]
    elif out.draws:
        span = out.draws[0].span
    return attempt.obstacle or attempt.failure(reason, span)


def _search(attempt: Attempt, adds_up: Callable[[], bool]) -> bool:
    """`adds_up` says whether the least bounds of the parts give the claim. If they do not, all
    the potentials are sought again, together with the bound on the whole."""
    if not attempt.prepare():
        return False
    if attempt.bound_parts() and adds_up():
        return True
    if attempt.unbounded is None and attempt.bound_heaps() and adds_up():
        return True
    # From below the parts always have some bound, and limits on sizes seldom raise it.
    if not all(cut.upper for cut in attempt.out.cuts) and attempt.aim():
        return True
    if attempt.bound_sizes() and attempt.bound_parts() and adds_up():
        return True
    return attempt.unbounded is None and attempt.aim()


def _explain(claim: Claim, attempt: Attempt) -> NoProof:
    if attempt.obstacle:
        return attempt.obstacle
    if (cut := attempt.unbounded) is not None:
        what = "this loop" if cut.kind == "loop" else f"the recursion in `{cut.predicate.name}`"
        return attempt.failure(f"no bound was found on the cost of {what}", cut.predicate.span)
    best = None if claim.kind == "program" else attempt.best_bound()
    levels = attempt.potentials.levels
    dearest = max(attempt.out.cuts, key=lambda cut: levels.get(cut, 0), default=None)
    return attempt.failure(
        "no bound was found that is within the claim",
        dearest.predicate.span if dearest else claim.entry.function.span,
        None if best is None else Speller(attempt.out, strict=True).poly(best),
    )


def _note(speller: Speller, draw: Draw, payoff: Poly) -> Note:
    if draw.kind != "flip":
        return Note(draw.span, f"this draw counts as the mean of {speller.poly(payoff)}")
    heads, tails = (Substitution({draw.outcome: side}).poly(payoff) for side in (ONE, ZERO))
    chance, gain = speller.poly(draw.size), speller.poly(heads - tails)
    return Note(draw.span, f"heads, with probability {chance}, adds {gain} to the mean cost")
