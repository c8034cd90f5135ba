"""Guesses what a variable holds in terms of sums, counts, extremes, powers and other folds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product, starmap

from decalf_analyzer.behaviour.guess.scope import Column, Piece, Scope, unique
from decalf_analyzer.behaviour.guess.vocabulary import Vocabulary
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate.values import BOOL, INT
from decalf_analyzer.logic import functions
from decalf_analyzer.logic.formula import Formula, eq, gt, ne
from decalf_analyzer.logic.poly import ONE, ZERO, Poly

MOST_PER_VARIABLE = 4


def near(scope: Scope) -> list[Poly]:
    """The small integers that a count of turns may be: variables, and what is one away."""
    small = [n for n in scope.numbers if max(map(abs, scope.values(n))) <= 100]
    moves = [
        sign * (a.poly - v) for a, v in scope.initial.items() for sign in (1, -1) if a.poly in small
    ]
    gaps = [a - b for a, b in product(small, small) if scope.is_own(b) and not scope.is_own(a)]
    exact = [*small, *moves, *gaps[:3]]
    return scope.distinct([*exact, *(n + step for n in exact for step in (1, -1))])


def spans(scope: Scope) -> list[Piece]:
    ends = scope.distinct([ZERO, ONE, *near(scope)])[:12]
    pairs = [(low, high) for low, high in product(ends, ends) if low != high]
    rising = (
        p for p in pairs if sum(v < 0 for v in scope.values(p[1] - p[0])) * 4 <= len(scope.rows)
    )
    return [Piece(terms.span(low, high), ZERO, low, high) for low, high in rising]


def _measures(scope: Scope, words: Vocabulary) -> list[tuple[Poly, Piece | None]]:
    names, pieces = words.names, scope.all_pieces
    wanted = scope.shaped(INT) + [a.args[1] for a in words.atoms if a.name in ("count", "index")]
    wanted = unique(w for w in [*wanted, *scope.items] if scope.has(w) and w not in scope.indices)
    ranges = spans(scope) if "span" in names or any(f.by_position for f in words.folds) else []
    found: list[tuple[Poly, Piece | None]] = []
    for piece in (*pieces, *(ranges if "span" in names else ())):
        part = piece.term
        made = [terms.add_up(part)] if "sum" in names else []
        made += [terms.multiply_up(part)] if "prod" in names else []
        made += [terms.count(part, item) for item in wanted if "count" in names]
        made += [terms.first_index(part, item) for item in wanted if "index" in names]
        for sign in (sign for name, sign in (("max", 1), ("min", -1)) if name in names):
            seeds = [item for item in scope.items if not scope.is_own(item)] if piece.base else []
            parts = [part, *(terms.cat(terms.unit(seed), part) for seed in seeds)]
            made += [terms.extreme(one, sign) for one in parts]
        found += ((term, piece) for term in made)
    for one in (one for one in words.folds if one.fold.kind != "list"):
        for piece, args in product(
            ranges if one.by_position else pieces, words.arguments(one, scope)
        ):
            found.append((one.fold(piece.term, *args), piece))
    return found + [(term, None) for term in _arithmetic(scope, words)]


def _arithmetic(scope: Scope, words: Vocabulary) -> Iterator[Poly]:
    numbers = scope.shaped(INT)
    if "factorial" in words.names:
        yield from map(functions.factorial, near(scope))
    if "power" in words.names:
        fixed = [a.args[0] for a in words.atoms if a.op == "power" and a.args[0].constant]
        for base, exponent in product(unique([*fixed, *numbers]), near(scope)):
            yield functions.power(base, exponent)
    divisors = (a.args[1] for a in words.atoms if a.op == "div" and a.args[1].constant)
    yield from starmap(functions.mod, product(scope.numbers, unique(divisors)))
    if "gcd" in words.names:
        yield from (terms.gcd(a, b) for a, b in combinations(numbers, 2))


def measured(scope: Scope, words: Vocabulary) -> Iterator[Formula]:
    found = [(term, piece) for term, piece in _measures(scope, words) if scope.column(term)]
    own = [base for base in scope.sequences if scope.is_own(base)]
    subjects = [n for n in scope.numbers if scope.is_own(n) and n not in scope.shaped(BOOL)]
    subjects += [t for t, p in found if (p.term in own if p else terms.view(t)[0] == "gcd")]
    varied = [term for term, _ in found if len(set(scope.values(term))) > 1]
    for subject in filter(scope.is_own, subjects):
        mine = scope.symbols_in(subject).intersection(scope.own)
        others = [term for term in varied if mine.isdisjoint(scope.symbols_in(term))]
        plain = [
            n for n in (*scope.numbers, *scope.items, ONE) if mine.isdisjoint(scope.symbols_in(n))
        ]
        yield from islice(relations(scope, subject, others, plain), MOST_PER_VARIABLE)
    naturals = [(t, p) for t, p in found if p and t.is_natural and terms.view(t)[0] != "index"]
    yield from _absences(scope, naturals)
    wholes = (term for term, piece in naturals if piece.term == piece.base)
    yield from (gt(term, 0) for term in wholes if scope.concerns(term) and all(scope.values(term)))
    for flag in filter(scope.is_own, scope.shaped(BOOL)):
        tests = [gt(term, 0) for term, _ in naturals] + _properties(scope, words)
        tests += [eq(term, 0) for term, piece in found if piece is None]
        both = (side for test in tests for side in (test, ~test))
        ways = ((ne(flag, 0) & test) | (eq(flag, 0) & ~test) for test in both)
        yield from islice(filter(scope.always, ways), MOST_PER_VARIABLE)


def _properties(scope: Scope, words: Vocabulary) -> list[Formula]:
    parts = [piece.term for piece in scope.pieces]
    found = [terms.monotone(part, 1) for part in parts if "sorted" in words.names]
    if "reverse" in words.names:
        found += [terms.same(part, terms.reverse(part)) for part in parts]
    return found + [terms.same(a, b) for a, b in combinations(scope.sequences, 2)]


def _absences(scope: Scope, naturals: Sequence[tuple[Poly, Piece]]) -> Iterator[Formula]:
    """The longest stretches in which something never happens."""
    absent = [(t, p) for t, p in naturals if scope.concerns(t) and not any(scope.values(t))]
    for term, piece in absent:
        name, (_, *args) = terms.view(term)
        rivals = (
            p for t, p in absent if (terms.view(t)[0], [*terms.view(t)[1][1:]]) == (name, args)
        )
        if not any(
            scope.covers(rival, piece) and not scope.covers(piece, rival) for rival in rivals
        ):
            yield eq(term, 0)


def relations(
    scope: Scope, subject: Poly, measures: Sequence[Poly], plain: Sequence[Poly]
) -> Iterator[Formula]:
    """Ways to tie a variable to a measure, with at most one more term: a sum or a product."""
    by_column: dict[Column, list[Poly]] = {}
    for term in measures:
        by_column.setdefault(scope.values(term), []).append(term)
    mine = scope.values(subject)
    if len(set(mine)) <= 1:
        return
    if mine in by_column:
        yield from (eq(subject, term) for term in by_column[mine])
        return
    for other in (*plain, *(found[0] for found in by_column.values())):
        pairs = list(zip(mine, scope.values(other), strict=True))
        for s, t in ((1, 1), (1, -1), (-1, 1)):
            for term in by_column.get(tuple([s * a + t * b for a, b in pairs]), ()):
                yield eq(s * subject + t * other, term)
        if other.constant is None:
            for term in by_column.get(tuple([a * b for a, b in pairs]), ()):
                yield eq(subject * other, term)
    for other, (column, found) in product(plain, by_column.items()):
        triples = zip(mine, scope.values(other), column, strict=True)
        if other.constant is None and all(a == b * c for a, b, c in triples):
            yield from (eq(subject, other * term) for term in found)
