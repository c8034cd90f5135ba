"""Solves for linear functions that satisfy some inequalities on whole polyhedra.

By Farkas' lemma, an expression is never negative on a polyhedron just if it is a sum of multiples
of its rows and of a constant, none of them negative. That is linear in the expression's
coefficients. A product counts as one more variable.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import numpy as np

from decalf_analyzer.logic.poly import Monomial, Poly, total
from decalf_analyzer.search.fitting import linear

LARGEST_DENOMINATOR = 200


class Functions:
    """Several unknown sums of multiples of the same features, the first of which is 1."""

    def __init__(self, features: Sequence[Poly], count: int) -> None:
        self._features = features
        # Each coefficient is one column less the next, and the multipliers come after those.
        self._own = self._width = 2 * count * len(features)
        self._rows: list[linear.Row] = []

    @property
    def size(self) -> int:
        return sum(len(row.entries) for row in self._rows)

    def require(
        self, rows: Sequence[Poly], parts: Sequence[tuple[int, Sequence[Poly]]], least: int
    ) -> None:
        """That a sum is at least `least` on a polyhedron. Each of its `parts` is the number of a
        function, and the values of the features at which it is taken."""
        sums: dict[Monomial, dict[int, float]] = {(): {}}

        def add(column: int, poly: Poly, sign: int) -> None:
            for monomial, coefficient in poly.terms.items():
                entries = sums.setdefault(monomial, {})
                entries[column] = entries.get(column, 0) + sign * float(coefficient)

        for function, values in parts:
            for at, value in enumerate(values, function * len(self._features)):
                add(2 * at, value, 1)
                add(2 * at + 1, value, -1)
        for column, row in enumerate(rows, self._width):
            add(column, row, -1)
        self._width += len(rows)
        for monomial, entries in sums.items():
            limits = (0, 0) if monomial else (least, np.inf)
            self._rows.append(linear.Row(entries, *limits))

    def solve(self) -> list[Poly] | None:
        """With small coefficients, all scaled up by one factor so that they are whole."""
        count = len(self._features)
        weights = np.zeros(self._width)
        places = np.arange(self._own) // 2 % count
        weights[: self._own] = np.where(places == 0, 1e-4, 1 + places / 100)
        solution = linear.minimize_sparse(weights, self._rows)
        if solution is None:
            return None
        signed = solution[: self._own : 2] - solution[1 : self._own : 2]
        exact = [Fraction(value).limit_denominator(LARGEST_DENOMINATOR) for value in signed]
        scale = lcm(*(value.denominator for value in exact))
        return [
            total(
                feature * (c * scale)
                for feature, c in zip(self._features, exact[at:], strict=False)
            )
            for at in range(0, len(exact), count)
        ]
