"""The values in the rows that a run supposes. No proof passes through here.

They have to meet the conditions of the query that finds them. Where no such value is found, the
run is given one that it can pass on but not use.
"""

from datetime import date, datetime
from typing import Any, NamedTuple

from decalf.primitives import static

_CONTAINING = ("contains", "icontains", "startswith", "istartswith", "endswith", "iendswith")
_LOOKUPS = ("exact", "iexact", "in", "isnull", "gt", "gte", "lt", "lte", "range", *_CONTAINING)
# On a `datetime` column.
_DAY = ("date",)


class Condition(NamedTuple):
    """`total__gt=3`, and whether it is to hold."""

    path: tuple[str, ...]
    value: Any
    holds: bool


class Sought(NamedTuple):
    """What a query asks for. For one row, `position` is its place among those that are found."""

    conditions: tuple[Condition, ...] = ()
    position: int = 0
    # For `values` and `values_list`: the names, and "dict", "tuple" or "flat".
    names: tuple[str, ...] = ()
    form: str = ""


def narrowed(sought: Sought | None, conditions: tuple[Condition, ...]) -> Sought:
    old = sought or Sought()
    return Sought(old.conditions + conditions, old.position, old.names, old.form)


def moved(sought: Sought | None, places: int) -> Sought:
    old = sought or Sought()
    return Sought(old.conditions, old.position + places, old.names, old.form)


def shaped(sought: Sought | None, names: tuple[str, ...], form: str) -> Sought:
    old = sought or Sought()
    return Sought(old.conditions, old.position, names, form)


def prefixed(sought: Sought | None, path: tuple[str, ...]) -> tuple[Condition, ...]:
    conditions = sought.conditions if sought else ()
    return tuple([Condition(path + one.path, one.value, one.holds) for one in conditions])


def across(sought: Sought | None, relation: str) -> Sought:
    """What is asked of the rows at the other end of a relation."""
    old = sought or Sought()
    inner = [one for one in old.conditions if one.path[0] == relation and one.path[1:]]
    moved = [Condition(one.path[1:], one.value, one.holds) for one in inner]
    return Sought(tuple(moved), old.position)


def is_hopeless(sought: Sought | None) -> bool:
    """Django makes no query for a condition such as `pk__in=[]`."""
    for one in sought.conditions if sought else ():
        if (
            one.holds
            and one.path[-1] == "in"
            and static.is_typed(one.value)
            and isinstance(one.value, list)
        ):
            if all([static.is_typed(item) and item is None for item in one.value]):
                return True
    return False


def value(sought: Sought | None, names: tuple[str, ...], usual: list[Any], is_link: bool) -> Any:
    """The first of the `usual` values that will do for a column, or else one from a condition."""
    sought = sought or Sought()
    tests = []
    for one in sought.conditions:
        if one.path[0] in names:
            rest = one.path[2:] if is_link and one.path[1:2] in (("pk",), ("id",)) else one.path[1:]
            if is_link and rest and rest[0] not in _LOOKUPS:
                # It is about the row at the other end, so there has to be one.
                tests.append(Condition(("isnull",), False, True))
            elif rest == _DAY and static.is_typed(one.value) and type(one.value) is date:
                tests.append(Condition(rest, one.value, one.holds))
            elif not static.is_typed(one.value) or (rest and rest[0] not in _LOOKUPS):
                return static.some_value()
            else:
                tests.append(Condition(rest or ("exact",), one.value, one.holds))
    try:
        offered = [one for test in tests for one in _near(test, sought.position)]
        for candidate in usual + offered:
            if all([_passes(candidate, test) == test.holds for test in tests]):
                if not tests or _is_like(candidate, usual):
                    return candidate
    except TypeError:
        pass
    return static.some_value()


def _is_like(candidate: Any, usual: list[Any]) -> bool:
    """A condition may give a number as text, but the row would not."""
    return any([type(candidate) is type(one) for one in usual])


def _near(test: Condition, position: int) -> list[Any]:
    given = test.value
    if test.path[0] in ("in", "range") and isinstance(given, list):
        return given[position % len(given) :] + given if given else []
    if test.path == _DAY:
        return [datetime(given.year, given.month, given.day, 12)]
    if type(given) is int:
        return [given + position + 1, given - position - 1, given, given + 1, given - 1]
    return [given]


def _passes(candidate: Any, test: Condition) -> bool:
    lookup, given = test.path[0], test.value
    if lookup == "isnull":
        return bool((candidate is None) == given)
    if lookup in ("exact", "iexact"):
        return bool(candidate == given)
    if candidate is None:
        return False
    if test.path == _DAY:
        return type(candidate) is datetime and candidate.date() == given
    if lookup == "in":
        return candidate in given
    if lookup in _CONTAINING:
        return bool(candidate == given if test.holds else given in candidate)
    if lookup == "range":
        return bool(given[0] <= candidate <= given[1])
    if lookup in ("gt", "lte"):
        return bool(candidate > given) == (lookup == "gt")
    return bool(candidate < given) == (lookup == "lt")
