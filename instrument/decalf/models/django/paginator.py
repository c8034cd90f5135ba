"""`Paginator`: one query for the count, and one for the rows of each page that is read."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from decalf.decorators import models
from decalf.models.django.querysets import QuerySet
from decalf.primitives import services, static


@models("django.core.paginator.InvalidPage")
class InvalidPage(Exception):
    pass


@models("django.core.paginator.PageNotAnInteger")
class PageNotAnInteger(InvalidPage):
    pass


@models("django.core.paginator.EmptyPage")
class EmptyPage(InvalidPage):
    pass


@models("django.core.paginator.Paginator")
class Paginator:
    def __init__(
        self, object_list: Any, per_page: Any, orphans: int = 0, allow_empty_first_page: bool = True
    ) -> None:
        if not static.is_typed(object_list):
            services.not_modelled("a `Paginator` over a value of unknown type")
        self.object_list = object_list
        # If the size is a setting, a run takes the least that it can be.
        is_unknown = services.is_a_run() and not static.is_typed(per_page)
        self.per_page: int = 1 if is_unknown else _integer(per_page)
        self.orphans: int = orphans
        self.allow_empty_first_page: bool = allow_empty_first_page

    @cached_property
    def count(self) -> int:
        rows = self.object_list
        return rows.count() if isinstance(rows, QuerySet) else len(rows)

    @cached_property
    def num_pages(self) -> int:
        count = self.count
        if not services.is_a_run():
            # No bound on queries needs the quotient, which would make the clauses nonlinear.
            services.in_library("django.core.paginator")
            return _integer(static.some_value())
        if not (count or self.allow_empty_first_page):
            return 0
        return (max(1, count - self.orphans) + self.per_page - 1) // self.per_page

    @property
    def page_range(self) -> range:
        return range(1, self.num_pages + 1)

    def validate_number(self, number: Any) -> int:
        if static.is_typed(number) and number is None:
            raise PageNotAnInteger
        try:
            at = _integer(number)
        except (TypeError, ValueError):
            raise PageNotAnInteger from None
        if at < 1 or at > self.num_pages:
            raise EmptyPage
        return at

    def get_page(self, number: Any) -> "Page":
        last = self.num_pages
        if not services.is_a_run():
            return self.page(_integer(static.some_value()))
        try:
            return self.page(number)
        except PageNotAnInteger:
            return self.page(1)
        except EmptyPage:
            return self.page(last)

    def page(self, number: Any) -> "Page":
        at = self.validate_number(number)
        start = (at - 1) * self.per_page if services.is_a_run() else _integer(static.some_value())
        left = self.count - start
        size = left if left <= self.per_page + self.orphans else self.per_page
        return Page(self.object_list[start : start + size], at, self)

    def __iter__(self) -> Iterator["Page"]:
        for number in self.page_range:
            yield self.page(number)

    def __len__(self) -> int:
        return self.num_pages


def _integer(number: Any) -> int:
    return int(number) if static.is_typed(number) else static.some_value()


@models("django.core.paginator.Page")
class Page:
    _iter_covers_len = True

    def __init__(self, object_list: Any, number: int, paginator: Paginator) -> None:
        self.object_list = object_list
        self.number = number
        self.paginator = paginator

    def __len__(self) -> int:
        return len(self.object_list)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._listed())

    def __getitem__(self, at: Any) -> Any:
        return self._listed()[at]

    def _listed(self) -> list[Any]:
        rows = self.object_list = list(self.object_list)
        return rows

    def has_next(self) -> bool:
        return self.number < self.paginator.num_pages

    def has_previous(self) -> bool:
        return self.number > 1

    def has_other_pages(self) -> bool:
        return self.has_previous() or self.has_next()

    def next_page_number(self) -> int:
        return self.paginator.validate_number(self.number + 1)

    def previous_page_number(self) -> int:
        return self.paginator.validate_number(self.number - 1)
