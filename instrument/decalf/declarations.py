"""What the decorators have said in this process, for `measure` and the pytest plugin.

The static checker reads the source instead. Nothing is stored on the decorated object.
"""

from __future__ import annotations

from functools import cached_property
from types import FunctionType
from typing import Any, NamedTuple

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


def declare(
    kind: str, statement: object, subject: str | None, target: object, path: str, line: int
) -> None:
    function = innermost(target)
    name = function.__qualname__ if isinstance(function, FunctionType) else None
    record = Declaration(kind, statement, subject, target, function, path, line)
    _declared[path, line, kind, subject, name] = record


def declarations() -> list[Declaration]:
    """Every declaration so far. Those on one function come bottom decorator first."""
    return list(_declared.values())


def innermost(target: object) -> object:
    """Looks through methods, properties, caches and whatever used `functools.wraps`."""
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
    return target
