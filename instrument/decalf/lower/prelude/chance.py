"""The functions of `random` whose probabilities are exact, as uniform draws."""

from collections.abc import Iterable, MutableSequence, Sequence
from typing import Any

from decalf.lower.prelude import models
from decalf.lower.prelude.intrinsics import opaque, uniform


@models("random.randrange")
def randrange(start: int, stop: int | None = None, step: int = 1) -> int:
    if stop is None:
        if step != 1:
            raise TypeError("missing a non-None stop argument")
        return _below(start)
    if step == 1:
        return start + _below(stop - start)
    if step == 0:
        raise ValueError("zero step for randrange()")
    return start + step * _below(-((start - stop) // step))


def _below(count: int) -> int:
    if count <= 0:
        raise ValueError("empty range for randrange()")
    return uniform(count)


@models("random.randint")
def randint(a: int, b: int) -> int:
    return a + _below(b - a + 1)


@models("random.getrandbits")
def getrandbits(k: int, /) -> int:
    if k < 0:
        raise ValueError("number of bits must be non-negative")
    return uniform(2**k)


@models("random.choice")
def choice(seq: Sequence[Any]) -> Any:
    if len(seq) == 0:
        raise IndexError("cannot choose from an empty sequence")
    return seq[uniform(len(seq))]


@models("random.shuffle")
def shuffle(x: MutableSequence[Any]) -> None:
    for last in range(len(x) - 1, 0, -1):
        other = uniform(last + 1)
        x[last], x[other] = x[other], x[last]


@models("random.sample")
def sample(population: Sequence[Any], k: int, *, counts: Iterable[int] | None = None) -> Any:
    if counts is not None:
        return opaque(population, k, counts)
    if isinstance(population, (set, frozenset, dict)):
        raise TypeError("population must be a sequence")
    size = len(population)
    if k < 0 or k > size:
        raise ValueError("sample larger than population or is negative")
    # Each drawn position is refilled from the end. Noting only those keeps the cost at k.
    refilled: dict[int, int] = {}
    drawn = []
    for taken in range(k):
        at, last = uniform(size - taken), size - taken - 1
        drawn.append(population[refilled.get(at, at)])
        refilled[at] = refilled.get(last, last)
    return drawn
