"""The draws of the `random` module, made out of flips."""

from __future__ import annotations

import operator
import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from decalf.effects import RANDOM_FORMS, flip
from decalf.meter.choices import Script
from decalf.meter.exact import exact
from decalf.meter.meters import active_meter

_FLOAT_BITS = 53


def uniform(options: int) -> int:
    meter = active_meter()
    if meter is not None and meter.script is not None:
        return meter.script.uniform(options)
    low = 0
    while options > 1:
        half = options // 2
        low, options = (
            (low, half) if flip(Fraction(half, options)) else (low + half, options - half)
        )
    return low


class Draw:
    """A result of `random()` that is not settled yet: uniform between `low` and `high`.

    Each comparison is a flip that narrows it, so it is one draw however often it is read.
    """

    def __init__(self, script: Script) -> None:
        self._script = script
        self._low, self._high = Fraction(0), Fraction(1)

    def __lt__(self, other: Any) -> bool:
        if isinstance(other, Draw):
            return other is not self and float(self) < float(other)
        edge = exact(other)
        if not self._low < edge < self._high:
            return self._low < edge
        below = self._script.flip(Fraction(edge - self._low) / (self._high - self._low))
        if below:
            self._high = Fraction(edge)
        else:
            self._low = Fraction(edge)
        return below

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __le__(self, other: Any) -> bool:
        return other is self or self < other

    def __gt__(self, other: Any) -> bool:
        return not self <= other

    def __float__(self) -> float:
        self._script.lose_track("a result of random() is used other than to compare with a number")
        if self._low < self._high:
            within = Fraction(self._script.generator.random())
            self._low = self._high = self._low + within * (self._high - self._low)
        return float(self._low)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(float(self), name)


def _settling(name: str) -> Callable[..., Any]:
    def method(draw: Draw, *others: Any) -> Any:
        settled = (float(each) if isinstance(each, Draw) else each for each in others)
        return getattr(float(draw), name)(*settled)

    return method


for _name in (
    *(f"{side}{name}" for side in ("", "r") for name in "add sub mul truediv floordiv".split()),
    *"mod rmod pow rpow neg pos abs int round floor ceil trunc hash eq repr format".split(),
):
    setattr(Draw, f"__{_name}__", _settling(f"__{_name}__"))


class _ByFlips(random.Random):
    """`choice`, `randrange`, `randint` and `shuffle` are inherited: they rest on `_randbelow`."""

    def _randbelow(self, options: int) -> int:
        return uniform(options)

    def getrandbits(self, bits: int, /) -> int:
        if operator.index(bits) < 0:
            raise ValueError("number of bits must be non-negative")
        return uniform(1 << bits)

    def random(self) -> Any:
        meter = active_meter()
        if meter is not None and meter.script is not None:
            return Draw(meter.script)
        return self.getrandbits(_FLOAT_BITS) / 2**_FLOAT_BITS

    def sample(self, population: Any, k: int, *, counts: Any = None) -> list[Any]:
        # The inherited method draws again after a repeat, which gives endlessly many runs.
        if (
            counts is not None
            or not isinstance(population, Sequence)
            or not 0 <= k <= len(population)
        ):
            return super().sample(population, k, counts=counts)
        moved: dict[int, int] = {}
        picked = []
        for last in range(len(population) - 1, len(population) - 1 - k, -1):
            at = uniform(last + 1)
            picked.append(population[moved.get(at, at)])
            moved[at] = moved.get(last, last)
        return picked


by_flips: random.Random = _ByFlips()


def scripted(function: Any, script: Script, seeded: Sequence[random.Random]) -> Any:
    """What to call in place of `function`, so that the script sees its draws."""
    if function is random.Random:
        return lambda x=None: _note_seed(random.Random(x), x, script)
    generator = getattr(function, "__self__", None)
    if not isinstance(generator, random.Random):
        if getattr(function, "__module__", None) == "secrets":
            script.lose_track(f"secrets.{function.__name__} has no known probabilities")
        return function
    name = function.__name__
    if name in ("seed", "setstate"):

        def seed(a: object = None, *rest: Any, **options: Any) -> None:
            function(a, *rest, **options)
            _note_seed(generator, a, script)

        return seed
    if generator is by_flips or name == "getstate":
        return function
    if generator in script.seeded or generator in seeded:
        script.lose_track("it draws from a seeded generator")
    elif type(generator) not in (random.Random, random.SystemRandom):
        script.lose_track(f"{type(generator).__name__} has no known probabilities")
    elif name in RANDOM_FORMS:
        return getattr(by_flips, name)
    else:
        script.lose_track(f"random.{name} has no known probabilities")
        return getattr(script.generator, name)
    return function


def _note_seed(generator: random.Random, seed: object, script: Script) -> random.Random:
    if seed is not None:
        script.seeded.append(generator)
    return generator
