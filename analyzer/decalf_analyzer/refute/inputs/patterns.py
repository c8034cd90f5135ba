"""Arrangements of ranks, and graphs on them, that tend to bring out a worst case."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import isqrt
from random import Random
from typing import TypeAlias

Order: TypeAlias = Callable[[int], Sequence[int]]
# The successors of each of about n vertices.
Graph: TypeAlias = Callable[[int], Sequence[Sequence[int]]]


@lru_cache(maxsize=64)
def shuffled(n: int) -> tuple[int, ...]:
    return tuple(Random(n).sample(range(n), n))


def interleaved(n: int) -> list[int]:
    """Each half holds every other rank, at every depth, so merging always alternates."""

    def deal(ranks: list[int]) -> list[int]:
        return ranks if len(ranks) < 2 else deal(ranks[1::2]) + deal(ranks[::2])

    return deal(list(range(n)))


ORDERS: dict[str, Order] = {
    "ascending": range,
    "descending": lambda n: range(n - 1, -1, -1),
    "all equal": lambda n: [0] * n,
    "shuffled": shuffled,
    "ascending from 1": lambda n: range(1, n + 1),
    "all equal to 1": lambda n: [1] * n,
    "interleaved": interleaved,
    "even ranks": lambda n: range(0, 2 * n, 2),
    "odd ranks": lambda n: range(1, 2 * n, 2),
    "alternating": lambda n: [i % 2 for i in range(n)],
    "negative": lambda n: range(-n, 0),
    "rising then falling": lambda n: [*range(0, n, 2), *reversed(range(1, n, 2))],
    "ascending but for the last": lambda n: [*range(1, n), 0][:n],
    "descending but for the last": lambda n: [*range(n - 2, -1, -1), n - 1][:n],
    "equal but for the last": lambda n: [int(i == n - 1) for i in range(n)],
    "high then low": lambda n: [int(2 * i < n) for i in range(n)],
    "low then high": lambda n: [int(2 * i >= n) for i in range(n)],
    "each twice": lambda n: [i // 2 for i in range(n)],
    "above the rest": lambda n: range(n, 2 * n),
    "ascending from n * n": lambda n: range(n * n, n * n + n),
    "of both signs": lambda n: [rank - n // 2 for rank in shuffled(n)],
    "a ring of indices": lambda n: [(i + 1) % n for i in range(n)],
    "a chain of indices": lambda n: [max(i - 1, 0) for i in range(n)],
}

GRAPHS: dict[str, Graph] = {
    "a path": lambda n: [range(i + 1, min(i + 2, n)) for i in range(n)],
    "a complete acyclic graph": lambda n: [range(i + 1, n) for i in range(n)],
    "a clique": lambda n: [[j for j in range(n) if j != i] for i in range(n)],
    "a cycle": lambda n: [[(i + 1) % n] for i in range(n)],
    "a star": lambda n: [range(1, n) if i == 0 else () for i in range(n)],
    "a ladder of diamonds": lambda n: [range(i + 1, min(i + 3, n)) for i in range(n)],
    "a path, backwards": lambda n: [range(max(i - 1, 0), i) for i in range(n)],
    "an undirected path": lambda n: [[j for j in (i - 1, i + 1) if 0 <= j < n] for i in range(n)],
    "a binary tree": lambda n: [range(2 * i + 1, min(2 * i + 3, n)) for i in range(n)],
    "a complete acyclic graph, backwards": lambda n: [range(i) for i in range(n)],
    "an undirected star": lambda n: [range(1, n) if i == 0 else [0] for i in range(n)],
}
# These have about n² edges.
DENSE = frozenset(name for name in GRAPHS if "complete" in name or "clique" in name)


def fibonacci(n: int) -> int:
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a


def prime_from(n: int) -> int:
    """The least prime that is `n` or more."""
    n = max(n, 2)
    while any(n % d == 0 for d in range(2, isqrt(n) + 1)):
        n += 1
    return n
