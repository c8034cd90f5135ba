"""The greatest of several polynomials, kept as a short list."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import ceil
from typing import TypeAlias

from decalf_analyzer.infer import unknowns
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import Monomial, Number, Poly, atom_at, total

Maximum: TypeAlias = list[Poly]

MOST_KEPT = 5


def greatest(polys: Iterable[Poly]) -> Maximum:
    kept: Maximum = []
    for poly in polys:
        if not any((other - poly).is_natural for other in kept):
            kept = [*(other for other in kept if not (poly - other).is_natural), poly]
    return kept if len(kept) <= MOST_KEPT else [covering(kept)]


def plus(left: Maximum, right: Maximum) -> Maximum:
    if len(left) * len(right) > MOST_KEPT:
        left, right = [covering(left)], [covering(right)]
    return greatest(a + b for a in left for b in right)


def covering(polys: Sequence[Poly]) -> Poly:
    """One polynomial that is never below any of them."""
    if len(polys) == 1:
        return polys[0]
    signed = [Poly({m: c for m, c in poly.terms.items() if not _is_size(m)}) for poly in polys]
    shared = signed[0] if len(set(signed)) == 1 else Poly({})
    rests = [poly - shared if shared.terms else _parted(poly) for poly in polys]
    monomials = dict.fromkeys(m for rest in rests for m in rest.terms)
    return shared + total(Poly({m: 1}) * max(r.terms.get(m, 0) for r in rests) for m in monomials)


def as_size(polys: Sequence[Poly]) -> Poly:
    """As `covering`, and evidently never negative."""
    whole = covering([_parted(poly) for poly in polys])
    return Poly({m: c for m, c in whole.terms.items() if c > 0})


def _parted(poly: Poly) -> Poly:
    """No less, with all that may be negative under one `max(0, ...)`."""
    signed = Poly({m: c for m, c in poly.terms.items() if not _is_size(m)})
    if not signed.terms:
        return poly
    if all(c > 0 for c in signed.terms.values()):
        return poly - signed + total(pos(Poly({m: 1})) * c for m, c in signed.terms.items())
    scale = max(max(c, -c) for c in signed.terms.values())
    alike = all(c in (scale, -scale) for c in signed.terms.values())
    unit = Poly({m: 1 if c > 0 else -1 for m, c in signed.terms.items()})
    return poly - signed + (pos(unit) * scale if alike else pos(signed))


def _is_size(monomial: Monomial) -> bool:
    return all(atom_at(index).natural for index in monomial)


def whole_numbers(size: Poly) -> Poly:
    return Poly({m: ceil(c) for m, c in size.terms.items()})


def rating(polys: Maximum) -> tuple[bool, growth.Growth, int, Number]:
    """Less is better."""
    monomials = {m for poly in polys for m in poly.terms if m}
    sums = sum(atom_at(index).op == "prefix" for monomial in monomials for index in monomial)
    shares = sum(atom_at(index).op == "div" for monomial in monomials for index in monomial)
    return (
        any(unknowns.is_unknown(atom_at(index)) for monomial in monomials for index in monomial),
        max(map(growth.of, polys)),
        len(monomials) + sums - shares,
        max(poly.offset for poly in polys),
    )
