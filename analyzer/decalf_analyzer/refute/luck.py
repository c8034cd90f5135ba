"""Random outcomes that are chosen to be unlucky."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from decalf.evaluate import Choice, Chooser, Scripted, Seeded

# Choosers have state, so each run needs a new one.
Luck: TypeAlias = Callable[[], Chooser]


@dataclass(slots=True)
class Stubborn:
    """Chooses the same way `patience` times, and fairly after that, so that retries end."""

    # None for whichever side is the less likely.
    heads: bool | None
    # Where in its range a draw falls, in halves.
    place: int
    patience: float
    _fair: Seeded | None = None

    def _relents(self) -> Seeded | None:
        self.patience -= 1
        if self.patience < 0 and self._fair is None:
            self._fair = Seeded(0)
        return self._fair

    def flip(self, probability: Fraction) -> bool:
        if fair := self._relents():
            return fair.flip(probability)
        return 2 * probability < 1 if self.heads is None else self.heads

    def uniform(self, count: int) -> int:
        if fair := self._relents():
            return fair.uniform(count)
        return (count - 1) * self.place // 2


def stubborn(patience: float) -> dict[str, Luck]:
    """Steady ways to be unlucky, each with its description."""
    return {
        "every flip is False and every draw the lowest": lambda: Stubborn(False, 0, patience),
        "every flip is True and every draw the highest": lambda: Stubborn(True, 2, patience),
        "flips go the unlikely way and draws are central": lambda: Stubborn(None, 1, patience),
    }


def fair(seed: int) -> Luck:
    return lambda: Seeded(seed)


def replay(choices: Sequence[Choice], then: Luck | None = None) -> Luck:
    return lambda: Scripted([choice.value for choice in choices], then and then())


def deviations(choices: Sequence[Choice]) -> Iterator[Luck]:
    """The same outcomes but for one, the earliest first."""
    for at, choice in enumerate(choices):
        last = choice.options - 1
        others = range(last + 1) if last < 6 else (0, last, last // 2, 1, last - 1)
        for value in others:
            if value != choice.value:
                changed = [*choices[:at], choice._replace(value=value), *choices[at + 1 :]]
                yield replay(changed, fair(0))
