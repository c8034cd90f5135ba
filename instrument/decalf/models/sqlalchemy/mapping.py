"""Mapped classes. `lower/declarative.py` gives them these descriptors, and some constants."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sqlalchemy.orm.decl_api

from decalf.decorators import models
from decalf.models._clients import leave_out
from decalf.models.sqlalchemy import accounting, database
from decalf.models.sqlalchemy.expressions import Expression
from decalf.primitives.history import (
    has_only_keywords,
    is_about,
    is_making_an_input,
    keep,
    loaded,
    may_have_happened,
    record,
)
from decalf.primitives.native import perhaps
from decalf.primitives.services import (
    in_library,
    instance_of,
    is_a_run,
    is_one_of,
    not_modelled,
    notes_on,
    row_count,
    rows,
)


@models("sqlalchemy.orm.DeclarativeBase")
class DeclarativeBase:
    @property
    def metadata(self) -> Any:
        return instance_of("sqlalchemy.MetaData")

    @property
    def registry(self) -> Any:
        return instance_of("sqlalchemy.orm.registry")

    @property
    def __table__(self) -> Any:
        return instance_of("sqlalchemy.Table")

    @property
    def __mapper__(self) -> Any:
        return instance_of("sqlalchemy.orm.Mapper")

    def __init__(self, **values: Any) -> None:
        mapped: Any = type(self)
        if not is_about("queries"):
            in_library("sqlalchemy.orm.DeclarativeBase", self, **values)
        elif not has_only_keywords(mapped._columns, **values) or not is_regular(mapped):
            accounting.refuse_write("constructing a row with anything but named columns")
        elif is_a_run():
            _set_up(self, **values)
        else:
            # No relation of a new row has been loaded.
            record(type(self))
            if not loads_alone(type(self)):
                record(accounting.EAGER_LOAD)
            keep(**values)
            _allow_for_expressions(**values)
            accounting.write()

    def __getattr__(self, name: str) -> Any:
        leave_out("an attribute that the mapped class does not declare", "queries")
        return getattr(instance_of("sqlalchemy.orm.DeclarativeBase"), name)


def _set_up(instance: Any, /, **values: Any) -> None:
    row = database.state_of(instance)
    row.values.update(values)
    row.is_an_input = is_making_an_input() and instance._table != ""


def _allow_for_expressions(**values: Any) -> None:
    """A column that is given SQL is read back from the database."""
    for value in values.values():
        if isinstance(value, Expression):
            record(accounting.EXPIRY)


def is_regular(cls: Any) -> bool:
    return cls._columns is not None


def loads_alone(cls: Any) -> bool:
    """Whether loading its rows surely loads no others."""
    return is_regular(cls) and cls._first_eager is None


def load(cls: Any, count: int, relations: str = "") -> list[Any]:
    """Only for a proof."""
    if not is_regular(cls):
        leave_out("loading this mapped class", "queries")
    record(cls, relations)
    return loaded(cls, count)[:]


def _integer() -> int | None:
    return rows(1)[0]


def _string() -> str | None:
    return rows(1)[0]


class Column:
    def __init__(
        self, name: str, kind: str, key_of: str, is_unique: bool, refers_to: str, reloads: str
    ) -> None:
        self._name: str = name
        self._kind: str = kind
        self._key_of: str = key_of
        self._is_unique: bool = is_unique
        self._refers_to: str = refers_to
        # When reading it may run a statement: "always", once "written", or "never".
        self._reloads: str = reloads

    def __get__(self, instance: Any, owner: Any) -> Any:
        if not is_about("queries"):
            return instance_of("sqlalchemy.orm.Mapped")
        if instance is None:
            return self._expression()
        if is_a_run():
            return database.read_column(instance, self)
        accounting.touch(instance, self._reloads)
        if is_one_of(self._kind, "int bool"):
            return _integer()
        return _string() if is_one_of(self._kind, "str") else rows(1)[0]

    def _expression(self) -> Expression:
        made = Expression(self._key_of)
        if is_a_run():
            fixing = [1] if self._is_unique else [self._refers_to] if self._refers_to else []
            notes_on(made)["fixing"] = fixing
        return made

    def __set__(self, instance: Any, value: Any) -> None:
        keep(value)
        if is_a_run():
            database.write_column(instance, self, value)
        elif is_about("queries"):
            accounting.touch(instance, "never")
            accounting.write()
            if isinstance(value, Expression):
                record(accounting.EXPIRY)


class Relationship:
    """On its class it stands for itself, as in `joinedload(Player.team)`."""

    def __init__(
        self, name: str, target: Any, is_many: bool, is_optional: bool, strategy: str
    ) -> None:
        self._name: str = name
        # Were it `Any`, handing a class to a library would let that change all the caller's data.
        self._target: sqlalchemy.orm.decl_api.DeclarativeAttributeIntercept = target
        self._is_many: bool = is_many
        self._is_optional: bool = is_optional
        self._strategy: str = strategy

    def __get__(self, instance: Any, owner: Any) -> Any:
        if not is_about("queries"):
            return instance_of("sqlalchemy.orm.Mapped")
        if instance is None:
            return self
        if is_a_run():
            return database.read_relationship(instance, self)
        accounting.touch(instance, "never")
        if may_have_happened(accounting.EXPIRY) or may_have_happened(owner, self._name):
            accounting.load()
            # The rows come with none of their own relations.
            record(self._target)
        if not loads_alone(self._target):
            leave_out("loading this mapped class", "queries")
        if self._is_many:
            return Collection(loaded(self._target, row_count("a relationship"))[:])
        return None if perhaps() else loaded(self._target, 1)[0]

    def __set__(self, instance: Any, value: Any) -> None:
        keep(value)
        if is_a_run():
            not_modelled("assigning to a relationship")
        accounting.refuse_write("assigning to a relationship")

    def __eq__(self, other: Any) -> Any:
        leave_out("comparing a relationship with a row", "queries")
        return Expression()

    __ne__ = __eq__

    def __hash__(self) -> int:
        return 0

    def any(self, *args: Any, **kwargs: Any) -> Expression:
        if is_a_run():
            not_modelled("a filter on a relationship")
        return Expression()

    has = any


class Collection(list):  # type: ignore[type-arg]
    """The rows of a relationship, in a proof. Changing them writes to the database."""

    def __init__(self, items: list[Any]) -> None:
        self._items = items

    def __len__(self) -> int:
        return len(self._items)

    def __bool__(self) -> bool:
        return len(self._items) > 0

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def _change(self, *args: Any) -> Any:
        accounting.refuse_write("changing the rows of a relationship")
        return self

    append = extend = insert = remove = pop = clear = _change
    __iadd__ = __imul__ = __setitem__ = __delitem__ = _change
