"""Closed forms for sums of polynomials."""

from __future__ import annotations

from fractions import Fraction
from math import comb

from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly
from decalf_analyzer.logic.rewrite import Substitution, atoms_in


def sum_below(term: Poly, index: Atom, count: Poly) -> Poly | None:
    """The sum of `term` for `index` in `range(count)`, where `count >= 0`.

    None unless `term` is a polynomial in `index`.
    """
    if any(atom is not index and index in atoms_in([atom.poly]) for atom in term.atoms()):
        return None
    degree = max((monomial.count(index.index) for monomial in term.terms), default=0)
    values = [Substitution({index: ZERO + at}).poly(term) for at in range(degree + 1)]
    # Newton's series: the k-th difference at 0, times count choose k + 1.
    result, choices = ZERO, ONE
    for k in range(degree + 1):
        choices = choices * (count - k) * Fraction(1, k + 1)
        difference = sum(
            (values[at] * ((-1) ** (k - at) * comb(k, at)) for at in range(k + 1)), ZERO
        )
        result += difference * choices
    return result
