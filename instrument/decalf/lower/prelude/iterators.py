"""The parts of `itertools` that make one pass."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from decalf.lower.prelude import models
from decalf.lower.prelude.intrinsics import MISSING, since


@models("itertools.count")
def count(start: Any = 0, step: Any = 1) -> Iterator[Any]:
    while True:
        yield start
        start = start + step


@models("itertools.repeat")
def repeat(object: Any, times: int = MISSING) -> Iterator[Any]:
    if times is MISSING:
        while True:
            yield object
    for _ in range(times):
        yield object


@models("itertools.cycle")
def cycle(iterable: Iterable[Any], /) -> Iterator[Any]:
    saved = []
    for item in iterable:
        saved.append(item)
        yield item
    while saved:
        yield from saved


@models("itertools.chain")
def chain(*iterables: Iterable[Any]) -> Iterator[Any]:
    if len(iterables) > 3:
        yield from flatten(iterables)
        return
    if len(iterables) > 0:
        yield from iterables[0]
    if len(iterables) > 1:
        yield from iterables[1]
    if len(iterables) > 2:
        yield from iterables[2]


@models("itertools.chain.from_iterable")
def flatten(iterables: Iterable[Iterable[Any]], /) -> Iterator[Any]:
    for iterable in iterables:
        yield from iterable


@models("itertools.islice")
def islice(iterable: Iterable[Any], first: int | None, /, *rest: int | None) -> Iterator[Any]:
    if len(rest) > 2:
        raise TypeError("islice expected at most 4 arguments")
    start = 0 if len(rest) == 0 or first is None else first
    stop = first if len(rest) == 0 else rest[0]
    stride = rest[1] if len(rest) == 2 else None
    step = 1 if stride is None else stride
    if start < 0 or step < 1 or (stop is not None and stop < 0):
        raise ValueError("indices for islice() must be None or non-negative, and the step positive")
    return _islice(iterable, start, stop, step)


def _islice(iterable: Iterable[Any], start: int, stop: int | None, step: int) -> Iterator[Any]:
    # It skips `start` items even if that passes `stop`, and never reads one item too many.
    if stop is not None and stop == 0 and start == 0:
        return
    at = 0
    for item in iterable:
        if at >= start and (step == 1 or (at - start) % step == 0):
            yield item
        at += 1
        if stop is not None and at >= stop and at >= start:
            return


@models("itertools.pairwise")
def pairwise(iterable: Iterable[Any], /) -> Iterator[tuple[Any, Any]]:
    if isinstance(iterable, (list, tuple, str)):
        rest = iter(iterable)
        before = next(rest, MISSING)
        if before is not MISSING:
            for item in rest:
                yield before, item
                before = item
        return
    before, seen = None, 0
    for item in iterable:
        if seen > 0:
            yield before, item
        before = item
        seen += 1


@models("itertools.accumulate")
def accumulate(iterable: Iterable[Any], func: Any = None, *, initial: Any = None) -> Iterator[Any]:
    total, seen = initial, 0
    if initial is not None:
        yield initial
    for item in iterable:
        if initial is None and seen == 0:
            total = item
        else:
            total = total + item if func is None else func(total, item)
        seen += 1
        yield total


@models("itertools.takewhile")
def takewhile(predicate: Callable[..., Any], iterable: Iterable[Any], /) -> Iterator[Any]:
    for item in iterable:
        if not predicate(item):
            return
        yield item


@models("itertools.dropwhile")
def dropwhile(predicate: Callable[..., Any], iterable: Iterable[Any], /) -> Iterator[Any]:
    dropping = True
    for item in iterable:
        if not (dropping and predicate(item)):
            dropping = False
            yield item


@models("itertools.filterfalse")
def filterfalse(predicate: Callable[..., Any] | None, iterable: Iterable[Any], /) -> Iterator[Any]:
    for item in iterable:
        if not (item if predicate is None else predicate(item)):
            yield item


@models("itertools.compress")
def compress(data: Iterable[Any], selectors: Iterable[Any]) -> Iterator[Any]:
    for item, selected in zip(data, selectors, strict=False):
        if selected:
            yield item


@models("itertools.starmap")
def starmap(function: Callable[..., Any], iterable: Iterable[Any], /) -> Iterator[Any]:
    for arguments in iterable:
        yield function(*arguments)


@models("itertools.zip_longest")
def zip_longest(*iterables: Iterable[Any], fillvalue: Any = None) -> Iterator[tuple[Any, ...]]:
    if len(iterables) == 2:
        return _longer_of_two(iterables[0], iter(iterables[1]), fillvalue)
    return _longest([iter(iterable) for iterable in iterables], fillvalue)


def _longer_of_two(firsts: Iterable[Any], seconds: Iterator[Any], fill: Any) -> Iterator[Any]:
    spent = False
    for first in firsts:
        second = MISSING if spent else next(seconds, MISSING)
        if second is MISSING:
            spent = True
            yield first, fill
        else:
            yield first, second
    if not spent:
        for second in seconds:
            yield fill, second


def _longest(iterators: list[Any], fill: Any) -> Iterator[tuple[Any, ...]]:
    live = len(iterators)
    while live > 0:
        row = []
        for at, iterator in enumerate(iterators):
            item = MISSING if iterator is None else next(iterator, MISSING)
            if item is MISSING and iterator is not None:
                iterators[at] = None
                live -= 1
                if live == 0:
                    return
            row.append(fill if item is MISSING else item)
        yield tuple(row)


@models("itertools.batched")
def batched(iterable: Iterable[Any], n: int, *, strict: Any = MISSING) -> Iterator[tuple[Any, ...]]:
    if strict is not MISSING:
        since(13)
    if n < 1:
        raise ValueError("n must be at least one")
    return _batches(iterable, n, True if strict is not MISSING and strict else False)


def _batches(iterable: Iterable[Any], size: int, strict: bool) -> Iterator[tuple[Any, ...]]:
    batch = []
    for item in iterable:
        batch.append(item)
        if len(batch) >= size:
            yield tuple(batch)
            batch = []
    if batch:
        if strict:
            raise ValueError("batched(): incomplete batch")
        yield tuple(batch)


@models("itertools.groupby")
def groupby(iterable: Iterable[Any], key: Any = None) -> Iterator[tuple[Any, Iterator[Any]]]:
    source = iter(iterable)
    # The item that was read but not handed out, its key, and the number of the only live group.
    item = label = MISSING
    live = 0

    def advance() -> bool:
        nonlocal item, label
        fresh = next(source, MISSING)
        if fresh is MISSING:
            return False
        item, label = fresh, fresh if key is None else key(fresh)
        return True

    # `in` compares as `groupby` does: by identity first.
    def group(number: int, target: Any) -> Iterator[Any]:
        nonlocal item
        while number == live and (item is not MISSING or advance()):
            if label not in (target,):
                return
            ready, item = item, MISSING
            yield ready

    target = MISSING
    while True:
        live += 1
        while item is MISSING or (target is not MISSING and label in (target,)):
            if not advance():
                return
        target = label
        yield target, group(live, target)
