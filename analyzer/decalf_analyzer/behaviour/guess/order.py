"""Guesses which parts of sequences are in order, and which are below which."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import permutations

from decalf_analyzer.behaviour.guess.scope import Piece, Scope
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Poly


def orderings(scope: Scope, signs: tuple[int, ...]) -> Iterator[Formula]:
    """Only the largest pieces of which each thing is true: the rest follow."""
    covers = cache(scope.covers)
    pieces = list(scope.pieces)
    for sign in signs:
        rising = [
            piece
            for piece in pieces
            if scope.is_own(piece.term)
            and any(len(set(word)) > 1 for word in scope.words(piece.term))
            and all(scope.values(terms.monotone(piece.term, sign).poly + 1))
        ]
        for piece in rising:
            if not any(covers(other, piece) and not covers(piece, other) for other in rising):
                yield terms.monotone(piece.term, sign)

    pieces += map(_loose, scope.items)
    ends = {p: [(min(w), max(w)) if w else None for w in scope.words(p.term)] for p in pieces}
    own = {piece: scope.is_own(piece.term) for piece in pieces}
    below = []
    for left, right in permutations(pieces, 2):
        if own[left] or own[right]:
            both = (a and b and b[0] - a[1] for a, b in zip(ends[left], ends[right], strict=True))
            gaps = (gap for gap in both if gap is not None)
            if all(gap >= 0 for gap in gaps) and _often_differ(ends[left], ends[right]):
                below.append((left, right))
    for left, right in below:
        larger = ((a, b) for a, b in below if covers(a, left) and covers(b, right))
        if all(covers(left, a) and covers(right, b) for a, b in larger):
            if not _within_one_run(scope, left, right):
                yield terms.below(left.term, right.term)


Ends = list[tuple[int, int] | None]


def _often_differ(left: Ends, right: Ends) -> bool:
    return sum(bool(a and b and a[0] < b[1]) for a, b in zip(left, right, strict=True)) >= 2


def _loose(item: Poly) -> Piece:
    name, args = terms.view(item)
    if name == "at":
        return Piece(terms.unit(item), args[0], args[1], args[1] + 1)
    return Piece(terms.unit(item), None)


def _within_one_run(scope: Scope, left: Piece, right: Piece) -> bool:
    """Whether it follows from their both lying in a stretch that is in order."""
    if left.base is None or left.base != right.base:
        return False
    return any(
        scope.covers(run, left)
        and scope.covers(run, right)
        and any(all(scope.values(terms.monotone(run.term, sign).poly + 1)) for sign in (1, -1))
        for run in scope.pieces
    )
