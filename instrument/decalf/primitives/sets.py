"""`set` and `frozenset`, and a mapping's views, which are much like sets."""

import builtins
import operator
from typing import Any

from decalf.primitives.table import (
    HASHED,
    NOT_EMPTY,
    ONE_FEWER,
    PERHAPS_ONE_FEWER,
    PERHAPS_ONE_MORE,
    SAME_LENGTH,
    SETS,
    Table,
)

sets, frozensets, makers = Table(set), Table(frozenset), Table(builtins)
keys, values, pairs = (Table(object, f"dict_{view}") for view in ("keys", "values", "items"))
TABLES = (sets, frozensets, makers, keys, values, pairs)

_SHORTER, _BOTH = "min(len(a), len(b))", "len(a) + len(b)"
_FOUND = f"not result or {NOT_EMPTY}"
# Keys that are in a set already are known to be hashable. Others may raise TypeError.
_OLD: dict[str, Any] = {"comparisons": HASHED}
_NEW: dict[str, Any] = {"comparisons": HASHED, "raises": TypeError}

# Each operation: its operator, its two methods, the size of its outcome, and its steps on two sets.
_ALGEBRA = (
    ("or", "union", "update", f"max(len(a), len(b)) <= len(%s) <= {_BOTH}", _BOTH),
    ("and", "intersection", "intersection_update", f"len(%s) <= {_SHORTER}", _SHORTER),
    ("sub", "difference", "difference_update", "len(a) - len(b) <= len(%s) <= len(a)", "len(a)"),
    ("xor", "symmetric_difference", "symmetric_difference_update", f"len(%s) <= {_BOTH}", _BOTH),
)


def _add_algebra(table: Table, whole: str) -> None:
    for symbol, method, update, size, steps in _ALGEBRA:
        loose = size.replace("max(len(a), len(b))", "len(a)")
        table.add(f"__{symbol}__ {method}", SETS, whole, size % "result", steps=steps, **_OLD)
        drained = "len(b)" if symbol == "and" else _BOTH
        table.add(
            method,
            "items",
            whole,
            loose % "result",
            steps=drained,
            stops_early=symbol == "and",
            **_NEW,
        )
        if table is sets:
            # Shrinking to an intersection drops the rest, which the steps that stored it paid for.
            steps = _SHORTER if symbol == "and" else "len(b)"
            change: dict[str, Any] = {
                "mutates": True,
                "vacates": "len(b)" if symbol in ("sub", "xor") else None,
            }
            for name, gives in ((f"__i{symbol}__", "self"), (update, "None")):
                table.add(name, SETS, gives, size % "after", steps=steps, **change, **_OLD)
            table.add(
                update,
                "items",
                "None",
                loose % "after",
                steps="len(b)",
                piecewise=symbol in ("or", "sub"),
                stops_early=symbol == "and",
                **change,
                **_NEW,
            )


def _add_ordering(table: Table, other: str) -> None:
    for name, fact in (
        ("eq", "not result or len(a) == len(b)"),
        ("ne", "result or len(a) == len(b)"),
        ("le", "not result or len(a) <= len(b)"),
        ("lt", "not result or len(a) < len(b)"),
        ("ge", "not result or len(a) >= len(b)"),
        ("gt", "not result or len(a) > len(b)"),
    ):
        run = getattr(operator, name)
        table.add(f"__{name}__", other, "bool", fact, steps=_SHORTER, run=run, **_OLD)


for table in (sets, frozensets):
    whole = f"{table.name}[item]"
    makers.add(table.name, "", whole, "len(result) == 0")
    makers.add(table.name, SETS, whole, SAME_LENGTH, steps="len(a)", **_OLD)
    makers.add(table.name, "range|dict|dict_keys", whole, SAME_LENGTH, steps="len(a)", **_OLD)
    makers.add(
        table.name,
        "items",
        whole,
        "min(1, len(a)) <= len(result) <= len(a)",
        steps="len(a)",
        **_NEW,
    )
    table.add("__len__", "", "int", "result == len(a)")
    table.add("__contains__", "key", "bool", _FOUND, **_NEW)
    table.add("copy", "", whole, SAME_LENGTH, steps="len(a)", **_OLD)
    table.add("isdisjoint issubset issuperset", SETS, "bool", steps=_SHORTER, **_OLD)
    table.add(
        "isdisjoint issubset issuperset", "items", "bool", steps="len(b)", stops_early=True, **_NEW
    )
    _add_algebra(table, whole)
    _add_ordering(table, f"{SETS}|dict_keys")

sets.add("add", "item", "None", PERHAPS_ONE_MORE, mutates=True, **_NEW)
sets.add("discard", "key", "None", PERHAPS_ONE_FEWER, vacates="1", mutates=True, **_NEW)
sets.add(
    "remove",
    "key",
    "None",
    NOT_EMPTY,
    ONE_FEWER,
    comparisons=HASHED,
    raises=(KeyError, TypeError),
    vacates="1",
    mutates=True,
)
sets.add("pop", "", "item", NOT_EMPTY, ONE_FEWER, raises=KeyError, vacates="1", mutates=True)
sets.add("clear", "", "None", "len(after) == 0", mutates=True)

for table in (keys, values, pairs):
    table.add("__len__", "", "int", "result == len(a)", run=len)
for table in (keys, pairs):
    table.add("__contains__", "key", "bool", _FOUND, run=operator.contains, **_NEW)
values.add(
    "__contains__",
    "key",
    "bool",
    _FOUND,
    steps="len(a)",
    extent="sought",
    comparisons="len(a)",
    run=operator.contains,
)
_add_ordering(keys, f"{SETS}|dict_keys")
for symbol, _, _, size, _ in _ALGEBRA:
    # An intersection goes through the smaller side, unless the other is a `frozenset`.
    prices = {"set|dict_keys": _SHORTER, "frozenset": "len(b)"}
    for other, steps in (prices if symbol == "and" else {f"{SETS}|dict_keys": _BOTH}).items():
        run = getattr(operator, f"__{symbol}__")
        keys.add(f"__{symbol}__", other, "set[item]", size % "result", steps=steps, run=run, **_OLD)

makers.moves("set frozenset", "distinct")
for table in (sets, frozensets):
    table.moves("copy", "once")
    for symbol, method, _, _, _ in _ALGEBRA:
        table.moves(f"__{symbol}__ {method}", "at most once")
for symbol, _, update, _, _ in _ALGEBRA:
    sets.moves(f"__i{symbol}__ {update}", "at most once")
    keys.moves(f"__{symbol}__", "at most once")
sets.moves("pop", "once")
sets.moves("add discard clear", "at most once")
sets.moves("remove", "at most once", adds_nothing=True)
