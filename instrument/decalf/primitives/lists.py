"""`list`, `tuple` and `range`. `list.sort` calls back, so it is in the prelude."""

import builtins

from decalf.primitives import sequences
from decalf.primitives.table import NOT_EMPTY, SAME_LENGTH, Table

lists, tuples, ranges, makers = Table(list), Table(tuple), Table(range), Table(builtins)
TABLES = (lists, tuples, ranges, makers)

for table, whole in ((lists, "list[item]"), (tuples, "tuple[item, ...]")):
    makers.add(table.name, "", whole, "len(result) == 0")
    makers.add(table.name, "items", whole, SAME_LENGTH, steps="len(a)")
    sequences.add_reading(table, "item", whole)
    sequences.add_building(table, table.name, whole)
    sequences.add_searching(table)

sequences.add_changing(lists, "item", "item", "list[item]")

sequences.add_reading(ranges, "int", "range", copies=False)
ranges.add("__eq__ __ne__", "range", "bool")
# A range finds an integer by arithmetic, and anything else by a scan.
for sought, cost in (("int", "0"), ("key", "len(a)")):
    ranges.add(
        "__contains__", sought, "bool", f"not result or {NOT_EMPTY}", steps=cost, comparisons=cost
    )
ranges.add("count", "int", "int", "0 <= result <= 1")
ranges.add("index", "int", "int", "0 <= result < len(a)", raises=ValueError)

makers.moves("list tuple", "once")
for table in (lists, tuples):
    table.moves("__add__", "once")
    table.moves("__mul__ __rmul__", "times b")
    table.moves("__getitem__ __getslice__", "at most once")
