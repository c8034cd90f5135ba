"""Sources of random outcomes."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Protocol


class Chooser(Protocol):
    """Is asked only when more than one outcome is possible, so it cannot give an impossible run."""

    def flip(self, probability: Fraction) -> bool: ...

    def uniform(self, count: int) -> int: ...


class Seeded:
    """Draws with the true probabilities, and the same way for the same seed."""

    def __init__(self, seed: int = 0) -> None:
        self._seed = seed

    @cached_property
    def _random(self) -> Random:
        # Seeding takes longer than most runs, and most runs never choose.
        return Random(self._seed)

    def flip(self, probability: Fraction) -> bool:
        return self._random.randrange(probability.denominator) < probability.numerator

    def uniform(self, count: int) -> int:
        return self._random.randrange(count)


class Scripted:
    """Gives the listed outcomes. After those it asks `then`, or gives the first likeliest."""

    def __init__(self, values: Iterable[bool | int], then: Chooser | None = None) -> None:
        self._values = iter(values)
        self._then = then

    def flip(self, probability: Fraction) -> bool:
        for value in self._values:
            return bool(value)
        return self._then.flip(probability) if self._then else 2 * probability > 1

    def uniform(self, count: int) -> int:
        for value in self._values:
            return value % count
        return self._then.uniform(count) if self._then else 0
