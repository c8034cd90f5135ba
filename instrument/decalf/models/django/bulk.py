"""Writing many rows in batches. No signal is sent."""

from typing import Any

from decalf.models.django import database, plans, writing
from decalf.primitives import native, services, static


def create(model: Any, rows: list[Any], wanted: int | None, may_conflict: bool) -> list[Any]:
    """The rows that have a key and those that have none go in separate batches."""
    writing.check(model)
    size, keyed = database.batch_size(wanted, model._width), 0
    for row in rows:
        if plans.may_defer(plans.plan_of(row)):
            services.not_modelled("inserting a row that may have deferred fields")
        if not model._primary_key.has_default and _has_key(row, may_conflict):
            keyed += 1
    database.execute(database.batches(keyed, size) + database.batches(len(rows) - keyed, size))
    for row in rows:
        if not may_conflict:
            # MySQL does not say which keys it has given.
            row._key = None if native.perhaps() else model._primary_key.stored(None)
        row._is_adding = False
    return rows


def _has_key(row: Any, may_conflict: bool) -> bool:
    """A new row that has been saved has one too, but inserting it again ends the call."""
    if services.is_a_run():
        return row._key is not None
    is_new = static.has(plans.plan_of(row), plans.NEW) and row._has_given_key is None
    return (may_conflict or not is_new) and row._key is not None


def update(model: Any, rows: list[Any], names: Any, wanted: int | None) -> int:
    writing.check(model)
    size = database.batch_size(wanted, 2 + len(names))
    for row in rows:
        if services.is_a_run() and row._key is None:
            raise ValueError("a row has no primary key")
        if plans.may_defer(plans.plan_of(row)):
            writing.load(row, names, is_stamping=False)
    database.execute(database.batches(len(rows), size))
    return writing.some_count()


def assign(row: Any, /, **values: Any) -> None:
    for name, value in static.pairs(**values):
        if static.is_constant(name):
            setattr(row, name, value)
        else:
            for field in row._every_field:
                field.reload(row)
