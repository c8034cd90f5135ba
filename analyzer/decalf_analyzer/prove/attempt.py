"""One attempt at a proof: one abstraction of a function, and the search over its clauses."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

from decalf.core.terms import Span
from decalf_analyzer.kernel.ledger import Refusal
from decalf_analyzer.kernel.smt import Solver
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import FALSE, le
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import ZERO, Poly, lift
from decalf_analyzer.prove import notes
from decalf_analyzer.results import NoProof, Note, Proof
from decalf_analyzer.search import growth, invariants, whole
from decalf_analyzer.search.board import Board
from decalf_analyzer.search.potentials import Potentials
from decalf_analyzer.search.templates import Term
from decalf_analyzer.search.unknowns import Unknown
from decalf_analyzer.sizes.output import Cut, Ending
from decalf_analyzer.sizes.translate import Abstraction
from decalf_analyzer.spelling import Speller, Unspellable


class Attempt:
    """Looks for an upper bound on the amounts in `endings`."""

    def __init__(
        self,
        abstraction: Abstraction,
        endings: Sequence[Ending],
        solver: Solver,
        span: Span,
        goals: Sequence[Clause] = (),
    ) -> None:
        self.out = abstraction.out
        self.span = span
        self.whole, clauses = whole.declare(endings, abstraction.horizon, span)
        # The plain cost, for a claim that fails: its message gives the bound that does hold.
        plain = (
            []
            if goals or not abstraction.stops + abstraction.returns
            else abstraction.returns + abstraction.stops
        )
        self._plain, more = whole.declare(plain, abstraction.horizon, span)
        clauses += more
        self.amount = self.whole.predicate.parameters[0].poly
        self._obstacles = {Clause(one.path, FALSE, one.span): one for one in self.out.obstacles}
        self.board = Board(
            self.out, [*self._obstacles, *clauses, *goals], [self.whole, self._plain], solver
        )
        self._claimed = [abstraction.bound]
        self._potentials: Potentials | None = None
        self.unbounded: Cut | None = None
        self.obstacle: NoProof | None = None
        self.models: list[Model] = []

    def prepare(self, *, quadratic: bool = False) -> bool:
        """Finds the invariants. False if they do not rule out every obstacle."""
        if self._is_blocked(behind_predicates=False):
            return False
        invariants.establish(self.board, quadratic=quadratic)
        return not self._is_blocked(behind_predicates=True)

    def _is_blocked(self, *, behind_predicates: bool) -> bool:
        for clause, obstacle in self._obstacles.items():
            if bool(clause.premises) == behind_predicates and (
                refusal := self.board.ledger.check(clause)
            ):
                self.models += filter(None, [refusal.model])
                self.obstacle = self.failure(obstacle.reason, obstacle.span)
                return True
        return False

    @property
    def potentials(self) -> Potentials:
        if self._potentials is None:
            self._potentials = Potentials(self.board, self.whole, self._claimed)
        return self._potentials

    def bound_parts(self) -> bool:
        self.unbounded = self.potentials.bound_all()
        return self.unbounded is None

    def bound_sizes(self) -> bool:
        return growth.bound_sizes(self.board)

    def _unknown(self, terms: Sequence[Term]) -> Unknown:
        return Unknown(self.whole, self.amount, list(terms))

    def within(self, bound: Poly) -> bool:
        """Whether the bounds of the parts add up to no more than this."""
        fitter = self.potentials.fitter
        admitted = fitter.propose([(self._unknown([]), bound, [])])
        if fitter.refusal is not None and fitter.refusal.model is not None:
            self.models.append(fitter.refusal.model)
        return admitted

    def generous_constant(self) -> int:
        """Far more than the constants that the parts of the bound can add up to."""
        polys = [amount for amount, _ in self.out.charges] + [
            p.bound for p in self.board.potentials
        ]
        return 1_000 * ceil(1 + sum(poly.norm for poly in polys))

    def fit(self, terms: Sequence[Term], *, slack: Fraction = Fraction(1)) -> bool:
        return self.potentials.fitter.fit([self._unknown(terms)], slack=slack)

    def aim(self, terms: Sequence[Term]) -> bool:
        return self.potentials.aim(self._unknown(terms))

    def least_bound(self) -> Poly | None:
        """The least bound over the parameters that follows from those of the parts."""
        ceilings = [self.out.ceiling(clause.head.args[0]) for clause in self.board.into(self.whole)]
        if None not in ceilings:
            constant = lift(max((c for c in ceilings if c is not None), default=0))
            return constant if self.within(constant) else None
        spellable = Speller(self.out, strict=True).can_spell
        for terms in whole.terms_by_level(self.potentials, spellable):
            if self.fit(terms):
                return self.bound
        return None

    def best_bound(self) -> Poly | None:
        """As `least_bound`, for the cost itself. The attempt is of no further use."""
        self.whole = self.potentials.whole = self._plain
        self.amount = self.whole.predicate.parameters[0].poly
        return self.least_bound()

    @property
    def bound(self) -> Poly:
        """The last bound on the whole that was admitted."""
        return next((p.bound for p in self.board.potentials[::-1] if p.cut is self.whole), ZERO)

    def conclude(self, bound: Poly | None) -> Proof | Refusal:
        """Has the kernel check that nothing is left open, and that the amount is within `bound`."""
        goal: list[Clause] = []
        if bound is not None:
            goal = [Clause(self.whole.predicate(self.amount), le(self.amount, bound), self.span)]
        facts, potentials = notes.of(self.board, goal)
        granted = tuple(Note(span, what) for what, span in self.out.granted.items())
        return self.board.ledger.conclude(
            goal, invariants=facts, potentials=potentials, granted=granted
        )

    def failure(self, reason: str, span: Span | None, best: str | None = None) -> NoProof:
        return NoProof(reason, span, best, tuple(filter(None, map(self._hint, self.models))))

    def _hint(self, model: Model) -> dict[str, int]:
        speller, found = Speller(self.out, strict=True), {}
        for atom, value in model.values.items():
            if atom.op == "apply" and (atom.name == "len" or atom in self.board.relevant):
                try:
                    found[speller.atom(atom)] = int(value)
                except Unspellable:
                    continue
        return found
