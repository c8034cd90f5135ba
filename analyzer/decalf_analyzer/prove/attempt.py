"""One search for a certificate of one goal, step by step. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

from decalf.core.terms import Span
from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.kernel.checker import Refusal
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import ZERO, Poly, Term, lift
from decalf_analyzer.prove import notes
from decalf_analyzer.prove.goals.goal import Certificate, Goal
from decalf_analyzer.results import NoProof, Proof
from decalf_analyzer.search import vocabulary
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.invariants import houdini
from decalf_analyzer.search.potentials import heaps, size_bounds, whole_call
from decalf_analyzer.search.potentials.synthesis import Potentials
from decalf_analyzer.search.problem import HornProblem
from decalf_analyzer.spelling import Speller, Unspellable


class Attempt:
    """`tight` says that constant factors matter."""

    def __init__(self, goal: Goal, *, tight: bool = False) -> None:
        self.goal = goal
        self.out = goal.abstraction.out
        self.whole = goal.whole
        self.problem = HornProblem(self.out, goal.checker, [goal.whole, goal.cost], tight=tight)
        self._potentials: Potentials | None = None
        self.unbounded: Cut | None = None
        self.obstacle: NoProof | None = None
        self.models: list[Model] = []

    def prepare(self, *, quadratic: bool = False) -> bool:
        """Finds the invariants. False if they do not rule out every obstacle."""
        if self._is_blocked(behind_predicates=False):
            return False
        houdini.establish(self.problem, quadratic=quadratic)
        return not self._is_blocked(behind_predicates=True)

    def _is_blocked(self, *, behind_predicates: bool) -> bool:
        for clause, obstacle in self.goal.obstacles.items():
            if bool(clause.premises) == behind_predicates and (
                refusal := self.problem.checker.check(clause)
            ):
                self.models += filter(None, [refusal.model])
                failure = self.failure(obstacle.reason, obstacle.span)
                self.obstacle = replace(failure, gap=obstacle.kind)
                return True
        return False

    @property
    def potentials(self) -> Potentials:
        if self._potentials is None:
            self._potentials = Potentials(self.problem, self.whole, [self.goal.abstraction.bound])
        return self._potentials

    def bound_parts(self) -> bool:
        self.unbounded = self.potentials.bound_all()
        return self.unbounded is None

    def bound_sizes(self) -> bool:
        return size_bounds.bound_sizes(self.problem)

    def bound_heaps(self) -> bool:
        return heaps.bound_again(self.potentials)

    def unknown(self, terms: Sequence[Term]) -> Unknown:
        return Unknown(self.whole, self.whole.predicate.parameters[0].poly, list(terms))

    def within(self, bound: Poly) -> bool:
        """Whether the bounds of the parts add up to no more than this."""
        if whole_call.by_totals(self.potentials, bound):
            return True
        fitter = self.potentials.fitter
        admitted = fitter.propose([(self.unknown([]), bound, [])])
        if fitter.refusal is not None and fitter.refusal.model is not None:
            self.models.append(fitter.refusal.model)
        return admitted

    def generous_constant(self) -> Fraction:
        """Far more than the constants that the parts of the bound can add up to."""
        polys = [amount for amount, _ in self.out.charges] + [
            p.bound for p in self.problem.potentials
        ]
        return Fraction(1_000 * ceil(1 + sum(poly.norm for poly in polys)))

    def fit(self, terms: Sequence[Term], *, slack: Fraction = Fraction(1)) -> bool:
        return self.potentials.fitter.fit([self.unknown(terms)], slack=slack)

    def aim(self) -> bool:
        return self.potentials.aim(self.unknown(self.goal.allowed))

    def least_bound(self) -> Poly | None:
        """The least bound over the parameters that follows from those of the parts."""
        ceilings = [
            self.out.ceiling(clause.head.args[0]) for clause in self.problem.into(self.whole)
        ]
        if None not in ceilings:
            constant = lift(max((c for c in ceilings if c is not None), default=0))
            return constant if self.within(constant) else None
        spellable = Speller(self.out, strict=True).can_spell
        for terms in whole_call.terms_by_level(self.potentials, spellable):
            if self.fit(terms):
                return self.bound
        return None

    def best_bound(self) -> Poly | None:
        """As `least_bound`, for the cost itself. The attempt is of no further use."""
        self.whole = self.potentials.whole = self.goal.cost
        return self.least_bound()

    @property
    def bound(self) -> Poly:
        """The last bound on the whole that was admitted."""
        return next((p.bound for p in self.problem.potentials[::-1] if p.cut is self.whole), ZERO)

    def certificate(self) -> Certificate:
        """For the goal as it was claimed."""
        constant = self.bound.norm
        return replace(self._explained(self.goal.limit(constant)), constant=constant)

    def conclude(self, bound: Poly | None) -> Proof | Refusal:
        """For a bound that was found and not claimed."""
        return self.goal.conclude_within(bound, self._explained(bound))

    def _explained(self, limit: Poly | None) -> Certificate:
        return notes.explained(self.problem, self.goal.within(limit))

    def failure(self, reason: str, span: Span | None, best: str | None = None) -> NoProof:
        return NoProof(reason, span, best, tuple(filter(None, map(self._hint, self.models))))

    def _hint(self, model: Model) -> dict[str, int]:
        speller, found = Speller(self.out, strict=True), {}
        for atom, value in model.values.items():
            if atom.op == "apply" and (vocabulary.is_length(atom) or atom in self.problem.relevant):
                try:
                    found[speller.atom(atom)] = int(value)
                except Unspellable:
                    continue
        return found
