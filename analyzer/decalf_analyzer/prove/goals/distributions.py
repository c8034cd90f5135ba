"""What `program=` asks of the costs of two programs that draw: see `kernel.couplings`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from decalf.core.program import Claim, Program
from decalf_analyzer.absint.driver import Abstraction
from decalf_analyzer.absint.state.output import Ending
from decalf_analyzer.kernel import couplings
from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.clauses import Clause, System
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly
from decalf_analyzer.logic.rewrite import Substitution
from decalf_analyzer.prove.goals.goal import Search, at_most
from decalf_analyzer.results import NoProof, Proof

UNMATCHED = "some draw was not matched with one in the other program that is as likely to be dear"
MORE_DRAWS = "this was not shown to draw no more often than the other program"
DEARER = "apart from its draws, this was not shown to cost no more than the other program"


class Dominance:
    """That our cost is stochastically below the other program's. The abstraction has both."""

    def __init__(self, claim: Claim, abstraction: Abstraction, solver: Solver) -> None:
        self._claim = claim
        self._abstraction = abstraction
        out = abstraction.out
        system = System(list(out.clauses), out.definitions, frozenset(out.draws or ()))
        self.checker = Checker(system, solver)
        # The payments of each valid coupling so far. One that repeats them is not tried.
        self.tried: list[list[dict[Atom, Poly]]] = []

    def meet(self, coupling: Sequence[couplings.Coupling], search: Search) -> Proof | NoProof:
        """Each payment that the coupling calls for makes one bound on the worst case."""
        abstraction, span = self._abstraction, self._claim.entry.function.span
        cuts = (cut for cut in abstraction.out.cuts if cut.kind != "elements")
        scopes = [range(cut.predicate.horizon, cut.end) for cut in cuts]
        payments = couplings.payments(self.checker, coupling, scopes, abstraction.horizon)
        if payments is None or payments in self.tried:
            return NoProof(UNMATCHED, span)
        self.tried.append(payments)

        def bound(paid: Mapping[Atom, Poly], price: Poly) -> Proof | NoProof:
            goal = at_most(self._claim, _paying(abstraction, paid, price), self.checker.solver)
            return goal.meet(search)

        credits, *counts = payments
        if not all(isinstance(bound(one, ZERO), Proof) for one in counts):
            return NoProof(MORE_DRAWS, span)
        proof = bound(credits, ONE)
        return proof if isinstance(proof, Proof) else NoProof(DEARER, span)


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
