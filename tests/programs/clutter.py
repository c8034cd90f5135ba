"""True claims on code with the messages, locks and records that services are full of."""

from __future__ import annotations

import logging
import threading
from collections import deque
from contextlib import closing
from dataclasses import dataclass, replace
from enum import Enum
from operator import attrgetter
from typing import NamedTuple, Protocol

from decalf import O, bound, charge, cost, costs, counted

log = logging.getLogger("clutter")


def traced(function):
    def call(*args):
        log.debug("calling")
        return function(*args)

    return call


@bound(1)  # true
@bound(0)  # false
@traced
def logs_under_a_decorator() -> None:
    charge()


@bound(lambda stock: O(len(stock)), count="steps")  # true
def validate(stock: dict[int, int]) -> None:
    for item, units in stock.items():
        if units < 0:
            raise ValueError(f"item {item:>6} has {units:,} units")


@bound(lambda names: len(names), count="comparisons")  # true
def rejects(names: list[str]) -> None:
    if empty := [name for name in names if name == ""]:
        raise ValueError(f"empty: {empty}")


class Ring:
    SLOTS = 8

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.at = 0

    @bound(1)  # true
    def advance(self) -> None:
        with self.lock:
            charge()
            self.at = (self.at + 1) % 8

    @bound(O(1), count="steps")  # true
    def peek(self) -> int:
        return self.at + self.SLOTS

    def close(self) -> None:
        charge()


@bound(exactly=1)  # true
def closes() -> None:
    with closing(Ring()):
        pass


class Hit(NamedTuple):
    user: int
    millis: int


@dataclass(frozen=True)
class Order:
    number: int
    lines: tuple[Hit, ...]


@bound(lambda hits: O(len(hits)), count="steps")  # true
def slowest_in_private(hits: list[Hit]) -> object:
    return max((hit._replace(user=0) for hit in hits), key=attrgetter("millis"), default=None)


@bound(lambda orders: O(len(orders)), count="steps")  # true
def renumber(orders: list[Order]) -> list[Order]:
    return [replace(order, number=at) for at, order in enumerate(orders)]


@bound(exactly=lambda orders: len(orders))  # true
def bill(orders: list[Order]) -> None:
    for order in sorted(orders, key=lambda order: (len(order.lines), order.number)):
        charge()
        log.info("billed %s", order)


@bound(lambda waiting: len(waiting))  # true
def serve(waiting: deque[int], served: list[int]) -> None:
    while waiting:
        served.append(counted(waiting.popleft()))


class Region(Enum):
    EAST = 1
    WEST = 2


@bound(exactly=2)  # true
def ping_all() -> None:
    for _ in Region:
        charge()


class Hook(Protocol):
    def __call__(self, event: int) -> None: ...


@bound(lambda hook, events: cost(hook) * len(events))  # true
def notify(hook: Hook, events: tuple[int, ...]) -> None:
    for event in events:
        hook(event)


@dataclass
class Span:
    children: list[Span]


def spans(span: Span) -> int:
    return 1 + sum(spans(child) for child in span.children)


@bound(lambda root: spans(root))  # true
@bound(lambda root: spans(root) - 1)  # false
def in_preorder(root: Span) -> None:
    stack = [root]
    while stack:
        charge()
        stack.extend(reversed(stack.pop().children))


class Store(Protocol):
    @costs(1)
    def get(self, key: str) -> int: ...


@bound(lambda keys: len(keys))  # true
def looks_up(store: Store, keys: list[str]) -> list[int]:
    return [store.get(key) for key in keys]


class Comparable(Protocol):
    def __lt__(self, other: object) -> bool: ...


@bound(lambda xs: O(len(xs)), count="steps")  # true
def smallest(xs: list[Comparable]) -> Comparable:
    best = xs[0]
    for x in xs:
        best = x if x < best else best
    return best
