"""The lazy builtins: `enumerate`, `zip`, `map` and `filter`."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from decalf.lower.prelude import models
from decalf.lower.prelude.intrinsics import MISSING, since


@models("builtins.enumerate")
def enumerate_(iterable: Iterable[Any], start: int = 0) -> Iterator[tuple[int, Any]]:
    index = start
    for item in iterable:
        yield index, item
        index += 1


@models("builtins.zip")
def zip_(*iterables: Iterable[Any], strict: bool = False) -> Iterator[tuple[Any, ...]]:
    if len(iterables) == 2:
        return _zip_two(iterables[0], iter(iterables[1]), strict)
    if len(iterables) == 3:
        return _zip_three(iterables[0], iter(iterables[1]), iter(iterables[2]), strict)
    if len(iterables) == 1:
        return _zip_one(iterables[0])
    return _zip_many([iter(iterable) for iterable in iterables], strict)


def _zip_one(firsts: Iterable[Any]) -> Iterator[tuple[Any, ...]]:
    for first in firsts:
        yield (first,)


def _zip_two(
    firsts: Iterable[Any], seconds: Iterator[Any], strict: bool
) -> Iterator[tuple[Any, ...]]:
    for first in firsts:
        second = next(seconds, MISSING)
        if second is MISSING:
            _ran_out(strict)
            return
        yield first, second
    _expect_end(seconds, strict)


def _zip_three(
    firsts: Iterable[Any], seconds: Iterator[Any], thirds: Iterator[Any], strict: bool
) -> Iterator[tuple[Any, ...]]:
    for first in firsts:
        second = next(seconds, MISSING)
        if second is MISSING:
            _ran_out(strict)
            return
        third = next(thirds, MISSING)
        if third is MISSING:
            _ran_out(strict)
            return
        yield first, second, third
    _expect_end(seconds, strict)
    _expect_end(thirds, strict)


def _zip_many(iterators: list[Iterator[Any]], strict: bool) -> Iterator[tuple[Any, ...]]:
    if not iterators:
        return
    others = iterators[1:]
    for first in iterators[0]:
        row = [first]
        for other in others:
            item = next(other, MISSING)
            if item is MISSING:
                _ran_out(strict)
                return
            row.append(item)
        yield tuple(row)
    for other in others:
        _expect_end(other, strict)


def _ran_out(strict: bool) -> None:
    if strict:
        raise ValueError("zip() arguments differ in length")


def _expect_end(iterator: Iterator[Any], strict: bool) -> None:
    if strict and next(iterator, MISSING) is not MISSING:
        raise ValueError("zip() arguments differ in length")


@models("builtins.map")
def map_(
    function: Callable[..., Any],
    iterable: Iterable[Any],
    /,
    *others: Iterable[Any],
    strict: Any = MISSING,
) -> Iterator[Any]:
    if strict is MISSING:
        return _map(function, iterable, others, False)
    since(14)
    return _map(function, iterable, others, True if strict else False)


def _map(
    function: Callable[..., Any], iterable: Iterable[Any], others: tuple[Any, ...], strict: bool
) -> Iterator[Any]:
    if len(others) == 0:
        for item in iterable:
            yield function(item)
    elif len(others) == 1:
        for first, second in _zip_two(iterable, iter(others[0]), strict):
            yield function(first, second)
    else:
        for row in zip_(iterable, *others, strict=strict):
            yield function(*row)


@models("builtins.filter")
def filter_(function: Callable[..., Any] | None, iterable: Iterable[Any], /) -> Iterator[Any]:
    for item in iterable:
        if item if function is None else function(item):
            yield item
