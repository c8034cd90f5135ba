"""Chooses the coefficients of some potentials together, and puts the result to the kernel.

Sample points of each clause give linear constraints. A point at which the kernel finds fault
joins them, until a guess is admitted or none is left.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.kernel.checker import Refusal
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import TRUE, Formula
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, Term
from decalf_analyzer.logic.rewrite import Substitution
from decalf_analyzer.search.fitting import linear
from decalf_analyzer.search.fitting.coefficients import (
    preference,
    roomy,
    typical_values,
    with_inherited,
)
from decalf_analyzer.search.fitting.constraints import Obligation
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.problem import HornProblem, Potential
from decalf_analyzer.search.sampling.hit_and_run import Column
from decalf_analyzer.search.sampling.samples import Samples

MOST_ROUNDS = 8
Blocks = dict[Obligation, tuple[linear.Matrix, Column]]
log = logging.getLogger(__name__)


class Fitter:
    # How far a row may be missed, as a share of the largest number that went into it.
    noise = 0.0

    def __init__(self, problem: HornProblem) -> None:
        self.problem = problem
        self._samples: dict[tuple[Clause, Poly, int], Samples] = {}
        self._instances: dict[Formula, Substitution] = {}
        self._refused: dict[object, Refusal] = {}
        self.refusal: Refusal | None = None

    def at(self, holds: Formula) -> Substitution:
        if holds not in self._instances:
            self._instances[holds] = self.problem.cut_of(holds).predicate.at(holds.args)
        return self._instances[holds]

    def feeds(self, clause: Clause, target: Poly) -> list[Formula]:
        """The premises whose cost is part of `target`."""
        sources = set(self.problem.sources([target]))
        costed = (holds for holds in clause.premises if self.problem.cut_of(holds).cost)
        return [holds for holds in costed if holds.args[-1].atom in sources]

    def using(self, unknowns: Sequence[Unknown]) -> list[int]:
        """The layers with the bounds of whatever the unknowns' costs are made of."""
        cuts = {
            self.problem.cut_of(holds)
            for unknown in unknowns
            for clause in self.problem.into(unknown.cut)
            for holds in self.feeds(clause, self.at(clause.head).poly(unknown.quantity))
        }
        cuts -= {unknown.cut for unknown in unknowns}
        found = [
            p.layer
            for p in self.problem.potentials
            if p.cut in cuts and p.layer not in self.problem.basic
        ]
        return list(dict.fromkeys(found))

    def propose(
        self,
        bounds: Sequence[tuple[Unknown, Poly, Sequence[Term]]],
        hopeless: Callable[[Clause, Model], bool] | None = None,
    ) -> bool:
        """Puts bounds to the kernel, each with the terms that it is made of."""
        problem, unknowns = self.problem, [unknown for unknown, _, _ in bounds]
        layer = {unknown.cut.predicate: TRUE for unknown in unknowns}
        for unknown, bound, _ in bounds:
            layer[unknown.cut.predicate] &= unknown.claim(bound)
        basic = all(unknown.quantity.atom is not unknown.cut.cost for unknown in unknowns)
        self.refusal = problem.admit(layer, self.using(unknowns), basic=basic, hopeless=hopeless)
        log.debug(
            "%s: %s",
            "refused" if self.refusal else "admitted",
            [(u.cut.kind, b) for u, b, _ in bounds],
        )
        if self.refusal is None:
            at = len(problem.checker.layers) - 1
            problem.potentials += [
                Potential(u.cut, u.quantity, b, tuple(t), at) for u, b, t in bounds
            ]
        return self.refusal is None

    def fit(self, unknowns: Sequence[Unknown], *, slack: Fraction = Fraction(1)) -> bool:
        """`slack` scales the coefficients, for when only the order matters."""
        with np.errstate(all="ignore"):
            return self._fit(unknowns, slack)

    def may_fit(self, unknowns: Sequence[Unknown]) -> bool:
        """False if the samples leave no hope for these terms, nor so for any part of them."""
        with np.errstate(all="ignore"):
            _, blocks = self._constraints(unknowns)
            weights = np.concatenate([[], *map(preference, unknowns)])
            most = self._largest_coefficient(unknowns)
            return linear.minimize(weights, *_stacked(blocks, len(weights)), most) is not None

    def _constraints(self, unknowns: Sequence[Unknown]) -> tuple[dict[Unknown, slice], Blocks]:
        """The columns of each unknown, and the rows of each of their clauses."""
        offsets = np.cumsum([0, *(unknown.width for unknown in unknowns)])
        columns = {u: slice(offsets[at], offsets[at + 1]) for at, u in enumerate(unknowns)}
        obligations = [
            Obligation(self, clause, unknown, columns)
            for unknown in unknowns
            for clause in self.problem.into(unknown.cut)
            if unknown.cut.kind != "loop" or clause in self.problem.repeats(unknown.cut)
        ]
        for obligation in obligations:
            obligation.samples.drop_countermodels()
        return columns, {obligation: obligation.rows() for obligation in obligations}

    def _fit(self, unknowns: Sequence[Unknown], slack: Fraction) -> bool:
        columns, blocks = self._constraints(unknowns)
        weights = np.concatenate([[], *(self._weights(one, unknowns) for one in unknowns)])
        tried: list[list[Fraction]] = []
        for _ in range(MOST_ROUNDS):
            matrix, limits = _stacked(blocks, len(weights))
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
            if not self.problem.tight:
                coefficients = roomy(unknowns, coefficients, matrix, limits)
                if tried:
                    coefficients = with_inherited(columns, coefficients, matrix)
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
            key = (len(self.problem.basic), *((unknown.cut, bound) for unknown, bound, _ in bounds))
            if key in self._refused:
                self.refusal = self._refused[key]
            elif self.propose(
                bounds, partial(_fails_near, blocks, [c * slack for c in coefficients])
            ):
                return True
            elif len(tried) == 2 and not self.problem.tight and self._propose_generously(bounds):
                return True
            if coefficients in tried[:-1] or self.refusal is None or self.refusal.model is None:
                return False
            self._refused[key] = self.refusal
            for obligation in blocks:
                if obligation.clause is self.refusal.clause:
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
        heads = [clause.head.args[-1] for one in unknowns for clause in self.problem.into(one.cut)]
        charged = sum(amount.norm for amount, _ in self.problem.out.charges)
        others = [poly.height for poly in (*heads, *(p.bound for p in self.problem.potentials))]
        others += [form.height for u in unknowns for form in self.problem.measures.get(u.cut, ())]
        return float(min(64 * max(1, charged, *others), 10**12))

    def _paths_since(self, cut: Cut) -> int:
        """Only relations on symbols from this one on tell the paths of a cut's clauses apart."""
        return cut.predicate.horizon

    def samples(self, clause: Clause, target: Poly, kept: Sequence[Atom]) -> Samples:
        key = (clause, target, len(self.problem.basic))
        if key not in self._samples:
            since = self._paths_since(self.problem.cut_of(clause.head))
            self._samples[key] = Samples(self.problem, clause, target, kept, since)
        return self._samples[key]

    def _weights(self, unknown: Unknown, unknowns: Sequence[Unknown]) -> Column:
        """The objective: the least bound, or beside a bound on the whole, the simplest."""
        cut, problem, weights = unknown.cut, self.problem, preference(unknown)
        if cut.kind != "whole" and any(one.cut.kind == "whole" for one in unknowns):
            return np.asarray(weights * 10)
        if unknown.terms:
            head = cut if cut.kind in ("loop", "whole") else problem.sibling(cut, "entry")
            starts = [
                c
                for c in problem.into(head)
                if cut.kind == "whole" or c not in problem.repeats(head)
            ]
            # A loop inside a recursion matters only through the recursion's own bound.
            share = 1e-3 if cut.kind == "loop" and unknown is not unknowns[-1] else 1
            typical = typical_values(unknown, self.samples(starts[0], ZERO, ()))
            weights[: len(unknown.terms)] += share * typical
        return weights


def _stacked(blocks: Blocks, width: int) -> tuple[linear.Matrix, Column]:
    matrix = np.vstack([np.zeros((0, width)), *(rows for rows, _ in blocks.values())])
    return matrix, np.concatenate([[], *(limits for _, limits in blocks.values())])


def _fails_near(
    blocks: Blocks,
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
