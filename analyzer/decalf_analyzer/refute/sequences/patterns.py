"""Sequences of calls: short ones, random ones, and patterns that give one for each size."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from random import Random
from typing import NamedTuple

from decalf_analyzer.refute.inputs.domain import Domain, Shape, combinations, in_turn
from decalf_analyzer.refute.inputs.objects import TooDeep
from decalf_analyzer.refute.inputs.recipes import Recipe
from decalf_analyzer.refute.inputs.space import Family
from decalf_analyzer.refute.sequences.playing import Player, Step

_MOST_SMALL, _MOST_SHAPES, _MOST_CONSTRUCTIONS = 4, 4, 16


class Move(NamedTuple):
    """An operation, and its arguments at turn i of n. They are None if they are too large."""

    operation: int
    arguments: Callable[[int, int], tuple[Recipe, ...] | None]


class Pattern(NamedTuple):
    """An object is made, `filling` is done n times, and then all of `using` is, n times."""

    making: Move
    filling: Move | None
    using: tuple[Move, ...]

    def at(self, n: int) -> list[Step]:
        turns = [(self.making, 0)]
        turns += [(self.filling, i) for i in range(n)] if self.filling else []
        first = n if self.filling else 0
        turns += [(move, first + i) for i in range(n) for move in self.using]
        return _steps(turns, n)


def _steps(turns: Sequence[tuple[Move, int]], n: int) -> list[Step]:
    try:
        made = [(move.operation, move.arguments(i, n)) for move, i in turns]
    except TooDeep:
        return []
    steps = [Step(at, arguments) for at, arguments in made if arguments is not None]
    return steps if len(steps) == len(made) else []


class Patterns:
    def __init__(self, player: Player) -> None:
        domains = [space.domains[player.supplied(at)] for at, space in enumerate(player.spaces)]
        moves = [_moves(at, own) for at, own in enumerate(domains)]
        self._makings = moves[0]
        # Listed operations come first, and each has its plainest move before any has its second.
        order = sorted(range(1, len(moves)), key=lambda at: player.operations[at].bound is None)
        self._moves = list(in_turn(moves[at] for at in order))

    def short(self, limit: int) -> Iterator[list[Step]]:
        for length in range(5 if self._moves else 1):
            for moves in combinations([self._makings, *[self._moves] * length], limit):
                yield _steps([(move, i) for i, move in enumerate(moves)], 3)

    def growing(self, limit: int) -> Iterator[Pattern]:
        first = self._moves[:8]
        singles: list[tuple[Move, ...]] = [(one,) for one in self._moves]
        pairs: list[tuple[Move, ...]] = [
            (a, b) for a, b in permutations(first, 2) if a.operation != b.operation
        ]
        words = list(in_turn([singles, pairs])) or [()]

        def patterns(fillings: Sequence[Move | None], most: int) -> Iterator[Pattern]:
            columns = [range(len(one)) for one in (self._makings, fillings, words)]
            for making, filling, word in combinations(columns, most):
                yield Pattern(self._makings[making], fillings[filling], words[word])

        return in_turn([patterns([None], limit // 3), patterns(self._moves, limit)])

    def random(self, random: Random, length: int) -> list[Step]:
        """Each of a few moves has its own share, so that some sequences fill and others drain."""
        if not (self._makings and self._moves):
            return []
        moves = random.choices(self._moves, k=4)
        chosen = random.choices(moves, [random.random() for _ in moves], k=length)
        turns = [(move, random.randrange(length)) for move in chosen]
        return _steps([(random.choice(self._makings), 0), *turns], random.choice((2, 5, 17)))


def _moves(at: int, domains: Sequence[Domain]) -> list[Move]:
    if not all(domain.edges for domain in domains):
        return []
    if not domains:
        return [Move(at, lambda i, n: ())]

    def small(values: tuple[Recipe, ...]) -> Move:
        return Move(at, lambda i, n: values)

    def sized(shapes: tuple[Shape, ...]) -> Move:
        return Move(at, lambda i, n: Family(shapes).at(n))

    most = _MOST_CONSTRUCTIONS if at == 0 else _MOST_SHAPES
    smalls = map(small, combinations([one.edges for one in domains], _MOST_SMALL))
    larges = map(sized, combinations([one.shapes for one in domains], most))
    rising = Move(at, lambda i, n: tuple(one.nth(i) for one in domains))
    falling = Move(at, lambda i, n: tuple(one.nth(max(2 * n - i, 0)) for one in domains))
    cycling = Move(at, lambda i, n: tuple(one.nth(i % n) for one in domains))
    return list(in_turn([smalls, [rising, falling, cycling] if at else [], larges]))
