"""`sqlite3`: one query for each statement that `set_trace_callback` would report.

So `executemany` makes one for each set of parameters, and `executescript` one for each statement.
"""

from __future__ import annotations

from typing import Any, Literal, Self

from decalf.decorators import models
from decalf.effects import charge
from decalf.models._clients import (
    Hook,
    Rows,
    leave_out,
    query,
    query_for_each,
)
from decalf.primitives.services import (
    in_library,
    instance_of,
    queries_in,
)


def _script(name: str, script: Any) -> None:
    """A statement that fails ends the script, so each is charged as it is reached."""
    in_library(name, script)
    for _ in range(queries_in(script)):
        charge(1, "queries")
        in_library(name)


@models("sqlite3.Connection", "sqlite3.dbapi2.Connection")
class Connection:
    row_factory = Hook("sqlite3.Connection.row_factory")
    text_factory = Hook("sqlite3.Connection.text_factory")

    def __init__(self, database: Literal[":memory:"], *args: Any, **kwargs: Any) -> None:
        in_library("sqlite3.connect", database, *args, **kwargs)

    def cursor(self, *args: Any, **kwargs: Any) -> Cursor:
        # A `factory` is a subclass that may charge, so handing it over leaves no proof.
        in_library("sqlite3.Connection.cursor", *args, **kwargs)
        return Cursor(self)

    def execute(self, sql: Any, /, *parameters: Any) -> Cursor:
        cursor = Cursor(self)
        cursor._left = query("sqlite3.Connection.execute", sql, *parameters)
        return cursor

    def executemany(self, sql: Any, parameters: Any, /) -> Cursor:
        cursor = Cursor(self)
        cursor._left = query_for_each("sqlite3.Connection.executemany", sql, parameters)
        return cursor

    def executescript(self, script: Any, /) -> Cursor:
        _script("sqlite3.Connection.executescript", script)
        return Cursor(self)

    def commit(self, *args: Any, **kwargs: Any) -> None:
        in_library("sqlite3.Connection.commit", *args, **kwargs)

    def rollback(self, *args: Any, **kwargs: Any) -> None:
        in_library("sqlite3.Connection.rollback", *args, **kwargs)

    def close(self, *args: Any, **kwargs: Any) -> None:
        in_library("sqlite3.Connection.close", *args, **kwargs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        in_library("sqlite3.Connection.commit")

    def __getattr__(self, name: str) -> Any:
        if name == "iterdump":
            leave_out("`sqlite3.Connection.iterdump`", "queries")
        return getattr(instance_of("sqlite3.Connection"), name)


@models("sqlite3.Cursor", "sqlite3.dbapi2.Cursor")
class Cursor(Rows):
    row_factory = Hook("sqlite3.Cursor.row_factory")

    def __init__(self, connection: Connection, /) -> None:
        super().__init__()
        self.connection: Connection = connection

    def execute(self, sql: Any, /, *parameters: Any) -> Self:
        self._left = query("sqlite3.Cursor.execute", sql, *parameters)
        return self

    def executemany(self, sql: Any, parameters: Any, /) -> Self:
        self._left = query_for_each("sqlite3.Cursor.executemany", sql, parameters)
        return self

    def executescript(self, script: Any, /) -> Self:
        _script("sqlite3.Cursor.executescript", script)
        return self

    def fetchone(self) -> Any:
        return self._take_one()

    def fetchmany(self, size: Any = None) -> list[Any]:
        return self._take_some(size)

    def fetchall(self) -> list[Any]:
        return self._take(None)

    def close(self, *args: Any, **kwargs: Any) -> None:
        in_library("sqlite3.Cursor.close", *args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("sqlite3.Cursor"), name)


@models("sqlite3.connect", "sqlite3.dbapi2.connect")
def connect(*args: Any, **kwargs: Any) -> Connection:
    in_library("sqlite3.connect", *args, **kwargs)
    return Connection(":memory:")
