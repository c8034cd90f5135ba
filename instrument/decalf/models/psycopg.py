"""`psycopg` 3 and its pools: one query for each `execute`, and for each row of `executemany`."""

from __future__ import annotations

from typing import Any, Self

from decalf.decorators import models
from decalf.models._clients import (
    Hook,
    Rows,
    leave_out,
    query_for_each,
    wait,
)
from decalf.models._clients import query as run
from decalf.primitives.history import has_only_keywords
from decalf.primitives.native import perhaps
from decalf.primitives.services import (
    in_library,
    instance_of,
    is_one_of,
)


class _Transaction:
    """Leaving it swallows a `psycopg.Rollback`."""

    def __enter__(self) -> Any:
        return in_library("psycopg.Transaction")

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> bool:
        in_library("psycopg.Transaction")
        return kind is not None and perhaps()

    async def __aenter__(self) -> Any:
        await wait()
        return self.__enter__()

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> bool:
        await wait()
        return self.__exit__(kind, error, traceback)


@models("psycopg.Connection", "psycopg.connection.Connection")
class Connection:
    row_factory = Hook("psycopg.Connection.row_factory")
    cursor_factory = Hook("psycopg.Connection.cursor_factory")

    @classmethod
    def connect(cls, *args: Any, **kwargs: Any) -> Self:
        in_library("psycopg.Connection.connect", *args, **kwargs)
        return cls()

    def cursor(self, *args: Any, **kwargs: Any) -> Cursor:
        if args or not has_only_keywords("binary row_factory", **kwargs):
            leave_out("a server-side cursor", "queries")
        in_library("psycopg.Connection.cursor", *args, **kwargs)
        return Cursor(self)

    def execute(self, query: Any, *args: Any, **kwargs: Any) -> Cursor:
        cursor = self.cursor()
        cursor._left = run("psycopg.Connection.execute", query, *args, **kwargs)
        return cursor

    def transaction(self, *args: Any, **kwargs: Any) -> _Transaction:
        in_library("psycopg.Connection.transaction", *args, **kwargs)
        return _Transaction()

    def commit(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg.Connection.commit", *args, **kwargs)

    def rollback(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg.Connection.rollback", *args, **kwargs)

    def close(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg.Connection.close", *args, **kwargs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self._finish(kind)

    def _finish(self, kind: Any) -> None:
        (self.commit() if kind is None else self.rollback())
        self.close()

    def __getattr__(self, name: str) -> Any:
        if name == "tpc_recover":
            leave_out("`psycopg.Connection.tpc_recover`", "queries")
        return getattr(instance_of("psycopg.Connection"), name)


@models("psycopg.Cursor", "psycopg.cursor.Cursor")
class Cursor(Rows):
    row_factory = Hook("psycopg.Cursor.row_factory")

    def __init__(self, connection: Connection, **kwargs: Any) -> None:
        super().__init__()
        in_library("psycopg.Cursor", **kwargs)
        self.connection: Connection = connection

    def execute(self, query: Any, *args: Any, **kwargs: Any) -> Self:
        self._left = run("psycopg.Cursor.execute", query, *args, **kwargs)
        return self

    def executemany(self, query: Any, params_seq: Any, **kwargs: Any) -> None:
        self._left = query_for_each("psycopg.Cursor.executemany", query, params_seq, **kwargs)

    def fetchone(self) -> Any:
        return self._take_one()

    def fetchmany(self, size: Any = None) -> list[Any]:
        return self._take_some(size)

    def fetchall(self) -> list[Any]:
        return self._take(None)

    def close(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg.Cursor.close", *args, **kwargs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "copy stream"):
            leave_out("this use of `psycopg.Cursor`", "queries")
        if is_one_of(name, "scroll nextset results set_result"):
            self._reposition()
        return getattr(instance_of("psycopg.Cursor"), name)


class _Loan:
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg_pool.ConnectionPool.connection", *args, **kwargs)

    def __enter__(self) -> Connection:
        in_library("psycopg_pool.ConnectionPool.connection")
        return Connection()

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        in_library("psycopg_pool.ConnectionPool.connection")


@models("psycopg_pool.ConnectionPool")
class ConnectionPool:
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg_pool.ConnectionPool", *args, **kwargs)

    def connection(self, *args: Any, **kwargs: Any) -> _Loan:
        return _Loan(*args, **kwargs)

    def getconn(self, *args: Any, **kwargs: Any) -> Connection:
        in_library("psycopg_pool.ConnectionPool.getconn", *args, **kwargs)
        return Connection()

    def putconn(self, conn: Any) -> None:
        in_library("psycopg_pool.ConnectionPool.putconn")

    def close(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg_pool.ConnectionPool.close", *args, **kwargs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("psycopg_pool.ConnectionPool"), name)


@models("psycopg.AsyncConnection", "psycopg.connection_async.AsyncConnection")
class AsyncConnection:
    row_factory = Hook("psycopg.AsyncConnection.row_factory")
    cursor_factory = Hook("psycopg.AsyncConnection.cursor_factory")

    @classmethod
    async def connect(cls, *args: Any, **kwargs: Any) -> Self:
        await wait()
        in_library("psycopg.AsyncConnection.connect", *args, **kwargs)
        return cls()

    def cursor(self, *args: Any, **kwargs: Any) -> AsyncCursor:
        if args or not has_only_keywords("binary row_factory", **kwargs):
            leave_out("a server-side cursor", "queries")
        in_library("psycopg.AsyncConnection.cursor", *args, **kwargs)
        return AsyncCursor(self)

    async def execute(self, query: Any, *args: Any, **kwargs: Any) -> AsyncCursor:
        await wait()
        cursor = self.cursor()
        cursor._left = run("psycopg.AsyncConnection.execute", query, *args, **kwargs)
        return cursor

    def transaction(self, *args: Any, **kwargs: Any) -> _Transaction:
        in_library("psycopg.AsyncConnection.transaction", *args, **kwargs)
        return _Transaction()

    async def commit(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("psycopg.AsyncConnection.commit", *args, **kwargs)

    async def rollback(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("psycopg.AsyncConnection.rollback", *args, **kwargs)

    async def close(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("psycopg.AsyncConnection.close", *args, **kwargs)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await self._finish(kind)

    async def _finish(self, kind: Any) -> None:
        await (self.commit() if kind is None else self.rollback())
        await self.close()

    def __getattr__(self, name: str) -> Any:
        if name == "tpc_recover":
            leave_out("`psycopg.AsyncConnection.tpc_recover`", "queries")
        return getattr(instance_of("psycopg.AsyncConnection"), name)


@models("psycopg.AsyncCursor", "psycopg.cursor_async.AsyncCursor")
class AsyncCursor(Rows):
    row_factory = Hook("psycopg.AsyncCursor.row_factory")

    def __init__(self, connection: AsyncConnection, **kwargs: Any) -> None:
        super().__init__()
        in_library("psycopg.AsyncCursor", **kwargs)
        self.connection: AsyncConnection = connection

    async def execute(self, query: Any, *args: Any, **kwargs: Any) -> Self:
        await wait()
        self._left = run("psycopg.AsyncCursor.execute", query, *args, **kwargs)
        return self

    async def executemany(self, query: Any, params_seq: Any, **kwargs: Any) -> None:
        await wait()
        self._left = query_for_each("psycopg.AsyncCursor.executemany", query, params_seq, **kwargs)

    async def fetchone(self) -> Any:
        await wait()
        return self._take_one()

    async def fetchmany(self, size: Any = None) -> list[Any]:
        await wait()
        return self._take_some(size)

    async def fetchall(self) -> list[Any]:
        await wait()
        return self._take(None)

    async def close(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("psycopg.AsyncCursor.close", *args, **kwargs)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await self.close()

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "copy stream"):
            leave_out("this use of `psycopg.AsyncCursor`", "queries")
        if is_one_of(name, "scroll nextset results set_result"):
            self._reposition()
        return getattr(instance_of("psycopg.AsyncCursor"), name)


class _AsyncLoan:
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg_pool.AsyncConnectionPool.connection", *args, **kwargs)

    async def __aenter__(self) -> AsyncConnection:
        await wait()
        in_library("psycopg_pool.AsyncConnectionPool.connection")
        return AsyncConnection()

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await wait()
        in_library("psycopg_pool.AsyncConnectionPool.connection")


@models("psycopg_pool.AsyncConnectionPool")
class AsyncConnectionPool:
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("psycopg_pool.AsyncConnectionPool", *args, **kwargs)

    def connection(self, *args: Any, **kwargs: Any) -> _AsyncLoan:
        return _AsyncLoan(*args, **kwargs)

    async def getconn(self, *args: Any, **kwargs: Any) -> AsyncConnection:
        await wait()
        in_library("psycopg_pool.AsyncConnectionPool.getconn", *args, **kwargs)
        return AsyncConnection()

    async def putconn(self, conn: Any) -> None:
        await wait()
        in_library("psycopg_pool.AsyncConnectionPool.putconn")

    async def close(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("psycopg_pool.AsyncConnectionPool.close", *args, **kwargs)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await self.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("psycopg_pool.AsyncConnectionPool"), name)


@models("psycopg.connect")
def connect(*args: Any, **kwargs: Any) -> Connection:
    in_library("psycopg.connect", *args, **kwargs)
    return Connection()
