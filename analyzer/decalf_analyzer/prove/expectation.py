"""Looks for a bound on the mean cost that is lower than the worst."""

from __future__ import annotations

from functools import partial

from decalf.core.program import Claim, Program
from decalf_analyzer.absint.domains.sampling.picks import MAY_REPEAT
from decalf_analyzer.absint.driver import translate
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.state.tables import TooComplex
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic.poly import reset
from decalf_analyzer.prove import strategies
from decalf_analyzer.prove.goals.goal import mean_at_most
from decalf_analyzer.results import NoProof, Proof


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
            goal = mean_at_most(claim, abstraction, Solver(2 * allowance * effort))
            found = goal.meet(partial(strategies.mean, claim))
        except (TooComplex, OutOfEffort):
            break
        if isinstance(found, Proof):
            return found
        failure = failure or found
        if any(draw.rank for draw in out.draws) and found.reason != MAY_REPEAT:
            break
    return failure
