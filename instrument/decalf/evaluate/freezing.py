"""Keys that tell whether two runs gave the same result."""

from __future__ import annotations

from collections import Counter, deque
from enum import Enum
from fractions import Fraction
from typing import Any

from decalf.evaluate.draws import Draw
from decalf.evaluate.meter import Session, headroom
from decalf.evaluate.outcomes import Halt, Limits, Stuck
from decalf.evaluate.values import Instance, Yielded, plain, real_class

_FLAT = frozenset({int, bool, str, bytes, type(None)})
_MOST_PARTS = 1_000_000


def freeze(value: object) -> object:
    """A hashable key. Two keys differ only if the values are unequal, or are instances without
    `__eq__` that hold unequal values. Raises `Stuck` for a function or an iterator."""
    with headroom():
        try:
            return _Freezer().key(value)
        except RecursionError:
            raise Stuck("a result is nested too deeply to compare") from None


class _Freezer:
    def __init__(self) -> None:
        self.budget = _MOST_PARTS
        # The depth of each object that the walk is inside, for naming it in a cycle.
        self.inside: dict[int, int] = {}

    def key(self, value: Any) -> object:
        if type(value) in _FLAT or isinstance(value, Enum | type) or type(value) is object:
            return value
        if isinstance(value, int | float | complex | Fraction | str | bytes | bytearray | range):
            value = bytes(value) if isinstance(value, bytearray) else plain(value)
            return value if value == value else ("nan",)
        if id(value) in self.inside:
            return ("cycle", len(self.inside) - self.inside[id(value)])
        self.inside[id(value)] = len(self.inside)
        key = self._compound(value)
        del self.inside[id(value)]
        return key

    def keys(self, values: Any) -> tuple[object, ...]:
        parts = tuple(values)
        self.budget -= len(parts)
        if self.budget < 0:
            raise Stuck("a result is too large to compare")
        return parts if _FLAT.issuperset(map(type, parts)) else tuple([self.key(x) for x in parts])

    def _compound(self, value: Any) -> object:
        kind = real_class(type(value))
        if kind is Yielded:
            return "yielded", self.keys(value.items)
        if isinstance(value, Instance | BaseException):
            key = self._contents(value)
            is_own = isinstance(value, Instance) and "__eq__" in value.__own__
            return _ByOwnEquality(key, value) if is_own else key
        if isinstance(value, list | tuple | deque):
            return kind.__name__, self.keys(value)
        if isinstance(value, dict):
            pairs = [pair for pair in value.items() if kind is not Counter or pair[1] != 0]
            return "dict", frozenset(self.keys(pairs))
        if isinstance(value, set | frozenset):
            return "set", frozenset(self.keys(value))
        what = "random number" if isinstance(value, Draw) else "function or iterator"
        raise Stuck(f"a result that holds a {what} cannot be compared")

    def _contents(self, value: Any) -> object:
        if isinstance(value, tuple):
            return "tuple", self.keys(tuple.__iter__(value))
        arguments = value.args if isinstance(value, BaseException) else ()
        return real_class(type(value)), self.keys([*sorted(vars(value).items()), arguments])


class _ByOwnEquality:
    """An instance that may call itself equal to one that holds something else."""

    def __init__(self, contents: object, value: Any) -> None:
        self.contents, self.value = contents, value

    def __hash__(self) -> int:
        return 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _ByOwnEquality):
            return False
        if self.contents == other.contents:
            return True
        with Session(self.value.__world__, Limits()):
            try:
                return bool(self.value == other.value)
            except (Exception, Halt):
                # What cannot be told apart must not be reported as a difference.
                return True
