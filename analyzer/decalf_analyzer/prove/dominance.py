"""Looks for a proof of `program=` between two programs that draw any number of times."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, cast

from decalf.core.program import Claim, Program
from decalf_analyzer.kernel import trials
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly, reset
from decalf_analyzer.logic.rewrite import Substitution
from decalf_analyzer.results import NoProof, Note, Proof
from decalf_analyzer.search.board import Board
from decalf_analyzer.search.pairing import Guesser
from decalf_analyzer.sizes.output import Ending
from decalf_analyzer.sizes.state.machine import Options
from decalf_analyzer.sizes.state.tables import TooComplex
from decalf_analyzer.sizes.translate import Abstraction, translate
from decalf_analyzer.spelling import Speller

MOST_TRIES = 4
# Shows that no run costs more than any run of the other program.
Compare = Callable[[Abstraction, Solver], Proof | NoProof]


def prove_cost(
    program: Program, claim: Claim, effort: int, allowance: int, compare: Compare
) -> Proof | NoProof | None:
    """The cost half of the claim. None unless both programs draw."""
    reset()
    options = Options(claim.count, fair=True, fuel=Options.fuel * effort)
    try:
        abstraction = translate(program, claim.entry, options, claim)
        sides = {draw.outcome.index < abstraction.horizon for draw in abstraction.out.draws or ()}
        if len(sides) == 2:
            return _by_trials(claim, abstraction, Solver(2 * allowance * effort), compare)
    except (TooComplex, OutOfEffort):
        pass
    return None


def _by_trials(
    claim: Claim, abstraction: Abstraction, solver: Solver, compare: Compare
) -> Proof | NoProof:
    out, start = abstraction.out, abstraction.horizon
    board = Board(out, [], [], solver)
    ends = [*abstraction.returns, *(Ending(p, abstraction.bound) for p, _ in abstraction.returns)]
    scopes = [range(cut.predicate.horizon, cut.end) for cut in out.cuts if cut.kind != "elements"]
    tried: list[list[dict[Atom, Poly]]] = []
    reason = "some draw was not matched with one in the other program that is as likely to be dear"
    for pairings in islice(Guesser(board, ends, start).pairings(), 4 * MOST_TRIES):
        accounts = trials.accounts(board.ledger, pairings, scopes, start)
        if accounts is None or accounts in tried or len(tried) == MOST_TRIES:
            continue
        tried.append(accounts)
        credits, *counts = accounts
        fewer = (compare(_paying(abstraction, one, ZERO), solver) for one in counts)
        if not all(isinstance(found, Proof) for found in fewer):
            reason = "this was not shown to draw no more often than the other program"
        elif isinstance(proof := compare(_paying(abstraction, credits, ONE), solver), NoProof):
            reason = (
                "apart from its draws, this was not shown to cost no more than the other program"
            )
        else:
            speller = Speller(out, strict=False)
            notes = (_note(speller, ours, one) for one in pairings for ours in one.ours)
            return replace(proof, potentials=(*proof.potentials, *notes))
    return NoProof(*(out.unpriced[0] if out.unpriced else (reason, claim.entry.function.span)))


def _note(speller: Speller, ours: trials.Trial, pairing: trials.Pairing) -> Note:
    amounts = " or ".join(dict.fromkeys(map(speller.poly, ours.levels)))
    lines = ", ".join(dict.fromkeys(str(other.draws[0].span.line) for other in pairing.theirs))
    text = f"each draw here may add {amounts}, and is paired with one of its own on line {lines}"
    return Note(ours.draws[0].span, text)


def _paying(abstraction: Abstraction, payments: Mapping[Atom, Poly], price: Poly) -> Abstraction:
    """The same programs, with each charge multiplied by `price` and these payments made."""
    out = abstraction.out
    values = {draw.payment: payments.get(draw.payment, ZERO) for draw in out.draws or ()}
    put = Substitution(values | dict.fromkeys(out.price.atoms(), price))

    def paid(endings: list[Ending]) -> list[Ending]:
        return [Ending(put.formula(path), put.poly(cost)) for path, cost in endings]

    fixed = replace(
        out,
        clauses=[Clause(put.formula(c.body), put.formula(c.head), c.span) for c in out.clauses],
        obstacles=[one._replace(path=put.formula(one.path)) for one in out.obstacles],
        joined={atom: tuple(map(put.poly, choices)) for atom, choices in out.joined.items()},
        definitions={put.formula(equation): atom for equation, atom in out.definitions.items()},
    )
    return replace(
        abstraction,
        out=fixed,
        returns=paid(abstraction.returns),
        stops=paid(abstraction.stops),
        bound=put.poly(abstraction.bound),
    )


class _Unpredictable:
    def __init__(self, program: Program) -> None:
        self._program = program

    def is_seeded(self, module: str) -> bool:
        return True

    def __getattr__(self, name: str) -> Any:
        return getattr(self._program, name)


def unpredictable(program: Program) -> Program:
    """The program with no probability known, so that a proof about results covers every draw.

    The runs are paired to suit their costs, so the results have to agree however they are paired.
    """
    return cast(Program, _Unpredictable(program))
