"""The classes and helpers that generated programs use. It is both imported and analyzed."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from decalf import charge, costs, counted

LIMIT = 3
LOG: list[int] = []
calls = 0


def reset() -> None:
    global calls
    calls = 0
    LOG.clear()
    gather(-1)


def tick() -> int:
    global calls
    calls += 1
    return calls


def gather(x: int, into: list[int] = []) -> list[int]:  # noqa: B006
    if x < 0:
        into.clear()
    else:
        into.append(x)
    return into


def pay(amount: int = 1, *more: int, times: int = 1) -> int:
    charge(amount * times + len(more))
    return amount


def grow(target: list[int], x: int) -> None:
    target.append(x)


def move(source: list[int], target: list[int]) -> None:
    if source:
        target.append(source.pop())


def longer(one: list[int], other: list[int]) -> list[int]:
    return one if len(one) > len(other) else other


def checked(x: int) -> int:
    if counted(x < 0):
        raise ValueError(x)
    return x


@costs(2)
def store(target: list[int], x: int) -> int:
    # Untouched code does not see `@costs`, and decalf does not see a charge beneath it.
    charge(2)
    target.append(x)
    return x


def twice(function: Callable[[int], int]) -> Callable[[int], int]:
    @functools.wraps(function)
    def wrapper(x: int) -> int:
        return function(function(x))

    return wrapper


@twice
def step(x: int) -> int:
    return counted(x + 1)


def down(n: int) -> int:
    return 0 if n <= 0 else counted(1) + down(n - 1)


def halve(n: int) -> int:
    return 0 if n <= 1 else counted(1) + halve(n // 2)


def is_even(n: int) -> bool:
    return n <= 0 or counted(is_odd(n - 1))


def is_odd(n: int) -> bool:
    return n > 0 and is_even(n - 1)


def insert(x: int, into: list[int]) -> list[int]:
    if not into or counted(x <= into[0]):
        return [x, *into]
    return [into[0], *insert(x, into[1:])]


def fill(target: list[int], n: int) -> None:
    if n > 0:
        target.append(n)
        fill(target, n - 1)


def empty(target: list[int]) -> None:
    checked(target.pop())
    empty(target)


def ways(n: int, memo: dict[int, int]) -> int:
    if n < 2:
        return 1
    if n not in memo:
        charge()
        memo[n] = ways(n - 1, memo) + ways(n - 2, memo)
    return memo[n]


def paid(items: Iterable[int]) -> Iterator[int]:
    for item in items:
        charge()
        yield item


def count_from(n: int) -> Iterator[int]:
    while True:
        yield n
        n += 1


def descend(n: int) -> Iterator[int]:
    if n > 0:
        yield counted(n)
        yield from descend(n - 1)


def drain(source: list[int]) -> Iterator[int]:
    while source:
        yield source.pop()


async def fetch(x: int) -> int:
    return counted(x)


async def fetch_all(items: list[int]) -> list[int]:
    return [await fetch(item) for item in items]


class Pair(NamedTuple):
    low: int
    high: int = 2


@dataclass
class Box:
    items: list[int] = field(default_factory=list)
    level: int = 0

    @property
    def size(self) -> int:
        return counted(len(self.items))

    def put(self, x: int) -> None:
        self.items.append(x)

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[int]:
        return iter(self.items)

    def __add__(self, other: "Box") -> "Box":
        charge(len(other.items))
        return Box(self.items + other.items)


class DoubleBox(Box):
    def put(self, x: int) -> None:
        charge()
        super().put(x)
        super().put(x)


class Guard:
    def __init__(self, swallow: bool) -> None:
        self.swallow = swallow

    def __enter__(self) -> int:
        return counted(1)

    def __exit__(self, *details: object) -> bool:
        charge()
        return self.swallow


@dataclass
class Link:
    value: int
    rest: "Link | None" = None
