"""Small functions and decorators that views and services use."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from decalf.decorators import models
from decalf.models.django import database
from decalf.models.django.errors import Http404
from decalf.models.django.managers import Manager
from decalf.models.django.querysets import QuerySet
from decalf.primitives import services, static


def _queryset(source: Any) -> Any:
    if not static.is_typed(source):
        services.not_modelled("a shortcut on a model of unknown type")
    if isinstance(source, QuerySet) or isinstance(source, Manager):
        return source
    return source._default_manager.all()


@models("django.shortcuts.get_object_or_404")
def get_object_or_404(source: Any, /, *conditions: Any, **named: Any) -> Any:
    queryset = _queryset(source)
    try:
        return queryset.get(*conditions, **named)
    except queryset.model.DoesNotExist:
        raise Http404 from None


@models("django.shortcuts.get_list_or_404")
def get_list_or_404(source: Any, /, *conditions: Any, **named: Any) -> list[Any]:
    rows = list(_queryset(source).filter(*conditions, **named))
    if not rows:
        raise Http404
    return rows


class Atomic:
    """Transaction control is free."""

    def __call__(self, function: Any) -> Any:
        return function

    def __enter__(self) -> None:
        database.prepare()

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        database.prepare()


@models("django.db.transaction.atomic")
def atomic(using: Any = None, savepoint: bool = True, durable: bool = False) -> Any:
    return using if static.is_function(using) else Atomic()


@models("django.dispatch.receiver", "django.dispatch.dispatcher.receiver")
def receiver(signal: Any, **options: Any) -> Callable[[Any], Any]:
    """The plugin finds the receivers of the signals of models."""
    return lambda function: function


@models("django.utils.functional.cached_property")
class cached_property:
    def __init__(self, func: Any) -> None:
        self._compute = func

    def __set_name__(self, owner: Any, name: str) -> None:
        self._kept_as = name

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if instance is None:
            return self
        value = instance.__dict__[self._kept_as] = self._compute(instance)
        return value


@models("django.utils.timezone.now")
def now() -> datetime:
    """A run has no time zones, here or in its rows."""
    return datetime.now() if services.is_a_run() else static.some_value()
