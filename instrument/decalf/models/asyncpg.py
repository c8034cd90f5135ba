"""`asyncpg`: one query for each call that `add_query_logger` would report.

So `executemany` is one. A prepared statement, which that hook misses, counts in the same way.
"""

from __future__ import annotations

from typing import Any, Self

from decalf.decorators import models
from decalf.models._clients import (
    leave_out,
    query,
    wait,
)
from decalf.primitives.services import (
    exchange,
    in_library,
    instance_of,
    is_one_of,
    row_count,
    rows,
)


async def _run(name: str, sql: Any, /, *args: Any, **kwargs: Any) -> int:
    await wait()
    return query(name, sql, *args, **kwargs)


class _Transaction:
    async def start(self) -> None:
        await wait()
        in_library("asyncpg.Connection.transaction")

    async def commit(self) -> None:
        await self.start()

    async def rollback(self) -> None:
        await self.start()

    async def __aenter__(self) -> None:
        await self.start()

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await self.start()


@models("asyncpg.prepared_stmt.PreparedStatement")
class PreparedStatement:
    async def executemany(self, *args: Any, **kwargs: Any) -> None:
        await _run("asyncpg.prepared_stmt.PreparedStatement.executemany", None, *args, **kwargs)

    async def fetch(self, *args: Any, **kwargs: Any) -> list[Any]:
        return rows(
            await _run("asyncpg.prepared_stmt.PreparedStatement.fetch", None, *args, **kwargs)
        )

    async def fetchmany(self, *args: Any, **kwargs: Any) -> list[Any]:
        await _run("asyncpg.prepared_stmt.PreparedStatement.fetchmany", None, *args, **kwargs)
        return rows(row_count("asyncpg.prepared_stmt.PreparedStatement.fetchmany"))

    async def fetchrow(self, *args: Any, **kwargs: Any) -> Any:
        return (
            rows(1)[0]
            if await _run("asyncpg.prepared_stmt.PreparedStatement.fetchrow", None, *args, **kwargs)
            else None
        )

    async def fetchval(self, *args: Any, **kwargs: Any) -> Any:
        await _run("asyncpg.prepared_stmt.PreparedStatement.fetchval", None, *args, **kwargs)
        return exchange("asyncpg.prepared_stmt.PreparedStatement.fetchval")

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "cursor explain"):
            leave_out("this use of `asyncpg.prepared_stmt.PreparedStatement`", "queries")
        return getattr(instance_of("asyncpg.prepared_stmt.PreparedStatement"), name)


@models("asyncpg.Connection", "asyncpg.connection.Connection", "asyncpg.pool.PoolConnectionProxy")
class Connection:
    async def execute(self, query: Any, *args: Any, **kwargs: Any) -> Any:
        await _run("asyncpg.Connection.execute", query, *args, **kwargs)
        return instance_of("asyncpg.Connection.execute()")

    async def executemany(self, query: Any, *args: Any, **kwargs: Any) -> None:
        await _run("asyncpg.Connection.executemany", query, *args, **kwargs)

    async def fetch(self, query: Any, *args: Any, **kwargs: Any) -> list[Any]:
        return rows(await _run("asyncpg.Connection.fetch", query, *args, **kwargs))

    async def fetchmany(self, query: Any, *args: Any, **kwargs: Any) -> list[Any]:
        await _run("asyncpg.Connection.fetchmany", query, *args, **kwargs)
        return rows(row_count("asyncpg.Connection.fetchmany"))

    async def fetchrow(self, query: Any, *args: Any, **kwargs: Any) -> Any:
        return (
            rows(1)[0]
            if await _run("asyncpg.Connection.fetchrow", query, *args, **kwargs)
            else None
        )

    async def fetchval(self, query: Any, *args: Any, **kwargs: Any) -> Any:
        await _run("asyncpg.Connection.fetchval", query, *args, **kwargs)
        return exchange("asyncpg.Connection.fetchval")

    async def prepare(self, query: Any, **kwargs: Any) -> PreparedStatement:
        await wait()
        in_library("asyncpg.Connection.prepare", query, **kwargs)
        return PreparedStatement()

    def transaction(self, **kwargs: Any) -> _Transaction:
        in_library("asyncpg.Connection.transaction", **kwargs)
        return _Transaction()

    async def close(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("asyncpg.Connection.close", *args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        if is_one_of(
            name, "cursor copy_from_table copy_from_query copy_to_table copy_records_to_table"
        ):
            leave_out("this use of `asyncpg.Connection`", "queries")
        return getattr(instance_of("asyncpg.Connection"), name)


class _Loan:
    async def __aenter__(self) -> Connection:
        await wait()
        in_library("asyncpg.Pool.acquire")
        return Connection()

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await wait()
        in_library("asyncpg.Pool.release")

    def __await__(self) -> Any:
        return self.__aenter__()


@models("asyncpg.Pool", "asyncpg.pool.Pool")
class Pool:
    async def execute(self, query: Any, *args: Any, **kwargs: Any) -> Any:
        await _run("asyncpg.Pool.execute", query, *args, **kwargs)
        return instance_of("asyncpg.Connection.execute()")

    async def executemany(self, query: Any, *args: Any, **kwargs: Any) -> None:
        await _run("asyncpg.Pool.executemany", query, *args, **kwargs)

    async def fetch(self, query: Any, *args: Any, **kwargs: Any) -> list[Any]:
        return rows(await _run("asyncpg.Pool.fetch", query, *args, **kwargs))

    async def fetchmany(self, query: Any, *args: Any, **kwargs: Any) -> list[Any]:
        await _run("asyncpg.Pool.fetchmany", query, *args, **kwargs)
        return rows(row_count("asyncpg.Pool.fetchmany"))

    async def fetchrow(self, query: Any, *args: Any, **kwargs: Any) -> Any:
        return rows(1)[0] if await _run("asyncpg.Pool.fetchrow", query, *args, **kwargs) else None

    async def fetchval(self, query: Any, *args: Any, **kwargs: Any) -> Any:
        await _run("asyncpg.Pool.fetchval", query, *args, **kwargs)
        return exchange("asyncpg.Pool.fetchval")

    def acquire(self, **kwargs: Any) -> _Loan:
        in_library("asyncpg.Pool.acquire", **kwargs)
        return _Loan()

    async def release(self, connection: Any, **kwargs: Any) -> None:
        await wait()
        in_library("asyncpg.Pool.release", **kwargs)

    async def close(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("asyncpg.Pool.close", *args, **kwargs)

    async def __aenter__(self) -> Self:
        await wait()
        in_library("asyncpg.create_pool")
        return self

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await self.close()

    def __await__(self) -> Any:
        return self.__aenter__()

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "copy_from_table copy_from_query copy_to_table copy_records_to_table"):
            leave_out("this use of `asyncpg.Pool`", "queries")
        return getattr(instance_of("asyncpg.Pool"), name)


@models("asyncpg.connect", "asyncpg.connection.connect")
async def connect(*args: Any, **kwargs: Any) -> Connection:
    await wait()
    in_library("asyncpg.connect", *args, **kwargs)
    return Connection()


@models("asyncpg.create_pool", "asyncpg.pool.create_pool")
def create_pool(*args: Any, **kwargs: Any) -> Pool:
    in_library("asyncpg.create_pool", *args, **kwargs)
    return Pool()
