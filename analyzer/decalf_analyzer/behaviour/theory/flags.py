"""What follows from a flag. Unlike the other lemmas, each holds only where its flag is true, or
for `denied` and `unequal_sorts`, false."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.theory.lemmas import stretch
from decalf_analyzer.behaviour.theory.terms import FLAGS, length, view
from decalf_analyzer.logic.formula import Formula, eq, ge, gt, implies, le, lt, ne
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ONE, Atom, Poly


def flag_in(literal: Formula) -> tuple[Atom, bool] | None:
    """The flag that a literal asserts or denies, and which."""
    if literal.op == ">=" and len(literal.poly.terms) <= 2:
        for atom in literal.poly.atoms():
            if atom.name in FLAGS and atom.op == "apply":
                return atom, literal.poly.coefficient(atom) > 0
    return None


def _sign(constant: Poly) -> int:
    return 1 if constant == ONE else -1


def is_taken_apart(flag: Atom) -> bool:
    """Whether `asserted` says all of a flag about order, with no need to go through positions."""
    return flag.name == "below" or view(flag.args[0])[0] in ("cat", "empty", "unit", "reverse")


def asserted(flag: Atom) -> Iterator[Formula]:
    name, args = flag.name, flag.args
    form, parts = view(args[0])
    if name in ("same", "permutes"):
        yield eq(length(args[0]), length(args[1]))
        if name == "same":
            yield eq(*args)
    elif name == "below":
        yield _fenced(*args)
    elif name == "bounded" and form == "unit":
        yield ge(_sign(args[2]) * (args[1] - parts[0]), 0)
    elif name == "bounded" and form in ("cat", "reverse"):
        yield from (terms.bounded(part, args[1], _sign(args[2])) for part in parts)
    elif name == "monotone" and form == "cat":
        yield from (terms.monotone(part, _sign(args[1])) for part in parts)
        yield from (terms.below(*both) for both in combinations(parts[:: _sign(args[1])], 2))
    elif name == "monotone" and form == "reverse":
        yield terms.monotone(parts[0], -_sign(args[1]))


def _fenced(left: Poly, right: Poly) -> Formula:
    """A number between two sequences spares comparing each item of one with each of the other."""
    if view(right)[0] == "unit":
        fence = view(right)[1][0]
    else:
        fence = view(left)[1][0] if view(left)[0] == "unit" else apply("fence", left, right)
    return terms.bounded(left, fence, 1) & terms.bounded(right, fence, -1)


def within(sequence: Poly, limit: Poly, sign: Poly, position: Poly) -> Iterator[Formula]:
    part = stretch(sequence)
    yield implies(part.has(position), ge(_sign(sign) * (limit - part.item(position)), 0))


def in_order(sequence: Poly, sign: Poly, one: Poly, other: Poly) -> Iterator[Formula]:
    part = stretch(sequence)
    rise = _sign(sign) * (part.item(other) - part.item(one))
    yield implies(le(part.low, one) & le(one, other) & lt(other, part.high), ge(rise, 0))
    yield implies(le(part.low, other) & le(other, one) & lt(one, part.high), le(rise, 0))


def equal_items(source: Poly, target: Poly, position: Poly) -> Iterator[Formula]:
    here, there = stretch(source), stretch(target)
    matching = there.item(position - here.low + there.low)
    yield implies(here.has(position), eq(here.item(position), matching))


def equal_measures(measure: Poly, target: Poly) -> Iterator[Formula]:
    (atom,) = measure.atoms()
    yield eq(measure, apply(atom.name, target, *atom.args[1:], natural=atom.natural))


def equal_counts(left: Poly, right: Poly, item: Poly) -> Iterator[Formula]:
    yield eq(terms.count(left, item), terms.count(right, item))


def equal_extremes(left: Poly, right: Poly) -> Iterator[Formula]:
    yield from (eq(terms.extreme(left, sign), terms.extreme(right, sign)) for sign in (1, -1))


def unequal_sorts(left: Poly, right: Poly, sign: int) -> Iterator[Formula]:
    """The same items can be put in order in only one way."""
    yield ~(terms.monotone(left, sign) & terms.monotone(right, sign) & terms.permutes(left, right))


def denied(flag: Atom) -> Iterator[Formula]:
    name, args = flag.name, flag.args
    i = stretch(args[0]).somewhere(f"i against {name}", *args)
    if name == "below":
        j = stretch(args[1]).somewhere("j against below", *args)
    else:
        j = apply("j against permutes", *args) if name == "permutes" else i + 1
    yield broken(flag, i, j)


def broken(flag: Atom, i: Poly, j: Poly) -> Formula:
    """If a flag is false, then this is true of some integers i and j."""
    name, args = flag.name, flag.args
    left = stretch(args[0])
    if name == "permutes":
        return ne(terms.count(args[0], j), terms.count(args[1], j))
    if name == "bounded":
        return left.has(i) & gt(_sign(args[2]) * (left.item(i) - args[1]), 0)
    if name == "monotone":
        falls = gt(_sign(args[1]) * (left.item(i) - left.item(j)), 0)
        return eq(j, i + 1) & left.has(i) & left.has(j) & falls
    right = stretch(args[1])
    if name == "below":
        return left.has(i) & right.has(j) & gt(left.item(i), right.item(j))
    differs = left.has(i) & ne(left.item(i), right.item(i - left.low + right.low))
    return ne(*args) & (ne(length(args[0]), length(args[1])) | differs)
