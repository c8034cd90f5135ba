"""Functions that reduce an iterable to one value."""

from collections.abc import Callable, Iterable
from typing import Any

from decalf.lower.prelude import models
from decalf.lower.prelude.intrinsics import MISSING, since


@models("builtins.sum")
def sum_(iterable: Iterable[Any], /, start: Any = 0) -> Any:
    if isinstance(start, (str, bytes, bytearray)):
        raise TypeError("sum() can't sum strings")
    total = start
    for item in iterable:
        total = total + item
    return total


@models("math.prod")
def prod(iterable: Iterable[Any], /, *, start: Any = 1) -> Any:
    total = start
    for item in iterable:
        total = total * item
    return total


@models("builtins.any")
def any_(iterable: Iterable[Any], /) -> bool:
    for item in iterable:
        if item:
            return True
    return False


@models("builtins.all")
def all_(iterable: Iterable[Any], /) -> bool:
    for item in iterable:
        if not item:
            return False
    return True


@models("functools.reduce")
def reduce(
    function: Callable[..., Any],
    iterable: Iterable[Any],
    total: Any = MISSING,
    /,
    *,
    initial: Any = MISSING,
) -> Any:
    if initial is not MISSING:
        since(14)
        if total is not MISSING:
            raise TypeError("reduce() takes at most 3 arguments")
        total = initial
    if total is MISSING:
        if not isinstance(iterable, (list, tuple)):
            return _reduce_lazily(function, iterable)
        if not iterable:
            raise TypeError("reduce() of empty iterable with no initial value")
        iterable = iter(iterable)
        total = next(iterable)
    for item in iterable:
        total = function(total, item)
    return total


def _reduce_lazily(function: Callable[..., Any], iterable: Iterable[Any]) -> Any:
    total, seen = None, 0
    for item in iterable:
        total = function(total, item) if seen > 0 else item
        seen += 1
    if seen == 0:
        raise TypeError("reduce() of empty iterable with no initial value")
    return total


@models("builtins.min")
def min_(*args: Any, key: Any = None, default: Any = MISSING) -> Any:
    if key is None and default is MISSING:
        if len(args) == 2:
            return args[1] if args[1] < args[0] else args[0]
        if len(args) == 3:
            best = args[1] if args[1] < args[0] else args[0]
            return args[2] if args[2] < best else best
    return _best(_candidates(args, default), key, default, True)


@models("builtins.max")
def max_(*args: Any, key: Any = None, default: Any = MISSING) -> Any:
    if key is None and default is MISSING:
        if len(args) == 2:
            return args[1] if args[1] > args[0] else args[0]
        if len(args) == 3:
            best = args[1] if args[1] > args[0] else args[0]
            return args[2] if args[2] > best else best
    return _best(_candidates(args, default), key, default, False)


def _candidates(args: tuple[Any, ...], default: Any) -> Any:
    if len(args) == 1:
        return args[0]
    if len(args) == 0 or default is not MISSING:
        raise TypeError("expected one iterable, or several values and no default")
    return args


def _best(iterable: Iterable[Any], key: Any, default: Any, least: bool) -> Any:
    # Taking the first item ahead of the loop shows the prover that there are n - 1 comparisons.
    if isinstance(iterable, (list, tuple, range, str, set, dict)):
        if not iterable:
            return _fallback(default)
        rest = iter(iterable)
        best = next(rest)
        record = best if key is None else key(best)
        for item in rest:
            score = item if key is None else key(item)
            if score < record if least else score > record:
                best, record = item, score
        return best
    best, record, seen = None, None, 0
    for item in iterable:
        score = item if key is None else key(item)
        if seen == 0 or (score < record if least else score > record):
            best, record = item, score
        seen += 1
    return best if seen > 0 else _fallback(default)


def _fallback(default: Any) -> Any:
    if default is MISSING:
        raise ValueError("iterable argument is empty")
    return default
