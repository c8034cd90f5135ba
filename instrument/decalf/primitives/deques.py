"""`collections.deque`. Any deque may have a `maxlen`, so an addition may not lengthen it."""

import collections
from collections import deque
from typing import Any

from decalf.primitives import sequences
from decalf.primitives.sequences import IN_RANGE
from decalf.primitives.table import KEEPS_LENGTH, NOT_EMPTY, ONE_FEWER, ONE_MORE, SAME_LENGTH, Table

deques, makers = Table(deque), Table(collections)
TABLES = (deques, makers)

_DEQUE = "deque[item]"
_FROM_NEARER_END = "max(0, min(b, len(a) - 1 - b) if b >= 0 else min(-b - 1, len(a) + b))"
_EXTENDED = "len(a) <= len(after) <= len(a) + len(b)"
_BAD_INDEX = (IndexError, OverflowError)
_BAD_MAXLEN = (ValueError, OverflowError)

makers.add("deque", "", _DEQUE, "len(result) == 0")
makers.add("deque", "items None?", _DEQUE, SAME_LENGTH, steps="len(a)", keywords="iterable maxlen")
makers.add(
    "deque",
    "items int",
    _DEQUE,
    "len(result) == min(len(a), b)",
    steps="len(a)",
    raises=_BAD_MAXLEN,
    keywords="iterable maxlen",
)
makers.add(
    "deque",
    "int|None",
    _DEQUE,
    "len(result) == 0",
    raises=_BAD_MAXLEN,
    keywords="maxlen=",
    run=lambda maxlen: deque(maxlen=maxlen),
)

sequences.add_searching(deques)
deques.add("__len__", "", "int", "result == len(a)")
deques.add("__getitem__", "int", "item", IN_RANGE, steps=_FROM_NEARER_END, raises=_BAD_INDEX)
deques.add("copy", "", _DEQUE, SAME_LENGTH, steps="len(a)")
deques.add(
    "__add__", "deque", _DEQUE, "len(a) <= len(result) <= len(a) + len(b)", steps="len(a) + len(b)"
)


def _change(names: str, takes: str, gives: str, *facts: str, **rest: Any) -> None:
    deques.add(names, takes, gives, *facts, mutates=True, **rest)


_change("append appendleft", "item", "None", "len(a) <= len(after) <= len(a) + 1")
_change("pop popleft", "", "item", NOT_EMPTY, ONE_FEWER, raises=IndexError)
_change("extend extendleft", "items", "None", _EXTENDED, steps="len(b)", piecewise=True)
_change("__iadd__", "items", "self", _EXTENDED, steps="len(b)", piecewise=True)
_change("clear", "", "None", "len(after) == 0")
_change("reverse", "", "None", KEEPS_LENGTH, steps="len(a)")
_change("rotate", "", "None", KEEPS_LENGTH)
_change("rotate", "int", "None", KEEPS_LENGTH, steps="min(abs(b), len(a))", raises=OverflowError)
_change(
    "insert",
    "int item",
    "None",
    ONE_MORE,
    steps="max(0, min(abs(b), len(a) - abs(b)))",
    raises=_BAD_INDEX,
)
for name, takes, length in (
    ("__setitem__", "int item", KEEPS_LENGTH),
    ("__delitem__", "int", ONE_FEWER),
):
    _change(name, takes, "None", IN_RANGE, length, steps=_FROM_NEARER_END, raises=_BAD_INDEX)

makers.moves("deque", "once")
deques.moves("append extend __iadd__", "once", stays=True)
deques.moves("__add__ copy appendleft extendleft insert pop popleft reverse rotate", "once")
deques.moves("__setitem__ clear", "at most once", stays=True)
deques.moves("__getitem__ __delitem__", "at most once")
