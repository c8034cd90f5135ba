"""Guesses that sequences are equal, or are rearrangements of one another."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from decalf_analyzer.behaviour.guess.meanings import Items
from decalf_analyzer.behaviour.guess.measures import spans
from decalf_analyzer.behaviour.guess.numbers import PRIME, dependencies
from decalf_analyzer.behaviour.guess.scope import Column, Piece, Scope, unique
from decalf_analyzer.behaviour.guess.vocabulary import Found, Vocabulary
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate.values import INT
from decalf_analyzer.logic.formula import TRUE, Formula
from decalf_analyzer.logic.poly import ZERO, Poly


class Image(NamedTuple):
    """A piece, or what a reversal or a comprehension makes of one."""

    term: Poly
    source: Piece


def _images(scope: Scope, words: Vocabulary) -> list[Image]:
    listed = [one for one in words.folds if one.fold.gives_sequence and not _is_copy(one)]
    counted = "span" in words.names
    ranges = spans(scope) if counted or any(one.by_position for one in listed) else []
    found = [
        Image(piece.term, piece) for piece in (*scope.all_pieces, *(ranges if counted else ()))
    ]
    for one in listed:
        sources = ranges if one.by_position else scope.all_pieces
        for piece, args in product(sources, words.arguments(one, scope)):
            found.append(Image(one.fold(piece.term, *args), piece))
    if "alternate" in words.names:
        found += [Image(terms.alternate(piece.term), piece) for piece in scope.pieces]
    lopsided = (image for image in found if any(w != w[::-1] for w in scope.words(image.term)))
    found += [Image(terms.reverse(term), piece) for term, piece in lopsided]
    return [image for image in found if any(scope.values(image.term))]


def _is_copy(found: Found) -> bool:
    fold = found.fold
    is_plain = fold.kind == "list" and fold.value == fold.item.poly and fold.keep is TRUE
    return is_plain and not found.by_position


def equalities(
    scope: Scope, words: Vocabulary, skipped: Container[Poly | None] = ()
) -> Iterator[Formula]:
    """Says what each sequence that changes is, or else what its parts are."""
    targets = [s for s in scope.sequences if scope.is_own(s) and s not in skipped]
    images = _images(scope, words) if targets else []
    by_column: dict[Column, list[Image]] = {}
    for image in images:
        by_column.setdefault(scope.values(image.term), []).append(image)
    pairs = [
        (piece, term, source)
        for piece in scope.pieces
        if piece.base in targets
        for term, source in by_column.get(scope.values(piece.term), ())
        if source.base != piece.base and not _is_later(scope, source, piece)
    ]
    for piece, term, source in pairs:
        rivals = (p for p, t, s in pairs if s.base == source.base and _form(t) == _form(term))
        if all(scope.covers(piece, rival) for rival in rivals if scope.covers(rival, piece)):
            yield terms.same(piece.term, term)
    unknown = [base for base in targets if all(piece.term != base for piece, _, _ in pairs)]
    fills = [a.args[0] for a in words.atoms if a.name == "repeat"]
    fills = [fill for fill in unique([*fills, *scope.shaped(INT)]) if fills and scope.has(fill)]
    for base in unknown:
        if all(piece.base != base for piece, _, _ in pairs) and any(scope.values(base)):
            parts = [term for term, piece in images if piece.base != base]
            parts += map(terms.unit, scope.items)
            parts += (terms.repeat(fill, terms.length(base)) for fill in fills)
            yield from (terms.same(base, made) for made in islice(spellings(scope, base, parts), 2))
    if unknown and len(targets) > 1:
        # What is done so far, and what is still to do, make up something that does not change.
        parts = [term for term, piece in images if piece.term in targets]
        for whole in (t for t, p in images if p.term == p.base and not scope.is_own(t)):
            yield from (terms.same(whole, it) for it in islice(spellings(scope, whole, parts), 1))


def comprehensions(scope: Scope, words: Vocabulary) -> Iterator[Formula]:
    """For each list that a loop builds as a comprehension would, one such comprehension."""
    targets = [base for base in scope.sequences if scope.is_own(base) and scope.is_loop]
    images = _images(scope, words) if targets else []
    listed = [
        term
        for term, source in images
        if _form(term).startswith("fold") and source.base not in targets
    ]
    for base in targets:
        equal = (term for term in listed if scope.values(term) == scope.values(base))
        yield from (terms.same(base, term) for term in islice(equal, 1))


def matches(scope: Scope) -> Iterator[Formula]:
    """The parts that a loop has compared so far are equal, or mirror one another."""
    read = [p for p in scope.pieces if scope.is_own(p.term) and not scope.is_own(p.base or ZERO)]
    for one, other in combinations(read, 2):
        for term in (other.term, terms.reverse(other.term)):
            is_itself = one.base == other.base and term == other.term
            if not is_itself and scope.values(one.term) == scope.values(term):
                yield terms.same(one.term, term)


def _is_later(scope: Scope, source: Piece, piece: Piece) -> bool:
    """Of two sequences that both change, only one need be given in terms of the other."""
    order = scope.sequences
    return source.base in order and order.index(source.base) > order.index(piece.base or ZERO)


def _form(term: Poly) -> str:
    name = terms.view(term)[0]
    return "" if name == "window" else name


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


def _balances(scope: Scope) -> Iterator[tuple[set[Poly | None], Formula]]:
    """Equations between bags of items, each with the sequences that it accounts for."""
    wholes = [piece for piece in scope.pieces if piece.term == piece.base]
    loose = scope.loose
    starts = [p for p in scope.pieces if p.low == ZERO and p.term != p.base]
    starts = [p for p in starts if p.base not in scope.earlier or not scope.is_own(p.high)]
    starts.sort(key=lambda piece: scope.is_own(piece.base or ZERO))
    parts = [*sorted([*wholes, *loose], key=lambda piece: scope.is_own(piece.term)), *starts]
    explained: set[Poly | None] = set()
    for weights in dependencies([_bag(scope, part.term) for part in parts]):
        used = [parts[at] for at in weights]
        moving: set[Poly | None] = {
            p.base for p in used if p.base and p not in loose and scope.is_own(p.base)
        }
        is_trivial = len(moving) == 1 and all(p.base in moving for p in used)
        if (
            not is_trivial
            and moving - explained
            and all(abs(weight) == 1 for weight in weights.values())
        ):
            explained |= moving
            left, right = ([parts[at].term for at, w in weights.items() if w == s] for s in (1, -1))
            yield moving, terms.permutes(terms.cat(*left), terms.cat(*right))


def rearrangements(scope: Scope, words: Vocabulary) -> Iterator[Formula]:
    """Where the items of each sequence come from. Only if that is all, their order too."""
    balances = list(_balances(scope))
    yield from (balance for _, balance in balances)
    yield from equalities(scope, words, {base for bases, _ in balances for base in bases})


def parts_rearranged(scope: Scope) -> Iterator[Formula]:
    """Work in place on part of a list rearranges that part."""
    inner = [p for p in scope.pieces if p.low != ZERO and not scope.is_own(p.low, p.high)]
    for one, other in combinations(inner, 2):
        if one[2:] == other[2:] and scope.is_own(other.term):
            if scope.values(one.term) != scope.values(other.term):
                yield terms.permutes(other.term, one.term)
