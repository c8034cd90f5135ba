"""Raw SQL through `django.db.connection`."""

from collections.abc import Iterator
from typing import Any

from decalf.decorators import models
from decalf.models.django import database
from decalf.primitives import services

_NAME = "django.db.connection.cursor.execute"


class Cursor:
    def __init__(self) -> None:
        self._sql: Any = None

    def execute(self, sql: Any, params: Any = None) -> None:
        self._sql = sql
        database.execute(1 if services.is_query(sql) else 0)

    def executemany(self, sql: Any, param_list: Any) -> None:
        """Django's own hook sees this as one statement."""
        self.execute(sql, list(param_list))

    def fetchall(self) -> list[Any]:
        return services.rows(services.row_count(_NAME, self._sql))

    def fetchone(self) -> Any:
        return services.rows(1)[0] if services.row_count(_NAME, self._sql) else None

    def __iter__(self) -> Iterator[Any]:
        return iter(self.fetchall())

    def close(self) -> None:
        pass

    def __enter__(self) -> "Cursor":
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        pass


@models("django.db.connection.cursor")
def cursor() -> Cursor:
    database.prepare()
    return Cursor()
