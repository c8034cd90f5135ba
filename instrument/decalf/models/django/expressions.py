"""`Q`, `F` and the other parts of a query. None makes a query of its own."""

from typing import Any

from decalf.decorators import models
from decalf.models.django import database
from decalf.models.django.columns import is_row
from decalf.models.django.witnesses import Condition
from decalf.primitives import services, static


@models(
    "django.db.models.Avg", "django.db.models.Case", "django.db.models.Count",
    "django.db.models.Exists", "django.db.models.ExpressionWrapper", "django.db.models.F",
    "django.db.models.Max", "django.db.models.Min", "django.db.models.OuterRef",
    "django.db.models.StdDev", "django.db.models.Subquery", "django.db.models.Sum",
    "django.db.models.Value", "django.db.models.Variance", "django.db.models.When",
    "django.db.models.Window", "django.db.models.functions.Cast",
    "django.db.models.functions.Coalesce", "django.db.models.functions.Concat",
    "django.db.models.functions.ExtractMonth", "django.db.models.functions.ExtractYear",
    "django.db.models.functions.Greatest", "django.db.models.functions.Least",
    "django.db.models.functions.Length", "django.db.models.functions.Lower",
    "django.db.models.functions.Now", "django.db.models.functions.RowNumber",
    "django.db.models.functions.TruncDate", "django.db.models.functions.TruncDay",
    "django.db.models.functions.TruncMonth", "django.db.models.functions.TruncWeek",
    "django.db.models.functions.TruncYear", "django.db.models.functions.Upper",
)  # fmt: skip
class Expression:
    def __init__(self, /, *parts: Any, **options: Any) -> None:
        database.prepare()
        for name, value in static.pairs(**options):
            operand(name, value)

    def _with(self, other: Any = None) -> "Expression":
        return self

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __mod__ = __neg__ = _with
    __truediv__ = __rtruediv__ = __invert__ = __and__ = __or__ = _with

    def asc(self, /, **options: Any) -> "Expression":
        return self

    desc = asc


class Subquery:
    """The base of `QuerySet`. As the value in a condition, one is not evaluated."""


def operand(name: str, value: Any) -> Any:
    """The value of a lookup. That of `in` is read to its end, and becomes a list."""
    if not static.is_constant(name) or not static.is_typed(value):
        return value
    if isinstance(value, Expression) or isinstance(value, Subquery):
        return static.some_value()
    if name.endswith("__in") or name.endswith("__range"):
        return [_plain(one) for one in value] if services.is_a_run() else list(value)
    return _plain(value) if services.is_a_run() else value


def _plain(value: Any) -> Any:
    if is_row(value):
        return value._key
    return value.value if static.is_typed(value) and isinstance(value, Member) else value


class Member:
    """The base of a member of `TextChoices` or `IntegerChoices`."""

    value: Any


@models("django.db.models.Q", "django.db.models.query_utils.Q")
class Q:
    """A run keeps conditions that are enough to make it true, and others to make it false."""

    def __init__(self, /, *parts: Any, **lookups: Any) -> None:
        self._true: Any = ()
        self._false: Any = ()
        self.require(parts)
        for name, value in static.pairs(**lookups):
            self.add_lookup(name, operand(name, value))

    def require(self, parts: Any) -> None:
        for part in parts if services.is_a_run() else ():
            if isinstance(part, Q):
                self._true, self._false = self._true + part._true, self._false or part._false
            elif not isinstance(part, Expression):
                services.not_modelled("a condition of this kind")

    def add_lookup(self, name: str, value: Any) -> None:
        if services.is_a_run():
            path = static.split(name, "__")
            self._true += (Condition(path, value, True),)
            self._false = self._false or (Condition(path, value, False),)

    def __and__(self, other: Any) -> "Q":
        return Q(self, other)

    def __or__(self, other: Any) -> "Q":
        if not (services.is_a_run() and isinstance(other, Q)):
            return Q()
        return ~(~self & ~other)

    def __invert__(self) -> "Q":
        made = Q()
        if services.is_a_run():
            made._true, made._false = self._false, self._true
        return made

    def __bool__(self) -> bool:
        return bool(self._true if services.is_a_run() else static.some_value())
