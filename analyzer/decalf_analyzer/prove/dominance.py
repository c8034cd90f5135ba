"""Looks for a proof of `program=` between two programs that draw any number of times."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from decalf.core.program import Claim, Program
from decalf_analyzer.absint.driver import Abstraction, translate
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.state.output import Ending
from decalf_analyzer.absint.state.tables import TooComplex
from decalf_analyzer.kernel.couplings import Coupling
from decalf_analyzer.kernel.laws import Law
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic.poly import reset
from decalf_analyzer.prove import strategies
from decalf_analyzer.prove.goals.distributions import UNMATCHED, Dominance
from decalf_analyzer.results import NoProof, Note, Proof
from decalf_analyzer.search.chance.pairing import Guesser
from decalf_analyzer.search.problem import HornProblem
from decalf_analyzer.spelling import Speller

MOST_TRIES = 4


def prove_cost(
    program: Program, claim: Claim, effort: int, allowance: int
) -> Proof | NoProof | None:
    """The cost half of the claim. None unless both programs draw."""
    reset()
    options = Options(claim.count, fair=True, fuel=Options.fuel * effort)
    try:
        abstraction = translate(program, claim.entry, options, claim)
        sides = {draw.outcome.index < abstraction.horizon for draw in abstraction.out.draws or ()}
        if len(sides) == 2:
            return _by_coupling(claim, abstraction, Solver(2 * allowance * effort))
    except (TooComplex, OutOfEffort):
        pass
    return None


def _by_coupling(claim: Claim, abstraction: Abstraction, solver: Solver) -> Proof | NoProof:
    out, goal = abstraction.out, Dominance(claim, abstraction, solver)
    ends = [*abstraction.returns, *(Ending(p, abstraction.bound) for p, _ in abstraction.returns)]
    guesser = Guesser(HornProblem(out, goal.checker), ends, abstraction.horizon)
    failure = NoProof(UNMATCHED, claim.entry.function.span)
    for coupling in islice(guesser.couplings(), 4 * MOST_TRIES):
        before = len(goal.tried)
        found = goal.meet(coupling, lambda one: strategies.from_above(claim, one))
        if isinstance(found, Proof):
            notes = _notes(Speller(out, strict=False), coupling)
            laws = (Law.COUPLING.citation, *found.laws)
            return replace(found, potentials=(*found.potentials, *notes), laws=laws)
        failure = found if len(goal.tried) > before else failure
        if len(goal.tried) == MOST_TRIES:
            break
    return NoProof(*out.unpriced[0]) if out.unpriced else failure


def _notes(speller: Speller, coupling: Sequence[Coupling]) -> Iterator[Note]:
    for one in coupling:
        lines = ", ".join(dict.fromkeys(str(other.draws[0].span.line) for other in one.theirs))
        for ours in one.ours:
            amounts = " or ".join(dict.fromkeys(map(speller.poly, ours.levels)))
            yield Note(
                ours.draws[0].span,
                f"each draw here may add {amounts}, and is paired with one of its own"
                f" on line {lines}",
            )
