"""Facts about folds. `result` is always an application of `fold`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.theory.folds import Fold
from decalf_analyzer.behaviour.theory.lemmas import exists, stretch
from decalf_analyzer.behaviour.theory.terms import at, length, same, view, window
from decalf_analyzer.logic.formula import TRUE, Formula, eq, ge, gt, implies, le, lt
from decalf_analyzer.logic.functions import apply, choose
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, total


def _is_fold_of(fold: Fold, result: Poly, item: Poly, args: Sequence[Poly]) -> Formula:
    """That `result` is the fold of a sequence of one item."""
    value, keep = fold.on(item, args)
    if fold.kind != "list":
        return same(result, value) if fold.gives_sequence else eq(result, value)
    return implies(keep, same(result, terms.unit(value))) & (keep | eq(length(result), 0))


def _folded(fold: Fold, sequence: Poly, args: Sequence[Poly]) -> Poly:
    """Writes out one factor of a product, as the solver is weak at putting equals in products."""
    part = stretch(sequence)
    if fold.kind == "product" and part.high - part.low == ONE:
        return fold.on(part.item(part.low), args)[0]
    return fold(sequence, *args)


def _combines(fold: Fold, result: Poly, parts: Sequence[Poly], args: Sequence[Poly]) -> Formula:
    """That `result` is the fold of the parts, one after another."""
    folded = [_folded(fold, part, args) for part in parts]
    if fold.gives_sequence:
        return same(result, terms.cat(*folded))
    if fold.kind == "sum":
        return eq(result, total(folded))
    product = ONE
    for factor in folded:
        product *= factor
    return eq(result, product)


def of_fold(fold: Fold, result: Poly) -> Iterator[Formula]:
    sequence, *args = view(result)[1]
    name, inside = view(sequence)
    if name == "unit":
        yield _is_fold_of(fold, result, inside[0], args)
    elif name in ("cat", "empty"):
        yield _combines(fold, result, inside, args)
    elif name in ("reverse", "sorted") and not fold.gives_sequence:
        yield eq(result, fold(inside[0], *args))
    else:
        yield implies(eq(length(sequence), 0), _combines(fold, result, (), args))
    if fold.kind == "list":
        yield (eq if fold.keep is TRUE else le)(length(result), length(sequence))
    elif fold.kind == "sum":
        yield from _of_sum(fold, result, sequence, args)


def _of_sum(fold: Fold, result: Poly, sequence: Poly, args: Sequence[Poly]) -> Iterator[Formula]:
    name, inside = view(sequence)
    base, low, high = part = stretch(sequence)
    if name == "repeat":
        yield eq(result, _times(length(sequence), fold.on(inside[0], args)[0]))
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


def _times(count: Poly, value: Poly) -> Poly:
    """Keeps the product linear where the value is one of two constants."""
    atom = value.atom
    if atom is None or atom.test is None:
        return count * value
    return choose(atom.test, count * atom.args[0], count * atom.args[1])


def of_listed_item(fold: Fold, item: Poly, listed: Poly, position: Poly) -> Iterator[Formula]:
    """Each item of a comprehension comes from one of its source."""
    if fold.kind != "list":
        return
    source, *args = view(listed)[1]
    origin = (
        position if fold.keep is TRUE else apply(f"origin in {fold.name}", position, source, *args)
    )
    value, keep = fold.on(at(source, origin), args)
    yield implies(exists(listed, position), exists(source, origin) & keep & eq(item, value))


def of_filtered_count(fold: Fold, found: Poly) -> Iterator[Formula]:
    listed, wanted = view(found)[1]
    source, *args = view(listed)[1]
    if fold.kind == "list" and fold.value == fold.item.poly:
        yield eq(found, choose(fold.on(wanted, args)[1], terms.count(source, wanted), ZERO))


def of_one_item(fold: Fold, result: Poly) -> Iterator[Formula]:
    sequence, *args = view(result)[1]
    part = stretch(sequence)
    yield implies(eq(part.high, part.low + 1), _is_fold_of(fold, result, part.item(part.low), args))


def of_part(fold: Fold, result: Poly, other: Poly) -> Iterator[Formula]:
    """`other` is the same fold of another stretch of the same base."""
    (outer, *args), inner = view(result)[1], view(other)[1][0]
    whole, (_, start, stop) = stretch(outer), stretch(inner)
    if whole.low == start and whole.high != stop:
        middle, parts = stop, [inner, whole.between(stop, whole.high)]
    elif whole.high == stop and whole.low != start:
        middle, parts = start, [whole.between(whole.low, start), inner]
    else:
        return
    inside = le(whole.low, middle) & le(middle, whole.high)
    yield implies(inside, _combines(fold, result, parts, args))


def one_item_more(fold: Fold, base: Poly, position: Poly, *args: Poly) -> Iterator[Formula]:
    """For a sum."""
    before, after = (fold(window(base, ZERO, end), *args) for end in (position, position + 1))
    yield implies(ge(position, 0), eq(after - before, fold.on(at(base, position), args)[0]))


def at_position(fold: Fold, result: Poly, position: Poly) -> Iterator[Formula]:
    sequence, *args = view(result)[1]
    part = stretch(sequence)
    if fold.is_natural or fold.keep is not TRUE:
        value, keep = fold.on(part.item(position), args)
        fact = ge(result, value) if fold.is_natural else keep | lt(length(result), length(sequence))
        yield implies(part.has(position), fact)


def somewhere(fold: Fold, result: Poly) -> Iterator[Formula]:
    """For a sum whose terms are never negative."""
    sequence, *args = view(result)[1]
    part = stretch(sequence)
    where = part.somewhere(f"where in {fold.name}", sequence, *args)
    yield eq(result, 0) | (part.has(where) & gt(fold.on(part.item(where), args)[0], 0))
