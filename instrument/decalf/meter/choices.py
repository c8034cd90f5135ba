"""Visits the runs of a random function, by running it again with each series of choices."""

from __future__ import annotations

import heapq
import itertools
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from decalf.meter.errors import Stopped

UNREPEATABLE = (
    "it ran differently on the same arguments and choices, so it keeps state between calls or "
    "draws from a source that is not watched"
)


class Choice(NamedTuple):
    """A flip, whose `heads` is a probability, or a uniform draw from `range(options)`."""

    value: int
    options: int
    heads: Fraction | None

    @property
    def probability(self) -> Fraction:
        if self.heads is None:
            return Fraction(1, self.options)
        return self.heads if self.value else 1 - self.heads


class Script:
    """Replays some choices, and makes the rest by a generator of its own."""

    def __init__(self, replay: Sequence[Choice], seed: int, most_choices: int) -> None:
        self.replay = replay
        self.choices: list[Choice] = []
        self.probability = Fraction(1)
        # Why `probability` is not that of this run. Real Python can still make the run.
        self.inexact: str | None = None
        self.too_long = False
        # The generators that the run itself has seeded.
        self.seeded: list[random.Random] = []
        self._seed = seed
        self._most_choices = most_choices

    @cached_property
    def generator(self) -> random.Random:
        return random.Random(self._seed)

    @property
    def outcomes(self) -> list[bool | int]:
        return [each.value if each.heads is None else bool(each.value) for each in self.choices]

    def flip(self, heads: Fraction) -> bool:
        return bool(self._choose(2, heads)) if 0 < heads < 1 else heads == 1

    def uniform(self, options: int) -> int:
        return self._choose(options, None) if options > 1 else 0

    def lose_track(self, reason: str) -> None:
        self.inexact = self.inexact or reason

    def _choose(self, options: int, heads: Fraction | None) -> int:
        at = len(self.choices)
        if at == self._most_choices:
            self.too_long = True
            raise Stopped
        if at < len(self.replay) and self.replay[at][1:] == (options, heads):
            choice = self.replay[at]
        else:
            if at < len(self.replay):
                self.lose_track(UNREPEATABLE)
            drawn = self.generator.randrange(options if heads is None else heads.denominator)
            choice = Choice(drawn if heads is None else drawn < heads.numerator, options, heads)
        self.choices.append(choice)
        self.probability *= choice.probability
        return choice.value


class _Fork(NamedTuple):
    """The options not yet tried at one choice of an earlier run."""

    priority: float
    order: int
    choices: list[Choice]
    at: int
    # How far on from the option that the earlier run took, counting round.
    offset: int


class Exploration:
    """Gives scripts, each to be run before the next is asked for, until none is left.

    Depth first, an endless tree soon shows itself by a run that is too long. Likeliest first,
    a few runs cover most of the probability.
    """

    def __init__(self, most_choices: int, *, likeliest_first: bool = False) -> None:
        self._most_choices = most_choices
        self._likeliest_first = likeliest_first
        self._forks: list[_Fork] = []
        self._order = itertools.count(0, -1)
        # The number of runs, at the least.
        self.known_runs = 1

    def __iter__(self) -> Iterator[Script]:
        replay: list[Choice] = []
        for seed in itertools.count():
            script = Script(replay, seed, self._most_choices)
            yield script
            self._add_forks(script)
            if not self._forks:
                return
            fork = heapq.heappop(self._forks)
            taken = fork.choices[fork.at]
            if fork.offset + 1 < taken.options:
                heapq.heappush(self._forks, fork._replace(offset=fork.offset + 1))
            other = taken._replace(value=(taken.value + fork.offset) % taken.options)
            replay = [*fork.choices[: fork.at], other]

    def _add_forks(self, script: Script) -> None:
        reached = 1.0
        for at, choice in enumerate(script.choices):
            chance = float(choice.probability) if self._likeliest_first else 0.0
            if at >= len(script.replay):
                other = reached * (chance if choice.heads is None else 1 - chance)
                priority = -other if self._likeliest_first else 0.0
                heapq.heappush(
                    self._forks, _Fork(priority, next(self._order), script.choices, at, 1)
                )
                self.known_runs += choice.options - 1
            reached *= chance
