"""What to minimize, and how to loosen a solution where only the order matters."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

import numpy as np

from decalf_analyzer.logic import growth
from decalf_analyzer.search.fitting import linear
from decalf_analyzer.search.fitting.constraints import Factored
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.sampling.hit_and_run import Column
from decalf_analyzer.search.sampling.samples import Samples


def preference(unknown: Unknown) -> Column:
    """Small weights that favour few, short and early terms."""
    terms = [*unknown.terms, *unknown.refunds]
    return np.array([1e-3 * (1 + len(term)) ** 2 * (1 + at / 1e3) for at, term in enumerate(terms)])


def typical_values(unknown: Unknown, samples: Samples) -> Column:
    """What each term is worth at the samples, which are of the start of the loop or recursion."""
    start, terms = unknown.start, Factored(unknown.terms)
    samples.watch(list(map(start.poly, terms.factors)))
    values = terms.values(samples, start)
    # At a huge point a logarithm is inflated, and would look dearer than a root.
    logs = [(f,) for f in terms.factors if growth.of(start.poly(f)) < growth.Growth(degree=1)]
    slow = Factored(logs).values(samples, start)
    modest = (np.abs(values).max(axis=1, initial=0) < 1e11) & (slow.max(axis=1, initial=0) < 1e4)
    if not modest.any():
        return np.ones(len(unknown.terms))
    shares = 1 / np.sqrt(np.abs(values[modest]).max(axis=1, initial=1))
    return np.asarray(shares @ values[modest] / shares.sum())


def with_inherited(
    columns: dict[Unknown, slice], coefficients: list[Fraction], matrix: linear.Matrix
) -> list[Fraction]:
    """Adds each inherited term that never hurts. The lemmas may need what the samples do not."""
    found, largest = list(coefficients), max(coefficients, default=Fraction(0))
    for unknown, own in columns.items():
        used = [term for term, c in zip(unknown.terms, coefficients[own], strict=False) if c]
        most = max(map(growth.of_product, used), default=growth.Growth())
        slower = [term for term in unknown.inherited if growth.of_product(term) <= most]
        for at, term in enumerate(unknown.terms, own.start):
            if term in slower and matrix[:, at].max(initial=0) <= 0 > matrix[:, at].min(initial=0):
                found[at] = max(found[at], largest)
    return found


def roomy(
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
