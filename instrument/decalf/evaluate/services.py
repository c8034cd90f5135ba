"""What a run does for `decalf.primitives.services`: it supposes what a service answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from types import FunctionType, MethodType
from typing import Any, NoReturn

from decalf.core.types import Builtin, Unknown
from decalf.evaluate.externals import External, suppose
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.primitives import services

# The name under which rows are supposed.
ROWS = "rows"


def _check(name: str, handed: Iterable[object]) -> None:
    if meter.world.count in ("steps", "comparisons"):
        raise Stuck(f"the cost of `{name}` is not modelled")
    if any(isinstance(one, FunctionType | MethodType) for one in handed):
        raise Stuck(f"when `{name}` calls a function that it is handed is not modelled")


def in_library(name: str, /, *args: object, **kwargs: object) -> External:
    _check(name, (*args, *kwargs.values()))
    return External(f"{name}()")


def exchange(name: str, /, *args: object, **kwargs: object) -> object:
    _check(name, (*args, *kwargs.values()))
    return suppose(name, (*args, *kwargs.values()), Unknown(), is_service=True)


def row_count(name: str, sql: object = None, /) -> int:
    _check(name, ())
    count: Any = suppose(name, (sql,), Builtin("int"), is_service=True)
    if isinstance(sql, str) and (most := services.row_limit(sql)) is not None:
        count, sql = min(count, most), sql.lower().rpartition("limit")[0]
    is_open = sql is None or (isinstance(sql, str) and not services.may_limit_rows(sql))
    return int(count if is_open else min(count, 1))


def rows(count: int, /) -> object:
    return suppose(ROWS, (count,), Builtin("list"), is_service=True)


def not_modelled(what: str, /) -> NoReturn:
    raise Stuck(f"{what} is not modelled")


_RULES: dict[str, Callable[..., object]] = {
    **{rule.__name__: rule for rule in (in_library, exchange, row_count, rows, not_modelled)},
    "instance_of": External,
    "declare_data": lambda *_: None,
    "is_counting": lambda resource: resource == meter.world.count and not meter.is_muted,
    "is_a_run": lambda: True,
    "notes_on": lambda instance: vars(instance).setdefault("#notes", {}),
    "is_one_of": services.is_one_of,
    "is_query": services.is_query,
    "queries_in": services.queries_in,
}
MODELS = {services.PREFIX + name: rule for name, rule in _RULES.items()}
