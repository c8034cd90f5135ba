"""Saving and deleting rows, with the receivers of their signals."""

from typing import Any

from decalf.models.django import database, plans
from decalf.primitives import native, services, static


def check(model: Any) -> None:
    if not static.is_typed(model):
        services.not_modelled("writing through a queryset whose model is not known")
    if not model._is_plain:
        services.not_modelled("writing a model that has a parent, or a field of an unknown kind,")


def _send(receivers: Any, row: Any, **details: Any) -> None:
    static.assume("no library listens to the signals of the project's models")
    for function, is_sure in receivers:
        if function is None:
            services.not_modelled("a signal receiver that is not plainly a function")
        if not is_sure:
            native.beyond_runs()
        if is_sure or native.perhaps():
            signal = static.some_value()
            function(signal=signal, sender=type(row), instance=row, using="default", **details)


def save(row: Any, force_insert: Any, force_update: Any, update_fields: Any) -> None:
    model = type(row)
    check(model)
    if update_fields is not None and not update_fields:
        return
    _send(model._pre_save, row, raw=False, update_fields=update_fields)
    if plans.may_defer(plans.plan_of(row)):
        if force_insert:
            services.not_modelled("inserting a row that may have deferred fields")
        if update_fields is not None:
            load(row, static.display(update_fields), is_stamping=True)
    for column in model._stamped:
        column.store(row, column.stored(None))
    created = _write(row, force_insert, force_update or update_fields is not None)
    row._is_adding = False
    row._has_given_key = None
    _send(model._post_save, row, raw=False, update_fields=update_fields, created=created)


def load(row: Any, names: Any, *, is_stamping: bool) -> None:
    """Reads the fields that are about to be written, which may have been deferred."""
    for name in names:
        if not static.is_constant(name):
            database.execute()
        elif not (is_stamping and _column(row, name).is_stamped):
            _column(row, name).get(row)


def _column(row: Any, name: str) -> Any:
    return getattr(row._fields, getattr(row._fields, name).attname)


def _write(row: Any, must_insert: Any, must_update: Any) -> bool:
    """Whether the row is inserted."""
    key = row._primary_key
    if static.is_typed(row._key) and row._key is None:
        if must_update:
            raise ValueError("a row with no primary key cannot be updated")
        # A key that Django gives it first is tried in an update.
        is_tried = (key.has_default and not row._is_adding) or key.blank() is not None
        database.execute(2 if is_tried and not must_insert else 1)
        row._key = key.stored(None)
        return True
    database.execute()
    if must_update:
        return False
    if must_insert or (key.has_default and row._is_adding):
        return True
    if row._has_given_key is None or database.table_size(type(row)):
        return False
    # The update has found no row.
    database.execute()
    return True


def delete(model: Any, rows: Any, batches: int) -> None:
    """Django deletes 100 rows in a statement, and looks after the related rows of no fewer."""
    if model._cascades is None:
        services.not_modelled("a deletion that has to read related rows")
    protectors, statements = model._cascades
    if protectors:
        database.execute(batches * len(protectors))
    for other in protectors if services.is_a_run() else ():
        if database.table_size(other):
            # Django raises `ProtectedError`.
            native.beyond_runs()
    origin = static.some_value()
    for row in rows if model._pre_delete else ():
        _send(model._pre_delete, row, origin=origin)
    remove(batches * (1 + statements))
    for row in rows if model._post_delete else ():
        _send(model._post_delete, row, origin=origin)


def remove(statements: int) -> None:
    static.assume("no library listens to the signals of the project's models")
    static.assume("no row that the call deletes is then saved from another object")
    database.execute(statements)


def deleted() -> tuple[int, dict[str, int]]:
    return some_count(), static.some_value()


def some_count() -> int:
    """How many rows a statement has changed."""
    return static.some_value()
