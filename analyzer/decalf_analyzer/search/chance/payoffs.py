"""The candidate payoffs of one draw, each with its mean."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import NamedTuple

from decalf_analyzer.kernel.averages import Average, NoClosedForm
from decalf_analyzer.kernel.entail import LINEAR_LIMIT
from decalf_analyzer.kernel.martingales import is_settled
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, eq, ge
from decalf_analyzer.logic.functions import choose, harmonic, indicator, inverse, pos
from decalf_analyzer.logic.poly import ONE, ZERO, Poly
from decalf_analyzer.logic.rewrite import atoms_in, leaves_in, polys_in
from decalf_analyzer.logic.simplify import Knowing, Oracle, cancel, without_divisors
from decalf_analyzer.search import vocabulary
from decalf_analyzer.search.problem import HornProblem

# A draw with no more outcomes than this has a payoff for each.
FEW_OUTCOMES = 6
MOST_EVENTS, MOST_PAYOFFS = 12, 150


class Ratio(NamedTuple):
    top: Poly
    bottom: Poly

    @property
    def value(self) -> Poly:
        return self.top * inverse(self.bottom)


def monomials(polys: Iterable[Poly]) -> list[Poly]:
    return list(dict.fromkeys(Poly({monomial: 1}) for poly in polys for monomial in poly.terms))


def events_of(problem: HornProblem, draw: Draw) -> list[Formula]:
    """Relations that tell apart the outcomes that the program does, one of each opposite pair."""
    outcome, count = draw.outcome.poly, draw.size.constant
    if draw.kind == "flip":
        return [ge(outcome, 1)]
    if draw.kind == "integer" and not draw.scarce and count is not None and count <= FEW_OUTCOMES:
        return [eq(outcome, at) for at in range(int(count))]
    return _tests_on(problem, draw)


def _tests_on(problem: HornProblem, draw: Draw) -> list[Formula]:
    outcome, found, tallied = draw.outcome, dict.fromkeys(draw.scarce), problem.out.has_tally
    literals = [one for clause in problem.clauses for one in clause.body.literals()]
    literals = [one for one in dict.fromkeys(literals) if one.op != "holds"]
    inside = atoms_in([*(one.poly for one in literals), *(a for a, _ in problem.out.charges)])
    inside += atoms_in(arg for clause in problem.clauses for arg in clause.head.args)
    tests = [one for one in literals if one in problem.out.tests]
    for test in [*tests, *(one for atom in inside if atom.test for one in atom.test.literals())]:
        if test.newest == outcome.index and ~test not in found and not tallied(test.poly):
            found[test] = None
    return list(found)[:MOST_EVENTS]


class Payoffs:
    def __init__(self, problem: HornProblem, draw: Draw, *, logs: bool) -> None:
        """`logs` says that the claim has a logarithm in it."""
        self._problem = problem
        self._logs = logs
        self.draw = draw
        self._answers: dict[Formula, bool] = {TRUE: True, FALSE: False}
        self._seen = {*leaves_in([*polys_in(draw.path), draw.size]), *draw.outcomes}
        events = events_of(problem, draw)
        joint = (test for test in _tests_on(problem, draw) if len(leaves_in([test.poly])) > 1)
        self.events = list(dict.fromkeys([*events, *joint]))

    @contextmanager
    def _oracle(self, wanted: Sequence[Poly]) -> Iterator[Oracle]:
        """What linear arithmetic shows of the state in which the draw is made."""
        draw, problem = self.draw, self._problem
        with problem.solver.query() as query:
            query.add(problem.body(Clause(draw.path, TRUE, draw.span), [draw.size, *wanted]))

            def holds(formula: Formula) -> bool:
                if formula not in self._answers and formula.newest < draw.outcome.index:
                    answer = query.check(LINEAR_LIMIT, also=query.formula(~formula))
                    self._answers[formula] = answer == "unsat"
                return self._answers.get(formula, False)

            yield without_divisors(holds)

    @cached_property
    def odds(self) -> list[Ratio]:
        """The probability of each event and of its opposite, and the reciprocals of those."""
        draw, found = self.draw, []
        with self._oracle([event.poly for event in self.events]) as holds:
            for event in self.events:
                with suppress(NoClosedForm):
                    chance = Average(draw, holds).of(self._paying(event, ONE))
                    divisors = [a.args[0] for a in chance.atoms() if a.op == "inverse"]
                    whole = divisors[0] if divisors else ONE
                    part = cancel(chance * whole, holds)
                    part, whole = part * part.denominator, whole * part.denominator
                    found += [Ratio(part, whole), Ratio(whole - part, whole)]
        found += [Ratio(ONE, draw.size)] * (draw.kind == "integer")
        found = [one for one in found if ZERO not in one]
        return list(dict.fromkeys([*found, *(Ratio(bottom, top) for top, bottom in found)]))

    def _paying(self, event: Formula, amount: Poly) -> Poly:
        # The draw may know the sum of an indicator, which it would not find inside another atom.
        for test, sign in ((event, 1), (~event, -1)):
            if indicator(test).atom in self.draw.sums:
                return amount * (indicator(test) * sign + (sign < 0))
        return choose(event, amount, ZERO)

    def _is_usable(self, poly: Poly) -> bool:
        symbols = [atom for atom in atoms_in([poly]) if atom.op == "symbol"]
        known = self._seen.union(atoms_in(atom.poly for atom in self._seen))
        plain = not any(vocabulary.is_cost(a) or vocabulary.is_payment(a) for a in symbols)
        return plain and known.issuperset(symbols) and is_settled(poly, self.draw)

    def means(self, amounts: Iterable[Poly], prizes: Iterable[Poly]) -> dict[Poly, Poly]:
        """`amounts` are what may be owed after the draw. `prizes` are only paid on events."""
        draw, problem = self.draw, self._problem
        undone = (one for amount in amounts for one in problem.choices(amount, draw.outcome.index))
        owed = list(filter(self._is_usable, monomials(dict.fromkeys(undone))))
        found: dict[Poly, Poly] = {}
        with self._oracle(owed) as holds:
            knowing, average = Knowing(holds), Average(draw, holds)
            parts = monomials(cancel(knowing.poly(one), holds) for one in owed)
            direct = [one for one in parts if one.newest >= draw.outcome.index]
            if len(events_of(problem, draw)) == draw.size.constant:
                # There is a payoff for each outcome, which covers every function of it.
                direct = [one for one in direct if leaves_in([one]) != [draw.outcome]]
            offered = [cancel(knowing.poly(s), holds) for s in filter(self._is_usable, prizes)]
            steady = [one for one in (ONE, *offered, *parts) if one.newest < draw.outcome.index]
            steady = [one for one in dict.fromkeys(steady) if one == ONE or one.constant is None]
            on_events = [self._paying(event, amount) for amount in steady for event in self.events]
            for payoff in [*self._by_rank(), *(a.poly for a in draw.sums), *direct, *on_events][
                :MOST_PAYOFFS
            ]:
                with suppress(NoClosedForm):
                    found[payoff] = average.of(payoff)
        return found

    def _by_rank(self) -> list[Poly]:
        """What the parts on either side of a pivot may cost, or else the larger of them."""
        if self.draw.rank is None:
            return []
        below = self.draw.rank.poly
        above = self.draw.size - 1 - below
        slow = [factor * harmonic(side) for side in (below, above) for factor in (ONE, pos(side))]
        return [below, below * below, *(slow if self._logs else [pos(below - above)])]
