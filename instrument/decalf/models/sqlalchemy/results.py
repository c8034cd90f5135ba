"""Results. All their rows, and whatever is loaded with them, have been paid for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from decalf.models._clients import leave_out
from decalf.models.sqlalchemy import database
from decalf.primitives.services import (
    in_library,
    instance_of,
    is_a_run,
    is_one_of,
    not_modelled,
    row_count,
)


class Result:
    """If it `wraps`, each item is a mapped instance that is given as a row of one column."""

    def __init__(self, items: list[Any], are_mapped: bool, wraps: bool) -> None:
        self._items = items
        self._are_mapped: bool = are_mapped
        self._wraps: bool = wraps

    def all(self) -> list[Any]:
        in_library("sqlalchemy.Result")
        items = self._items
        if is_a_run():
            self._items = []
        return [(one,) for one in items] if self._wraps else items[:]

    fetchall = all

    def __iter__(self) -> Iterator[Any]:
        return iter(self.all())

    def scalars(self, index: int = 0) -> Result:
        return Result(self._items, self._are_mapped, False)

    def unique(self) -> Result:
        if is_a_run():
            return self
        count = min(len(self._items), row_count("sqlalchemy.Result.unique"))
        return Result(self._items[:count], self._are_mapped, self._wraps)

    def tuples(self) -> Result:
        return self

    def mappings(self) -> Result:
        if self._are_mapped:
            leave_out("`mappings` of mapped instances", "queries")
        return self

    def first(self) -> Any:
        in_library("sqlalchemy.Result")
        if len(self._items) == 0:
            return None
        found = self._items[0]
        if is_a_run() and self._are_mapped:
            database.state_of(found).was_alone = True
        return (found,) if self._wraps else found

    one_or_none = first

    def one(self) -> Any:
        found = self.first()
        if len(self._items) == 0:
            if is_a_run():
                not_modelled("`NoResultFound`")
            raise instance_of("sqlalchemy.exc.NoResultFound")
        return found

    def scalar(self) -> Any:
        return self.scalars().first()

    scalar_one_or_none = scalar

    def scalar_one(self) -> Any:
        return self.scalars().one()

    def __getattr__(self, name: str) -> Any:
        if self._are_mapped and not is_one_of(name, "keys close"):
            leave_out("this method of a result", "queries")
        return getattr(instance_of("sqlalchemy.Result"), name)
