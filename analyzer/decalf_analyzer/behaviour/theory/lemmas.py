"""Facts about one term at a time. Each holds for all values: a test checks them on real lists.

`folding` and `flags` have the rest, and `instances` decides which to tell the solver.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.theory.terms import at, length, same, view, window
from decalf_analyzer.logic.formula import (
    Formula,
    all_of,
    any_of,
    eq,
    ge,
    gt,
    implies,
    le,
    lt,
    ne,
)
from decalf_analyzer.logic.functions import absolute, apply, div, minimum, mod, pos, power
from decalf_analyzer.logic.poly import ZERO, Poly, lift


class Stretch(NamedTuple):
    """A sequence as positions in another. With no `base`, the items are the positions."""

    base: Poly | None
    low: Poly
    high: Poly

    def has(self, position: Poly) -> Formula:
        return le(self.low, position) & lt(position, self.high)

    def item(self, position: Poly) -> Poly:
        return position if self.base is None else at(self.base, position)

    def somewhere(self, name: str, *args: Poly) -> Poly:
        """A position that is only known to exist. It is counted from `low`, since a function gives
        one answer for equal sequences, wherever they lie."""
        return self.low + apply(name, *args)

    def between(self, low: Poly, high: Poly) -> Poly:
        return terms.span(low, high) if self.base is None else window(self.base, low, high)


def stretch(sequence: Poly) -> Stretch:
    match view(sequence):
        case "window", (base, low, high):
            return Stretch(base, low, high)
        case "span", (low, high):
            return Stretch(None, low, high)
    return Stretch(sequence, ZERO, length(sequence))


def exists(sequence: Poly, position: Poly) -> Formula:
    return ge(position, 0) & lt(position, length(sequence))


def of_length(size: Poly, sequence: Poly) -> Iterator[Formula]:
    yield implies(eq(size, 0), eq(sequence, terms.empty()))
    yield eq(size, length(sequence))
    match view(sequence):
        case "window" | "span", (*_, low, high):
            yield eq(size, high - low) | (eq(size, 0) & lt(high, low))
            yield ge(size, high - low)
        case "repeat", (_, times):
            yield eq(size, pos(times))
        case "alternate", (inner,):
            yield eq(size, div(length(inner) + 1, lift(2)))


def of_window(part: Poly, base: Poly, low: Poly, high: Poly) -> Iterator[Formula]:
    yield implies(eq(low, 0) & eq(high, length(base)), eq(part, base))
    inside = ge(low, 0) & le(low, high) & le(high, length(base))
    match view(base):
        case "window" | "span", (*_, start, _):
            yield implies(inside, same(part, stretch(base).between(start + low, start + high)))
        case "cat", (first, *others) if any(view(p)[0] == "unit" for p in (first, *others)):
            edge = length(first)
            left = window(first, minimum(low, edge), minimum(high, edge))
            right = window(terms.cat(*others), pos(low - edge), pos(high - edge))
            yield implies(inside, same(part, terms.cat(left, right)))


def of_item(item: Poly, sequence: Poly, position: Poly) -> Iterator[Formula]:
    there = exists(sequence, position)
    match view(sequence):
        case "unit" | "repeat", (only, *_):
            yield implies(there, eq(item, only))
        case "cat", parts:
            for part in parts:
                yield implies(exists(part, position), eq(item, at(part, position)))
                position -= length(part)
        case "window" | "span", (*_, low, _):
            yield implies(there, eq(item, stretch(sequence).item(low + position)))
        case "store", (inner, changed, new):
            yield implies(there & eq(position, changed), eq(item, new))
            yield implies(ne(position, changed), eq(item, at(inner, position)))
        case "reverse", (inner,):
            yield eq(item, at(inner, length(inner) - 1 - position))
        case "alternate", (inner,):
            yield eq(item, at(inner, 2 * position))


def of_extreme(best: Poly, sequence: Poly, sign: int) -> Iterator[Formula]:
    yield implies(eq(length(sequence), 0), eq(best, 0))
    match view(sequence):
        case "unit", (only,):
            yield eq(best, only)
        case "reverse" | "sorted", (inner,):
            yield eq(best, terms.extreme(inner, sign))
            yield terms.bounded(sequence, best, sign)
            if view(sequence)[0] == "sorted":
                yield eq(best, at(sequence, length(inner) - 1 if sign > 0 else ZERO))
        case "cat", parts:
            bests = [(gt(length(part), 0), terms.extreme(part, sign)) for part in parts]
            yield eq(length(sequence), 0) | any_of(some & eq(best, it) for some, it in bests)
            yield all_of(implies(some, ge(sign * (best - it), 0)) for some, it in bests)
        case _:
            part = stretch(sequence)
            where = part.somewhere("where", sequence, best)
            yield eq(length(sequence), 0) | (part.has(where) & eq(best, part.item(where)))
            yield terms.bounded(sequence, best, sign)


def of_first_index(index: Poly, sequence: Poly, item: Poly) -> Iterator[Formula]:
    present = gt(terms.count(sequence, item), 0)
    yield implies(present, exists(sequence, index) & eq(at(sequence, index), item))
    yield present | eq(index, length(sequence))
    yield eq(terms.count(window(sequence, ZERO, index), item), 0)


def of_sorted(result: Poly, sequence: Poly) -> Iterator[Formula]:
    yield terms.monotone(result, 1) & terms.permutes(result, sequence)


def of_pair(code: Poly, first: Poly, second: Poly) -> Iterator[Formula]:
    yield eq(apply("first", code), first) & eq(apply("second", code), second)


def of_gcd(divisor: Poly, left: Poly, right: Poly) -> Iterator[Formula]:
    yield eq(divisor, terms.gcd(right, left))
    for one, other in ((left, right), (right, left)):
        yield implies(eq(other, 0) | eq(one, other), eq(divisor, absolute(one)))
        yield implies(ne(other, 0), eq(divisor, terms.gcd(other, mod(one, other))))
        yield eq(divisor, terms.gcd(one - other, other))


def of_power(result: Poly, base: Poly, exponent: Poly) -> Iterator[Formula]:
    """By halving, which the kernel's own lemmas do not cover."""
    half = div(exponent, lift(2))
    for even in (power(base, half) ** 2, power(base * base, half)):
        yield implies(ge(exponent, 0) & eq(exponent, 2 * half), eq(result, even))
        yield implies(ge(exponent, 0) & ne(exponent, 2 * half), eq(result, base * even))


def of_products(one: Poly, other: Poly) -> Iterator[Formula]:
    """Two products are equal if the factors in which they differ are, and the solver does not
    see products."""
    left, right = Counter(one.atoms()), Counter(other.atoms())
    mine, theirs = (
        [atom.poly for atom in rest.elements()] for rest in (left - right, right - left)
    )
    if len(mine) == len(theirs) <= 2:
        for matched in dict.fromkeys(permutations(theirs)):
            yield implies(all_of(map(eq, mine, matched)), eq(one, other))


def of_equation(equation: Formula, factor: Poly) -> Iterator[Formula]:
    yield implies(equation, eq(equation.poly * factor, 0))
