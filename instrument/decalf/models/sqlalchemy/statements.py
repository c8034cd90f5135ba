"""Statements and loader options. Building one runs nothing."""

from __future__ import annotations

from typing import Any

from decalf.decorators import models
from decalf.models._clients import leave_out
from decalf.models.sqlalchemy import accounting
from decalf.models.sqlalchemy.expressions import Expression, narrowing
from decalf.models.sqlalchemy.mapping import Relationship, is_regular, loads_alone
from decalf.primitives.history import (
    are_all,
    has_only_keywords,
    is_about,
    is_class_below,
    joined,
    record,
)
from decalf.primitives.services import (
    in_library,
    instance_of,
    is_a_run,
    is_one_of,
    not_modelled,
    notes_on,
)

_BASE = "sqlalchemy.orm.DeclarativeBase"
_KEEPING = "order_by join outerjoin join_from select_from distinct offset with_for_update"
_WRITING = "where filter filter_by values on_conflict_do_nothing on_conflict_do_update"


def _left_out(cls: str, name: str) -> Any:
    leave_out("this method of a statement or an option", "queries")
    return getattr(instance_of(cls), name)


class Load:
    """A chain of eager loads, from the relation `first` to rows of the class `last`."""

    def __init__(self, first: str, last: Any) -> None:
        self._first: str = first
        self._last: Any = last
        # Whether one row may lead to many, and the statements: in all, and for each batch of rows.
        self._fans_out: bool = False
        self._once: int = 0
        self._batched: int = 0
        self._unbounded: int = 0

    def _then(self, strategy: str, link: Any) -> Any:
        if type(link) is not Relationship or not loads_alone(link._target):
            return _left_out("sqlalchemy.orm.Load", "options")
        if self._last is not None and not is_a_run():
            record(self._last, link._name)
        made = Load(link._name if self._last is None else self._first, link._target)
        is_batched = is_one_of(strategy, "selectin")
        made._fans_out = self._fans_out or link._is_many
        made._once = self._once + int(is_one_of(strategy, "subquery"))
        made._batched = self._batched + int(is_batched and not self._fans_out)
        made._unbounded = self._unbounded + int(is_batched and self._fans_out)
        if is_a_run():
            notes_on(made)["path"] = [*notes_on(self).setdefault("path", []), (strategy, link)]
        return made

    def joinedload(self, link: Any, innerjoin: Any = None) -> Any:
        return self._then("joined", link)

    def contains_eager(self, link: Any) -> Any:
        return self._then("joined", link)

    def selectinload(self, link: Any) -> Any:
        return self._then("selectin", link)

    def subqueryload(self, link: Any) -> Any:
        return self._then("subquery", link)

    def __getattr__(self, name: str) -> Any:
        return _left_out("sqlalchemy.orm.Load", name)


def _declared_load(cls: Any, name: str | None) -> Any:
    if name is None:
        return None
    link = getattr(cls, name)
    return Load("", None)._then(link._strategy, link)


def _option(name: str, strategy: str, link: Any, /, *args: Any, **kwargs: Any) -> Any:
    if not is_about("queries"):
        return in_library(name, link, *args, **kwargs)
    if args or not has_only_keywords("innerjoin", **kwargs):
        return _left_out("sqlalchemy.orm.Load", "options")
    return Load("", None)._then(strategy, link)


@models("sqlalchemy.orm.joinedload")
def joinedload(*args: Any, **kwargs: Any) -> Any:
    return _option("sqlalchemy.orm.joinedload", "joined", *args, **kwargs)


@models("sqlalchemy.orm.contains_eager")
def contains_eager(*args: Any, **kwargs: Any) -> Any:
    return _option("sqlalchemy.orm.contains_eager", "joined", *args, **kwargs)


@models("sqlalchemy.orm.selectinload")
def selectinload(*args: Any, **kwargs: Any) -> Any:
    return _option("sqlalchemy.orm.selectinload", "selectin", *args, **kwargs)


@models("sqlalchemy.orm.subqueryload")
def subqueryload(*args: Any, **kwargs: Any) -> Any:
    return _option("sqlalchemy.orm.subqueryload", "subquery", *args, **kwargs)


class Select:
    """Of one mapped class, which is `entity`, or of columns. A session refuses any other."""

    def __init__(self, entity: Any, is_known: bool) -> None:
        self._entity: Any = entity
        self._is_known: bool = is_known
        self._relations: str = ""
        self._limit: int = -1
        self._picks_one: bool = False
        self._once: int = 0
        self._batched: int = 0
        self._unbounded: int = 0

    def _copy(self) -> Any:
        made = Select(self._entity, self._is_known)
        made._relations, made._limit = self._relations, self._limit
        made._picks_one, made._once = self._picks_one, self._once
        made._batched, made._unbounded = self._batched, self._unbounded
        if is_a_run():
            notes_on(made).update(notes_on(self))
        return made

    def _noting(self, name: str, more: list[Any]) -> Any:
        made = self._copy()
        notes_on(made)[name] = notes_on(self).setdefault(name, []) + more
        return made

    def _same(self, *args: Any, **kwargs: Any) -> Any:
        return self._noting("narrows", narrowing(args)) if is_a_run() else self

    def where(self, *conditions: Any) -> Any:
        if is_a_run():
            is_known = all(isinstance(one, Expression) for one in conditions)
            return self._noting("narrows", narrowing(conditions) if is_known else [1])
        if len(conditions) == 1 and self._entity is not None and type(conditions[0]) is Expression:
            if is_one_of(self._entity._table, conditions[0]._picks):
                made = self._copy()
                made._picks_one = True
                return made
        return self

    filter = having = where

    def filter_by(self, **values: Any) -> Any:
        if not is_a_run():
            if self._entity is None or not has_only_keywords(self._entity._columns, **values):
                leave_out("`filter_by` with anything but named columns", "queries")
            return self
        return self._equal(**values)

    def _equal(self, **values: Any) -> Any:
        if self._entity is None:
            return self._noting("narrows", [1])
        return self.where(*[getattr(self._entity, name) == one for name, one in values.items()])

    def group_by(self, *columns: Any) -> Any:
        return self._noting("narrows", [1]) if is_a_run() else self

    def limit(self, count: Any) -> Any:
        made = self._copy()
        made._limit = count if isinstance(count, int) else -1
        if is_a_run() and not isinstance(count, int) and count is not None:
            not_modelled("this limit")
        return made

    def options(self, a: Any, b: Any = None, c: Any = None, d: Any = None, e: Any = None) -> Any:
        return self._with(a)._with(b)._with(c)._with(d)._with(e)

    def _with_declared_loads(self) -> Any:
        cls = self._entity
        if loads_alone(cls) or not is_regular(cls):
            return self
        first = self._with(_declared_load(cls, cls._first_eager))
        second = first._with(_declared_load(cls, cls._second_eager))
        return second._with(_declared_load(cls, cls._third_eager))

    def _with(self, option: Any) -> Any:
        if option is None:
            return self
        if type(option) is not Load:
            leave_out("this loader option", "queries")
            return Select(None, False)
        if is_a_run():
            return self._noting("paths", [notes_on(option)["path"]])
        record(option._last)
        record(accounting.EAGER_LOAD)
        made = self._copy()
        made._relations = joined(self._relations, option._first)
        made._once, made._batched = self._once + option._once, self._batched + option._batched
        made._unbounded = self._unbounded + option._unbounded
        return made

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, _KEEPING):
            return self._same
        if is_one_of(name, "subquery scalar_subquery exists cte label alias"):
            return getattr(instance_of("sqlalchemy.Select"), name)
        return _left_out("sqlalchemy.Select", name)


def selecting(*entities: Any) -> Select:
    if len(entities) == 1 and is_class_below(entities[0], _BASE):
        return Select(entities[0], True)
    made = Select(None, are_all(Expression, *entities))
    return made._noting("narrows", narrowing(entities)) if is_a_run() else made


@models("sqlalchemy.select", "sqlalchemy.sql.select", "sqlalchemy.future.select")
def select(*entities: Any) -> Any:
    if not is_about("queries"):
        return in_library("sqlalchemy.select", *entities)
    return selecting(*entities)


class Write:
    """An `INSERT`, an `UPDATE` or a `DELETE`."""

    def __init__(self, is_known: bool) -> None:
        self._is_known: bool = is_known

    def _same(self, *args: Any, **kwargs: Any) -> Write:
        return self

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, _WRITING):
            return self._same
        if is_one_of(name, "excluded"):
            return instance_of("sqlalchemy.Insert.excluded")
        return _left_out("sqlalchemy.Insert", name)


def _writing(name: str, table: Any) -> Any:
    if not is_about("queries"):
        return in_library(name, table)
    is_known = is_class_below(table, _BASE) and is_regular(table)
    return Write(is_known)


@models(
    "sqlalchemy.insert",
    "sqlalchemy.dialects.postgresql.insert",
    "sqlalchemy.dialects.sqlite.insert",
)
def insert(table: Any) -> Any:
    return _writing("sqlalchemy.insert", table)


@models("sqlalchemy.update")
def update(table: Any) -> Any:
    return _writing("sqlalchemy.update", table)


@models("sqlalchemy.delete")
def delete(table: Any) -> Any:
    return _writing("sqlalchemy.delete", table)


class Text:
    def __init__(self, sql: str) -> None:
        self._sql: str = sql

    def bindparams(self, *args: Any, **kwargs: Any) -> Text:
        return self

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("sqlalchemy.TextClause"), name)


@models("sqlalchemy.text", "sqlalchemy.sql.text")
def text(text: Any) -> Any:
    return Text(text) if is_about("queries") else in_library("sqlalchemy.text", text)
