"""Chooses the coefficients of some potentials together, and puts the result to the kernel.

Sample points of each clause give linear constraints. A point at which the kernel finds fault
joins them, until a guess is admitted or none is left.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from math import ceil

import numpy as np

from decalf_analyzer.kernel.ledger import Refusal
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import TRUE, Formula, ge, le
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, total
from decalf_analyzer.logic.rewrite import Substitution
from decalf_analyzer.search import linear
from decalf_analyzer.search.board import Board, Potential
from decalf_analyzer.search.samples import Samples
from decalf_analyzer.search.templates import Term, product
from decalf_analyzer.search.walk import Column
from decalf_analyzer.sizes.output import Cut

MOST_ROUNDS = 8
MOST_RATES = 6
log = logging.getLogger(__name__)


@dataclass(eq=False)
class Unknown:
    """A bound on one quantity of a predicate: `base` plus multiples of `terms` less `refunds`.

    For a loop, each term stands for its value at the start less its value now.
    """

    cut: Cut
    quantity: Poly
    terms: list[Term]
    refunds: list[Term] = field(default_factory=list)
    # The terms of inner potentials, which may go on falling from one turn to the next.
    inherited: list[Term] = field(default_factory=list)

    @property
    def base(self) -> Poly:
        return self.start.poly(self.quantity) if self.cut.kind == "loop" else ZERO

    @property
    def start(self) -> Substitution:
        cut = self.cut
        return Substitution(dict(zip(cut.predicate.parameters, cut.initial, strict=False)))

    @property
    def upper(self) -> bool:
        return self.cut.upper or self.quantity.atom is not self.cut.cost

    @property
    def width(self) -> int:
        return len(self.terms) + len(self.refunds)

    def bound(self, coefficients: Sequence[Fraction]) -> Poly:
        signs = [1] * len(self.terms) + [-1] * len(self.refunds)
        chosen = zip([*self.terms, *self.refunds], coefficients, signs, strict=True)
        potential = total(product(term) * (c * sign) for term, c, sign in chosen if c)
        if self.cut.kind == "loop":
            return self.base + self.start.poly(potential) - potential
        return potential

    def claim(self, bound: Poly) -> Formula:
        return le(self.quantity, bound) if self.upper else ge(self.quantity, bound)


def slowest_first(unknowns: Sequence[Unknown], level: int) -> Iterator[list[Unknown]]:
    """The unknowns with only their slower terms, then with more and more.

    On finite samples a tiny multiple of a fast term is always a bargain, so none is offered until
    the slow ones have failed.
    """
    rates = {term: growth.of_product(term) for unknown in unknowns for term in unknown.terms}
    new = {rate for term, rate in rates.items() if level == 1 or len(term) > 1 or rate.exponential}
    limits = sorted(new)[-MOST_RATES:]
    for limit in limits or [growth.Growth()]:
        yield [replace(u, terms=[t for t in u.terms if rates[t] <= limit]) for u in unknowns]


class Fitter:
    # How far a row may be missed, as a share of the largest number that went into it.
    noise = 0.0

    def __init__(self, board: Board) -> None:
        self.board = board
        self._samples: dict[tuple[Clause, Poly, int], Samples] = {}
        self._instances: dict[Formula, Substitution] = {}
        self._refused: dict[object, Refusal] = {}
        self.refusal: Refusal | None = None

    def _at(self, holds: Formula) -> Substitution:
        if holds not in self._instances:
            self._instances[holds] = self.board.cut_of(holds).predicate.at(holds.args)
        return self._instances[holds]

    def feeds(self, clause: Clause, target: Poly) -> list[Formula]:
        """The premises whose cost is part of `target`."""
        sources = set(self.board.sources([target]))
        costed = (holds for holds in clause.premises if self.board.cut_of(holds).cost)
        return [holds for holds in costed if holds.args[-1].atom in sources]

    def using(self, unknowns: Sequence[Unknown]) -> list[int]:
        """The layers with the bounds of whatever the unknowns' costs are made of."""
        cuts = {
            self.board.cut_of(holds)
            for unknown in unknowns
            for clause in self.board.into(unknown.cut)
            for holds in self.feeds(clause, self._at(clause.head).poly(unknown.quantity))
        }
        cuts -= {unknown.cut for unknown in unknowns}
        found = [
            p.layer
            for p in self.board.potentials
            if p.cut in cuts and p.layer not in self.board.basic
        ]
        return list(dict.fromkeys(found))

    def propose(
        self,
        bounds: Sequence[tuple[Unknown, Poly, Sequence[Term]]],
        hopeless: Callable[[Clause, Model], bool] | None = None,
    ) -> bool:
        """Puts bounds to the kernel, each with the terms that it is made of."""
        board, unknowns = self.board, [unknown for unknown, _, _ in bounds]
        layer = {unknown.cut.predicate: TRUE for unknown in unknowns}
        for unknown, bound, _ in bounds:
            layer[unknown.cut.predicate] &= unknown.claim(bound)
        basic = all(unknown.quantity.atom is not unknown.cut.cost for unknown in unknowns)
        self.refusal = board.admit(layer, self.using(unknowns), basic=basic, hopeless=hopeless)
        log.debug(
            "%s: %s",
            "refused" if self.refusal else "admitted",
            [(u.cut.kind, b) for u, b, _ in bounds],
        )
        if self.refusal is None:
            at = len(board.ledger.layers) - 1
            board.potentials += [
                Potential(u.cut, u.quantity, b, tuple(t), at) for u, b, t in bounds
            ]
        return self.refusal is None

    def fit(self, unknowns: Sequence[Unknown], *, slack: Fraction = Fraction(1)) -> bool:
        """`slack` scales the coefficients, for when only the order matters."""
        with np.errstate(all="ignore"):
            return self._fit(unknowns, slack)

    def _fit(self, unknowns: Sequence[Unknown], slack: Fraction) -> bool:
        offsets = np.cumsum([0, *(unknown.width for unknown in unknowns)])
        columns = {u: slice(offsets[at], offsets[at + 1]) for at, u in enumerate(unknowns)}
        obligations = [
            Obligation(self, clause, unknown, columns)
            for unknown in unknowns
            for clause in self.board.into(unknown.cut)
            if unknown.cut.kind != "loop" or clause in self.board.repeats(unknown.cut)
        ]
        for obligation in obligations:
            obligation.samples.drop_doubts()
        blocks = {obligation: obligation.rows() for obligation in obligations}
        weights = np.concatenate(
            [
                [],
                *(
                    self._weights(u, len(unknowns) == 1 or u is unknowns[-1], unknowns)
                    for u in unknowns
                ),
            ]
        )
        tried: list[list[Fraction]] = []
        for _ in range(MOST_ROUNDS):
            matrix = np.vstack([np.zeros((0, len(weights))), *(m for m, _ in blocks.values())])
            limits = np.concatenate([[], *(limit for _, limit in blocks.values())])
            most = self._largest_coefficient(unknowns)
            solution = linear.simplest(weights, matrix, limits, most)
            if solution is None or solution.max(initial=0) > most * 0.99:
                log.debug(
                    "no fit on %d points for %s",
                    len(limits),
                    [(u.cut.kind, u.width) for u in unknowns],
                )
                return False
            coefficients = linear.rationalize(solution, matrix, limits)
            if not self.board.tight:
                coefficients = _roomy(unknowns, coefficients, matrix, limits)
                if tried:
                    coefficients = _with_inherited(columns, coefficients, matrix)
            support = [bool(c) for c in coefficients]
            if [[bool(c) for c in old] for old in tried[-2:]] == [support] * 2:
                # Either the lemmas are too weak for this guess, or no coefficient will ever do.
                return False
            tried.append(coefficients)
            bounds = []
            for unknown in unknowns:
                mine = coefficients[columns[unknown]]
                used = [term for term, c in zip(unknown.terms, mine, strict=False) if c]
                bounds.append((unknown, unknown.bound([c * slack for c in mine]), used))
            key = (len(self.board.basic), *((unknown.cut, bound) for unknown, bound, _ in bounds))
            if key in self._refused:
                self.refusal = self._refused[key]
            elif self.propose(
                bounds, partial(_fails_near, blocks, [c * slack for c in coefficients])
            ):
                return True
            elif len(tried) == 2 and not self.board.tight and self._propose_generously(bounds):
                return True
            if coefficients in tried[:-1] or self.refusal is None or self.refusal.model is None:
                return False
            self._refused[key] = self.refusal
            for obligation in obligations:
                if obligation.clause is self.refusal.clause and self.refusal.model is not None:
                    obligation.samples.add_near(self.refusal.model)
                    blocks[obligation] = obligation.rows()
        return False

    def _propose_generously(self, bounds: Sequence[tuple[Unknown, Poly, Sequence[Term]]]) -> bool:
        """The lemmas may need a larger constant than the samples do."""
        refusal, (unknown, bound, terms) = self.refusal, bounds[0]
        if (
            len(bounds) == 1
            and unknown.upper
            and self.propose([(unknown, unknown.base + (bound - unknown.base) * 16, terms)])
        ):
            return True
        self.refusal = refusal
        return False

    def _largest_coefficient(self, unknowns: Sequence[Unknown]) -> float:
        """A large coefficient on a slow term fits any finite sample, and proves nothing."""
        amounts = [abs(c) for amount, _ in self.board.out.charges for c in amount.terms.values()]
        earlier = [abs(c) for p in self.board.potentials for c in p.bound.terms.values()]
        constants = [
            abs(c)
            for u in unknowns
            for cl in self.board.into(u.cut)
            for c in cl.head.args[-1].terms.values()
        ]
        return float(min(64 * max([1, sum(amounts), *earlier, *constants]), 1e12))

    def _paths_since(self, cut: Cut) -> int:
        """Only relations on symbols from this one on tell the paths of a cut's clauses apart."""
        return cut.predicate.horizon

    def samples(self, clause: Clause, target: Poly, kept: Sequence[Atom]) -> Samples:
        key = (clause, target, len(self.board.basic))
        if key not in self._samples:
            since = self._paths_since(self.board.cut_of(clause.head))
            self._samples[key] = Samples(self.board, clause, target, kept, since)
        return self._samples[key]

    def _weights(self, unknown: Unknown, last: bool, unknowns: Sequence[Unknown]) -> Column:
        """What each coefficient adds to the bound where the loop or recursion starts."""
        cut, board = unknown.cut, self.board
        terms = [*unknown.terms, *unknown.refunds]
        small = np.array(
            [1e-3 * (1 + len(term)) ** 2 * (1 + at / 1e3) for at, term in enumerate(terms)]
        )
        if not unknown.terms:
            return small
        directed = any(one.cut.kind == "whole" for one in unknowns)
        if directed and cut.kind != "whole":
            return small * 10
        if cut.kind == "whole":
            clause, start = board.into(cut)[0], Substitution({})
        else:
            head = cut if cut.kind == "loop" else board.sibling(cut, "entry")
            clause = next(c for c in board.into(head) if c not in board.repeats(head))
            start = unknown.start
        if not unknown.upper and cut.kind == "loop":
            clause = board.repeats(cut)[0]
        samples = self.samples(clause, ZERO, ())
        instances = [[start.poly(factor) for factor in term] for term in unknown.terms]
        samples.watch(
            [factor for term in instances for factor in term]
            + [f for t in unknown.terms for f in t if not unknown.upper and cut.kind == "loop"]
        )
        values = products(samples, instances)
        if not unknown.upper and cut.kind == "loop":
            values = values - products(samples, unknown.terms)
        factors = products(
            samples,
            [
                [factor]
                for factor in dict.fromkeys(f for t in instances for f in t)
                if growth.of(factor) < growth.Growth(degree=1)
            ],
        )
        # At a huge point a logarithm is inflated, and would look dearer than a root.
        moderate = values[
            (np.abs(values).max(axis=1, initial=0) < 1e11) & (factors.max(axis=1, initial=0) < 1e4)
        ]
        mean = np.sqrt(np.abs(moderate).max(axis=1, initial=1))
        means = (
            (moderate / mean[:, None]).sum(axis=0) / (1 / mean).sum()
            if len(moderate)
            else 0 * small[: len(unknown.terms)] + 1
        )
        small[: len(unknown.terms)] += (
            means * (1 if unknown.upper else -1) * (1 if last or cut.kind != "loop" else 1e-3)
        )
        return small


def products(samples: Samples, terms: Sequence[Sequence[Poly]]) -> linear.Matrix:
    found = np.ones((samples.values.count, len(terms)))
    for at, term in enumerate(terms):
        for factor in term:
            found[:, at] *= samples.values.poly(factor)
    return found


class Obligation:
    """One clause of one unknown, as rows of `matrix @ coefficients <= limits`."""

    def __init__(
        self, fitter: Fitter, clause: Clause, unknown: Unknown, columns: dict[Unknown, slice]
    ) -> None:
        board = fitter.board
        self.fitter = fitter
        self.clause = clause
        self.unknown = unknown
        self.columns = columns
        target = fitter._at(clause.head).poly(unknown.quantity)
        # Each atom in the target for which a bound stands in, with where that bound comes from.
        self.parts: list[tuple[Atom, Formula, Unknown | None]] = []
        is_cost = unknown.quantity.atom is unknown.cut.cost
        for holds in fitter.feeds(clause, target) if is_cost else clause.premises:
            owner = next((u for u in columns if u.cut is board.cut_of(holds)), None)
            atom = (
                holds.args[-1].atom
                if is_cost
                else owner and fitter._at(holds).poly(owner.quantity).atom
            )
            if atom is not None:
                self.parts.append((atom, holds, owner))
        self.samples = fitter.samples(clause, target, [atom for atom, _, _ in self.parts])
        watched = self._polys(clause.head, unknown)
        for _, holds, owner in self.parts:
            watched += self._polys(holds, owner) if owner else self._known(holds)
        self.samples.watch(watched)

    def _polys(self, holds: Formula, unknown: Unknown) -> list[Poly]:
        factors = list(
            dict.fromkeys(f for term in (*unknown.terms, *unknown.refunds) for f in term)
        )
        found = [self.fitter._at(holds).poly(factor) for factor in factors]
        if unknown.cut.kind == "loop":
            start = unknown.start
            found += [unknown.base, *map(start.poly, factors)]
        return found

    def _known(self, holds: Formula) -> list[Poly]:
        cut = self.fitter.board.cut_of(holds)
        known = [
            p for p in self.fitter.board.potentials if p.cut is cut and p.quantity.atom is cut.cost
        ]
        return [self.fitter._at(holds).poly(potential.bound) for potential in known]

    def _add(
        self, matrix: linear.Matrix, holds: Formula, unknown: Unknown, weight: Column
    ) -> Column:
        """Adds the bound's columns, times `weight`, and gives its constant part."""
        terms = [*unknown.terms, *unknown.refunds]
        at = self.fitter._at(holds)
        factors = {factor: at.poly(factor) for term in terms for factor in term}
        values = products(self.samples, [[factors[f] for f in term] for term in terms])
        values[:, len(unknown.terms) :] *= -1
        self._largest = np.maximum(self._largest, np.abs(values).max(axis=1, initial=0))
        if unknown.cut.kind == "loop":
            start = unknown.start
            factors = {factor: start.poly(factor) for factor in factors}
            first = products(self.samples, [[factors[f] for f in term] for term in terms])
            first[:, len(unknown.terms) :] *= -1
            self._largest = np.maximum(self._largest, np.abs(first).max(axis=1, initial=0))
            values = first - values
        matrix[:, self.columns[unknown]] += np.where(
            weight[:, None] == 0, 0, values * weight[:, None]
        )
        return weight * self.samples.values.poly(unknown.base)

    def rows(self) -> tuple[linear.Matrix, Column]:
        values = self.samples.values
        rest, weights = self.samples.split_target([atom for atom, _, _ in self.parts])
        matrix = np.zeros((values.count, sum(unknown.width for unknown in self.columns)))
        self._largest = np.zeros(values.count)
        rest = rest + self._add(matrix, self.clause.head, self.unknown, -np.ones(values.count))
        for (_, holds, owner), weight in zip(self.parts, weights, strict=True):
            if owner is not None:
                rest = rest + self._add(matrix, holds, owner, weight)
                continue
            upper = self.fitter.board.cut_of(holds).upper
            known = np.array([values.poly(bound) for bound in self._known(holds)])
            known = known.reshape(-1, values.count) if values.count else np.zeros((0, 0))
            best = known.min(axis=0, initial=1e12) if upper else known.max(axis=0, initial=0)
            self._largest = np.maximum(self._largest, np.abs(np.where(weight == 0, 0, best)))
            # A point at which an admitted bound is negative cannot be reached.
            rest = rest + np.where(weight == 0, 0, weight * np.where(best < 0, np.nan, best))
        exact = (self._largest < 64 * linear.LARGEST_ENTRY) & np.isfinite(rest)
        sign = 1 if self.unknown.upper else -1
        leeway = self.fitter.noise * self._largest[exact]
        return linear.usable(sign * matrix[exact], leeway - sign * rest[exact])


def _fails_near(
    blocks: dict[Obligation, tuple[linear.Matrix, Column]],
    coefficients: list[Fraction],
    clause: Clause,
    model: Model,
) -> bool:
    """Whether a guess really fails on the path of a model, which spares the kernel its lemmas."""
    for obligation in blocks:
        if obligation.clause is clause:
            obligation.samples.add_near(model, as_modelled=False)
            blocks[obligation] = obligation.rows()
            if not linear.holds(coefficients, *blocks[obligation]):
                return True
    return False


def _with_inherited(
    columns: dict[Unknown, slice], coefficients: list[Fraction], matrix: linear.Matrix
) -> list[Fraction]:
    """Adds each inherited term that never hurts. The samples may do without it, and the lemmas not."""
    found, largest = list(coefficients), max(coefficients, default=Fraction(0))
    for unknown, own in columns.items():
        used = [term for term, c in zip(unknown.terms, coefficients[own], strict=False) if c]
        most = max(map(growth.of_product, used), default=growth.Growth())
        slower = [term for term in unknown.inherited if growth.of_product(term) <= most]
        for at, term in enumerate(unknown.terms, own.start):
            if term in slower and matrix[:, at].max(initial=0) <= 0 > matrix[:, at].min(initial=0):
                found[at] = max(found[at], largest)
    return found


def _roomy(
    unknowns: Sequence[Unknown], coefficients: list[Fraction], matrix: linear.Matrix, limits: Column
) -> list[Fraction]:
    """Whole coefficients with room to spare, for when only the order matters.

    Dividing by ten lowers a logarithm by three, but the lemmas only show that it falls by one.
    """
    terms = [term for unknown in unknowns for term in (*unknown.terms, *unknown.refunds)]
    logs = any(c and growth.of_product(t).logs for t, c in zip(terms, coefficients, strict=True))
    odd = any(c.denominator > (1 if logs else 2) for c in coefficients)
    if odd and all(unknown.upper and unknown.cut.kind != "whole" for unknown in unknowns):
        for factor in (4 if logs else 1, 12):
            scaled = [Fraction(ceil(factor * c)) for c in coefficients]
            if linear.holds(scaled, matrix, limits):
                return scaled
    return coefficients
