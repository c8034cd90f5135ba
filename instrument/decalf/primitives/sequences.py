"""What the sequence types have in common: indexing, slicing, searching, `+` and `*`."""

from __future__ import annotations

from itertools import product
from typing import Any

from decalf.primitives.table import (
    BINARY,
    KEEPS_LENGTH,
    NOT_EMPTY,
    ONE_FEWER,
    ONE_MORE,
    SAME_LENGTH,
    Table,
)

IN_RANGE = "-len(a) <= b < len(a)"
ORDERINGS = "__lt__ __le__ __gt__ __ge__"
_SHORTER = "min(len(a), len(b))"
# How many items lie after the one that index `b` removed.
_MOVED_UP = "len(after) - b if b >= 0 else -b - 1"


def clipped(index: str) -> str:
    return f"(min({index}, len(a)) if {index} >= 0 else max(0, len(a) + {index}))"


def _clipped_backwards(index: str) -> str:
    return f"(min({index}, len(a) - 1) if {index} >= 0 else max(-1, len(a) + {index}))"


def _slices() -> list[tuple[str, str, str]]:
    """Each form of slice: its types, how many items it covers, and at most how many lie after."""
    forms = []
    for start, stop in product(("None", "int"), repeat=2):
        low = clipped("b") if start == "int" else "0"
        high = clipped("c") if stop == "int" else "len(a)"
        if start == "None":
            span, tail = high, f"len(a) - {high}" if stop == "int" else "0"
        elif stop == "None":
            span, tail = f"(len(a) - {low})", "0"
        else:
            span, tail = f"max(0, {high} - {low})", f"len(a) - max({low}, {high})"
        forms.append((f"{start} {stop} None", span, tail))

        top = _clipped_backwards("b") if start == "int" else "(len(a) - 1)"
        bottom = _clipped_backwards("c") if stop == "int" else "(-1)"
        backwards = "len(a)" if start == stop == "None" else f"max(0, {top} - {bottom})"
        strided = f"(({span} + d - 1) // d if d > 0 else ({backwards} - d - 1) // -d)"
        forms.append((f"{start} {stop} int", strided, "len(a)"))
    return forms


def _get_slice(sequence: Any, start: int | None, stop: int | None, step: int | None) -> object:
    return sequence[start:stop:step]


def _set_slice(
    sequence: Any, start: int | None, stop: int | None, step: int | None, values: object
) -> None:
    sequence[start:stop:step] = values


def _delete_slice(sequence: Any, start: int | None, stop: int | None, step: int | None) -> None:
    del sequence[start:stop:step]


def add_reading(table: Table, item: str, whole: str, *facts: str, copies: bool = True) -> None:
    """Indexing and slicing. `facts` are about one item."""
    table.add("__len__", "", "int", "result == len(a)", raises=() if copies else OverflowError)
    table.add("__getitem__", "int", item, IN_RANGE, *facts, raises=IndexError)
    for takes, span, _ in _slices():
        strided = takes.endswith("int")
        table.add(
            "__getslice__",
            takes,
            whole,
            f"len(result) == {span}",
            *(["len(result) <= len(a)"] if strided else []),
            steps="len(result)" if copies else "0",
            raises=ValueError if strided else (),
            run=_get_slice,
        )


def add_building(table: Table, other: str, whole: str) -> None:
    """`+` and `*`, which copy."""
    both, repeated = "len(a) + len(b)", "len(a) * max(0, b)"
    table.add("__add__", other, whole, f"len(result) == {both}", steps=both)
    table.add(
        "__mul__ __rmul__",
        "int",
        whole,
        f"len(result) == {repeated}",
        steps=repeated,
        raises=OverflowError,
    )


def add_searching(table: Table) -> None:
    """The scans and comparisons of a sequence of arbitrary items."""
    scan: dict[str, Any] = {"steps": "len(a)", "extent": "sought", "comparisons": "len(a)"}
    table.add("__contains__", "key", "bool", f"not result or {NOT_EMPTY}", **scan)
    table.add("count", "key", "int", "0 <= result <= len(a)", **scan)
    missing: dict[str, Any] = {"raises": ValueError, "names_missing": table.name != "tuple"}
    table.add("index", "key", "int", "0 <= result < len(a)", **missing, **scan)
    # A search from a position costs how far it got, so a run of them is one scan.
    onward = f"result + 1 - {clipped('c')}"
    table.add(
        "index",
        "key int int?",
        "int",
        "0 <= result < len(a)",
        actual=None if table.name == "deque" else onward,
        **missing,
        **scan,
    )
    if hasattr(table.source, "remove"):
        missing["names_missing"] = table.name == "deque"
        table.add("remove", "key", "None", NOT_EMPTY, ONE_FEWER, mutates=True, **missing, **scan)
        table.moves("remove", "at most once", adds_nothing=True)
    # The first unequal pair is compared twice, for equality and for order. A deque always does so.
    once, again = _SHORTER, f"{_SHORTER} + 1"
    most = again if table.name == "deque" else once
    pairwise: dict[str, Any] = {"steps": _SHORTER, "extent": "compared", "comparisons": most}
    table.add("__eq__", table.name, "bool", "not result or len(a) == len(b)", **pairwise)
    table.add("__ne__", table.name, "bool", "result or len(a) == len(b)", **pairwise)
    table.add(
        ORDERINGS,
        table.name,
        "bool",
        steps=_SHORTER,
        extent="compared",
        comparisons=again,
        raises=TypeError,
    )


def add_changing(
    table: Table, takes: str, gives: str, whole: str, invalid: tuple[type[Exception], ...] = ()
) -> None:
    """The changes to an array, which cost the items that they move.

    `takes` and `gives` are the types of one item. `invalid` is raised for one it cannot hold.
    """

    def change(names: str, takes: str, gives: str, *facts: str, **rest: Any) -> None:
        table.add(names, takes, gives, *facts, mutates=True, **rest)

    extended = "len(after) == len(a) + len(b)"
    change("append", takes, "None", ONE_MORE, raises=invalid)
    extending: dict[str, Any] = {"steps": "len(b)", "raises": invalid, "piecewise": not invalid}
    change("extend", "items", "None", extended, **extending)
    change("__iadd__", BINARY if invalid else "items", "self", extended, **extending)
    change(
        "__imul__",
        "int",
        "self",
        "len(after) == len(a) * max(0, b)",
        steps="len(a) * max(0, b - 1)",
        raises=OverflowError,
    )
    change(
        "insert",
        f"int {takes}",
        "None",
        ONE_MORE,
        steps="max(0, len(a) - b) if b >= 0 else min(-b, len(a))",
        raises=(OverflowError, *invalid),
    )
    change("pop", "", gives, NOT_EMPTY, ONE_FEWER, raises=IndexError)
    change(
        "pop",
        "int",
        gives,
        IN_RANGE,
        ONE_FEWER,
        steps=_MOVED_UP,
        raises=(IndexError, OverflowError),
    )
    # A `bytearray` drops its first bytes by moving its own start, though not in `pop`.
    has_offset = table.name == "bytearray"
    moved = f"0 if b == 0 else ({_MOVED_UP})" if has_offset else _MOVED_UP
    change("__delitem__", "int", "None", IN_RANGE, ONE_FEWER, steps=moved, raises=IndexError)
    change(
        "__setitem__", f"int {takes}", "None", IN_RANGE, KEEPS_LENGTH, raises=(IndexError, *invalid)
    )
    # Dropping an item is paid for by the step that stored it.
    change("clear", "", "None", "len(after) == 0")
    change("reverse", "", "None", KEEPS_LENGTH, steps="len(a)")
    table.add("copy", "", whole, SAME_LENGTH, steps="len(a)")

    for bounds, span, tail in _slices():
        strided = bounds.endswith("int")
        shrinking = tail
        if has_offset and not strided:
            shrinking = "0" if bounds.startswith("None") else f"(0 if b == 0 else {tail})"
        moved = tail if shrinking == tail else f"({shrinking} if len(after) < len(a) else {tail})"
        # A step other than 1 cannot change the length, and so moves nothing.
        resized = f"len(after) == len(a) - {span} + len(e)"
        change(
            "__setslice__",
            f"{bounds} items",
            "None",
            resized,
            steps=f"len(e) + (0 if len(after) == len(a) else {moved})",
            raises=(ValueError, *invalid) if strided else invalid,
            run=_set_slice,
        )
        change(
            "__delslice__",
            bounds,
            "None",
            f"len(after) == len(a) - {span}",
            steps="len(a)" if strided else f"len(a) - len(after) + {shrinking}",
            raises=ValueError if strided else (),
            run=_delete_slice,
        )

    table.moves("append extend __iadd__", "once", stays=True)
    table.moves("insert pop reverse copy", "once")
    table.moves("__imul__", "times b")
    table.moves("__setitem__ clear", "at most once", stays=True)
    table.moves("__delitem__ __setslice__ __delslice__", "at most once")
