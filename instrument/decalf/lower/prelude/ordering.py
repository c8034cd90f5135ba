"""Sorting, bisection and selection, which may call a `key`."""

from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heapreplace
from typing import Any

from decalf.lower.prelude import models
from decalf.lower.prelude.intrinsics import (
    MISSING,
    bisect_left,
    bisect_right,
    opaque,
    select,
    sort,
    sort_by,
)


@models("builtins.sorted")
def sorted_(iterable: Iterable[Any], /, *, key: Any = None, reverse: Any = False) -> list[Any]:
    items = list(iterable)
    if key is None:
        sort(items, True if reverse else False)
    else:
        sort_by(items, [key(item) for item in items], True if reverse else False)
    return items


@models("list.sort")
def sort_list(self: list[Any], /, *, key: Any = None, reverse: Any = False) -> None:
    if key is None:
        sort(self, True if reverse else False)
        return
    # CPython shows `key` an empty list, and throws away whatever `key` puts in it.
    items = self.copy()
    self.clear()
    try:
        sort_by(items, [key(item) for item in items], True if reverse else False)
        if self:
            raise ValueError("list modified during sort")
    finally:
        self.clear()
        self.extend(items)


@models("bisect.bisect_left")
def leftmost(
    a: Sequence[Any], x: Any, lo: int = 0, hi: int | None = None, *, key: Any = None
) -> int:
    if key is None and hi is None and lo == 0 and isinstance(a, (list, tuple)):
        return bisect_left(a, x)
    return _bisect(a, x, lo, hi, key, True)


@models("bisect.bisect_right", "bisect.bisect")
def rightmost(
    a: Sequence[Any], x: Any, lo: int = 0, hi: int | None = None, *, key: Any = None
) -> int:
    if key is None and hi is None and lo == 0 and isinstance(a, (list, tuple)):
        return bisect_right(a, x)
    return _bisect(a, x, lo, hi, key, False)


def _bisect(a: Sequence[Any], x: Any, lo: int, hi: int | None, key: Any, left: bool) -> int:
    if lo < 0:
        raise ValueError("lo must be non-negative")
    # CPython's C code uses -1 for a missing `hi`.
    end = len(a) if hi is None or hi == -1 else hi
    while lo < end:
        middle = (lo + end) // 2
        probe = a[middle] if key is None else key(a[middle])
        if probe < x if left else not x < probe:
            lo = middle + 1
        else:
            end = middle
    return lo


@models("bisect.insort_left")
def insort_left(
    a: list[Any], x: Any, lo: int = 0, hi: int | None = None, *, key: Any = None
) -> None:
    at = leftmost(a, x if key is None else key(x), lo, hi, key=key)
    a.insert(at, x)


@models("bisect.insort_right", "bisect.insort")
def insort_right(
    a: list[Any], x: Any, lo: int = 0, hi: int | None = None, *, key: Any = None
) -> None:
    at = rightmost(a, x if key is None else key(x), lo, hi, key=key)
    a.insert(at, x)


@models("heapq.nsmallest")
def nsmallest(n: int, iterable: Iterable[Any], key: Any = None) -> list[Any]:
    return _select(n, iterable, key, False)


@models("heapq.nlargest")
def nlargest(n: int, iterable: Iterable[Any], key: Any = None) -> list[Any]:
    return _select(n, iterable, key, True)


def _select(n: int, iterable: Iterable[Any], key: Any, largest: bool) -> list[Any]:
    if n <= 0:
        return []
    items, keys = [], []
    for item in iterable:
        items.append(item)
        keys.append(item if key is None else key(item))
    return select(n, items, keys, largest)


@models("heapq.merge")
def merge(*iterables: Iterable[Any], key: Any = None, reverse: bool = False) -> Iterator[Any]:
    if reverse:
        yield from opaque(iterables, key)
        return
    heap = []
    for order, iterable in enumerate(iterables):
        source = iter(iterable)
        item = next(source, MISSING)
        if item is not MISSING:
            heap.append((item if key is None else key(item), order, item, source))
    heapify(heap)
    while len(heap) > 1:
        _, order, item, source = heap[0]
        yield item
        item = next(source, MISSING)
        if item is MISSING:
            heappop(heap)
        else:
            heapreplace(heap, (item if key is None else key(item), order, item, source))
    if heap:
        yield heap[0][2]
        yield from heap[0][3]
