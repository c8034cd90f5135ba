"""Guesses which parts of sequences are in order, and which are below which."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import pairwise, permutations

from decalf_analyzer.behaviour.guess.scope import Piece, Scope
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.logic.formula import Formula

# The least and the greatest item on each row.
Ends = list[tuple[int, int] | None]


def orderings(scope: Scope) -> Iterator[Formula]:
    """Only the largest pieces of which each thing is true: the rest follow."""
    covers = cache(scope.covers)
    changing = [base for base in scope.bases if scope.is_own(base)]
    pieces = [piece for piece in scope.pieces if piece.base not in scope.earlier]
    runs = [(piece, sign) for sign in (1, -1) for piece in pieces if _is_run(scope, piece, sign)]
    for piece, sign in runs:
        larger = (other for other, way in runs if way == sign and covers(other, piece))
        if scope.is_own(piece.term) and all(covers(piece, other) for other in larger):
            yield terms.monotone(piece.term, sign)

    loose = scope.loose
    ends = {
        p: [(min(w), max(w)) if w else None for w in scope.words(p.term)] for p in pieces + loose
    }
    below = [
        (left, right)
        for left, right in permutations(ends, 2)
        if not any(map(scope.is_nested, (left.base, right.base)))
        and any(side.base in changing or side in loose for side in (left, right))
        and scope.is_own(left.term, right.term)
        and _is_below(ends[left], ends[right])
    ]
    for left, right in below:
        larger_pairs = ((a, b) for a, b in below if covers(a, left) and covers(b, right))
        if all(covers(left, a) and covers(right, b) for a, b in larger_pairs):
            if not any(covers(run, left) and covers(run, right) for run, _ in runs):
                yield terms.below(left.term, right.term)


def keeps_order(scope: Scope) -> bool:
    """Whether it puts in order some of a list that did not come that way."""
    runs = [p for p in scope.pieces if _is_run(scope, p, 1) or _is_run(scope, p, -1)]
    has_lists = any(scope.flow.shapes[atom].is_sequence for atom in scope.flow.inputs)
    return has_lists and any(piece.base and scope.is_own(piece.base) for piece in runs)


def _is_run(scope: Scope, piece: Piece, sign: int) -> bool:
    rises = [sign * (b - a) for word in scope.words(piece.term) for a, b in pairwise(word)]
    return any(rises) and min(rises) >= 0


def _is_below(left: Ends, right: Ends) -> bool:
    """And not just because they are empty, or equal."""
    apart = 0
    for a, b in zip(left, right, strict=True):
        if a and b:
            if a[1] > b[0]:
                return False
            apart += a[0] < b[1]
    return apart >= 2
