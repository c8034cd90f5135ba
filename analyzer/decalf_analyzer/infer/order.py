"""The order of a bound: its greatest terms, with no constants."""

from __future__ import annotations

from decalf_analyzer.logic import growth
from decalf_analyzer.logic.functions import BUILDERS, apply, before_ceiling, pos
from decalf_analyzer.logic.growth import Growth
from decalf_analyzer.logic.poly import ONE, Atom, Monomial, Poly, atom_at, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

Rates = dict[Poly, Growth]


def order_of(size: Poly) -> Poly:
    """For a bound that is evidently never negative."""
    plain = total(_product(monomial) for monomial in size.terms)
    rates = {monomial: _rates(monomial) for monomial in plain.terms}
    kept = list(rates)
    for monomial in rates:
        if any(_within(rates[monomial], rates[other]) for other in kept if other != monomial):
            kept.remove(monomial)
    return Poly(dict.fromkeys(kept, 1)) if kept else ONE


def with_magnitudes(size: Poly) -> Poly:
    """With `abs(n)` wherever a negative `n` counts, and then for `n` too."""
    atoms = [atom for atom in atoms_in([size]) if atom.op == "pos"]
    negated = [-atom.args[0] for atom in atoms if (-atom.args[0]).atom is not None]
    return Substitution(
        {
            atom: apply("abs", number, natural=True, real=number.has_real)
            for number in negated
            for atom in atoms
            if atom.args[0] in (number, -number)
        }
    ).poly(size)


def _product(monomial: Monomial) -> Poly:
    found = ONE
    for index in monomial:
        found *= _plain(atom_at(index))
    return found


def _plain(atom: Atom) -> Poly:
    if atom.op == "pos":
        inner = atom.args[0] - atom.args[0].offset
        if all(coefficient > 0 for coefficient in inner.terms.values()):
            return total(pos(Poly({monomial: 1})) for monomial in inner.terms)
        return pos(Poly({m: 1 if c > 0 else -1 for m, c in inner.terms.items()}))
    if atom.op in ("lg", "harmonic", "isqrt"):
        build = BUILDERS["isqrt" if atom.op == "isqrt" else "lg"]
        terms = [Poly({monomial: 1}) for monomial in order_of(before_ceiling(atom.args[0])).terms]
        parts = terms if atom.op == "isqrt" else [a.poly for term in terms for a in term.atoms()]
        return total(_slow(build(part)) for part in parts) + 1
    if atom.op == "power":
        return BUILDERS["power"](atom.args[0], atom.args[1] - atom.args[1].offset)
    return atom.poly


def _slow(factor: Poly) -> Poly:
    """The logarithm of a power is its exponent."""
    inner = factor.atom and factor.atom.op == "lg" and factor.atom.args[0].atom
    if inner and inner.op == "power" and inner.args[0].constant is not None:
        return order_of(inner.args[1])
    return factor


def _rates(monomial: Monomial) -> Rates:
    found: Rates = {}
    for atom in (atom_at(index) for index in monomial):
        rate, base = growth.of(atom.poly), atom
        while base.op in BUILDERS and base.op != "pos" and base.args[-1].atom is not None:
            base = base.args[-1].atom
        rate = max(rate, Growth(degree=1)) if base is atom else rate
        old = found.get(base.poly, Growth())
        found[base.poly] = Growth(*(a + b for a, b in zip(old, rate, strict=True)))  # type: ignore[arg-type]
    return found


def _within(rates: Rates, others: Rates) -> bool:
    return all(rate <= others.get(base, Growth()) for base, rate in rates.items())
