"""Looks for a bound on the mean cost that is lower than the worst."""

from __future__ import annotations

from dataclasses import replace

from decalf.core.program import Claim, Program
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift, reset, total
from decalf_analyzer.logic.rewrite import Substitution
from decalf_analyzer.prove.asymptotics import allowed_terms
from decalf_analyzer.prove.attempt import Attempt
from decalf_analyzer.results import NoProof, Note, Proof
from decalf_analyzer.search import means
from decalf_analyzer.search.templates import product
from decalf_analyzer.search.unknowns import Unknown
from decalf_analyzer.sizes.drawing.picks import MAY_REPEAT
from decalf_analyzer.sizes.output import Ending
from decalf_analyzer.sizes.state.machine import Options
from decalf_analyzer.sizes.state.tables import TooComplex
from decalf_analyzer.sizes.translate import Abstraction, translate
from decalf_analyzer.spelling import Speller


def prove_mean(
    program: Program, claim: Claim, effort: int, allowance: int
) -> Proof | NoProof | None:
    """None if this has nothing to add to what the worst case shows."""
    failure = None
    for rich in (False, True):
        reset()
        options = Options(claim.count, rich=rich, fair=True, fuel=Options.fuel * effort)
        try:
            abstraction = translate(program, claim.entry, options, claim)
            out = abstraction.out
            if not out.charges or not (out.draws or out.unpriced):
                return None
            if not out.draws:
                return NoProof(*out.unpriced[0])
            if not rich and any(draw.sums and not draw.rank for draw in out.draws):
                # Only a rich run follows the sums over a list through a store into it.
                continue
            found = _bound_mean(claim, abstraction, Solver(2 * allowance * effort))
        except (TooComplex, OutOfEffort):
            break
        if isinstance(found, Proof):
            return found
        failure = failure or found
        if any(draw.rank for draw in out.draws) and found.reason != MAY_REPEAT:
            break
    return failure


def _bound_mean(claim: Claim, abstraction: Abstraction, solver: Solver) -> Proof | NoProof:
    out = abstraction.out
    terms = allowed_terms(abstraction.bound) if claim.asymptotic else []
    allowed = ZERO if claim.asymptotic else pos(abstraction.bound)
    endings = [Ending(path, c - allowed) for path, c in abstraction.returns + abstraction.stops]
    attempt = Attempt(abstraction, endings, solver, claim.span)
    attempt.board.tight = not claim.asymptotic
    payoffs = None
    if attempt.prepare():
        payoffs = means.search(attempt.potentials, Unknown(attempt.whole, attempt.amount, terms))
    if payoffs is not None:
        # The kernel checks a multiple of the allowed terms, so that the search need not be trusted.
        multiple = lift(attempt.bound.norm)
        proof = attempt.conclude(multiple * total(map(product, terms)))
        if isinstance(proof, Proof):
            speller = Speller(out, strict=False)
            notes = (_note(speller, draw, f) for draw, f in payoffs.items() if f != ZERO)
            return replace(proof, potentials=(*proof.potentials, *dict.fromkeys(notes)))
    reason, span = "no bound was found on the mean that is within the claim", claim.span
    if out.unpriced:
        reason, span = out.unpriced[0]
    elif out.draws:
        span = out.draws[0].span
    return attempt.obstacle or attempt.failure(reason, span)


def _note(speller: Speller, draw: Draw, payoff: Poly) -> Note:
    if draw.kind != "flip":
        return Note(draw.span, f"this draw counts as the mean of {speller.poly(payoff)}")
    heads, tails = (Substitution({draw.outcome: side}).poly(payoff) for side in (ONE, ZERO))
    chance, stake = speller.poly(draw.size), speller.poly(heads - tails)
    return Note(draw.span, f"heads, with probability {chance}, adds {stake} to the mean cost")
