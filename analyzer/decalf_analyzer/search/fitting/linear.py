"""Finds small rational coefficients that satisfy some linear constraints, with HiGHS."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from decalf_analyzer.search.sampling.hit_and_run import Column

if TYPE_CHECKING:
    from highspy import Highs

Matrix = NDArray[np.float64]
# Above this, floats no longer hold the differences that matter.
LARGEST_ENTRY = 2.0**46
TOLERANCE = 1e-7
ROWS_AT_ONCE = 40
# The simplex method can cycle for good on a badly scaled program, so its pivots are limited.
_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_iteration_limit": 5_000}
_NOTHING = Fraction(0)


def usable(matrix: Matrix, limits: Column) -> tuple[Matrix, Column]:
    """The rows that floats can be trusted on, scaled so that their limits are alike."""
    scale = np.maximum(np.abs(limits), 1)
    largest = np.abs(matrix).max(axis=1, initial=0)
    good = (largest < LARGEST_ENTRY) & (scale < LARGEST_ENTRY) & (largest < 1e9 * scale)
    return matrix[good] / scale[good, None], limits[good] / scale[good]


def minimize(weights: Column, matrix: Matrix, limits: Column, most: float) -> Column | None:
    """Coefficients in [0, `most`] with `matrix @ x <= limits`. Rows join as they are violated."""
    import highspy

    solution = np.where(weights < 0, most, 0.0)
    solver = None
    for _ in range(60):
        excess = matrix @ solution - limits
        violated = np.flatnonzero(excess > 10 * TOLERANCE)
        if not len(violated):
            return solution
        rows = violated[
            np.linspace(0, len(violated) - 1, min(len(violated), ROWS_AT_ONCE)).astype(int)
        ]
        rows = np.array(sorted({*rows.tolist(), int(excess.argmax())}))
        if not matrix[rows].any(axis=1).all():
            return None
        solver = solver or _highs(weights, most)
        at, columns = np.nonzero(matrix[rows])
        starts = np.searchsorted(at, np.arange(len(rows))).astype(np.int32)
        entries = matrix[rows][at, columns]
        lower = np.full(len(rows), -highspy.kHighsInf)
        solver.addRows(
            len(rows), lower, limits[rows], len(entries), starts, columns.astype(np.int32), entries
        )
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        previous, solution = solution, np.array(solver.getSolution().col_value)
        if np.array_equal(previous, solution):
            return solution
    return None


class Row(NamedTuple):
    """That a sum of multiples of columns lies between two limits."""

    entries: dict[int, float]
    low: float
    high: float


def minimize_sparse(weights: Column, rows: Sequence[Row]) -> Column | None:
    """Coefficients that are not negative, for rows with few entries."""
    import highspy

    solver = _highs(weights, np.inf)
    starts = np.cumsum([0, *(len(row.entries) for row in rows[:-1])], dtype=np.int32)
    columns = np.array([at for row in rows for at in row.entries], dtype=np.int32)
    entries = np.array([value for row in rows for value in row.entries.values()])
    lows, highs = (np.array([row[at] for row in rows], dtype=np.float64) for at in (1, 2))
    solver.addRows(len(rows), lows, highs, len(entries), starts, columns, entries)
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return np.array(solver.getSolution().col_value)


def _highs(weights: Column, most: float) -> Highs:
    import highspy

    count, solver = len(weights), highspy.Highs()
    for name, value in _OPTIONS.items():
        solver.setOptionValue(name, value)
    solver.addVars(count, np.zeros(count), np.full(count, most))
    solver.changeColsCost(count, np.arange(count, dtype=np.int32), weights)
    return solver


def simplest(weights: Column, matrix: Matrix, limits: Column, most: float) -> Column | None:
    """As `minimize`, but without the terms whose coefficients would only suit the samples."""
    best = minimize(weights, matrix, limits, most)
    allowed = np.ones(len(weights), dtype=bool)
    for _ in range(6):
        if best is None:
            break
        odd = np.abs(best * 12 - np.round(best * 12)) > 1e-4
        if not odd.any():
            break
        allowed &= best > 0
        allowed[np.flatnonzero(odd)[best[odd].argmin()]] = False
        found = minimize(weights[allowed], matrix[:, allowed], limits, most)
        if found is None:
            break
        best = np.zeros(len(weights))
        best[allowed] = found
    return best


def holds(coefficients: list[Fraction], matrix: Matrix, limits: Column) -> bool:
    point = np.array([float(c) for c in coefficients])
    return bool((matrix @ point - limits <= 1e-12 * (1 + np.abs(matrix) @ point)).all())


def rationalize(solution: Column, matrix: Matrix, limits: Column) -> list[Fraction]:
    """The simplest fractions near a solution that still satisfy the rows, or else the nearest."""
    exact = np.maximum(solution, 0)

    def over(numerators: Column, denominator: int) -> list[Fraction]:
        return [Fraction(int(n), denominator) if n else _NOTHING for n in numerators]

    for denominator in (1, 2, 6, 12, 60):
        simple = np.round(exact * denominator)
        if np.abs(simple / denominator - exact).max(initial=0) < 0.02:
            if holds(found := over(simple, denominator), matrix, limits):
                return found
    nearest = [Fraction(value).limit_denominator(10_000) if value else _NOTHING for value in exact]
    if any(value.denominator > 60 for value in nearest):
        # Odd fractions fit the samples and little else, so anything rounder is a better guess.
        for denominator in (12, 2, 1):
            if holds(
                found := over(np.ceil(exact * denominator - 1e-6), denominator), matrix, limits
            ):
                return found
    return nearest
