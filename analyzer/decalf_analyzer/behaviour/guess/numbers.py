"""Guesses equations and inequalities between integers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import isqrt, prod

from decalf_analyzer.behaviour.flow import Jump
from decalf_analyzer.behaviour.guess.scope import Scope
from decalf_analyzer.logic.formula import Formula, eq, ge
from decalf_analyzer.logic.poly import ONE, Number, Poly, total
from decalf_analyzer.logic.rewrite import Substitution, leaves_in

PRIME = 2**61 - 1
MOST_MONOMIALS = 45


def dependencies(columns: Sequence[Sequence[Number]]) -> Iterator[dict[int, Fraction]]:
    """For each column that is a combination of those before it, weights that sum them to zero.

    Works modulo a prime, which is quick, and loses only relations with huge coefficients.
    """
    basis: list[tuple[int, list[int]]] = []
    for at, column in enumerate(columns):
        height = len(column)
        vector = [int(value) % PRIME for value in column] + [0] * len(columns)
        vector[height + at] = 1
        for pivot, other in basis:
            if factor := vector[pivot]:
                vector = [(a - factor * b) % PRIME for a, b in zip(vector, other, strict=True)]
        lead = next((k for k in range(height) if vector[k]), None)
        if lead is not None:
            scale = pow(vector[lead], -1, PRIME)
            basis.append((lead, [value * scale % PRIME for value in vector]))
        elif len(basis) + 3 <= height or len(basis) <= 2:
            weights = {k: _as_fraction(value) for k, value in enumerate(vector[height:]) if value}
            if all(abs(w.numerator) + w.denominator < 1_000 for w in weights.values()):
                yield weights


def _as_fraction(residue: int) -> Fraction:
    (a, b), (s, t) = (PRIME, residue), (0, 1)
    while b > isqrt(PRIME // 2):
        (a, b), (s, t) = (b, a % b), (t, s - a // b * t)
    return Fraction(b, t)


def _equations(scope: Scope, features: Sequence[Poly]) -> Iterator[tuple[Poly, Formula]]:
    """Each feature that follows from those before it, and how."""
    for weights in dependencies([scope.values(feature) for feature in features]):
        zero = total(features[at] * weight for at, weight in weights.items())
        yield features[max(weights)], eq(zero, 0)


def _given_first(scope: Scope) -> list[Poly]:
    starts = [value for atom, value in scope.initial.items() if atom.poly in scope.numbers]
    found = [*scope.numbers, *(start for start in starts if start.constant is None)]
    return sorted(dict.fromkeys(found), key=scope.is_own)


def linear(scope: Scope) -> Iterator[Formula]:
    features = _given_first(scope)
    settled = dict(_equations(scope, [ONE, *features]))
    yield from (equation for subject, equation in settled.items() if scope.concerns(subject))

    free = [feature for feature in features if feature not in settled or not scope.is_own(feature)]
    moves = [atom.poly - start for atom, start in scope.initial.items() if atom.poly in free]
    tests = [
        guard.poly - guard.poly.offset
        for guard in scope.guards
        if _is_simple(guard.poly) and not guard.poly.has_real
    ]
    tests += [-test for test in tests]
    gaps = [*(a - b for a, b in combinations(free, 2)), *free, *moves]
    # The parts of a whole may be about the same size.
    parts = [a for zero in settled.values() if len(zero.poly.terms) > 2 for a in zero.poly.atoms()]
    parts = [part for part in parts if scope.is_ending and scope.is_own(part.poly)]
    gaps += [a.poly - b.poly for a, b in combinations(dict.fromkeys(parts), 2)]
    tight = []
    for gap in dict.fromkeys([*gaps, *(-gap for gap in gaps), *tests]):
        least = min(scope.values(gap))
        if scope.concerns(gap) and max(least, -least) <= (2 if gap in tests else 1):
            yield from (ge(gap, bound) for bound in dict.fromkeys((least, min(least, 0))))
            tight += [gap] if least == 0 and scope.is_own(gap) else []
    # A result may be the smaller or the larger of two things.
    for one, other in combinations(tight if scope.is_ending else (), 2):
        yield eq(one, 0) | eq(other, 0)
    yield from _tests_just_passed(scope)


def _tests_just_passed(scope: Scope) -> Iterator[Formula]:
    """Unless this is the first turn, the loop's tests held of the values one turn ago."""
    turns = [s.args for s in scope.steps if isinstance(s, Jump) and s.head is scope.head]
    strides = {}
    for at, atom in enumerate(scope.initial):
        if len(updates := {args[at] for args in turns}) == 1:
            (new,) = updates
            scale = new.coefficient(atom)
            if scale > 0 and not scope.is_own(step := new - scale * atom.poly):
                strides[atom] = (atom.poly - step) * Fraction(1, scale)
    earlier = Substitution(strides)
    for guard in scope.guards:
        moving = [atom for atom in scope.own if atom in scope.symbols_in(guard.poly)]
        if moving and _is_plain(guard.poly) and all(atom in strides for atom in moving):
            passed = earlier.formula(guard)
            first = eq(moving[0].poly, scope.initial[moving[0]])
            yield passed if scope.always(passed) else passed | first


def _is_simple(poly: Poly) -> bool:
    return poly.degree == 1 and all(a.op == "symbol" or a.name == "len" for a in poly.atoms())


def _is_plain(poly: Poly) -> bool:
    return not poly.has_real and all(a.op == "symbol" or a.name == "len" for a in leaves_in([poly]))


def polynomial(scope: Scope) -> Iterator[Formula]:
    """Equations that give one variable by products of others, or the like."""
    features = _given_first(scope)
    settled = dict(_equations(scope, [ONE, *features]))
    yield from (equation for subject, equation in settled.items() if scope.is_own(subject))
    free = [feature for feature in features if feature not in settled]
    rounded = [a.poly for a in scope.atoms if a.op in ("div", "pos") and _is_plain(a.poly)]
    for subject in (feature for feature in free if scope.is_own(feature)):
        others = [feature for feature in free if feature != subject]
        small = [other for other in others if scope.is_small(other)]
        products = [a * b for a, b in combinations_with_replacement(others, 2)]
        products += [a * b for a, b in combinations([*small, *rounded], 2)] + rounded
        cubes = combinations_with_replacement(small, 3)
        higher = [prod(cube, start=ONE) for cube in cubes] if len(small) <= 3 else []
        higher += [other**power for other in small for power in (3, 4)]
        terms = list(dict.fromkeys([ONE, *others, *products, *higher]))[:MOST_MONOMIALS]
        found = dict(_equations(scope, [*terms, subject])).get(subject)
        if found is not None:
            yield found
