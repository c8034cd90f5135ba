"""One way of reading a function, as its options say, and the best bound that it gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from decalf.core.program import Entry, Program
from decalf.core.terms import Span
from decalf_analyzer.infer import maxima, order, reasons
from decalf_analyzer.infer.elimination import Scope, Unlimited
from decalf_analyzer.infer.facts import Facts
from decalf_analyzer.infer.limits import Limits, assumption_behind, without_bounded
from decalf_analyzer.infer.loops import Calculator
from decalf_analyzer.kernel.ledger import Layer
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic import growth, poly
from decalf_analyzer.logic.formula import TRUE
from decalf_analyzer.logic.growth import Growth
from decalf_analyzer.logic.poly import ZERO, Poly
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.results import Inferred, Proof
from decalf_analyzer.sizes.machine import Options
from decalf_analyzer.sizes.tables import TooComplex
from decalf_analyzer.sizes.translate import Abstraction, translate
from decalf_analyzer.spelling import Speller

if TYPE_CHECKING:
    from decalf_analyzer.attempt import Attempt

# The solver's work that one search may use, at an effort of 1.
ALLOWANCE = 3_000_000
# A search is made only on code that, with its callees, has no more priced operations than this.
LARGEST_SEARCHED = 150
UNSHARED = "the arguments share no mutable object"


@dataclass(frozen=True)
class Finding:
    span: Span
    bound: str | None = None
    order: str | None = None
    assumes: tuple[str, ...] = ()
    reason: str | None = None
    growth: Growth = field(default_factory=Growth)
    proof: Proof = field(default_factory=Proof)
    # Whether it is worth supposing that the integer arguments are not negative.
    needs_floor: bool = False
    # Whether it is worth trying for the same order with no assumption.
    may_hold_strictly: bool = False

    @property
    def inferred(self) -> Inferred:
        return Inferred(self.bound, self.order, self.assumes, self.reason, self.span, self.proof)

    def or_better(self, other: Finding) -> Finding:
        if other.bound is None:
            return self if self.bound else replace(self, needs_floor=other.needs_floor)
        return other if self.bound is None or other.growth < self.growth else self


class Reading:
    def __init__(self, program: Program, entry: Entry, options: Options, effort: int) -> None:
        self._program = program
        self._entry = entry
        self._options = options
        self._effort = effort
        self._span = entry.function.span

    def find(self) -> Finding:
        poly.reset()
        try:
            abstraction = translate(self._program, self._entry, self._options)
            out = abstraction.out
            found, rough = self._calculate(abstraction)
            if not abstraction.returns and out.guessed and self._returns_with_no_guess():
                return Finding(self._span, reason="with the guessed types, it always raises")
        except TooComplex as error:
            return Finding(self._span, reason=str(error))
        exact = self._options.count != "steps" and bool(out.cuts)
        if (rough or exact) and len(out.charges) <= LARGEST_SEARCHED * self._effort:
            for rich in (False, True):
                searched = self._search(replace(self._options, rich=rich))
                found = searched.or_better(found) if exact else found.or_better(searched)
                if searched.bound is not None or not out.rows and not out.sizes:
                    break
        return found

    def _returns_with_no_guess(self) -> bool:
        options = replace(self._options, guesses=False)
        return bool(translate(self._program, self._entry, options).returns)

    def _calculate(
        self, abstraction: Abstraction, layers: Sequence[Layer] | None = None
    ) -> tuple[Finding, bool]:
        """Also gives whether a search may do better. `layers` come from one."""
        out = abstraction.out
        if out.obstacles and layers is None:
            return Finding(out.obstacles[0].span, reason=out.obstacles[0].reason), not out.assumed
        limits = Limits(out, [parameter.name for parameter in self._entry.function.parameters])
        calculator, found = Calculator(out, limits, layers or ()), [ZERO]
        try:
            for path, cost in abstraction.returns + abstraction.stops:
                facts = Facts(lambda path=path: path, layers or ())  # type: ignore[misc]
                found = maxima.greatest(found + calculator.above(cost, Scope(), facts))
        except Unlimited as failure:
            why = reasons.explain(calculator, failure.atom)
            return Finding(why.span or self._span, reason=why.words), why.is_worth_a_search
        size = maxima.as_size(found)
        span = reasons.dearest(calculator, size) or self._span
        return self._written(abstraction, size, size, span), calculator.rough and size.degree > 0

    def _search(self, options: Options) -> Finding:
        from decalf_analyzer.advisor import Advisor
        from decalf_analyzer.attempt import Attempt

        poly.reset()
        allowance = ALLOWANCE * self._effort
        try:
            advisor = Advisor(allowance, self._span)
            abstraction = translate(self._program, self._entry, options, None, advisor)
            endings = abstraction.returns + abstraction.stops
            attempt = Attempt(abstraction, endings, Solver(allowance), self._span)
            if not attempt.prepare():
                return Finding(self._span)
            complete = attempt.bound_parts()
            found = self._after_search(abstraction, attempt, complete)
            if found.bound is None and attempt.bound_sizes():
                found = self._after_search(abstraction, attempt, attempt.bound_parts())
        except (TooComplex, OutOfEffort):
            return Finding(self._span)
        return replace(found, needs_floor=not complete and reasons.may_miss_its_end(attempt))

    def _after_search(self, abstraction: Abstraction, attempt: Attempt, complete: bool) -> Finding:
        found = self._calculate(abstraction, attempt.board.ledger.layers)[0]
        if complete and (found.bound is None or self._options.count != "steps"):
            bound = attempt.least_bound()
            proof = None if bound is None else attempt.conclude(bound)
            if bound is not None and isinstance(proof, Proof):
                calculator = Calculator(attempt.out, Limits(attempt.out, ()))
                size = calculator.size(bound, Scope(), Facts(lambda: TRUE, ()))
                exact = self._written(
                    abstraction, bound, size, found.span if found.bound else self._span
                )
                return replace(exact, proof=proof).or_better(found)
        return found

    def _written(self, abstraction: Abstraction, bound: Poly, size: Poly, span: Span) -> Finding:
        """`size` is no less than `bound`, and evidently never negative."""
        out, options = abstraction.out, self._options
        bounded = {a: words for a in atoms_in([size]) if (words := assumption_behind(a))}
        whole = options.count == "steps" or bound is size
        size = order.with_magnitudes(without_bounded(size, list(bounded)))
        speller, leading = Speller(out, strict=True), order.order_of(size)
        text = speller.poly(maxima.whole_numbers(size) if whole else bound)
        assumes = [*out.assumed, *bounded.values(), *speller.assumed, *out.floors.values()]
        doubtful = options.lenient and (abstraction.relied_on_unaliased or options.count != "steps")
        cheap_guess = (
            bool(assumes) and not size.degree and set(assumes) <= set(out.guessed.values())
        )
        return Finding(
            span,
            text,
            Speller(out, strict=True, plain=True).poly(leading),
            tuple(
                dict.fromkeys(
                    assumes + [UNSHARED] * (doubtful and (not assumes or bool(size.degree)))
                )
            ),
            growth=growth.of(leading),
            may_hold_strictly=cheap_guess or (doubtful and not assumes),
        )
