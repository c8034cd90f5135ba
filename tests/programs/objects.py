"""Classes, decorators, exceptions, callables and resources, with false twins."""

from __future__ import annotations

import asyncio
import functools
import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from decalf import O, bound, charge, cost, costs, counted, given, requires

log = logging.getLogger(__name__)


class Stack:
    def __init__(self) -> None:
        self._items: list[int] = []

    def __len__(self) -> int:
        return len(self._items)

    def push(self, x: int) -> None:
        charge()
        self._items.append(x)

    @bound(lambda self, k: min(k, len(self._items)))  # true
    @bound(1)  # false
    def pop_many(self, k: int) -> None:
        while k > 0 and self:
            charge()
            self._items.pop()
            k -= 1


@bound(lambda orders: 2 * len(orders))  # true
@bound(lambda orders: len(orders))  # false
def run_stack(orders: list[int]) -> int:
    stack = Stack()
    for order in orders:
        if order > 0:
            stack.pop_many(order)
        else:
            stack.push(order)
    return len(stack)


@dataclass
class Vector:
    size: int = 0
    capacity: int = 1

    def add(self) -> None:
        if self.size == self.capacity:
            charge(self.size)
            self.capacity *= 2
        charge()
        self.size += 1


@bound(lambda n: 3 * n)  # true
@bound(lambda n: 2 * n)  # false
def grow(n: int) -> Vector:
    vector = Vector()
    for _ in range(n):
        vector.add()
    return vector


class Shape(ABC):
    @abstractmethod
    def area(self) -> int: ...


class Square(Shape):
    def area(self) -> int:
        return counted(1)


class Ring(Shape):
    def area(self) -> int:
        charge(3)
        return 2


@bound(lambda shapes: 3 * len(shapes))  # true
@bound(at_least=lambda shapes: len(shapes))  # true
@bound(lambda shapes: 2 * len(shapes))  # false
def total_area(shapes: list[Shape]) -> int:
    return sum(shape.area() for shape in shapes)


class Span(NamedTuple):
    start: int
    stop: int


@bound(lambda span: span.stop - span.start)  # true
@bound(lambda span: span.stop)  # false
def walk(span: Span) -> None:
    start, stop = span
    for _ in range(start, stop):
        charge()


def twice(f: Callable[..., int]) -> Callable[..., int]:
    @functools.wraps(f)
    def wrapper(*args: object, **kwargs: object) -> int:
        f(*args, **kwargs)
        return f(*args, **kwargs)

    return wrapper


@bound(exactly=lambda xs: 2 * len(xs))  # true
@bound(lambda xs: len(xs))  # false
@twice
@bound(exactly=lambda xs: len(xs))  # true
def positives(xs: list[int]) -> int:
    return len([x for x in xs if counted(x > 0)])


class Transaction:
    def __enter__(self) -> Transaction:
        charge(1, "queries")
        return self

    def __exit__(self, *details: object) -> None:
        charge(1, "queries")


@costs(1, "queries")
def save(row: int) -> None:
    raise NotImplementedError


@bound(lambda rows: len(rows) + 2, count="queries")  # true
@bound(lambda rows: len(rows) + 1, count="queries")  # false
def save_all(rows: list[int]) -> None:
    with Transaction():
        for row in rows:
            log.info("saving %s", row)
            save(row)


@bound(lambda xs: 2 * len(xs) + 1)  # true
@bound(lambda xs: 2 * len(xs))  # false
def reciprocals(xs: list[int]) -> list[float]:
    out = []
    try:
        for x in xs:
            try:
                charge()
                out.append(1 / x)
            except ZeroDivisionError:
                charge()
    finally:
        charge()
    return out


@costs(1, "requests")
async def fetch(url: str) -> str:
    return url


@bound(lambda urls: len(urls) + 1, count="requests")  # true
@bound(lambda urls: len(urls), count="requests")  # false
async def crawl(index: str, urls: list[str]) -> list[str]:
    await fetch(index)
    return [await fetch(url) for url in urls]


@bound(lambda urls: len(urls), count="requests")  # true
@bound(3, count="requests")  # false
async def crawl_together(urls: list[str]) -> list[str]:
    return await asyncio.gather(*(fetch(url) for url in urls))


class Countdown:
    def __init__(self, start: int) -> None:
        self.left = start

    def __iter__(self) -> Countdown:
        return self

    def __next__(self) -> int:
        if self.left <= 0:
            raise StopIteration
        self.left -= 1
        return self.left


@bound(lambda n: n)  # true
@bound(lambda n: n - 1)  # false
def count_down(n: int) -> None:
    for _ in Countdown(n):
        charge()


@dataclass(frozen=True)
class Money:
    cents: int

    def __add__(self, other: Money) -> Money:
        charge()
        return Money(self.cents + other.cents)


@bound(exactly=lambda bills: len(bills))  # true
@bound(lambda bills: len(bills) - 1)  # false
def owed(bills: list[Money]) -> Money:
    return sum(bills, Money(0))


class Mode(Enum):
    QUICK = 1
    THOROUGH = 2


@bound(lambda xs, mode: len(xs) if mode is Mode.THOROUGH else 1)  # true
@bound(1)  # false
def inspect(xs: list[int], mode: Mode) -> None:
    if mode == Mode.QUICK:
        charge()
    else:
        charge(len(xs))


@dataclass
class Library:
    shelves: dict[str, int] = field(default_factory=dict)

    def __iter__(self) -> Iterator[str]:
        yield from self.shelves

    @property
    def size(self) -> int:
        return sum(self.shelves.values())

    @bound(lambda self: O(len(self.shelves) ** 2), count="steps")  # true
    @bound(lambda self: O(len(self.shelves)), count="steps")  # false
    def shares(self) -> list[float]:
        return [self.shelves[name] / self.size for name in self]


@dataclass
class Link:
    value: int
    next: Link | None = None


def length(link: Link | None) -> int:
    return 0 if link is None else 1 + length(link.next)


@bound(exactly=lambda head: length(head))  # true
@bound(lambda head: length(head) - 1)  # false
def add_up(head: Link | None) -> int:
    total = 0
    while head:
        total += counted(head.value)
        head = head.next
    return total


@bound(lambda f, xs: cost(f) * len(xs))  # true
@bound(lambda f, xs: cost(f) * (len(xs) - 1))  # false
def fold(f: Callable[[int, int], int], xs: list[int]) -> int:
    return functools.reduce(f, xs, 0)


@bound(lambda keep, change, xs: (cost(keep) + cost(change)) * len(xs))  # true
@bound(lambda keep, change, xs: max(cost(keep), cost(change)) * len(xs))  # false
def pipeline(keep: Callable[[int], bool], change: Callable[[int], int], xs: list[int]) -> list[int]:
    return list(map(change, filter(keep, xs)))


def scan(ys: list[int], x: int) -> int:
    return sum(counted(x == y) for y in ys)


@bound(exactly=lambda xs, ys: len(xs) * len(ys))  # true
@bound(lambda xs, ys: len(xs) + len(ys))  # false
def commonest(xs: list[int], ys: list[int]) -> int | None:
    return max(xs, key=functools.partial(scan, ys), default=None)


def two_units(x: int) -> None:
    charge(2)


@bound(lambda times: 2 * times)  # true
@bound(lambda times: times)  # false
@given(step=two_units)
def repeat(step: Callable[[int], int], times: int) -> int:
    value = 0
    for _ in range(times):
        value = step(value)
    return value


def compose(f: Callable[[int], int], g: Callable[[int], int]) -> Callable[[int], int]:
    return lambda x: f(g(x))


@bound(lambda f, n: 2 * cost(f) * n)  # true
@bound(lambda f, n: cost(f) * n)  # false
@requires(lambda n: n >= 0)
def squared(f: Callable[[int], int], n: int) -> list[int]:
    both = compose(f, f)
    return [both(i) for i in range(n)]


@bound(lambda less, xs: cost(less) * len(xs) ** 2)  # true
@bound(lambda less, xs: cost(less) * len(xs))  # false
def sort_by(less: Callable[[int, int], bool], xs: list[int]) -> None:
    for i in range(1, len(xs)):
        j = i
        while j and less(xs[j], xs[j - 1]):
            xs[j], xs[j - 1] = xs[j - 1], xs[j]
            j -= 1
