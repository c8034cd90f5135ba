"""False claims about keyword arguments, context managers and the project's own generators."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

from decalf import bound, charge


@bound(returns=lambda low, high: low)  # false
def by_name(*, high: int, low: int) -> int:
    return high


@bound(returns=lambda low, high: high)  # true
def by_name_in_another_order(*, high: int, low: int) -> int:
    return high


def take(items: list[int], count: int) -> list[int]:
    charge(count)
    return items[:count]


@bound(program=take)  # true
def in_order(xs: list[int], *, limit: int) -> list[int]:
    charge(limit - 1)
    return xs[:limit]


@bound(program=take)  # false
def dearer_in_order(xs: list[int], *, limit: int) -> list[int]:
    charge(limit + 1)
    return xs[:limit]


@contextmanager
def held() -> Iterator[None]:
    try:
        yield
    finally:
        charge()


@bound(0)  # false, unrefuted
def never_left() -> None:
    held().__enter__()


@contextmanager
def first_of(xs: list[int]) -> Iterator[int]:
    yield next(iter(xs))


@bound(0)  # false
def stops_on_the_way_in() -> None:
    try:
        with first_of([]):
            pass
    except RuntimeError:
        charge()


@contextmanager
def then_next(xs: list[int]) -> Iterator[None]:
    yield
    next(iter(xs))


@bound(0)  # false
def stops_on_the_way_out() -> None:
    try:
        with then_next([]):
            pass
    except RuntimeError:
        charge()


@bound(0)  # false, unrefuted
def stops_inside() -> None:
    try:
        with then_next([1]):
            next(iter([]))
    except StopIteration:
        charge()


class Stuck(random.Random):
    def random(self) -> float:
        return 0.0


@bound(expected=1)  # false, unrefuted
def sampled(rng: random.Random) -> None:
    if rng.random() < 0.5:
        charge(2)
