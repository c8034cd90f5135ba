"""What the models of HTTP clients and database drivers share.

None of their classes derives from the real one. `__getattr__` answers for what a model leaves out
with a library's value, so a proof lists that as an assumption, and no client is handed over.
"""

from __future__ import annotations

import asyncio
from collections.abc import Iterator
from typing import Any

from decalf.effects import charge
from decalf.primitives.services import (
    exchange,
    in_library,
    instance_of,
    is_a_run,
    is_counting,
    is_query,
    not_modelled,
    row_count,
    rows,
)


class Hook:
    """An attribute that may be given code, which the library then calls when it likes."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: Any) -> Any:
        return instance_of(self._name)

    def __set__(self, instance: Any, value: Any) -> None:
        in_library(self._name, value)


def allow_for_overrides(name: str, client: Any, model: Any, resource: str) -> None:
    """The library may call any method of a subclass. For its own resource, a model calls them."""
    if not is_counting(resource) and type(client) is not model:
        in_library(name, client)


def leave_out(name: str, resource: str) -> None:
    """For a use that has a cost in this resource, which the model cannot tell."""
    if is_counting(resource):
        not_modelled(name)


async def wait() -> None:
    """Other tasks run while the answer is on its way."""
    await asyncio.sleep(0)


def request(name: str, /, *args: Any, **kwargs: Any) -> Any:
    charge(1, "requests")
    return exchange(name, *args, **kwargs)


async def request_in_turn(name: str, /, *args: Any, **kwargs: Any) -> Any:
    charge(1, "requests")
    await wait()
    return exchange(name, *args, **kwargs)


def query(name: str, sql: Any, /, *args: Any, **kwargs: Any) -> int:
    """Runs one statement, and gives the number of its rows."""
    if is_query(sql):
        charge(1, "queries")
    in_library(name, sql, *args, **kwargs)
    return row_count(name, sql)


def query_for_each(name: str, sql: Any, parameters: Any, /, **kwargs: Any) -> int:
    in_library(name, sql, **kwargs)
    for one in parameters:
        charge(1, "queries")
        in_library(name, one)
    return row_count(name)


class Rows:
    """The rows of a cursor's last statement. Fetching them is no further statement."""

    def __init__(self) -> None:
        self._left: int = 0

    def _take(self, most: int | None) -> list[Any]:
        in_library("a cursor")
        count = max(0, self._left if most is None else min(most, self._left))
        self._left -= count
        return rows(count)

    def _take_some(self, size: Any) -> list[Any]:
        # The default is the cursor's `arraysize`, and a negative size may mean all.
        if isinstance(size, int) and size > 0:
            return self._take(size)
        return self._take(min(1, self._left) if is_a_run() else row_count("a cursor"))

    def _take_one(self) -> Any:
        in_library("a cursor")
        if self._left <= 0:
            return None
        self._left -= 1
        return rows(1)[0]

    def _reposition(self) -> None:
        self._left = row_count("a cursor")

    def __iter__(self) -> Iterator[Any]:
        in_library("a cursor")
        while self._left > 0:
            self._left -= 1
            yield rows(1)[0]
            in_library("a cursor")

    def __next__(self) -> Any:
        if self._left <= 0:
            in_library("a cursor")
            raise StopIteration
        return self._take_one()
