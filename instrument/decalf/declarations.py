"""What the decorators have said in this process, for `measure` and the pytest plugin.

The static checker reads the source instead. Nothing is stored on the decorated object.
"""

from __future__ import annotations

from functools import cached_property
from types import FunctionType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from decalf.effects import current_meter

_MOST_WRAPPERS = 100


class Declaration(NamedTuple):
    """One keyword of one decorator."""

    # A keyword of `bound`, or "requires", "ensures", "given" or "costs".
    kind: str
    statement: Any
    # The `count` of a claim, the resource of `costs`, or the parameter of `given`.
    subject: str | None
    # What the decorator was given, which may be a wrapper such as a property or a cache.
    target: Any
    # The `def` at the bottom of `target`, or `target` itself if there is none to be found.
    function: Any
    # Where the decorator starts.
    path: str
    line: int


# Keyed by place, so that a nested `def` that runs a million times leaves one record.
_declared: dict[tuple[str, int, str, str | None, str | None], Declaration] = {}

# What `@costs` says of each function, by resource. Closures from one `def` may differ.
prices: WeakKeyDictionary[FunctionType, dict[str, Any]] = WeakKeyDictionary()


def declare(
    kind: str, statement: object, subject: str | None, target: object, path: str, line: int
) -> None:
    function = innermost(target)
    name = function.__qualname__ if isinstance(function, FunctionType) else None
    record = Declaration(kind, statement, subject, target, function, path, line)
    _declared[path, line, kind, subject, name] = record
    if kind == "costs" and subject is not None:
        _price(target, subject, statement)


def _price(target: object, resource: str, amount: object) -> None:
    # The outermost function, since a wrapper may call what it wraps any number of times.
    function = next((each for each in layers(target) if isinstance(each, FunctionType)), None)
    if function is not None:
        prices.setdefault(function, {})[resource] = amount
        if reprice := getattr(current_meter.get(), "reprice", None):
            reprice(function)


def declarations() -> list[Declaration]:
    """Every declaration so far. Those on one function come bottom decorator first."""
    return list(_declared.values())


def innermost(target: object) -> object:
    """Looks through methods, properties, caches and whatever used `functools.wraps`."""
    return layers(target)[-1]


def layers(target: object) -> list[object]:
    """`target`, and each thing that it wraps in turn."""
    found = [target]
    for _ in range(_MOST_WRAPPERS):
        if isinstance(target, property):
            inner = target.fget
        elif isinstance(target, cached_property):
            inner = target.func
        else:
            inner = getattr(target, "__func__", None) or getattr(target, "__wrapped__", None)
        if inner is None:
            break
        target = inner
        found.append(target)
    return found
