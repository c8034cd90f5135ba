"""Guesses what a variable holds in terms of sums, counts, extremes, powers and other folds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, permutations, product, starmap

from decalf_analyzer.behaviour.guess.scope import Column, Piece, Scope, unique
from decalf_analyzer.behaviour.guess.vocabulary import Vocabulary
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate.values import BOOL, INT
from decalf_analyzer.logic import functions
from decalf_analyzer.logic.formula import Formula, eq, gt, ne
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift

MOST_PER_FUNCTION = 2
# A term, and the piece that it measures if it is of a sequence.
Measure = tuple[Poly, Piece | None]


def near(scope: Scope) -> list[Poly]:
    """The small integers that a count of turns may be: variables, and what is one away."""
    small = [n for n in scope.numbers if scope.is_small(n)]
    moves = [
        sign * (a.poly - v) for a, v in scope.initial.items() for sign in (1, -1) if a.poly in small
    ]
    gaps = [a - b for a, b in product(small, small) if scope.is_own(b) and not scope.is_own(a)]
    exact = [*small, *gaps[:3], *moves]
    return scope.distinct([*exact, *(n + step for n in exact for step in (1, -1))])


def spans(scope: Scope) -> list[Piece]:
    """The ranges between such integers that are often not empty."""
    ends = scope.distinct([ZERO, ONE, *(end for end in near(scope) if max(scope.values(end)) > 1)])
    return [
        Piece(terms.span(low, high), ZERO, low, high)
        for low, high in permutations(ends[:12], 2)
        if 3 * sum(size >= 0 for size in scope.values(high - low)) >= len(scope.rows)
    ]


def _measures(scope: Scope, words: Vocabulary) -> list[Measure]:
    names, pieces = words.names, scope.all_pieces
    ranges = spans(scope) if "span" in names or any(f.by_position for f in words.folds) else []
    found: list[Measure] = []
    for piece in (*pieces, *(ranges if "span" in names else ())):
        found += ((term, piece) for term in _builtins(scope, words, piece.term))
    for one in words.folds:
        sources = ranges if one.by_position else pieces
        for piece, args in product(sources, words.arguments(one, scope)):
            term = one.fold(piece.term, *args)
            made = [term] if one.fold.kind in ("sum", "product") else _extremes(scope, words, term)
            found += ((term, piece) for term in made)
    if scope.is_ending:
        for base in (base for base in scope.sequences if not scope.is_own(base)):
            places = (
                ZERO,
                terms.length(base) - 1,
                *(n for n in scope.indices if not scope.is_own(n)),
            )
            found += ((terms.at(base, place), None) for place in places)
    return found + [(term, None) for term in _arithmetic(scope, words)]


def _builtins(scope: Scope, words: Vocabulary, part: Poly) -> Iterator[Poly]:
    for name, measure in (("sum", terms.add_up), ("prod", terms.multiply_up)):
        if name in words.names:
            yield measure(part)
    for name, search in (("count", terms.count), ("index", terms.first_index)):
        if name in words.names:
            wanted = [
                *scope.shaped(INT),
                *scope.items,
                *(a.args[1] for a in words.atoms if a.name == name),
            ]
            yield from (
                search(part, w) for w in unique(wanted) if scope.has(w) and w not in scope.indices
            )
    yield from _extremes(scope, words, part)


def _extremes(scope: Scope, words: Vocabulary, part: Poly) -> list[Poly]:
    """A search for the best may start from a value that is not in the sequence."""
    starts = (
        v
        for a, v in scope.initial.items()
        if a.poly in scope.numbers and a.poly not in scope.indices
    )
    seeds = unique([*(item for item in scope.items if not scope.is_own(item)), *starts])
    parts = [part, *(terms.cat(terms.unit(seed), part) for seed in seeds)]
    signs = [sign for name, sign in (("max", 1), ("min", -1)) if name in words.names]
    return list(starmap(terms.extreme, product(parts, signs)))


def _arithmetic(scope: Scope, words: Vocabulary) -> Iterator[Poly]:
    numbers = scope.shaped(INT)
    if "factorial" in words.names:
        yield from map(functions.factorial, near(scope))
    if words.names & {"power", "lg"}:
        fixed = [a.args[0] for a in words.atoms if a.op == "power" and a.args[0].constant]
        fixed += [lift(2)] if "lg" in words.names else []
        for base, exponent in product(unique([*fixed, *numbers]), near(scope)):
            yield functions.power(base, exponent)
    if "lg" in words.names:
        yield from map(functions.lg, near(scope))
    divisors = (a.args[1] for a in words.atoms if a.op == "div" and a.args[1].constant)
    yield from starmap(functions.mod, product(scope.numbers, unique(divisors)))
    if "gcd" in words.names:
        yield from (terms.gcd(a, b) for a, b in combinations(numbers, 2))


def measured(scope: Scope, words: Vocabulary) -> Iterator[Formula]:
    found = [(term, piece) for term, piece in _measures(scope, words) if scope.column(term)]
    own = [base for base in scope.sequences if scope.is_own(base)]
    subjects = [n for n in scope.numbers if scope.is_own(n) and n not in scope.shaped(BOOL)]
    subjects += [t for t, p in found if (p.term in own if p else terms.view(t)[0] == "gcd")]
    by_function: dict[str, list[Poly]] = {}
    for term in (term for term, _ in found if len(set(scope.values(term))) > 1):
        by_function.setdefault(term.atom.name or term.atom.op if term.atom else "", []).append(term)
    for subject in filter(scope.is_own, subjects):
        mine = scope.symbols_in(subject).intersection(scope.own)
        plain = [
            n for n in (*scope.numbers, *scope.items, ONE) if mine.isdisjoint(scope.symbols_in(n))
        ]
        for varied in by_function.values():
            others = [term for term in varied if mine.isdisjoint(scope.symbols_in(term))]
            yield from islice(_relations(scope, subject, others, plain), MOST_PER_FUNCTION)
    naturals = [(t, p) for t, p in found if p and t.is_natural and terms.view(t)[0] != "index"]
    yield from _absences(scope, naturals)
    wholes = (term for term, piece in naturals if piece.term == piece.base)
    yield from (gt(term, 0) for term in wholes if scope.concerns(term) and all(scope.values(term)))
    for flag in filter(scope.is_own, scope.shaped(BOOL)):
        tests = [gt(term, 0) for term, _ in naturals] + _properties(scope, words)
        tests += [eq(term, 0) for term, piece in found if piece is None]
        both = (side for test in tests for side in (test, ~test))
        ways = ((ne(flag, 0) & test) | (eq(flag, 0) & ~test) for test in both)
        yield from islice(filter(scope.always, ways), 2 * MOST_PER_FUNCTION)


def _properties(scope: Scope, words: Vocabulary) -> list[Formula]:
    parts = [piece.term for piece in scope.pieces]
    found = [terms.monotone(part, 1) for part in parts if "sorted" in words.names]
    if "reverse" in words.names:
        found += [terms.same(part, terms.reverse(part)) for part in parts]
    return found + [terms.same(a, b) for a, b in combinations(scope.sequences, 2)]


def _absences(scope: Scope, naturals: Sequence[tuple[Poly, Piece]]) -> Iterator[Formula]:
    """The longest stretches in which something never happens."""
    starts = (ZERO, *scope.initial.values())
    anchored = (
        (t, p) for t, p in naturals if p.base != ZERO or p.low in starts or p.high - 1 in starts
    )
    absent = [(t, p) for t, p in anchored if scope.concerns(t) and not any(scope.values(t))]
    for term, piece in absent:
        name, (_, *args) = terms.view(term)
        rivals = (
            p for t, p in absent if (terms.view(t)[0], [*terms.view(t)[1][1:]]) == (name, args)
        )
        if not any(
            scope.covers(rival, piece) and not scope.covers(piece, rival) for rival in rivals
        ):
            yield eq(term, 0)


def _relations(
    scope: Scope, subject: Poly, measures: Sequence[Poly], plain: Sequence[Poly]
) -> Iterator[Formula]:
    """Ways to tie a variable to a measure, with at most one more term: a sum or a product."""
    by_column: dict[Column, list[Poly]] = {}
    for term in measures:
        by_column.setdefault(scope.values(term), []).append(term)
    mine = scope.values(subject)
    if len(set(mine)) <= 1 or not measures:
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
                if term != other:
                    yield eq(subject * other, term)
    for other, (column, found) in product(plain, by_column.items()):
        triples = zip(mine, scope.values(other), column, strict=True)
        if other.constant is None and all(a == b * c for a, b, c in triples):
            yield from (eq(subject, other * term) for term in found)
