"""`heapq`, and the sorting and bisection that the prelude's models come down to."""

import bisect
import heapq
from typing import Any

from decalf.primitives.table import KEEPS_LENGTH, NOT_EMPTY, ONE_FEWER, ONE_MORE, Table

heaps, intrinsics = Table(heapq), Table(bisect, "intrinsic")
TABLES = (heaps, intrinsics)

_SEQUENCES = "list|tuple|str|bytes|range"


def sort(items: list[Any], reverse: bool) -> None:
    items.sort(reverse=reverse)


def sort_by(items: list[Any], keys: list[Any], reverse: bool) -> None:
    """Sorts `items` by keys that are computed already, one for each."""
    if len(keys) != len(items):
        raise ValueError("list modified during sort")
    remaining = iter(list(keys))
    items.sort(key=lambda _: next(remaining), reverse=reverse)


def select(count: int, items: list[Any], keys: list[Any], largest: bool) -> list[Any]:
    """The `count` items with the smallest or largest keys."""
    pick = heapq.nlargest if largest else heapq.nsmallest
    return [items[at] for at in pick(count, range(len(items)), key=keys.__getitem__)]


def _reorder(table: Table, name: str, takes: str, gives: str, *facts: str, **rest: Any) -> None:
    rest.setdefault("raises", TypeError)
    table.add(name, takes, gives, *facts, mutates=True, **rest)


_DEPTH, _NEW_DEPTH = "lg(len(a))", "lg(len(a) + 1)"
# Removing the top walks the hole down to a leaf and the last item back up: two passes.
_REMOVAL: dict[str, Any] = {
    "steps": _DEPTH,
    "comparisons": f"2 * {_DEPTH}",
    "raises": (IndexError, TypeError),
}
_reorder(heaps, "heappush", "list item", "None", ONE_MORE, steps=_NEW_DEPTH, comparisons=_NEW_DEPTH)
_reorder(heaps, "heappop", "list", "item", NOT_EMPTY, ONE_FEWER, **_REMOVAL)
_reorder(heaps, "heapreplace", "list item", "item", NOT_EMPTY, KEEPS_LENGTH, **_REMOVAL)
_reorder(
    heaps,
    "heappushpop",
    "list item",
    "item",
    KEEPS_LENGTH,
    steps=_DEPTH,
    comparisons=f"2 * {_DEPTH} + 1",
)
_reorder(heaps, "heapify", "list", "None", KEEPS_LENGTH, steps="len(a)", comparisons="2 * len(a)")

# Galloping can waste comparisons at every level of merging, so n lg n itself is not guaranteed.
_SORT: dict[str, Any] = {"steps": f"len(a) * {_DEPTH}", "comparisons": f"2 * len(a) * {_DEPTH}"}
_reorder(intrinsics, "sort", "list bool", "None", KEEPS_LENGTH, run=sort, **_SORT)
_reorder(
    intrinsics,
    "sort_by",
    "list list bool",
    "None",
    KEEPS_LENGTH,
    raises=(TypeError, ValueError),
    run=sort_by,
    **_SORT,
)

intrinsics.add(
    "select",
    "int list list bool",
    "list[item]",
    "len(result) == max(0, min(a, len(b)))",
    steps="len(b) * (1 + lg(min(a, len(b))))",
    comparisons=None,
    raises=(TypeError, IndexError),
    run=select,
)
intrinsics.add(
    "bisect_left bisect_right",
    f"{_SEQUENCES} key",
    "int",
    "0 <= result <= len(a)",
    steps=_NEW_DEPTH,
    comparisons=_NEW_DEPTH,
    raises=(TypeError, OverflowError),
)

heaps.moves("heappush heapreplace", "once")
heaps.moves("heappop heapify", "once", adds_nothing=True)
heaps.moves("heappushpop", "at most once")
intrinsics.moves("sort sort_by", "once", adds_nothing=True)
intrinsics.moves("select", "at most once")
