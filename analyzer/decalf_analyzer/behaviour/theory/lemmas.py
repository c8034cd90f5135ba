"""Facts about one term at a time. Each holds for all values: a test checks them on real lists.

`instances` decides which to tell the solver, and adds those that speak of two terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.theory.folds import Fold
from decalf_analyzer.behaviour.theory.terms import at, length, same, view, window
from decalf_analyzer.logic.formula import (
    TRUE,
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
from decalf_analyzer.logic.functions import absolute, apply, choose, div, minimum, mod, pos, power
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift, total


class Stretch(NamedTuple):
    """A sequence as positions in another. With no `base`, the items are the positions."""

    base: Poly | None
    low: Poly
    high: Poly

    def has(self, position: Poly) -> Formula:
        return le(self.low, position) & lt(position, self.high)

    def item(self, position: Poly) -> Poly:
        return position if self.base is None else at(self.base, position)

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


def sign_of(constant: Poly) -> int:
    return 1 if constant == ONE else -1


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
    match view(sequence):
        case "unit", (only,):
            yield eq(best, only)
        case "reverse" | "sorted", (inner,):
            yield eq(best, terms.extreme(inner, sign))
            yield terms.bounded(sequence, best, sign)
        case "cat", parts:
            bests = [(gt(length(part), 0), terms.extreme(part, sign)) for part in parts]
            yield eq(length(sequence), 0) | any_of(some & eq(best, it) for some, it in bests)
            yield all_of(implies(some, ge(sign * (best - it), 0)) for some, it in bests)
        case _:
            where, part = apply("where", sequence, best), stretch(sequence)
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


# Folds


def is_fold_of(fold: Fold, result: Poly, item: Poly, args: Sequence[Poly]) -> Formula:
    """That `result` is the fold of a sequence of one item."""
    value, keep = fold.on(item, args)
    if fold.kind != "list":
        return eq(result, value)
    return implies(keep, same(result, terms.unit(value))) & (keep | eq(length(result), 0))


def combines(fold: Fold, result: Poly, parts: Sequence[Poly], args: Sequence[Poly]) -> Formula:
    """That `result` is the fold of the parts, one after another."""
    folded = [fold(part, *args) for part in parts]
    if fold.kind == "list":
        return same(result, terms.cat(*folded))
    if fold.kind == "sum":
        return eq(result, total(folded))
    product = ONE
    for factor in folded:
        product *= factor
    return eq(result, product)


def of_fold(fold: Fold, result: Poly, sequence: Poly, *args: Poly) -> Iterator[Formula]:
    name, inside = view(sequence)
    if name == "unit":
        yield is_fold_of(fold, result, inside[0], args)
    elif name in ("cat", "empty"):
        yield combines(fold, result, inside, args)
    elif name in ("reverse", "sorted") and fold.kind != "list":
        yield eq(result, fold(inside[0], *args))
    else:
        yield implies(eq(length(sequence), 0), combines(fold, result, (), args))
    if fold.kind == "list":
        yield (eq if fold.keep is TRUE else le)(length(result), length(sequence))
    elif fold.kind == "sum":
        yield from _of_sum(fold, result, sequence, args)


def _of_sum(fold: Fold, result: Poly, sequence: Poly, args: Sequence[Poly]) -> Iterator[Formula]:
    name, inside = view(sequence)
    base, low, high = part = stretch(sequence)
    if name == "repeat":
        yield eq(result, length(sequence) * fold.on(inside[0], args)[0])
    elif name == "alternate":
        others = terms.alternate(window(inside[0], ONE, length(inside[0])))
        if view(inside[0])[0] != "window":
            yield eq(result + fold(others, *args), fold(inside[0], *args))
    elif base is not None and view(base)[0] == "store":
        inner, changed, new = view(base)[1]
        gain = fold.on(new, args)[0] - fold.on(at(inner, changed), args)[0]
        before = fold(window(inner, low, high) if name == "window" else inner, *args)
        hit = exists(inner, changed) & part.has(changed)
        yield eq(result, before + choose(hit, gain, ZERO))
    elif name == "window" and low != ZERO:
        upto, skipped = (fold(part.between(ZERO, end), *args) for end in (high, low))
        yield implies(ge(low, 0) & le(low, high), eq(result, upto - skipped))
    elif name == "window":
        yield implies(eq(high, length(inside[0])), eq(result, fold(inside[0], *args)))


def of_listed_item(fold: Fold, item: Poly, listed: Poly, position: Poly) -> Iterator[Formula]:
    """Each item of a comprehension comes from one of its source."""
    source, *args = view(listed)[1]
    origin = (
        position if fold.keep is TRUE else apply(f"origin in {fold.name}", position, source, *args)
    )
    value, keep = fold.on(at(source, origin), args)
    yield implies(exists(listed, position), exists(source, origin) & keep & eq(item, value))


def of_filtered_count(fold: Fold, found: Poly, listed: Poly, wanted: Poly) -> Iterator[Formula]:
    source, *args = view(listed)[1]
    if fold.value == fold.item.poly:
        yield eq(found, choose(fold.on(wanted, args)[1], terms.count(source, wanted), ZERO))


# Flags


def given(name: str, args: Sequence[Poly]) -> Formula | None:
    """What a true flag says, in simpler flags. None if it must be told position by position."""
    if name == "below":
        left, right, gap = args
        if view(right)[0] == "unit":
            return terms.bounded(left, view(right)[1][0] - gap, 1)
        if view(left)[0] == "unit":
            return terms.bounded(right, view(left)[1][0] + gap, -1)
        fence = apply("fence", left, right, gap)
        return terms.bounded(left, fence, 1) & terms.bounded(right, fence + gap, -1)
    sign, (form, parts) = sign_of(args[-1]), view(args[0])
    if name == "bounded" and form == "unit":
        return ge(sign * (args[1] - parts[0]), 0)
    if name == "bounded" and form in ("cat", "empty", "reverse"):
        return all_of(terms.bounded(part, args[1], sign) for part in parts)
    if name == "monotone" and form in ("cat", "empty", "unit"):
        in_turn = combinations(parts[::sign] if form == "cat" else (), 2)
        each = [terms.monotone(part, sign) for part in parts if form == "cat"]
        return all_of([*each, *(terms.below(left, right) for left, right in in_turn)])
    if name == "monotone" and form == "reverse":
        return terms.monotone(parts[0], -sign)
    return None


def broken(name: str, args: Sequence[Poly], i: Poly, j: Poly) -> Formula:
    """If a flag is false, then this is true of some integers i and j."""
    left = stretch(args[0])
    if name == "permutes":
        return ne(terms.count(args[0], j), terms.count(args[1], j))
    if name == "bounded":
        return left.has(i) & gt(sign_of(args[2]) * (left.item(i) - args[1]), 0)
    if name == "monotone":
        falls = gt(sign_of(args[1]) * (left.item(i) - left.item(j)), 0)
        return eq(j, i + 1) & left.has(i) & left.has(j) & falls
    right = stretch(args[1])
    if name == "below":
        return left.has(i) & right.has(j) & gt(left.item(i) + args[2], right.item(j))
    differs = left.has(i) & ne(left.item(i), right.item(i - left.low + right.low))
    return ne(*args) & (ne(length(args[0]), length(args[1])) | differs)
