"""Constraints under which a payoff cancels the harmonic numbers of a draw's outcome outright.

A payoff that cancels only most of them may do as well, but the kernel could not follow it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product as combine

import numpy as np

from decalf_analyzer.logic.functions import UNKNOWN
from decalf_analyzer.logic.poly import Atom, Poly, atom_at, product
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.logic.simplify import Knowing
from decalf_analyzer.search.fitting.constraints import Obligation
from decalf_analyzer.search.fitting.linear import Matrix
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.problem import HornProblem
from decalf_analyzer.search.sampling.hit_and_run import Column, Values

Rows = tuple[Matrix, Column]


def rows(
    problem: HornProblem, obligations: Sequence[Obligation], columns: Mapping[Unknown, slice]
) -> list[Rows]:
    draws = problem.out.draws or []
    outcomes = {outcome for draw in draws for outcome in draw.outcomes}
    inside = atoms_in(factor for one in columns for term in one.terms for factor in term)
    drawn = [a for a in inside if a.op == "harmonic" and outcomes.intersection(a.args[0].atoms())]
    ranks = {draw.rank for draw in draws}
    if sides := [atom for atom in drawn if ranks.intersection(atom.args[0].atoms())]:
        ties = np.array(list(_ties(sides, columns)))
        return [(np.vstack([ties, -ties]), np.zeros(2 * len(ties)))] if len(ties) else []
    inner = [one for one in obligations if drawn and one.unknown.cut.kind != "whole"]
    return [_warped(obligation, wave) for obligation in inner for wave in (np.sin, np.cos)]


def _ties(sides: Sequence[Atom], columns: Mapping[Unknown, slice]) -> Iterator[Column]:
    """Each side of a pivot gets the potential's coefficients of `n * H(n)` and of `H(n)`."""
    width = sum(unknown.width for unknown in columns)
    payments = [unknown for unknown in columns if unknown.cut.kind == "whole"]
    potentials = [unknown for unknown in columns if unknown not in payments]

    def row(unknown: Unknown, degree: int, side: Atom | None) -> Column:
        found = np.zeros(width)
        shares = [
            sign * _share(product(term), degree, side)
            for sign, terms in ((1, unknown.terms), (-1, unknown.refunds))
            for term in terms
        ]
        found[columns[unknown]] = shares
        return found

    for unknown, side, degree in combine(potentials, sides, (1, 2)):
        yield row(unknown, degree, None) + sum(row(payment, degree, side) for payment in payments)


def _share(poly: Poly, degree: int, side: Atom | None) -> float:
    """The coefficient of the harmonic number `side`, or of any, in monomials of this degree."""
    terms = (poly if side else Knowing(lambda _: True).poly(poly)).terms
    return sum(
        float(coefficient)
        for monomial, coefficient in terms.items()
        for atom in (atom_at(index) for index in monomial)
        if len(monomial) == degree and (atom is side if side else atom.op == "harmonic")
    )


def _warped(obligation: Obligation, wave: np.ufunc) -> Rows:
    """An obligation's rows, with each harmonic number raised by an erratic factor."""
    samples, plain = obligation.samples, obligation.samples.values

    def leaf(atom: Atom) -> Column | None:
        if atom.op == "harmonic":
            factor: Column = 1 + 99 * wave(plain.poly(atom.args[0]) * 1e3) ** 2
            return plain.poly(atom.poly) * factor
        return plain.poly(atom.poly) if atom.op == "symbol" or atom.op in UNKNOWN else None

    samples.values = Values(plain.count, leaf)
    try:
        return obligation.rows()
    finally:
        samples.values = plain
