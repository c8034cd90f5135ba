"""Looks for payoffs and potentials together, under which the cost stays within a bound on the mean.

`kernel.martingales` says what a payoff is. One linear program chooses all the coefficients.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.kernel.martingales import MartingaleChecker, NotAMartingale
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.clauses import Clause, Predicate
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import ONE, Poly, Term, product, total
from decalf_analyzer.search.chance import cancelling, expectation_templates
from decalf_analyzer.search.chance.cancelling import Rows
from decalf_analyzer.search.chance.payoffs import Payoffs, monomials
from decalf_analyzer.search.fitting import linear
from decalf_analyzer.search.fitting.constraints import Obligation
from decalf_analyzer.search.fitting.fitter import Fitter
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.potentials.synthesis import Potentials
from decalf_analyzer.search.problem import HornProblem
from decalf_analyzer.search.sampling.hit_and_run import Column

MOST_ROUNDS = 10
MOST_DROPPED = 8
ORDER_SLACK = 4
DENOMINATORS = (1, 2, 4, 12, 60, 10**3, 10**4, 10**6)
Guess = dict[Unknown, list[Fraction]]
log = logging.getLogger(__name__)


def search(potentials: Potentials, whole: Unknown) -> dict[Draw, Poly] | None:
    """The payoff of each draw, once a bound on `whole` is admitted in the problem's checker."""
    problem = potentials.problem
    fitter = _MartingaleFitter(problem)
    cuts = [cut for group in potentials.groups for cut in group]
    paying = {cut for cut in cuts if any(map(fitter.draws_in, problem.into(cut)))}
    random = [cut for cut in cuts if not paying.isdisjoint([cut, *potentials.below(cut)])]
    potentials.groups = [group for group in potentials.groups if group[0] not in random]
    if potentials.bound_all() is not None:
        return None
    logs = any(growth.of(bound).logs for bound in potentials.claimed)
    tables = [Payoffs(problem, draw, logs=logs) for draw in fitter.premises]
    for unknowns, wide in expectation_templates.stages(potentials, random, cuts, tables):
        unknowns = [*unknowns, whole]
        if (found := fitter.fit_with(unknowns, _menus(fitter, tables, unknowns, wide))) is not None:
            return found
    return None


def _menus(
    fitter: _MartingaleFitter, tables: Sequence[Payoffs], unknowns: Sequence[Unknown], wide: bool
) -> dict[Draw, dict[Poly, Poly]]:
    """Later draws come first, since their means are owed after the earlier ones."""
    problem, menus = fitter.problem, dict[Draw, dict[Poly, Poly]]()
    for table in reversed(tables):
        draw = table.draw
        pairs = [
            (u, c) for u in unknowns for c in problem.into(u.cut) if draw in fitter.draws_in(c)
        ]
        charged = monomials(one for _, c in pairs for one in _charges(fitter, c))
        later = {other for _, clause in pairs for other in fitter.draws_in(clause)}
        owed = [mean for other in menus if other in later for mean in menus[other].values()]
        for unknown, clause in pairs if wide else ():
            owed += _potentials(fitter, clause, unknown, unknowns)
        amounts = [ratio.value * amount for ratio in table.odds for amount in (ONE, *charged)]
        menus[draw] = table.means([*charged, *owed], amounts)
    return menus


def _charges(fitter: Fitter, clause: Clause) -> Iterator[Poly]:
    """What a clause adds to the cost, apart from the parts whose bounds are still unknown."""
    problem, target = fitter.problem, clause.head.args[-1]
    yield target
    for atom in problem.sources([target]):
        yield from problem.out.joined.get(atom, ())
    for holds in fitter.feeds(clause, target):
        for known in problem.potentials:
            if known.cut is problem.cut_of(holds) and known.quantity.atom is known.cut.cost:
                yield from _on_entry(known.cut, holds, known.terms)


def _on_entry(cut: Cut, holds: Formula, terms: Sequence[Term]) -> Iterator[Poly]:
    at = cut.predicate.at(cut.initial if cut.kind == "loop" else holds.args)
    return (at.poly(product(term)) for term in terms)


def _potentials(
    fitter: Fitter, clause: Clause, own: Unknown, unknowns: Sequence[Unknown]
) -> Iterator[Poly]:
    """Each term of each unknown potential, wherever a clause uses it."""
    after = own.cut.predicate.at(clause.head.args)
    yield from (after.poly(product(term)) for term in (*own.terms, *own.refunds))
    for holds in fitter.feeds(clause, clause.head.args[-1]):
        for unknown in unknowns:
            if unknown.cut is fitter.problem.cut_of(holds):
                terms = [*unknown.terms, *unknown.refunds]
                yield from _on_entry(unknown.cut, holds, terms)
                yield from map(product, terms if unknown.cut.kind == "loop" else ())


class _MartingaleFitter(Fitter):
    """Treats each draw as a call with a bound to be fitted, by giving it a made-up premise."""

    noise = 1e-13

    def __init__(self, problem: HornProblem) -> None:
        super().__init__(problem)
        self.premises: dict[Draw, Formula] = {}
        for draw in problem.out.draws or ():
            predicate = Predicate("draw", (draw.payment,), draw.payment.index, draw.span)
            problem.introduce(Cut(predicate, "whole", ("cost",), True))
            self.premises[draw] = predicate(draw.payment.poly)
        self._draws: dict[Clause, list[Draw]] = {}

    def draws_in(self, clause: Clause) -> list[Draw]:
        if clause not in self._draws:
            sources = set(self.problem.sources(clause.head.args[-1:]))
            self._draws[clause] = [draw for draw in self.premises if draw.payment in sources]
        return self._draws[clause]

    def feeds(self, clause: Clause, target: Poly) -> list[Formula]:
        return super().feeds(clause, target) + [self.premises[d] for d in self.draws_in(clause)]

    def _paths_since(self, cut: Cut) -> int:
        # Only the claim keeps the potentials low, so it has to be sampled at inputs of every kind.
        return -1 if cut.kind == "whole" else super()._paths_since(cut)

    def fit_with(
        self, unknowns: Sequence[Unknown], menus: dict[Draw, dict[Poly, Poly]]
    ) -> dict[Draw, Poly] | None:
        payments = {}
        for draw, menu in menus.items():
            terms: list[Term] = [(mean - payoff,) for payoff, mean in menu.items()]
            cut = self.problem.cut_of(self.premises[draw])
            payments[draw] = Unknown(cut, draw.payment.poly, terms, terms)
        with np.errstate(all="ignore"):
            for guess in self._guesses(unknowns, list(payments.values())):
                if unknowns[-1].terms:
                    guess = _generous(guess, unknowns[-1])
                payoffs = {
                    d: _combine(list(menus[d]), guess[payment]) for d, payment in payments.items()
                }
                if self._admit(payoffs, [(one, one.bound(guess[one]), ()) for one in unknowns]):
                    return payoffs
        return None

    def _admit(
        self, payoffs: dict[Draw, Poly], bounds: list[tuple[Unknown, Poly, Sequence[Term]]]
    ) -> bool:
        problem, plain = self.problem, self.problem.checker
        log.debug("payoffs %s", list(payoffs.values()))
        try:
            problem.checker = MartingaleChecker(plain, payoffs)
        except NotAMartingale as refusal:
            log.debug("not a martingale: %s", refusal)
            self.refusal = None
            return False
        if not self.propose(bounds):
            problem.checker = plain
        return problem.checker is not plain

    def _guesses(self, unknowns: Sequence[Unknown], payments: Sequence[Unknown]) -> Iterator[Guess]:
        """Each guess takes account of the point at which the last one was refused."""
        problem, everything = self.problem, [*unknowns, *payments]
        offsets = np.cumsum([0, *(one.width for one in everything)])
        columns = {one: slice(offsets[at], offsets[at + 1]) for at, one in enumerate(everything)}
        obligations = [
            Obligation(self, clause, unknown, columns)
            for unknown in unknowns
            for clause in problem.into(unknown.cut)
            if unknown.cut.kind != "loop" or clause in problem.repeats(unknown.cut)
        ]
        blocks = {obligation: obligation.rows() for obligation in obligations}
        weights = np.array([_weight(t) for one in everything for t in (*one.terms, *one.refunds)])
        weights *= 1 + np.arange(len(weights)) / (1e2 * len(weights) + 1)
        weights[columns[unknowns[-1]]] /= 1e3
        odds = expectation_templates.longest_odds(problem)
        limit = _Limit(self._largest_coefficient(unknowns) * min(8 * odds, 1e6), max(60, odds**2))
        exact = cancelling.rows(self.problem, obligations, columns)
        tried: list[list[Fraction]] = []
        for _ in range(MOST_ROUNDS):
            solve = partial(_solve, weights, limit, columns[unknowns[-1]])
            coefficients = solve([*blocks.values(), *exact]) if exact else None
            if (coefficients := coefficients or solve(list(blocks.values()))) is None:
                log.debug("no payoffs fit, in %d columns", len(weights))
                return
            alike = [old for old in tried if list(map(bool, old)) == list(map(bool, coefficients))]
            if coefficients in alike or len(alike) > 2:
                return
            tried.append(coefficients)
            yield {one: coefficients[columns[one]] for one in everything}
            if self.refusal is None or self.refusal.model is None:
                return
            for obligation in obligations:
                if obligation.clause is self.refusal.clause:
                    obligation.samples.add_near(self.refusal.model, as_modelled=False)
                    blocks[obligation] = obligation.rows()


def _generous(guess: Guess, whole: Unknown) -> Guess:
    """For an order: a multiple of a solution is one too, and leaves the lemmas room to spare."""
    scaled = {one: [ORDER_SLACK * c for c in own] for one, own in guess.items()}
    return scaled | {whole: [Fraction(ceil(ORDER_SLACK * max(scaled[whole])))] * whole.width}


def _combine(payoffs: Sequence[Poly], coefficients: Sequence[Fraction]) -> Poly:
    """Each payoff has two coefficients: one for itself, and one for its negation."""
    pairs = zip(payoffs, coefficients, coefficients[len(payoffs) :], strict=False)
    return total(payoff * (on - against) for payoff, on, against in pairs)


def _weight(term: Term) -> float:
    """A slow term is preferred, but not so much that a vast multiple of it fits the samples."""
    rate = growth.of_product(term)
    return (1 + min(rate.degree, 4) + rate.logs / 2 + 4 * bool(rate.exponential)) * (
        1 + len(total(term).terms) / 20
    )


class _Limit(NamedTuple):
    """What the constants in the program make plausible for a coefficient."""

    size: float
    denominator: float


def _solve(
    weights: Column, limit: _Limit, free: slice, blocks: Sequence[Rows]
) -> list[Fraction] | None:
    """Coefficients that are simple fractions, but for the `free` ones, which may be rounded up.

    A mean is often claimed exactly, so no other can be. One that is no simple fraction may suit
    only the samples, and its term is left out if that can be done.
    """
    matrix = np.vstack([np.zeros((0, len(weights))), *(rows for rows, _ in blocks)])
    limits = np.concatenate([[], *(own for _, own in blocks)])
    allowed, fallback = np.ones(len(weights), dtype=bool), None
    for _ in range(MOST_DROPPED):
        found = linear.minimize(weights[allowed], matrix[:, allowed], limits, limit.size)
        if found is None:
            break
        solution = np.zeros(len(weights))
        solution[allowed] = np.maximum(found, 0)
        solution[free] = np.ceil(solution[free] - 1e-9)
        simple = _simplest(solution, matrix, limits)
        odd = np.flatnonzero([one.denominator > limit.denominator for one in simple])
        if not len(odd):
            return simple
        if max(one.denominator for one in simple) <= DENOMINATORS[-2]:
            fallback = fallback or simple
        allowed[odd[solution[odd] <= np.median(solution[odd])]] = False
    return fallback


def _simplest(solution: Column, matrix: linear.Matrix, limits: Column) -> list[Fraction]:
    for denominator in DENOMINATORS:
        simple = [Fraction(value).limit_denominator(denominator) for value in solution]
        point = np.array([float(one) for one in simple])
        if (matrix @ point - limits <= 1e-11 * (1 + np.abs(matrix) @ point)).all():
            break
    return simple
