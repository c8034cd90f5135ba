"""What a run does for `decalf.primitives.services`: it supposes what a service answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from types import FunctionType, MethodType
from typing import Any, NoReturn

from decalf.core.types import Builtin, Unknown
from decalf.evaluate.externals import External, suppose
from decalf.evaluate.frames import user_position
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.primitives import history, services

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


def _is_counting(resource: str, /) -> bool:
    return resource == meter.world.count and not meter.is_muted


def _notes_on(instance: object, /) -> object:
    return vars(instance).setdefault("#notes", {})


def not_modelled(what: str, /) -> NoReturn:
    raise Stuck(f"{what} is not modelled")


_RULES: dict[str, Callable[..., object]] = {
    **{rule.__name__: rule for rule in (in_library, exchange, row_count, rows, not_modelled)},
    "instance_of": External,
    "declare_data": lambda *_: None,
    "is_counting": _is_counting,
    "is_a_run": lambda: True,
    "notes_on": _notes_on,
    "is_one_of": services.is_one_of,
    "is_query": services.is_query,
    "queries_in": services.queries_in,
}


def _is_class_below(value: Any, name: str, /) -> bool:
    bases = value.__mro__ if isinstance(value, type) else ()
    models = (
        vars(base)["__definition__"].model for base in bases if "__definition__" in vars(base)
    )
    return any(model and model.name == name for model in models)


def _has_price(prefix: str, /) -> bool:
    return any(name.startswith(prefix) for name in meter.world.program.listed(meter.world.count))


def _is_about(resource: str, /) -> bool:
    # The steps of a model's own code are not the library's.
    _check(resource, ())
    return resource == meter.world.count


_OF_HISTORY: dict[str, Callable[..., object]] = {
    **dict.fromkeys(("record", "keep", "assume"), lambda *_, **__: None),
    "loaded": lambda cls, count: [object.__new__(cls) for _ in range(count)],
    "is_making_an_input": lambda: user_position() is None,
    "is_from_outside": lambda _: False,
    "is_class_below": _is_class_below,
    "are_all": lambda cls, *values: all(type(value) is cls for value in values),
    "has_only_keywords": lambda names, /, **keywords: keywords.keys() <= set(names.split()),
    "has_price": _has_price,
    "is_about": _is_about,
}
MODELS = {
    module.PREFIX + name: rule
    for module, rules in ((services, _RULES), (history, _OF_HISTORY))
    for name, rule in rules.items()
}
