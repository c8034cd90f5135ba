"""Bounds and conditions, which take any of a function's parameters by name."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from decalf.meter.errors import CannotMeasure

signature = lru_cache(maxsize=256)(inspect.signature)


def arguments_by_name(
    function: Callable[..., Any], args: Sequence[Any], kwargs: Mapping[str, Any]
) -> dict[str, Any]:
    bound = signature(function).bind(*args, **kwargs)
    bound.apply_defaults()
    return dict(bound.arguments)


def evaluate(statement: Any, values: Mapping[str, Any]) -> Any:
    """A statement that is not a function is its own value."""
    if not callable(statement):
        return statement
    args, kwargs = [], {}
    for name, parameter in signature(statement).parameters.items():
        if name in values and parameter.kind is parameter.POSITIONAL_ONLY:
            args.append(values[name])
        elif name in values:
            kwargs[name] = values[name]
        elif parameter.default is parameter.empty:
            raise CannotMeasure(f"`{name}` is not a parameter of the function")
    return statement(*args, **kwargs)
