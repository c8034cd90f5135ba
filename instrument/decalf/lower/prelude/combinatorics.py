"""The parts of `itertools` that copy their input and then enumerate tuples of it."""

from collections.abc import Iterable, Iterator
from typing import Any

from decalf.lower.prelude import models

Row = tuple[Any, ...]


@models("itertools.product")
def product(*iterables: Iterable[Any], repeat: int = 1) -> Iterator[Row]:
    if repeat < 0:
        raise ValueError("repeat argument cannot be negative")
    if repeat == 1 and len(iterables) == 2:
        return _pairs(tuple(iterables[0]), tuple(iterables[1]))
    if repeat == 1 and len(iterables) == 3:
        return _triples(tuple(iterables[0]), tuple(iterables[1]), tuple(iterables[2]))
    if repeat == 2 and len(iterables) == 1:
        pool = tuple(iterables[0])
        return _pairs(pool, pool)
    if repeat == 3 and len(iterables) == 1:
        pool = tuple(iterables[0])
        return _triples(pool, pool, pool)
    return _rows([tuple(iterable) for iterable in iterables] * repeat if repeat > 0 else [])


def _pairs(firsts: Row, seconds: Row) -> Iterator[Row]:
    for first in firsts:
        for second in seconds:
            yield first, second


def _triples(firsts: Row, seconds: Row, thirds: Row) -> Iterator[Row]:
    if thirds:
        for first in firsts:
            for second in seconds:
                for third in thirds:
                    yield first, second, third


def _rows(pools: list[Row]) -> Iterator[Row]:
    """Counts through the rows like an odometer."""
    if not all(pools):
        return
    digits = [0] * len(pools)
    while True:
        yield tuple([pools[at][digits[at]] for at in range(len(pools))])
        at = len(pools) - 1
        while at >= 0 and digits[at] == len(pools[at]) - 1:
            digits[at] = 0
            at -= 1
        if at < 0:
            return
        digits[at] += 1


@models("itertools.combinations")
def combinations(iterable: Iterable[Any], r: int) -> Iterator[Row]:
    return _choices(tuple(iterable), _size(r), 1)


@models("itertools.combinations_with_replacement")
def combinations_with_replacement(iterable: Iterable[Any], r: int) -> Iterator[Row]:
    return _choices(tuple(iterable), _size(r), 0)


def _size(r: int) -> int:
    if r < 0:
        raise ValueError("r must be non-negative")
    return r


def _choices(pool: Row, size: int, gap: int) -> Iterator[Row]:
    """The rows whose positions in `pool` rise by at least `gap`."""
    if size == 2:
        for first in range(len(pool)):
            for second in range(first + gap, len(pool)):
                yield pool[first], pool[second]
    elif size == 3:
        for first in range(len(pool)):
            for second in range(first + gap, len(pool)):
                for third in range(second + gap, len(pool)):
                    yield pool[first], pool[second], pool[third]
    else:
        yield from _extensions((), pool, 0, size, gap)


def _extensions(row: Row, pool: Row, start: int, left: int, gap: int) -> Iterator[Row]:
    if left == 0:
        yield row
        return
    for at in range(start, len(pool) - gap * (left - 1)):
        yield from _extensions((*row, pool[at]), pool, at + gap, left - 1, gap)


@models("itertools.permutations")
def permutations(iterable: Iterable[Any], r: int | None = None) -> Iterator[Row]:
    pool = tuple(iterable)
    return _arrangements((), pool, len(pool) if r is None else _size(r))


def _arrangements(row: Row, pool: Row, left: int) -> Iterator[Row]:
    if left == 0:
        yield row
    elif left == 2:
        for first in range(len(pool)):
            for second in range(len(pool)):
                if first != second:
                    yield row + (pool[first], pool[second])
    elif left <= len(pool):
        for at in range(len(pool)):
            rest = pool[:at] + pool[at + 1 :] if left > 1 else ()
            yield from _arrangements(row + (pool[at],), rest, left - 1)
