"""Reads annotations at run time."""

from __future__ import annotations

import enum
import inspect
import sys
import typing
from functools import cache
from typing import Any

# Hypothesis has no public way to ask whether a type has been given a strategy.
from hypothesis.strategies._internal.types import _global_type_lookup

from decalf_analyzer.testing.findings import Untestable


def evaluated(annotation: Any, namespace: dict[str, Any]) -> Any:
    """An annotation that is a string, as what it names."""
    text = getattr(annotation, "__forward_arg__", annotation)
    try:
        return evaluated(eval(text, namespace), namespace) if isinstance(text, str) else annotation
    except Exception as error:
        raise Untestable(f"the annotation {text!r} cannot be evaluated ({error})") from None


def is_registered(annotation: Any) -> bool:
    return annotation in _global_type_lookup


def is_plain_class(cls: Any) -> bool:
    """A plain class of the user's, for which they have registered no strategy."""
    if not isinstance(cls, type) or is_registered(cls) or issubclass(cls, enum.Enum):
        return False
    standard = cls.__module__.partition(".")[0] in sys.stdlib_module_names
    return not (standard or typing.is_typeddict(cls) or getattr(cls, "_is_protocol", False))


@cache
def constructor_fields(cls: type) -> dict[str, Any]:
    """The annotation of each parameter that building an instance needs or may take."""
    namespace = _namespace(cls)
    fields: dict[str, Any] = {}
    for name, parameter in inspect.signature(cls).parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.annotation is not parameter.empty:
            holder = type("Holder", (), {"__annotations__": {name: parameter.annotation}})
            try:
                fields |= typing.get_type_hints(holder, namespace)
            except Exception as error:
                raise Untestable(
                    f"`{name}` in {cls.__qualname__}() cannot be read ({error})"
                ) from None
        elif parameter.default is parameter.empty:
            raise Untestable(f"`{name}` in {cls.__qualname__}() has no annotation")
    return fields


def leads_to(annotation: Any, cls: type) -> bool:
    """Whether a value of this type may hold an instance of `cls`, at any depth."""
    pending, seen = [annotation], set()
    while pending:
        current = pending.pop()
        kind = typing.get_origin(current) or current
        pending += typing.get_args(current)
        if type(kind).__name__ == "TypeAliasType" and kind not in seen:
            seen.add(kind)
            pending.append(kind.__value__)
        elif is_plain_class(kind) and kind not in seen:
            if issubclass(cls, kind):
                return True
            seen.add(kind)
            pending += constructor_fields(kind).values()
    return False


def _namespace(cls: type) -> dict[str, Any]:
    parameters = {each.__name__: each for each in getattr(cls, "__type_params__", ())}
    module = getattr(sys.modules.get(cls.__module__), "__dict__", {})
    return {**module, cls.__name__: cls, **parameters}
