"""Core: engines and connections. A connection runs one statement, and loads no mapped instance."""

from __future__ import annotations

from typing import Any, Self

from decalf.decorators import models
from decalf.effects import charge
from decalf.models._clients import leave_out, query, wait
from decalf.models.sqlalchemy import accounting
from decalf.models.sqlalchemy.results import Result
from decalf.models.sqlalchemy.statements import Select, Text, Write
from decalf.primitives.history import assume, charge_at_most, is_about
from decalf.primitives.services import (
    in_library,
    instance_of,
    is_a_run,
    is_one_of,
    notes_on,
    row_count,
    rows,
)


def narrowed(statement: Any, count: int) -> int:
    """How many rows a `SELECT` gives, of the `count` that it could."""
    if is_a_run():
        limits = [
            one for one in notes_on(statement).setdefault("narrows", []) if isinstance(one, int)
        ]
        count = min([count, *limits])
    return count if statement._limit < 0 else min(count, statement._limit)


def run(name: str, statement: Any, parameters: Any) -> Result:
    accounting.state_assumptions()
    in_library(name, parameters)
    if parameters is not None and not isinstance(parameters, dict):
        if type(statement) is not Text:
            assume("the rows of each bulk write have the same keys, and fit in one batch")
    if type(statement) is Text:
        count = query(name, statement._sql)
    elif type(statement) is Select:
        charge(1, "queries")
        count = narrowed(statement, row_count(name))
    elif type(statement) is Write:
        charge(1, "queries")
        count = row_count(name, "VALUES")
    else:
        # It may be the text of a `COMMIT`.
        in_library(name, statement)
        charge_at_most(1, "queries")
        count = row_count(name, statement)
    return Result(rows(count)[:], False, False)


class Block:
    """A transaction, or the loan of a connection."""

    def __init__(self, value: Any) -> None:
        self._value = value

    def __enter__(self) -> Any:
        in_library("sqlalchemy.Connection.begin")
        return self._value

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.commit()

    async def __aenter__(self) -> Any:
        await wait()
        return self.__enter__()

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await wait()
        self.commit()

    def __await__(self) -> Any:
        return self.__aenter__()

    def commit(self) -> None:
        in_library("sqlalchemy.Connection.commit")

    rollback = close = commit


def _transaction(name: str) -> Any:
    return Block(instance_of(name)) if is_about("queries") else in_library(name)


@models("sqlalchemy.Connection", "sqlalchemy.engine.Connection")
class Connection:
    def _run(self, name: str, /, statement: Any, parameters: Any = None, **options: Any) -> Any:
        if not is_about("queries"):
            return in_library(name, statement, parameters, **options)
        return run(name, statement, parameters)

    def execute(self, *args: Any, **kwargs: Any) -> Any:
        return self._run("sqlalchemy.Connection.execute", *args, **kwargs)

    def scalar(self, *args: Any, **kwargs: Any) -> Any:
        return self._run("sqlalchemy.Connection.scalar", *args, **kwargs).scalar()

    def scalars(self, *args: Any, **kwargs: Any) -> Any:
        return self._run("sqlalchemy.Connection.scalars", *args, **kwargs).scalars()

    def exec_driver_sql(self, statement: Any, *args: Any, **kwargs: Any) -> Any:
        return self._run("sqlalchemy.Connection.exec_driver_sql", Text(statement), *args, **kwargs)

    def execution_options(self, **options: Any) -> Self:
        in_library("sqlalchemy.Connection.execution_options", **options)
        return self

    def begin(self) -> Any:
        return _transaction("sqlalchemy.Connection.begin")

    def begin_nested(self) -> Any:
        return _transaction("sqlalchemy.Connection.begin_nested")

    def commit(self) -> None:
        in_library("sqlalchemy.Connection.commit")

    def rollback(self) -> None:
        in_library("sqlalchemy.Connection.rollback")

    def close(self) -> None:
        in_library("sqlalchemy.Connection.close")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("sqlalchemy.Connection"), name)


@models("sqlalchemy.Engine", "sqlalchemy.engine.Engine")
class Engine:
    def connect(self) -> Connection:
        in_library("sqlalchemy.Engine.connect")
        return Connection()

    def begin(self) -> Any:
        return Block(Connection())

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "raw_connection execution_options"):
            leave_out("this use of an engine", "queries")
        return getattr(instance_of("sqlalchemy.Engine"), name)


@models("sqlalchemy.create_engine", "sqlalchemy.engine.create_engine")
def create_engine(*args: Any, **kwargs: Any) -> Engine:
    in_library("sqlalchemy.create_engine", *args, **kwargs)
    return Engine()


@models("sqlalchemy.ext.asyncio.AsyncConnection")
class AsyncConnection:
    async def execute(self, *args: Any, **kwargs: Any) -> Any:
        await wait()
        return Connection()._run("sqlalchemy.ext.asyncio.AsyncConnection.execute", *args, **kwargs)

    async def scalar(self, *args: Any, **kwargs: Any) -> Any:
        return (await self.execute(*args, **kwargs)).scalar()

    async def scalars(self, *args: Any, **kwargs: Any) -> Any:
        return (await self.execute(*args, **kwargs)).scalars()

    async def commit(self) -> None:
        await wait()
        in_library("sqlalchemy.ext.asyncio.AsyncConnection.commit")

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "stream stream_scalars run_sync exec_driver_sql execution_options"):
            leave_out("this use of a connection", "queries")
        return getattr(instance_of("sqlalchemy.ext.asyncio.AsyncConnection"), name)


@models("sqlalchemy.ext.asyncio.AsyncEngine")
class AsyncEngine:
    def connect(self) -> Any:
        return Block(AsyncConnection())

    def begin(self) -> Any:
        return Block(AsyncConnection())

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "raw_connection execution_options sync_engine"):
            leave_out("this use of an engine", "queries")
        return getattr(instance_of("sqlalchemy.ext.asyncio.AsyncEngine"), name)


@models("sqlalchemy.ext.asyncio.create_async_engine")
def create_async_engine(*args: Any, **kwargs: Any) -> AsyncEngine:
    in_library("sqlalchemy.ext.asyncio.create_async_engine", *args, **kwargs)
    return AsyncEngine()
