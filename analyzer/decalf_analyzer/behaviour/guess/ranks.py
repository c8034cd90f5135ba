"""Guesses what falls at each turn of a loop, or each recursive call."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, permutations, product

from decalf_analyzer.behaviour.flow import Head
from decalf_analyzer.behaviour.guess.samples import Samples
from decalf_analyzer.behaviour.guess.scope import Scope, unique
from decalf_analyzer.behaviour.obligations import Descent, Rank
from decalf_analyzer.logic.functions import absolute
from decalf_analyzer.logic.poly import ZERO, Poly, lift, total
from decalf_analyzer.logic.rewrite import leaves_in

MOST_COMBINATIONS = 400


def _measures(scope: Scope) -> list[Poly]:
    def is_plain(poly: Poly) -> bool:
        leaves = all(leaf.poly in scope.numbers for leaf in leaves_in([poly]))
        return leaves and poly.is_integer and scope.is_own(poly)

    tests = [guard.poly for guard in scope.guards]
    tests += [-guard.poly for guard in scope.guards if guard.op != ">="]
    tests = list(filter(is_plain, tests))
    moving = list(filter(is_plain, scope.numbers))
    lengths = [number for number in moving if number.is_natural]
    sums = [total(lengths), *(a + b for a, b in combinations([*tests, *moving], 2))]
    gaps = [a - b for a, b in permutations(scope.numbers, 2)]
    return unique(filter(is_plain, [*tests, *moving, *sums, *gaps, *map(absolute, moving)])) + [
        ZERO
    ]


def ranks(
    cycle: Sequence[Descent], scopes: dict[Head, Scope], samples: Samples
) -> Iterator[dict[Head, Rank]]:
    """Those that fall in every sample: single measures first, and then pairs."""
    heads = list(dict.fromkeys(source for source, _ in cycle))
    options = [_measures(scopes[head]) for head in heads]
    places = sorted(product(*(range(min(len(o), 60 // len(heads))) for o in options[:3])), key=sum)
    choices = [
        {head: options[k][place[k] if k < 3 else 0] for k, head in enumerate(heads)}
        for place in places[:MOST_COMBINATIONS]
    ]
    orders = islice(permutations(range(len(heads))), 6)
    choices += [dict(zip(heads, map(lift, order), strict=True)) for order in orders]
    moves = [(edge, point) for edge in cycle for point in samples.visits[edge.step][:60]]
    # For each measure that never rises, the moves at which it does not fall.
    measured = []
    for choice in choices:
        after = {
            step: step.head.predicate.at(step.args).poly(choice[step.head]) for _, step in cycle
        }
        pairs = [
            (point.poly(choice[source]), point.poly(after[step])) for (source, step), point in moves
        ]
        stuck = {k for k, (old, new) in enumerate(pairs) if not new < old or old < 0}
        if not stuck:
            yield {head: (choice[head],) for head in heads}
        measured.append((choice, stuck, all(new <= old for old, new in pairs)))
    for (first, left, never_rises), (second, others, _) in product(measured, measured):
        if never_rises and left and others and left.isdisjoint(others):
            yield {head: (first[head], second[head]) for head in heads}
