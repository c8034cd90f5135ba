"""A *plan* says what a query loads. A queryset has one, and so has each row that it gives.

It is a set of paths, each of which ends in a mark: `customer/city/+joined`.
"""

from typing import Any

from decalf.primitives import native, static
from decalf.primitives.static import Paths

# On a relation.
JOINED = "+joined"
PREFETCHED = "+prefetched"
# It leads back to the row from which this one was reached.
KNOWN = "+known"
# Below this is the plan of the queryset that a `Prefetch` was given.
FROM = "+from"
# On the `to_attr` of a `Prefetch`. Below it is the name of the relation, marked in the same way.
VIA = "+via"

# On a column or an annotation.
DEFERRED = "+deferred"
KEPT = "+kept"
MATCHED = "+matched"
ANNOTATED = "+annotated"

# On the whole.
ONLY = "+only"
ORDERED = "+ordered"
UNORDERED = "+unordered"
FILTERED = "+filtered"
SLICED = "+sliced"
EMPTY = "+empty"
# A join may give one row many times.
MULTIPLIED = "+multiplied"
# It gives dicts, tuples or single values in the place of rows.
VALUES = "+values"
# The row was made by its constructor.
NEW = "+new"
# It comes from outside the call, and may be in any state.
ANY = "+any"


def plan_of(holder: Any) -> Paths:
    plan: Paths = holder._plan
    return plan if static.is_constant(plan) else static.paths(ANY)


def defers(plan: Paths, column: Any) -> bool:
    if column.is_key:
        return False
    if static.has(plan, column.field, DEFERRED) or static.has(plan, column.attname, DEFERRED):
        return True
    if static.has(plan, ANY):
        return native.perhaps()
    is_kept = static.has(plan, column.field, KEPT) or static.has(plan, column.attname, KEPT)
    return static.has(plan, ONLY) and not is_kept


def may_defer(plan: Paths) -> bool:
    return static.has(plan, ANY) or static.has(plan, ONLY) or bool(static.marked(plan, DEFERRED))


def marked_along(plan: Paths, path: tuple[str, ...], mark: str) -> Paths:
    """With a mark on each relation of a path."""
    start: tuple[str, ...] = ()
    for name in path:
        start = start + (name,)
        plan = static.add(plan, *start, mark)
    return plan
