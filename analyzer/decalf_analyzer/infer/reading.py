"""One way of reading a function, as its options say, and the best bound that it gives."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from decalf.core.program import Entry, Program
from decalf_analyzer.absint.driver import Abstraction, translate
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.seams.policy import STRICT
from decalf_analyzer.absint.state.output import Output
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.tables import OutOfFuel, TooComplex
from decalf_analyzer.infer import maxima, reasons, texts
from decalf_analyzer.infer.calculator import Calculator
from decalf_analyzer.infer.elimination import Scope, Unlimited
from decalf_analyzer.infer.facts import Facts
from decalf_analyzer.infer.finding import Finding, written
from decalf_analyzer.infer.limits import Limits
from decalf_analyzer.infer.partial import PartialCalculator
from decalf_analyzer.infer.policy.assumptions import is_glue, leaps, unseen_calls
from decalf_analyzer.infer.policy.lenient import Lenient
from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.kernel.smt import OutOfEffort, Solver
from decalf_analyzer.logic import poly
from decalf_analyzer.logic.growth import Growth
from decalf_analyzer.logic.poly import ZERO, Poly
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.results import Proof

if TYPE_CHECKING:
    from decalf_analyzer.prove.attempt import Attempt

# The solver's work that one search may use, at an effort of 1.
ALLOWANCE = 7_000_000
# Code that leans on unseen calls or on many guesses is seldom an algorithm, and gets less.
ALLOWANCE_WITH_UNSEEN, MANY_ASSUMPTIONS = 700_000, 5
# By its priced operations, callees included, code gets twice the work, half of it, or no search.
SMALL, LARGE, LARGEST_SEARCHED = 25, 70, 110


class Reading:
    def __init__(self, program: Program, entry: Entry, options: Options, effort: int) -> None:
        self._program = program
        self._entry = entry
        self._options = options
        self._lenient = options.policy if isinstance(options.policy, Lenient) else None
        self._quick = replace(options, for_solver=False)
        self._effort = effort
        self._span = entry.function.span

    def find(self) -> Finding:
        poly.reset()
        try:
            abstraction = translate(self._program, self._entry, self._quick)
            out = abstraction.out
            found, rough = self._calculate(abstraction)
            fallback = found
            if found.needs_assumption and self._lenient:
                fallback = self._calculate(abstraction, allow_assumptions=True)[0]
                found = found if fallback.bound else fallback
            if not abstraction.returns and out.guessed and self._returns_with_no_guess():
                return Finding(self._span, reason="with the guessed types, it always raises")
        except TooComplex as error:
            ran_out = isinstance(error, OutOfFuel)
            return Finding(
                error.span or self._span, reason=str(error), ran_out=ran_out, hopeless=True
            )
        exact = self._options.count != "steps" and bool(out.cuts)
        trivial = fallback.bound is not None and fallback.growth == Growth() and bool(leaps(out))
        if not ((exact or (rough and not trivial)) and self._can_search(out)):
            found = found.or_better(fallback)
            return replace(found, hopeless=found.bound is None and bool(leaps(out)))
        allowance = _allowance(out) * self._effort
        plain = not unseen_calls(out) and len(out.charges) <= LARGE * self._effort
        may_be_rich = plain and not self._has_floors and _tests_items(out)
        for rich in (False, True) if may_be_rich else (False,):
            policy = replace(self._lenient, look_up=None) if self._lenient else STRICT
            options = replace(self._options, rich=rich, all_fuel=None, policy=policy)
            searched = self._search(options, allowance)
            found = (
                searched.or_better(found) if exact and searched.bound else found.or_better(searched)
            )
            if searched.proof or searched.floors:
                break
        return found if found.bound else replace(found.or_better(fallback), floors=found.floors)

    def find_partial(self) -> Finding:
        """For a function that has no bound. No search is made."""
        poly.reset()
        try:
            abstraction = translate(self._program, self._entry, self._quick)
            out = abstraction.out
            calculator = PartialCalculator(out, self._limits(out), self._span)
            size = _cost(abstraction, calculator)
        except (TooComplex, Unlimited) as error:
            return Finding(self._span, ran_out=isinstance(error, OutOfFuel))
        return written(abstraction, self._options, size, self._span, supposed=calculator.supposed)

    @property
    def _has_floors(self) -> bool:
        return self._lenient is not None and self._lenient.least_integer is not None

    def _can_search(self, out: Output) -> bool:
        follows_nothing = self._lenient is not None and not self._lenient.follows
        if is_glue(out) or follows_nothing or len(leaps(out)) > 2 * MANY_ASSUMPTIONS:
            return False
        return len(out.charges) <= LARGEST_SEARCHED * self._effort

    def _returns_with_no_guess(self) -> bool:
        assert self._lenient is not None
        options = replace(self._quick, policy=replace(self._lenient, guesses_types=False))
        return bool(translate(self._program, self._entry, options).returns)

    def _calculator(self, abstraction: Abstraction, checker: Checker | None = None) -> Calculator:
        return Calculator(abstraction.out, self._limits(abstraction.out), checker)

    def _limits(self, out: Output) -> Limits:
        return Limits(out, [parameter.name for parameter in self._entry.function.parameters])

    def _calculate(
        self,
        abstraction: Abstraction,
        checker: Checker | None = None,
        allow_assumptions: bool = False,
    ) -> tuple[Finding, bool]:
        """Also gives whether a search may do better. `checker` comes from one."""
        out = abstraction.out
        if out.obstacles and checker is None:
            return Finding(out.obstacles[0].span, reason=out.obstacles[0].reason), not leaps(out)
        calculator = self._calculator(abstraction, checker)
        calculator.allow_assumptions = allow_assumptions
        try:
            size = _cost(abstraction, calculator)
        except Unlimited as failure:
            why = reasons.explain(calculator, failure.atom)
            none = Finding(
                why.span or self._span,
                reason=why.words,
                needs_assumption=calculator.needs_assumption,
            )
            return none, why.is_worth_a_search
        rough = calculator.rough or (calculator.may_amortize and size.degree > 1)
        span = reasons.dearest(calculator, size) or self._span
        finding = written(abstraction, self._options, size, span, supposed=calculator.supposed)
        return finding, rough and finding.growth > Growth()

    def _search(self, options: Options, allowance: int) -> Finding:
        from decalf_analyzer.prove.advisor import Advisor
        from decalf_analyzer.prove.attempt import Attempt
        from decalf_analyzer.prove.goals.goal import any_bound

        poly.reset()
        try:
            advisor = Advisor(allowance, self._span)
            abstraction = translate(self._program, self._entry, options, None, advisor)
            attempt = Attempt(any_bound(abstraction, Solver(allowance), self._span))
            if not attempt.prepare():
                return Finding(self._span)
        except (TooComplex, OutOfEffort):
            return Finding(self._span)
        try:
            found = self._after_search(abstraction, attempt)
            if found.bound is None and not reasons.floors_for(attempt):
                found = self._after_search(abstraction, attempt) if attempt.bound_sizes() else found
        except (TooComplex, OutOfEffort):
            return self._with_invariants(abstraction, attempt)
        return replace(
            found,
            floors=() if self._has_floors else reasons.floors_for(attempt),
        )

    def _with_invariants(self, abstraction: Abstraction, attempt: Attempt) -> Finding:
        """A calculation from what the kernel has admitted so far."""
        checker = attempt.problem.checker
        found = self._calculate(abstraction, checker)[0]
        if found.needs_assumption and self._lenient:
            found = self._calculate(abstraction, checker, allow_assumptions=True)[0]
        return found

    def _after_search(self, abstraction: Abstraction, attempt: Attempt) -> Finding:
        complete = attempt.bound_parts()
        found = self._with_invariants(abstraction, attempt)
        if not complete:
            return found
        # Only the fitted potentials see that the calls of a walk share one cap.
        settled = found.bound and not found.growth.exponential and not abstraction.out.caps
        if settled and self._options.count == "steps":
            notes = attempt.conclude(None)
            return replace(found, proof=notes) if isinstance(notes, Proof) else found
        bound = attempt.least_bound()
        proof = None if bound is None else attempt.conclude(bound)
        if bound is None or not isinstance(proof, Proof):
            return found
        calculator = self._calculator(abstraction)
        try:
            size = calculator.size(bound, Scope(), calculator.at(Path()))
        except Unlimited:
            return found
        exact = None if self._options.count == "steps" else bound
        span = found.span if found.bound else self._span
        fitted = written(abstraction, self._options, size, span, exact)
        return replace(fitted, proof=proof).or_better(found)


def _cost(abstraction: Abstraction, calculator: Calculator) -> Poly:
    """A limit on every way in which the call may end. Raises `Unlimited`."""
    found = [ZERO]
    for path, cost in abstraction.returns + abstraction.stops:
        facts = Facts(lambda path=path: path, calculator.layers)  # type: ignore[misc]
        found = maxima.greatest(found + calculator.above(cost, Scope(), facts))
    return texts.resolved(calculator, calculator.limits.with_squares_named(maxima.as_size(found)))


def _allowance(out: Output) -> int:
    leans = unseen_calls(out) or len(leaps(out)) >= MANY_ASSUMPTIONS
    usual = ALLOWANCE_WITH_UNSEEN if leans else ALLOWANCE
    size = len(out.charges)
    return usual * 2 if size <= SMALL else usual if size <= LARGE else usual // 2


def _tests_items(out: Output) -> bool:
    """Whether a number that the function stored in a container may steer it."""
    steering = [arg for clause in out.clauses for arg in clause.head.args] + [
        value for values in out.joined.values() for value in values
    ]
    atoms = atoms_in([*steering, *(test.poly for test in out.tests)], inside_applications=False)
    loads = (one for one in atoms if one.op == "apply" and one.name in ("item", "at"))
    return any(one.args[0].newest >= 0 for one in loads)
