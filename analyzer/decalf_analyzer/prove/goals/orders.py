"""What `O(e)` allows: terms, each of which is at most a constant times `e`.

In `e`, each size and logarithm is read as at least 1, and so is the whole.
"""

from __future__ import annotations

from itertools import combinations

from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.functions import UNKNOWN, maximum, minimum, pos
from decalf_analyzer.logic.poly import ONE, Atom, Poly, Term, product, total
from decalf_analyzer.logic.rewrite import Substitution

# Each of these is monotone, and at least 1 when it is read as above.
_GROWING = frozenset({"lg", "harmonic", "isqrt", "power", "factorial"})


class _Clamped(Substitution):
    def __init__(self, floor: int) -> None:
        super().__init__({}, everywhere=True)
        self._floor = floor

    def rebuild(self, atom: Atom) -> Poly:
        if atom.op in UNKNOWN:
            return maximum(ONE, atom.poly) if self._floor else pos(atom.poly)
        value = super().rebuild(atom)
        return maximum(ONE, value) if self._floor and atom.op in ("lg", "harmonic") else value


class _ClampedInArms(_Clamped):
    """Leaves each condition as it is, for a flag is not a size."""

    def formula(self, formula: Formula) -> Formula:
        return formula


def _only_grows(poly: Poly) -> bool:
    return all(c > 0 for c in poly.terms.values()) and all(
        atom.op in UNKNOWN
        or (atom.op in _GROWING and all(a.is_integer and _only_grows(a) for a in atom.args))
        for atom in poly.atoms()
    )


def allowed_terms(order: Poly) -> list[Term]:
    if not _only_grows(order):
        return [(), (pos(minimum(_Clamped(1).poly(order), _ClampedInArms(1).poly(order))),)]
    # Every factor reads as 1 or more, so any part of a product is below it. These need no case
    # split, which the solver would otherwise have to make inside each product.
    plain = _Clamped(0)
    found: list[Term] = [()]
    for monomial in order.terms:
        factors = [plain.atom(atom) for atom in Poly({monomial: 1}).atoms()]
        for count in range(1, len(factors) + 1):
            found += combinations(factors, count)
    return list(dict.fromkeys(found))


def allowed_amount(order: Poly, *, has_fields: bool) -> Poly:
    """One amount that is at most a constant times `O(order)`.

    A field is one size, though its value may be known as a product of several. So an order that
    `has_fields` is not split into its factors.
    """
    terms = total(map(product, allowed_terms(order)))
    if not has_fields:
        return terms
    return 1 + (_Clamped(0).poly(order) if _only_grows(order) else minimum(pos(order), terms))
