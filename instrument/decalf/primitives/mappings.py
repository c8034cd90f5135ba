"""`dict`, `defaultdict`, `OrderedDict` and `Counter`. Each has all its entries under its name."""

import builtins
import collections
from collections import Counter, OrderedDict, defaultdict
from typing import Any

from decalf.primitives.table import (
    HASHED,
    KEEPS_LENGTH,
    MAPPINGS,
    NOT_EMPTY,
    ONE_FEWER,
    PERHAPS_ONE_FEWER,
    PERHAPS_ONE_MORE,
    SAME_LENGTH,
    Table,
)

dicts, defaulting = Table(dict), Table(defaultdict)
ordered, counters = Table(OrderedDict), Table(Counter)
builtin_makers, makers = Table(builtins), Table(collections)
TABLES = (dicts, defaulting, ordered, counters, builtin_makers, makers)

_OLD: dict[str, Any] = {"comparisons": HASHED}
_NEW: dict[str, Any] = {"comparisons": HASHED, "raises": TypeError}
_PRESENT: dict[str, Any] = {"comparisons": HASHED, "raises": (KeyError, TypeError)}
_PAIRS: dict[str, Any] = {"comparisons": HASHED, "raises": (TypeError, ValueError)}
_DISTINCT = "min(1, len(a)) <= len(result) <= len(a)"
_MERGED = "max(len(a), len(b)) <= len(%s) <= len(a) + len(b)"
_EXTENDED = "len(a) <= len(after) <= len(a) + len(b)"
_BOTH = "len(a) + len(b)"


def _removal(table: Table) -> dict[str, Any]:
    """An `OrderedDict` is read along its own links, and so never meets an empty slot."""
    return {"mutates": True, "vacates": None if table is ordered else "1"}


for table in (dicts, defaulting, ordered, counters):
    whole = f"{table.name}[item, value]"
    table.add("__len__", "", "int", "result == len(a)")
    table.add("__contains__", "key", "bool", f"not result or {NOT_EMPTY}", **_NEW)
    table.add("get", "key", "value | None", **_NEW)
    table.add("get", "key value", "value", **_NEW)
    table.add("copy", "", whole, SAME_LENGTH, steps="len(a)", **_OLD)
    table.add("__setitem__", "item value", "None", PERHAPS_ONE_MORE, mutates=True, **_NEW)
    table.add("setdefault", "item value", "value", PERHAPS_ONE_MORE, mutates=True, **_NEW)
    table.add("pop", "key", "value", NOT_EMPTY, ONE_FEWER, **_removal(table), **_PRESENT)
    table.add("pop", "key value", "value", PERHAPS_ONE_FEWER, **_removal(table), **_NEW)
    table.add("clear", "", "None", "len(after) == 0", mutates=True)
    table.add(
        "popitem",
        "bool?" if table is ordered else "",
        "tuple[item, value]",
        NOT_EMPTY,
        ONE_FEWER,
        comparisons=HASHED if table is ordered else "0",
        raises=KeyError,
        mutates=True,
        keywords="last" if table is ordered else "",
    )

for table in (dicts, defaulting, ordered):
    table.add("__delitem__", "key", "None", NOT_EMPTY, ONE_FEWER, **_removal(table), **_PRESENT)
    for name, gives in (("update", "None"), ("__ior__", "self")):
        table.add(name, MAPPINGS, gives, _MERGED % "after", steps="len(b)", mutates=True, **_OLD)
        table.add(
            name, "pairs", gives, _EXTENDED, steps="len(b)", mutates=True, piecewise=True, **_PAIRS
        )
    for name, fact in (("__eq__", "not result"), ("__ne__", "result")):
        same_size = f"{fact} or len(a) == len(b)"
        table.add(
            name,
            MAPPINGS,
            "bool",
            same_size,
            steps="min(len(a), len(b))",
            extent="compared",
            **_OLD,
        )
    whole = f"{table.name}[item, value]"
    table.add("__or__", f"dict|{table.name}", whole, _MERGED % "result", steps=_BOTH, **_OLD)

for table, maker in ((dicts, builtin_makers), (ordered, makers)):
    whole = f"{table.name}[item, value]"
    table.add("__getitem__", "key", "value", NOT_EMPTY, **_PRESENT)
    maker.add(table.name, "", whole, "len(result) == 0")
    maker.add(table.name, MAPPINGS, whole, SAME_LENGTH, steps="len(a)", **_OLD)
    maker.add(table.name, "pairs", whole, _DISTINCT, steps="len(a)", **_PAIRS)
    for takes, value in (("items", "None"), ("items value", "value")):
        maker.add(
            f"{table.name}.fromkeys",
            takes,
            f"{table.name}[item, {value}]",
            _DISTINCT,
            steps="len(a)",
            run=getattr(table.source, "fromkeys"),  # noqa: B009
            **_NEW,
        )

ordered.add(
    "move_to_end",
    "key bool?",
    "None",
    NOT_EMPTY,
    KEEPS_LENGTH,
    mutates=True,
    keywords="key last",
    **_PRESENT,
)

makers.add("Counter", "", "Counter[item, int]", "len(result) == 0")
makers.add("Counter", "None", "Counter[item, int]", "len(result) == 0")
makers.add("Counter", MAPPINGS, "Counter[item, value]", SAME_LENGTH, steps="len(a)", **_OLD)
makers.add("Counter", "items", "Counter[item, int]", _DISTINCT, steps="len(a)", **_NEW)
counters.add("__getitem__", "key", "value | int", **_NEW)
counters.add("__delitem__", "key", "None", PERHAPS_ONE_FEWER, **_removal(counters), **_NEW)
# A missing key counts as zero, so equal counters may differ in length.
counters.add("__eq__ __ne__ __le__ __lt__ __ge__ __gt__", "Counter", "bool", steps=_BOTH, **_NEW)
counters.add(
    "__add__ __sub__ __or__ __and__",
    "Counter",
    "Counter[item, value | int]",
    f"len(result) <= {_BOTH}",
    steps=_BOTH,
    **_NEW,
)
counters.add(
    "__iadd__ __isub__ __ior__ __iand__",
    "Counter",
    "self",
    f"len(after) <= {_BOTH}",
    steps=_BOTH,
    mutates=True,
    **_NEW,
)
counters.add(
    "most_common",
    "None?",
    "list[tuple[item, value]]",
    SAME_LENGTH,
    steps="len(a) * lg(len(a))",
    keywords="n",
    **_NEW,
)
counters.add(
    "most_common",
    "int",
    "list[tuple[item, value]]",
    "len(result) == max(0, min(b, len(a)))",
    steps="len(a) * (1 + lg(min(b, len(a))))",
    keywords="n",
    **_NEW,
)

for table in (dicts, defaulting, ordered, counters):
    table.moves("copy", "once")
    table.moves(
        "get pop popitem setdefault clear __setitem__ __delitem__ __or__ __ior__", "at most once"
    )
for table in (dicts, defaulting, ordered):
    table.moves("update", "at most once")
for table, maker in ((dicts, builtin_makers), (ordered, makers)):
    maker.moves(table.name, "at most once")
    maker.moves(f"{table.name}.fromkeys", "distinct")
ordered.moves("move_to_end", "at most once")
makers.moves("Counter", "distinct")
counters.moves("__add__ __sub__ __and__ __iadd__ __isub__ __iand__ most_common", "at most once")
