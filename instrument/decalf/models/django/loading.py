"""Makes the rows that a query finds, and charges for what is prefetched with them.

The rows at the other end of a relation are only made when they are read, at no further charge.
"""

from typing import Any

from decalf.models.django import database, plans, witnesses
from decalf.primitives import native, services, static
from decalf.primitives.static import Paths


class Loaded:
    """Tells a model's constructor that the row comes from the table."""


def row(model: Any, plan: Paths, owner: Any, sought: Any) -> Any:
    """`owner` is the row at the other end of the relation that the plan marks as known."""
    if model._assumed:
        static.assume(model._assumed)
    made = model(Loaded, plan, owner, sought)
    for name in static.marked(plan, plans.ANNOTATED):
        made.__dict__[name] = computed(sought, name)
    for name in static.marked(plan, plans.VIA):
        made.__dict__[name] = _relation(model, plan, name).prefetched(made, name)
    return made


def rows(model: Any, plan: Paths, owner: Any, sought: Any, count: int) -> list[Any]:
    if services.is_a_run():
        return [row(model, plan, owner, witnesses.moved(sought, at)) for at in range(count)]
    return [row(model, plan, owner, None) for _ in range(count)]


def computed(sought: Any, name: str) -> Any:
    """The value of an annotation or an aggregate."""
    if not services.is_a_run():
        return static.some_value()
    return witnesses.value(sought, (name,), [sought.position + 1 if sought else 1], False)


def values(model: Any, sought: Any, count: int) -> list[Any]:
    """What `values` and `values_list` give."""
    if services.is_a_run():
        return [_values(model, witnesses.moved(sought, at)) for at in range(count)]
    return [static.some_value() for _ in range(count)]


def _values(model: Any, sought: Any) -> Any:
    if not sought.names:
        return static.some_value()
    found = [_value(model, sought, tuple(name.split("__"))) for name in sought.names]
    if sought.form == "dict":
        return {name: found[at] for at, name in enumerate(sought.names)}
    return found[0] if sought.form == "flat" else tuple(found)


def _value(model: Any, sought: Any, path: tuple[str, ...]) -> Any:
    name = path[0]
    if static.has(model._names, name, "+single"):
        relation = getattr(model._fields, name)
        if path[1:]:
            return _value(relation.target, witnesses.across(sought, name), path[1:])
        return relation.column.stored(sought) if relation.attname else static.some_value()
    if path[1:]:
        return static.some_value()
    if static.has(model._names, name, "+column"):
        return getattr(model._fields, name).stored(sought)
    return computed(sought, name)


def _relation(model: Any, plan: Paths, name: str) -> Any:
    if static.has(plan, name, plans.VIA):
        name = static.marked(static.below(plan, name, plans.VIA), plans.VIA)[0]
    return getattr(model._fields, name)


def with_related(model: Any, plan: Paths) -> Paths:
    """Charges for each prefetch. Adds the plans of the querysets that those use."""
    if static.has(plan, plans.ANY):
        services.not_modelled("what a queryset from outside the call prefetches")
    for name in static.marked(plan, plans.KNOWN):
        _check_key(plan, getattr(model._fields, name))
    for name in static.marked(plan, plans.JOINED):
        target = _target(getattr(model._fields, name))
        plan = static.graft(plan, with_related(target, static.below(plan, name)), name)
    for name in static.marked(plan, plans.PREFETCHED):
        if not static.has(plan, name, plans.JOINED):
            plan = static.graft(plan, _prefetch(model, plan, name), name)
    return plan


def _prefetch(model: Any, plan: Paths, name: str) -> Paths:
    relation = _relation(model, plan, name)
    _check_key(plan, relation)
    if static.has(plan, relation.name, plans.KNOWN):
        # Django finds the row at hand, and makes no query.
        native.beyond_runs()
    if static.has(plan, name, plans.VIA) and static.has(plan, relation.name, plans.JOINED):
        services.not_modelled("a `to_attr` for a relation that is also joined")
    is_given = static.has(plan, name, plans.FROM)
    own = static.below(plan, name, plans.FROM) if is_given else relation.default_plan()
    inner = relation.from_the_other_end(static.graft(static.below(plan, name), own))
    if static.has(own, plans.EMPTY):
        native.beyond_runs()
    database.execute()
    if services.is_a_run() and not database.table_size(relation.target):
        return inner
    return with_related(_target(relation), inner)


def _target(relation: Any) -> Any:
    if relation.target._has_initializer:
        services.not_modelled("joining or prefetching a model that has its own `__init__`")
    return relation.target


def _check_key(plan: Paths, relation: Any) -> None:
    """Django reads the foreign key of each row, to match it with the other end."""
    if relation.attname and plans.defers(plan, relation.column):
        services.not_modelled("a relation whose foreign key is deferred")
