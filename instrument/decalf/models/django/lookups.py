"""What the names in a query say of the rows that it gives, and of what is loaded with them."""

from typing import Any

from decalf.decorators import models
from decalf.models.django import plans
from decalf.primitives import native, services, static
from decalf.primitives.static import Paths


@models("django.db.models.Prefetch", "django.db.models.query.Prefetch")
class Prefetch:
    def __init__(self, lookup: str, queryset: Any = None, to_attr: str | None = None) -> None:
        path = static.split(lookup, "__")
        self._path = path if to_attr is None else path[:-1] + (to_attr,)
        plan = plans.marked_along(static.paths(), self._path, plans.PREFETCHED)
        if to_attr is not None:
            plan = static.add(plan, *self._path, plans.VIA)
            plan = static.add(plan, *self._path, plans.VIA, path[-1], plans.VIA)
        if queryset is not None:
            plan = static.add(plan, *self._path, plans.FROM)
            plan = static.graft(plan, plans.plan_of(queryset), *self._path, plans.FROM)
        self._plan = plan
        self._sought = queryset._sought if queryset is not None else None


def with_join(model: Any, plan: Paths, name: Any) -> Paths:
    """Marks a plan if a name may cross a relation that has many rows."""
    if not static.is_typed(model):
        return static.add(plan, plans.MULTIPLIED)
    if not (static.is_typed(name) and isinstance(name, str) and static.is_constant(name)):
        return static.add(plan, plans.MULTIPLIED)
    is_first = True
    for part in static.split(static.stripped(name, "-"), "__"):
        if static.has(model._names, part, "+column") or static.has(plan, part, plans.ANNOTATED):
            return plan
        if not static.has(model._names, part, "+single"):
            is_lookup = not is_first and static.has(static.paths("in", "exact", "isnull"), part)
            return plan if is_lookup else static.add(plan, plans.MULTIPLIED)
        model, is_first = getattr(model._fields, part).target, False
    return plan


def with_column(model: Any, plan: Paths, name: str) -> Paths:
    """Marks the column that a lookup gives one value."""
    if not static.is_typed(model):
        return plan
    if static.has(model._names, name, "+column") or static.has(model._names, name, "+single"):
        return static.add(plan, getattr(model._fields, name).attname, plans.MATCHED)
    return plan


def lists_keys(model: Any, name: str) -> bool:
    """Whether it is a lookup such as `pk__in`, which finds at most one row for each value."""
    if not (static.is_constant(name) and static.is_typed(model)):
        return False
    path = static.split(name, "__")
    return len(path) == 2 and name.endswith("__in") and static.has(model._names, path[0], "+unique")


def finds_at_most_one(model: Any, plan: Paths) -> bool:
    for columns, is_strict in model._unique:
        if (is_strict or services.is_a_run()) and matches(plan, columns):
            return True
    return False


def matches(plan: Paths, columns: Any) -> bool:
    for column in columns:
        if not static.has(plan, column, plans.MATCHED):
            return False
    return True


def with_only(plan: Paths, names: Any) -> Paths:
    if static.has_anywhere(plan, plans.ONLY) or static.has_anywhere(plan, plans.DEFERRED):
        # Django may load more than this says.
        native.beyond_runs()
    plan = static.without(static.without(plan, plans.ONLY, plans.FROM), plans.KEPT, plans.FROM)
    for name in names:
        path = static.split(name, "__")
        plan = static.add(plans.marked_along(plan, path[:-1], plans.ONLY), plans.ONLY)
        plan = plans.marked_along(plan, path, plans.KEPT)
    return plan


def with_deferred(plan: Paths, names: Any) -> Paths:
    for name in names:
        if name is None:
            for mark in (plans.DEFERRED, plans.ONLY, plans.KEPT):
                plan = static.without(plan, mark, plans.FROM)
        else:
            plan = static.add(plan, *static.split(name, "__"), plans.DEFERRED)
    return plan
