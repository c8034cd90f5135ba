"""Simplifies a polynomial by facts that are known where it is used."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import cast

from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, Relation, ge, gt, le, ne, relate
from decalf_analyzer.logic.poly import ZERO, Atom, Monomial, Poly
from decalf_analyzer.logic.rewrite import Substitution, replace_literals

# True only for a formula that is known to hold.
Oracle = Callable[[Formula], bool]


class Knowing(Substitution):
    """Replaces each `pos` and `if` that the oracle settles by the side that it takes."""

    def __init__(self, holds: Oracle) -> None:
        super().__init__({}, everywhere=True)
        self._holds = holds

    def rebuild(self, atom: Atom) -> Poly:
        if atom.op == "pos":
            inner = self.poly(atom.args[0])
            if self._holds(ge(inner, 0)):
                return inner
            if self._holds(le(inner, 0)):
                return ZERO
        return super().rebuild(atom)

    def formula(self, formula: Formula) -> Formula:
        def settle(one: Formula) -> Formula:
            return TRUE if self._holds(one) else FALSE if self._holds(~one) else one

        return replace_literals(super().formula(formula), settle)


def cancel(poly: Poly, holds: Oracle) -> Poly:
    """Uses `a * inverse(a) == 1` wherever it lowers a monomial, for each `a` that is not 0."""
    for atom in dict.fromkeys(poly.atoms()):
        if atom.op == "inverse":
            one = atom.args[0] * atom.poly
            lead = max(one.terms, key=lambda monomial: (len(monomial), monomial[::-1]))
            multiple = _multiple_of(poly, lead)
            if multiple != ZERO and holds(ne(atom.args[0], 0)):
                while multiple != ZERO:
                    poly -= multiple * (one - 1) * (1 / Fraction(one.terms[lead]))
                    multiple = _multiple_of(poly, lead)
    return poly


def without_divisors(holds: Oracle) -> Oracle:
    """Multiplies a relation by its positive divisors before it asks, which keeps it linear."""

    def clear(relation: Formula) -> Formula:
        for atom in dict.fromkeys(relation.poly.atoms()):
            if atom.op == "inverse" and holds(gt(atom.args[0], 0)):
                cleared = cancel(relation.poly * atom.args[0], holds)
                return relate(cleared, cast(Relation, relation.op))
        return relation

    return lambda formula: holds(replace_literals(formula, clear))


def _multiple_of(poly: Poly, factor: Monomial) -> Poly:
    """The terms that `factor` divides, divided by it."""
    found = {}
    for monomial, coefficient in poly.terms.items():
        if all(monomial.count(index) >= factor.count(index) for index in factor):
            rest = list(monomial)
            for index in factor:
                rest.remove(index)
            found[tuple(rest)] = coefficient
    return Poly(found)
