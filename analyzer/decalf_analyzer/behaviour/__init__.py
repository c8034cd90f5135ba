"""Proves what programs give: `returns=`, the result half of `program=`, and `@ensures`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from decalf.core.program import Claim, Program
from decalf_analyzer.behaviour.finite import prove_by_enumeration
from decalf_analyzer.behaviour.induction import prove_by_induction
from decalf_analyzer.behaviour.translate.path import TooLarge
from decalf_analyzer.kernel.smt import OutOfEffort
from decalf_analyzer.logic.poly import reset
from decalf_analyzer.results import NoProof, Proof

__all__ = [
    "prove_finite_program",
    "prove_paired_program",
    "prove_postcondition",
    "prove_same_behaviour",
]

Method = Callable[[Program, Claim, int], Proof | NoProof]


def prove_same_behaviour(program: Program, claim: Claim, effort: int = 1) -> Proof | NoProof:
    """With cost erased, the function ends and does what the claim's program does.

    If that program is only a bound on cost, by the rule for `-> None`, it says that both end.
    """
    return _attempt(prove_by_induction, program, claim, effort)


def prove_postcondition(program: Program, claim: Claim, effort: int = 1) -> Proof | NoProof:
    """An `@ensures` claim, which may speak of the items of sequences."""
    return _attempt(prove_by_induction, program, claim, effort)


def prove_finite_program(program: Program, claim: Claim, effort: int = 1) -> Proof | NoProof:
    """All of a `returns=` or `program=` claim, where both programs have finitely many states."""
    return _unfollowed_cost(program, claim) or _attempt(
        prove_by_enumeration, program, claim, effort
    )


def prove_paired_program(program: Program, claim: Claim, effort: int = 1) -> Proof | NoProof:
    """All of a `program=` claim, with each run paired with the one that has the same draws."""
    method = partial(prove_by_induction, with_cost=True)
    return _unfollowed_cost(program, claim) or _attempt(method, program, claim, effort)


def _unfollowed_cost(program: Program, claim: Claim) -> NoProof | None:
    if claim.kind == "program":
        if claim.count in ("steps", "comparisons") or program.listed(claim.count):
            return NoProof("only costs that are charged in the code are followed", claim.span)
    return None


def _attempt(method: Method, program: Program, claim: Claim, effort: int) -> Proof | NoProof:
    reset()
    try:
        return method(program, claim, effort)
    except TooLarge:
        return NoProof("the program has too many paths to follow each exactly", claim.span)
    except OutOfEffort:
        return NoProof("the search for a proof of its behaviour ran out of effort", claim.span)
