"""Turns the samples of a clause into linear constraints on the coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import ONE, Atom, Poly, Term
from decalf_analyzer.logic.rewrite import Substitution
from decalf_analyzer.search.fitting import linear
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.sampling.hit_and_run import Column
from decalf_analyzer.search.sampling.samples import Samples

if TYPE_CHECKING:
    from decalf_analyzer.search.fitting.fitter import Fitter


# What one column of one clause counts for against the solver's allowance.
COLUMN_WORK = 300


class Factored:
    """Terms as places in one list of their factors, so that each factor is evaluated once."""

    def __init__(self, terms: Sequence[Term]) -> None:
        places = {ONE: 0}
        rows = [[places.setdefault(factor, len(places)) for factor in term] for term in terms]
        longest = max([1, *map(len, rows)])
        padded = [row + [0] * (longest - len(row)) for row in rows]
        self._places = np.array(padded, dtype=np.intp).reshape(len(rows), longest)
        self.factors = list(places)

    def values(self, samples: Samples, at: Substitution) -> linear.Matrix:
        """A row for each point, and a column for each term."""
        columns = np.array([samples.values.poly(at.poly(factor)) for factor in self.factors])
        return np.ascontiguousarray(columns[self._places].prod(axis=1).T)


class Obligation:
    """One clause of one unknown, as rows of `matrix @ coefficients <= limits`."""

    def __init__(
        self, fitter: Fitter, clause: Clause, unknown: Unknown, columns: dict[Unknown, slice]
    ) -> None:
        problem = fitter.problem
        self.fitter = fitter
        self.clause = clause
        self.unknown = unknown
        self.columns = columns
        self._terms: dict[Unknown, Factored] = {}
        # At each point, the largest number that went into its row.
        self._largest: Column = np.zeros(0)
        target = fitter.at(clause.head).poly(unknown.quantity)
        # Each atom in the target for which a bound stands in, with where that bound comes from.
        self.parts: list[tuple[Atom, Formula, Unknown | None]] = []
        is_cost = unknown.quantity.atom is unknown.cut.cost
        for holds in fitter.feeds(clause, target) if is_cost else clause.premises:
            owner = next((u for u in columns if u.cut is problem.cut_of(holds)), None)
            atom = holds.args[-1].atom if is_cost else None
            if owner is not None:
                atom = fitter.at(holds).poly(owner.quantity).atom
            if atom is not None:
                self.parts.append((atom, holds, owner))
        self.samples = fitter.samples(clause, target, [atom for atom, _, _ in self.parts])
        watched = self._polys(clause.head, unknown)
        for _, holds, owner in self.parts:
            watched += self._polys(holds, owner) if owner else self._known(holds)
        self.samples.watch(watched)

    def _factored(self, unknown: Unknown) -> Factored:
        if unknown not in self._terms:
            self._terms[unknown] = Factored([*unknown.terms, *unknown.refunds])
        return self._terms[unknown]

    def _polys(self, holds: Formula, unknown: Unknown) -> list[Poly]:
        factors = self._factored(unknown).factors
        found = [self.fitter.at(holds).poly(factor) for factor in factors]
        if unknown.cut.kind == "loop":
            start = unknown.start
            found += [unknown.base, *map(start.poly, factors)]
        return found

    def _known(self, holds: Formula) -> list[Poly]:
        cut = self.fitter.problem.cut_of(holds)
        known = [
            p
            for p in self.fitter.problem.potentials
            if p.cut is cut and p.quantity.atom is cut.cost
        ]
        return [self.fitter.at(holds).poly(potential.bound) for potential in known]

    def _add(
        self, matrix: linear.Matrix, holds: Formula, unknown: Unknown, weight: Column
    ) -> Column:
        """Adds the bound's columns, times `weight`, and gives its constant part."""
        terms = self._factored(unknown)
        values = terms.values(self.samples, self.fitter.at(holds))
        values[:, len(unknown.terms) :] *= -1
        self._largest = np.maximum(self._largest, np.abs(values).max(axis=1, initial=0))
        if unknown.cut.kind == "loop":
            first = terms.values(self.samples, unknown.start)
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
        self.fitter.problem.solver.spend(matrix.size + COLUMN_WORK * matrix.shape[1])
        self._largest = np.zeros(values.count)
        rest = rest + self._add(matrix, self.clause.head, self.unknown, -np.ones(values.count))
        for (_, holds, owner), weight in zip(self.parts, weights, strict=True):
            if owner is not None:
                rest = rest + self._add(matrix, holds, owner, weight)
                continue
            upper = self.fitter.problem.cut_of(holds).upper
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
