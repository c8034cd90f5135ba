"""Sessions, and the legacy `Query`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Self

from decalf.decorators import models
from decalf.effects import charge
from decalf.models._clients import allow_for_overrides, leave_out, wait
from decalf.models.sqlalchemy import accounting, database, engine, mapping
from decalf.models.sqlalchemy.database import BATCH
from decalf.models.sqlalchemy.mapping import DeclarativeBase
from decalf.models.sqlalchemy.results import Result
from decalf.models.sqlalchemy.statements import Select, Text, Write, selecting
from decalf.primitives.history import (
    charge_at_most,
    has_only_keywords,
    has_price,
    is_about,
    is_class_below,
    is_from_outside,
    may_have_happened,
    record,
)
from decalf.primitives.native import perhaps
from decalf.primitives.services import (
    in_library,
    instance_of,
    is_a_run,
    is_counting,
    is_one_of,
    not_modelled,
    notes_on,
    row_count,
)

_PLAIN_SETTINGS = "bind autoflush expire_on_commit autocommit future info"
_SETTINGS = "bind autoflush expire_on_commit autocommit future info class_"
_CALLERS = "flushing a session that is passed in, which may have any number of unsaved changes,"


@models("sqlalchemy.orm.Session", "sqlalchemy.orm.session.Session")
class Session:
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if not is_about("queries"):
            in_library("sqlalchemy.orm.Session", *args, **kwargs)
        elif not has_only_keywords(_SETTINGS, **kwargs):
            leave_out("this setting of a session", "queries")
        self._autoflush: bool = True
        self._expires: bool = True
        if has_only_keywords(_SETTINGS, **kwargs):
            self._autoflush, self._expires = _settings(*args, **kwargs)

    def _store(self) -> Any:
        return notes_on(self).setdefault("store", database.Store(self))

    def _in_library(self, name: str, /, *args: Any, **kwargs: Any) -> Any:
        allow_for_overrides(name, self, Session, "queries")
        return in_library(name, *args, **kwargs)

    def _flush(self) -> None:
        if is_a_run():
            self._store().write_changes()
            return
        if type(self) is not Session:
            leave_out("a subclass of `Session`", "queries")
        if is_from_outside(self):
            leave_out(_CALLERS, "queries")
        accounting.state_assumptions()
        accounting.flush()
        in_library("sqlalchemy.orm.Session.flush")

    def _execute(self, name: str, /, statement: Any, params: Any = None, **options: Any) -> Any:
        if not is_about("queries"):
            return self._in_library(name, statement, params, **options)
        if not has_only_keywords("", **options):
            leave_out("this option of `execute`", "queries")
        if not is_a_run():
            if is_from_outside(self):
                record(accounting.CALLERS_SESSION)
            if type(statement) is not Select and type(statement) is not Text:
                # It may expire rows that the session holds.
                record(accounting.EXPIRY)
        if not is_counting("queries") and not is_a_run():
            return in_library(name)
        if self._autoflush and not (is_a_run() and type(statement) is Text):
            self._flush()
        if type(statement) is not Text:
            if (
                not (type(statement) is Select or type(statement) is Write)
                or not statement._is_known
            ):
                not_modelled("running this kind of statement in a session")
        if type(statement) is not Select or statement._entity is None:
            return engine.run(name, statement, params)
        statement = statement._with_declared_loads()
        found = self._run(name, statement) if is_a_run() else self._bound(name, statement)
        return Result(found, True, True)

    def _bound(self, name: str, statement: Any) -> list[Any]:
        accounting.state_assumptions()
        charge(1, "queries")
        count = engine.narrowed(statement, row_count(name))
        batches = 1 if statement._picks_one else (count + BATCH - 1) // BATCH
        charge_at_most(statement._once + statement._batched * batches, "queries")
        if statement._unbounded > 0:
            charge_at_most(row_count(name), "queries")
        relations = "" if is_from_outside(self) else statement._relations
        return mapping.load(statement._entity, count, relations)

    def _run(self, name: str, statement: Any) -> list[Any]:
        store, cls = self._store(), statement._entity
        store.run_select(name)
        for one in notes_on(statement).setdefault("narrows", []):
            if isinstance(one, str):
                store.hubs.setdefault((one, cls._table), 1)
        count = engine.narrowed(statement, store.size)
        found = [store.instance(cls, key) for key in range(1, count + 1)]
        if count == 1 < store.size:
            database.state_of(found[0]).was_alone = True
        for path in notes_on(statement).setdefault("paths", []):
            store.load_eagerly(found, path)
        return found

    def execute(self, *args: Any, **kwargs: Any) -> Any:
        return self._execute("sqlalchemy.orm.Session.execute", *args, **kwargs)

    def scalars(self, *args: Any, **kwargs: Any) -> Any:
        return self._execute("sqlalchemy.orm.Session.scalars", *args, **kwargs).scalars()

    def scalar(self, *args: Any, **kwargs: Any) -> Any:
        return self._execute("sqlalchemy.orm.Session.scalar", *args, **kwargs).scalar()

    def get(self, entity: Any, ident: Any, **options: Any) -> Any:
        name = "sqlalchemy.orm.Session.get"
        if not is_about("queries"):
            return self._in_library(name, entity, ident, **options)
        if not is_counting("queries") and not is_a_run():
            return in_library(name)
        if not (has_only_keywords("", **options) and is_class_below(entity, _BASE)):
            not_modelled("this use of `Session.get`")
        if is_a_run():
            return self._look_up(name, entity, ident)
        if not mapping.loads_alone(entity):
            not_modelled("`Session.get` of this mapped class")
        if self._autoflush or is_from_outside(self):
            self._flush()
        accounting.state_assumptions()
        if may_have_happened(accounting.EXPIRY):
            accounting.load()
        else:
            charge_at_most(1, "queries")
        in_library(name, ident)
        return None if perhaps() else mapping.load(entity, 1)[0]

    def _look_up(self, name: str, entity: Any, key: Any) -> Any:
        store = self._store()
        if not isinstance(key, (int, str)):
            not_modelled("this key")
        if not store.has(entity, key):
            if store.added or any(len(one) > 2 for one in store.identities):
                not_modelled("looking up what may be a new row")
            store.run_select(name)
            if store.size == 0:
                return None
        found = store.instance(entity, key)
        database.state_of(found).was_alone = True
        return found

    def query(self, *entities: Any) -> Any:
        if not is_about("queries"):
            return self._in_library("sqlalchemy.orm.Session.query", *entities)
        if has_price("sqlalchemy.orm.Query.") or has_price("sqlalchemy.orm.query.Query."):
            return in_library("sqlalchemy.orm.Session.query")
        return Query(self, selecting(*entities))

    def add(self, instance: DeclarativeBase) -> None:
        if not is_about("queries"):
            self._in_library("sqlalchemy.orm.Session.add", instance)
        elif not isinstance(instance, DeclarativeBase) or is_from_outside(instance):
            accounting.refuse_write("adding a row that the call did not construct or load")
        elif not mapping.is_regular(type(instance)):
            accounting.refuse_write("adding a row of this class")
        elif is_a_run():
            self._store().add(instance)
        elif may_have_happened(_DETACHMENT):
            accounting.refuse_write("adding a row after a rollback or a close")

    def add_all(self, instances: Any) -> None:
        if not is_about("queries"):
            self._in_library("sqlalchemy.orm.Session.add_all", instances)
            return
        for instance in instances:
            self.add(instance)

    def flush(self, *args: Any) -> None:
        if is_about("queries"):
            self._flush()
        else:
            self._in_library("sqlalchemy.orm.Session.flush", *args)

    def commit(self) -> None:
        if not is_about("queries"):
            self._in_library("sqlalchemy.orm.Session.commit")
            return
        self._flush()
        if self._expires:
            self._expire()

    def _expire(self) -> None:
        if is_a_run():
            self._store().expire()
        else:
            record(accounting.EXPIRY)

    def rollback(self) -> None:
        self._in_library("sqlalchemy.orm.Session.rollback")
        if is_a_run():
            not_modelled("a rollback")
        record(accounting.EXPIRY)
        record(_DETACHMENT)

    def refresh(self, instance: Any, *args: Any, **kwargs: Any) -> None:
        name = "sqlalchemy.orm.Session.refresh"
        if not is_about("queries"):
            self._in_library(name, instance, *args, **kwargs)
            return
        if args or not has_only_keywords("", **kwargs) or is_from_outside(instance):
            leave_out("this use of `Session.refresh`", "queries")
        if is_a_run():
            self._store().run_select(name)
            database.state_of(instance).is_expired = False
            return
        if may_have_happened(accounting.EAGER_LOAD):
            leave_out("refreshing a row that was loaded with its relations", "queries")
        self._flush()
        # It forgets the row's relations, which were not counted on, as none was loaded eagerly.
        accounting.load()

    def close(self) -> None:
        self._in_library("sqlalchemy.orm.Session.close")
        if is_a_run():
            self._store().close()
        else:
            record(_DETACHMENT)

    def begin(self) -> Any:
        if not is_about("queries"):
            return self._in_library("sqlalchemy.orm.Session.begin")
        return _Transaction(self, None, False)

    @property
    def no_autoflush(self) -> Any:
        if not is_about("queries"):
            return instance_of("sqlalchemy.orm.Session.no_autoflush")
        return _NoAutoflush(self)

    @property
    def autoflush(self) -> bool:
        return self._autoflush

    @autoflush.setter
    def autoflush(self, value: bool) -> None:
        self._autoflush = value

    @property
    def expire_on_commit(self) -> bool:
        return self._expires

    @expire_on_commit.setter
    def expire_on_commit(self, value: bool) -> None:
        self._expires = value

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        if not is_one_of(name, "info is_active in_transaction") and not is_a_run():
            record(accounting.EXPIRY)
            accounting.refuse_write("this method of a session")
        return getattr(instance_of("sqlalchemy.orm.Session"), name)


_BASE = "sqlalchemy.orm.DeclarativeBase"
# A row that was written and then rolled back is written again if it is added again.
_DETACHMENT = "detachment"


def _settings(
    bind: Any = None, *, autoflush: bool = True, expire_on_commit: bool = True, **others: Any
) -> tuple[bool, bool]:
    return autoflush, expire_on_commit


class _NoAutoflush:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._before: bool = session._autoflush

    def __enter__(self) -> Session:
        self._before = self._session._autoflush
        self._session._autoflush = False
        return self._session

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self._session._autoflush = self._before


class _Transaction:
    """Entering it gives `value`, if there is one. It `closes` a session that was made for it."""

    def __init__(self, session: Session, value: Any, closes: bool) -> None:
        self._session = session
        self._value = value
        self._closes: bool = closes

    def __enter__(self) -> Any:
        return self if self._value is None else self._value

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        if kind is None:
            self._session.commit()
        else:
            self._session.rollback()
        if self._closes:
            self._session.close()

    async def __aenter__(self) -> Any:
        await wait()
        return self.__enter__()

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await wait()
        self.__exit__(kind, error, traceback)


class Query:
    def __init__(self, session: Session, statement: Any) -> None:
        self._session = session
        self._statement = statement

    def _next(self, statement: Any) -> Query:
        return self if statement is self._statement else Query(self._session, statement)

    def _result(self, statement: Any) -> Any:
        found = self._session._execute("sqlalchemy.orm.Query", statement)
        return found if statement._entity is None else found.scalars().unique()

    def _same(self, *args: Any, **kwargs: Any) -> Query:
        return self._next(self._statement._same(*args))

    def filter(self, *conditions: Any) -> Query:
        return self._next(self._statement.where(*conditions))

    where = filter

    def filter_by(self, **values: Any) -> Query:
        return self._next(self._statement.filter_by(**values))

    def group_by(self, *columns: Any) -> Query:
        return self._next(self._statement.group_by())

    def options(self, *options: Any) -> Query:
        return self._next(self._statement.options(*options))

    def limit(self, count: Any) -> Query:
        return self._next(self._statement.limit(count))

    def all(self) -> Any:
        return self._result(self._statement).all()

    def __iter__(self) -> Iterator[Any]:
        return iter(self.all())

    def first(self) -> Any:
        return self._result(self._statement.limit(1)).first()

    def one(self) -> Any:
        return self._result(self._statement).one()

    def one_or_none(self) -> Any:
        return self._result(self._statement).first()

    def scalar(self) -> Any:
        return self._result(self._statement).scalar()

    def count(self) -> int:
        return len(self._result(Select(None, self._statement._is_known)).all())

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "order_by join outerjoin select_from distinct offset with_for_update"):
            return self._same
        if not is_a_run():
            record(accounting.EXPIRY)
        leave_out("this method of a query", "queries")
        return getattr(instance_of("sqlalchemy.orm.Query"), name)


@models("sqlalchemy.ext.asyncio.AsyncSession")
class AsyncSession:
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.sync_session: Session = Session(*args, **kwargs)
        if is_a_run():
            self.sync_session._store().is_async = True

    async def execute(self, *args: Any, **kwargs: Any) -> Any:
        await wait()
        return self.sync_session.execute(*args, **kwargs)

    async def scalars(self, *args: Any, **kwargs: Any) -> Any:
        await wait()
        return self.sync_session.scalars(*args, **kwargs)

    async def scalar(self, *args: Any, **kwargs: Any) -> Any:
        await wait()
        return self.sync_session.scalar(*args, **kwargs)

    async def get(self, *args: Any, **kwargs: Any) -> Any:
        await wait()
        return self.sync_session.get(*args, **kwargs)

    async def refresh(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        self.sync_session.refresh(*args, **kwargs)

    async def flush(self, *args: Any) -> None:
        await wait()
        self.sync_session.flush(*args)

    async def commit(self) -> None:
        await wait()
        self.sync_session.commit()

    async def rollback(self) -> None:
        await wait()
        self.sync_session.rollback()

    async def close(self) -> None:
        await wait()
        self.sync_session.close()

    def add(self, instance: DeclarativeBase) -> None:
        self.sync_session.add(instance)

    def add_all(self, instances: Any) -> None:
        self.sync_session.add_all(instances)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await self.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.sync_session, name)


class _Maker:
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if not is_about("queries"):
            in_library("sqlalchemy.orm.sessionmaker", *args, **kwargs)
        is_known = has_only_keywords(_PLAIN_SETTINGS, **kwargs)
        settings = _settings(*args, **kwargs) if has_only_keywords(_SETTINGS, **kwargs) else None
        self._is_known: bool = is_known or (settings is not None and self._is_usual(**kwargs))
        self._autoflush: bool = settings is None or settings[0]
        self._expires: bool = settings is None or settings[1]

    def _is_usual(self, class_: Any, **others: Any) -> bool:
        return class_ is (AsyncSession if type(self) is async_sessionmaker else Session)

    def _check(self, *args: Any, **kwargs: Any) -> None:
        if args or not (self._is_known and has_only_keywords("bind", **kwargs)):
            leave_out("this setting of a session", "queries")

    def __getattr__(self, name: str) -> Any:
        leave_out("this use of a `sessionmaker`", "queries")
        return getattr(instance_of("sqlalchemy.orm.sessionmaker"), name)


@models("sqlalchemy.orm.sessionmaker")
class sessionmaker(_Maker):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if not is_about("queries"):
            return in_library("sqlalchemy.orm.sessionmaker", *args, **kwargs)
        self._check(*args, **kwargs)
        return Session(autoflush=self._autoflush, expire_on_commit=self._expires)

    def begin(self) -> Any:
        session = self()
        return _Transaction(session, session, True) if is_about("queries") else session.begin()


@models("sqlalchemy.ext.asyncio.async_sessionmaker")
class async_sessionmaker(_Maker):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if not is_about("queries"):
            return in_library("sqlalchemy.ext.asyncio.async_sessionmaker", *args, **kwargs)
        self._check(*args, **kwargs)
        return AsyncSession(autoflush=self._autoflush, expire_on_commit=self._expires)

    def begin(self) -> Any:
        session = self()
        if not is_about("queries"):
            return session.begin()
        return _Transaction(session.sync_session, session, True)
