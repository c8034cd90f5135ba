"""What one concrete call costs in steps. The evaluator and `measure` both ask here."""

from __future__ import annotations

import gc
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from decalf.primitives.declare import Primitive
from decalf.primitives.extents import EXTENTS
from decalf.primitives.formulas import formula

_TABLES = (dict, defaultdict, Counter, set)
_VIEWS: tuple[type, ...] = (type({}.keys()), type({}.values()), type({}.items()))


def call_and_charge(
    entry: Primitive,
    arguments: Sequence[Any],
    call: Callable[[], Any],
    charge: Callable[[int], object],
    *,
    walks: bool = True,
) -> Any:
    """Charges ahead of the call if it can, so that a run with little fuel builds no huge list."""
    enter, needs_outcome = formula(entry.steps)
    finish = enter(*arguments)
    actual = finish if entry.actual is None else formula(entry.actual).enter(*arguments)
    receiver = arguments[0] if arguments else None
    if needs_outcome:
        result = call()
        charge(min(finish(result, receiver), actual(result, receiver)))
        return result
    steps = finish() + (EXTENTS[entry.extent](*arguments) if entry.extent and walks else 0)
    if entry.actual is None:
        charge(steps)
        return call()
    try:
        result = call()
    except Exception:
        charge(steps)
        raise
    charge(min(steps, actual(result, receiver)))
    return result


@dataclass(slots=True)
class _Front:
    # It is kept so that its `id` stays its own.
    table: object
    first: object
    length: int
    longest: int
    vacant: int = 0


class Fronts:
    """`iter` on a dict or a set starts at the first slot, and passes over those that were emptied.

    The slots cannot be seen, so this counts the first keys that have gone since an earlier `iter`.
    """

    def __init__(self) -> None:
        self._known: dict[int, _Front] = {}

    def steps(self, iterable: Any) -> int:
        table = gc.get_referents(iterable)[0] if type(iterable) in _VIEWS else iterable
        if type(table) not in _TABLES or not table:
            return 0
        first, length = next(iter(table)), len(table)
        front = self._known.setdefault(id(table), _Front(table, first, length, length))
        # A key that is added to a set may come first, too.
        if first is not front.first and (type(table) is not set or length < front.length):
            # A table is rebuilt before it has many more empty slots than it ever had keys.
            front.vacant = min(front.vacant + 1, front.longest)
        front.first, front.length, front.longest = first, length, max(front.longest, length)
        return front.vacant
