"""`Model`."""

from typing import Any

from decalf.decorators import models
from decalf.models.django import database, plans, writing
from decalf.models.django.columns import Row, Stale
from decalf.models.django.loading import Loaded
from decalf.primitives import native, services, static


class ModelState:
    def __init__(self, row: Any) -> None:
        self._row = row

    @property
    def adding(self) -> bool:
        return self._row._is_adding

    @adding.setter
    def adding(self, value: bool) -> None:
        self._row._is_adding, self._row._has_given_key = value, True


@models("django.db.models.Model", "django.db.models.base.Model")
class Model(Row):
    """The plugin gives each subclass these, besides its fields, managers and exceptions.

    | `_fields`, `_every_field` | the class of each column and relation, by name and in a tuple |
    | `_names` | the names that a query may use, marked `+column`, `+single` or `+unique` |
    | `_primary_key`, `_stamped` | the class of that column, and of those with `auto_now` |
    | `_unique` | the columns of each constraint, and whether it holds for all rows |
    | `_is_ordered`, `_is_ordered_locally` | whether `Meta.ordering` is set, and joins nothing |
    | `_factories` | the field, the attribute and the function of each default that is called |
    | `_is_plain`, `_width` | whether a write is one statement, and of how many columns |
    | `_cascades`, `_is_deleted_at_once` | what a deletion takes: see `writing.delete` |
    | `_pre_save` and so on | each receiver, and whether it is surely connected |
    | `_has_initializer` | whether the project gives it an `__init__` |
    | `_queried`, `_assumed` | words for a witness, and for a proof that reads its rows |
    """

    _plugin = "decalf.plugins.django.rows:derive"

    _plan: Any
    _owner: Any
    _sought: Any
    _is_adding: bool
    # None while saving the row is sure to take one statement.
    _has_given_key: bool | None

    def __init__(self: Any, *loaded: Any, **values: Any) -> None:
        if not loaded:
            _construct(self, static.pairs(**values))
            return
        if loaded[0] is not Loaded:
            services.not_modelled("a model's constructor with positional arguments")
        _start(self, loaded[1], loaded[2], loaded[3], False)
        self._key = self._primary_key.stored(loaded[3])

    def _set_key(self, key: Any) -> None:
        if not static.has(plans.plan_of(self), plans.NEW):
            static.assume("a row whose key is changed is not kept by another that is then saved")
        self._key = key
        self._has_given_key = True

    def _after_deferred_load(self: Any) -> None:
        """Before 5.1, Django forgets the reverse one-to-one relations here."""
        for name in static.marked(self._names, "+backward"):
            if native.perhaps():
                self.__dict__[getattr(self._fields, name).slot] = Stale

    @staticmethod
    def _refuse(what: str, *_: Any) -> None:
        services.not_modelled(what)

    @property
    def _state(self: Any) -> ModelState:
        return ModelState(self)

    def save(
        self,
        force_insert: Any = False,
        force_update: bool = False,
        using: str | None = None,
        update_fields: Any = None,
    ) -> Any:
        writing.save(self, force_insert, force_update, update_fields)

    def delete(self, using: str | None = None, keep_parents: bool = False) -> Any:
        return _delete(self)

    def refresh_from_db(self, using: str | None = None, fields: Any = None) -> Any:
        _refresh(self, fields)

    async def asave(self, **options: Any) -> None:
        self.save(**options)

    async def adelete(self, **options: Any) -> Any:
        return self.delete(**options)

    async def arefresh_from_db(self, **options: Any) -> None:
        self.refresh_from_db(**options)

    def clean(self) -> Any:
        return None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        if not services.is_a_run():
            return native.perhaps()
        return self is other or (
            type(self) is type(other) and self._key is not None and self._key == other._key
        )

    def __hash__(self) -> int:
        if self._key is None:
            raise TypeError("a row with no primary key cannot be hashed")
        return hash(self._key) if services.is_a_run() else writing.some_count()

    def __str__(self) -> str:
        return f"{type(self).__name__} object ({self._key})" if services.is_a_run() else _text()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"


def _text() -> str:
    return static.some_value()


def _start(row: Any, plan: Any, owner: Any, sought: Any, is_adding: bool) -> None:
    row._plan, row._owner, row._sought = plan, owner, sought
    row._is_adding, row._has_given_key = is_adding, None


def _construct(row: Any, values: Any) -> None:
    database.prepare()
    given, is_open = static.paths(), False
    for name, _ in values:
        if static.is_constant(name):
            given = static.add(given, name)
        else:
            is_open = True
    # With names that are not known, any column may have a value and any relation a row.
    _start(row, static.paths() if is_open else static.paths(plans.NEW), None, None, True)
    row._key = row._primary_key.initial()
    if is_open and native.perhaps():
        row._key, row._has_given_key = row._primary_key.stored(None), True
    if row._assumed:
        services.not_modelled("making a row that has a field of an unknown kind")
    for field, attname, factory in row._factories:
        if not (static.has(given, field) or static.has(given, attname)):
            if factory is None:
                services.not_modelled("a default that is not plainly a function of the project")
            getattr(row._fields, attname).store(row, factory())
    for name, value in values:
        if static.is_constant(name):
            setattr(row, name, value)


def _delete(row: Any) -> Any:
    if row._key is None:
        raise ValueError("a row with no primary key cannot be deleted")
    writing.delete(type(row), (row,), 1)
    row._key = None
    return writing.deleted()


def _refresh(row: Any, fields: Any) -> None:
    if fields is not None:
        services.not_modelled("`refresh_from_db` with `fields`")
    if row._has_initializer:
        services.not_modelled("refreshing a row that has its own `__init__`")
    database.execute()
    if static.has(plans.plan_of(row), plans.NEW):
        # A run does not know what was saved.
        native.beyond_runs()
        row._plan = static.paths()
    for field in row._every_field:
        field.reload(row)
