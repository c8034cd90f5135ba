"""Guesses that sequences are equal, or are rearrangements of one another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product

from decalf_analyzer.behaviour.guess.meanings import Items
from decalf_analyzer.behaviour.guess.measures import spans
from decalf_analyzer.behaviour.guess.numbers import PRIME, dependencies
from decalf_analyzer.behaviour.guess.scope import Column, Piece, Scope
from decalf_analyzer.behaviour.guess.vocabulary import Vocabulary
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import ZERO, Poly


def _images(scope: Scope, words: Vocabulary) -> list[tuple[Poly, Piece]]:
    """Each piece, and what a reversal or a comprehension makes of it."""
    listed = [one for one in words.folds if one.fold.kind == "list"]
    ranges = spans(scope) if "span" in words.names or any(f.by_position for f in listed) else []
    found = [
        (piece.term, piece) for piece in (*scope.pieces, *(ranges if "span" in words.names else ()))
    ]
    for one in listed:
        if not one.by_position and one.fold.value == one.fold.item.poly and not one.fold.keep.parts:
            if one.fold.keep.op == "and":
                continue
        for piece, args in product(
            ranges if one.by_position else scope.pieces, words.arguments(one, scope)
        ):
            found.append((one.fold(piece.term, *args), piece))
    found += [(terms.reverse(t), p) for t, p in found if any(w != w[::-1] for w in scope.words(t))]
    return [(term, piece) for term, piece in found if any(scope.column(term) or ())]


def equalities(scope: Scope, words: Vocabulary) -> Iterator[Formula]:
    images = _images(scope, words)
    by_column: dict[Column, list[tuple[Poly, Piece]]] = {}
    for image in images:
        by_column.setdefault(scope.values(image[0]), []).append(image)
    pairs = [
        (piece, term, source)
        for piece in scope.pieces
        if scope.is_own(piece.base or ZERO) and any(scope.values(piece.term))
        for term, source in by_column[scope.values(piece.term)]
        if source.base != piece.base and not _is_later(scope, source, piece)
    ]
    for piece, term, source in pairs:
        rivals = (
            p for p, t, s in pairs if p != piece and s.base == source.base and _alike(t, term)
        )
        if not any(
            scope.covers(rival, piece) for rival in rivals if not scope.covers(piece, rival)
        ):
            yield terms.same(piece.term, term)
    settled = {piece.term for piece, _, _ in pairs}
    loose = [(terms.unit(item), Piece(item, None)) for item in scope.items]
    loose += [
        (terms.repeat(a.args[0], terms.length(s)), Piece(s, None))
        for a in words.atoms
        if a.name == "repeat" and scope.has(a.args[0])
        for s in scope.sequences
    ]
    for base in scope.sequences:
        if scope.is_own(base) and base not in settled and any(scope.values(base)):
            parts = [term for term, piece in (*images, *loose) if piece.base != base]
            yield from (terms.same(base, made) for made in islice(spellings(scope, base, parts), 2))
    yield from _remainders(scope, images, settled)


def _is_later(scope: Scope, source: Piece, piece: Piece) -> bool:
    """Of two sequences that both change, only one need be given in terms of the other."""
    order = scope.sequences
    return source.base in order and order.index(source.base) > order.index(piece.base or ZERO)


def _alike(one: Poly, other: Poly) -> bool:
    plain = ("window", "")
    return terms.view(one)[0] == terms.view(other)[0] or {
        terms.view(one)[0],
        terms.view(other)[0],
    } <= {*plain}


def _remainders(
    scope: Scope, images: Sequence[tuple[Poly, Piece]], settled: set[Poly]
) -> Iterator[Formula]:
    """What is done so far, and what is still to do, make up something that does not change."""
    moving = [base for base in scope.sequences if scope.is_own(base)]
    parts = [term for term, piece in images if piece.term in moving]
    if len(moving) > 1 and not settled.issuperset(moving):
        for whole in (t for t, piece in images if piece.term == piece.base and not scope.is_own(t)):
            yield from (
                terms.same(whole, made) for made in islice(spellings(scope, whole, parts), 1)
            )


def spellings(scope: Scope, target: Poly, parts: Sequence[Poly]) -> Iterator[Poly]:
    """The ways to write a sequence as one, two or three of some parts, shortest first."""
    options = [(part, scope.words(part)) for part in scope.distinct(parts)]
    partial: list[tuple[list[Poly], list[Items]]] = [([], scope.words(target))]
    for _ in range(3):
        longer = []
        for (used, rest), (part, column) in product(partial, options):
            if all(left[: len(word)] == word for left, word in zip(rest, column, strict=True)):
                after = [left[len(word) :] for left, word in zip(rest, column, strict=True)]
                longer.append(([*used, part], after))
        done = [used for used, rest in longer if not any(rest)]
        if done:
            yield from (terms.cat(*used) for used in done)
            return
        partial = longer[:20]


def _bag(scope: Scope, term: Poly) -> list[int]:
    """A hash of the items that adds up, whatever their order."""
    return [sum(pow(item + 1_000_003, 7, PRIME) for item in word) for word in scope.words(term)]


def rearrangements(scope: Scope) -> Iterator[Formula]:
    wholes = [piece for piece in scope.pieces if piece.term == piece.base]
    loose = [Piece(terms.unit(item), None) for item in scope.items]
    starts = [p for p in scope.pieces if p.low == ZERO and p.term != p.base]
    parts = [*sorted([*wholes, *loose], key=lambda piece: scope.is_own(piece.term)), *starts]
    explained: set[Poly | None] = set()
    for weights in dependencies([_bag(scope, part.term) for part in parts]):
        used = [parts[at] for at in weights]
        moving = {p.base for p in used if p.term == p.base and scope.is_own(p.term)}
        if moving - explained and all(abs(weight) == 1 for weight in weights.values()):
            explained |= moving
            left, right = ([parts[at].term for at, w in weights.items() if w == s] for s in (1, -1))
            yield terms.permutes(terms.cat(*left), terms.cat(*right))
    # Work in place on part of a list rearranges that part.
    inner = [p for p in scope.pieces if p.low != ZERO and not scope.is_own(p.low, p.high)]
    for one, other in combinations(inner, 2):
        if one[2:] == other[2:] and scope.is_own(other.term):
            if scope.values(one.term) != scope.values(other.term):
                yield terms.permutes(other.term, one.term)
