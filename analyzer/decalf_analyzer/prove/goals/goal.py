"""The goal of each kind of claim, as Horn clauses with their checker."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from decalf.core.program import Claim
from decalf.core.terms import Span
from decalf_analyzer.absint.driver import Abstraction
from decalf_analyzer.absint.state.output import Cut, Ending
from decalf_analyzer.kernel.checker import Checker, Refusal
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.clauses import Clause, Predicate, System
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import FALSE, le
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import Poly, Term, product, symbol, total
from decalf_analyzer.prove.goals.orders import allowed_terms
from decalf_analyzer.results import NoProof, Note, Proof


@dataclass(frozen=True)
class Certificate:
    """What a search hands back. None of it is believed."""

    # The goal's checker with the layers that it has admitted, or for a mean an extension of it.
    checker: Checker
    # The constant of an `O(...)`.
    constant: Fraction = Fraction(0)
    # The words for `decalf explain`.
    invariants: tuple[Note, ...] = ()
    potentials: tuple[Note, ...] = ()
    laws: tuple[str, ...] = ()


Search = Callable[["Goal"], Certificate | NoProof]


class Goal:
    """That no obstacle is reached, that `conditions` hold, and that the amount at each of `endings`
    is at most a multiple of the `allowed` terms, which is 0 if there are none.

    With `draws`, it is only the mean of the amount that has to be.
    """

    def __init__(
        self,
        abstraction: Abstraction,
        endings: Sequence[Ending],
        solver: Solver,
        span: Span,
        *,
        conditions: Sequence[Clause] = (),
        allowed: Sequence[Term] = (),
        draws: Sequence[Draw] = (),
    ) -> None:
        self.abstraction = abstraction
        self.span = span
        self.allowed = tuple(allowed)
        out = abstraction.out
        self.obstacles = {Clause(one.path, FALSE, one.span): one for one in out.obstacles}
        # `whole` holds of the amount at each ending. `cost` holds of the plain cost, so that the
        # message for a claim that fails can give a bound that does hold.
        self.whole, reached = self._predicate_of(endings)
        plain = () if conditions else abstraction.returns + abstraction.stops
        self.cost, costed = self._predicate_of(plain)
        self._has_endings = bool(endings)
        clauses = [*out.clauses, *self.obstacles, *reached, *costed, *conditions]
        self._system = System(clauses, out.definitions, frozenset(draws))
        self._granted = tuple(Note(where, what) for what, where in out.granted.items())
        self.checker = Checker(self._system, solver)

    def _predicate_of(self, endings: Sequence[Ending]) -> tuple[Cut, list[Clause]]:
        amount = symbol("cost", real=True).atom
        assert amount is not None
        predicate = Predicate("whole", (amount,), self.abstraction.horizon, self.span)
        clauses = [Clause(path, predicate(cost), self.span) for path, cost in endings]
        return Cut(predicate, "whole", ("cost",), True), clauses

    def limit(self, constant: Fraction) -> Poly:
        return total(map(product, self.allowed)) * Fraction(constant)

    def within(self, limit: Poly | None) -> list[Clause]:
        """The clauses which say that no amount is above `limit`."""
        if limit is None or not self._has_endings:
            return []
        amount = self.whole.predicate.parameters[0].poly
        return [Clause(self.whole.predicate(amount), le(amount, limit), self.span)]

    def conclude(self, certificate: Certificate) -> Proof | Refusal:
        return self.conclude_within(self.limit(certificate.constant), certificate)

    def conclude_within(self, limit: Poly | None, certificate: Certificate) -> Proof | Refusal:
        """For a limit that is found and not claimed. With none, the amounts are left unchecked."""
        if certificate.checker.system is not self._system:
            return Refusal(None)
        return certificate.checker.conclude(
            self.within(limit),
            invariants=certificate.invariants,
            potentials=certificate.potentials,
            laws=certificate.laws,
            granted=self._granted,
        )

    def meet(self, search: Search) -> Proof | NoProof:
        found = search(self)
        if isinstance(found, NoProof):
            return found
        proof = self.conclude(found)
        if isinstance(proof, Refusal):
            return NoProof("the kernel did not accept the proof", self.span)
        return proof


def at_most(claim: Claim, abstraction: Abstraction, solver: Solver) -> Goal:
    """Covers the runs that raise or never end, if the abstraction was made from above."""
    return _from_above(claim, abstraction, solver, ())


def mean_at_most(claim: Claim, abstraction: Abstraction, solver: Solver) -> Goal:
    return _from_above(claim, abstraction, solver, abstraction.out.draws or ())


def _from_above(
    claim: Claim, abstraction: Abstraction, solver: Solver, draws: Sequence[Draw]
) -> Goal:
    costs, bound = abstraction.returns + abstraction.stops, abstraction.bound
    if claim.asymptotic:
        allowed = allowed_terms(bound)
        return Goal(abstraction, costs, solver, claim.span, allowed=allowed, draws=draws)
    # A negative bound reads as 0. The cost of another program may have payments taken off it.
    bound = bound if claim.kind == "program" else pos(bound)
    excess = [Ending(path, cost - bound) for path, cost in costs]
    return Goal(abstraction, excess, solver, claim.span, draws=draws)


def amortized(claim: Claim, abstraction: Abstraction, solver: Solver) -> Goal:
    """The cost at each ending already has the bounds of the calls so far taken off it."""
    return Goal(abstraction, abstraction.returns + abstraction.stops, solver, claim.span)


def at_least(claim: Claim, abstraction: Abstraction, solver: Solver) -> Goal:
    shortfall = [Ending(path, abstraction.bound - cost) for path, cost in abstraction.returns]
    return Goal(abstraction, shortfall, solver, claim.span)


def postcondition(claim: Claim, abstraction: Abstraction, solver: Solver) -> Goal:
    holds = [Clause(path, abstraction.postcondition, claim.span) for path, _ in abstraction.returns]
    return Goal(abstraction, [], solver, claim.span, conditions=holds)


def any_bound(abstraction: Abstraction, solver: Solver, span: Span) -> Goal:
    """For a function with no claim. See `Goal.conclude_within`."""
    return Goal(abstraction, abstraction.returns + abstraction.stops, solver, span)
