"""Attributes. Only those of the project's classes, and a short list of others, can be reached, so
there is no path from a value to the interpreter."""

from __future__ import annotations

from collections import deque
from dataclasses import FrozenInstanceError
from enum import Enum
from fractions import Fraction
from json import JSONDecodeError
from types import FunctionType, GeneratorType, MethodType
from typing import Any

from decalf.evaluate.callables import Cached
from decalf.evaluate.chance import Generator
from decalf.evaluate.classes import ClassVariable, PossibleDescriptor, check_slot
from decalf.evaluate.externals import External
from decalf.evaluate.frames import translation_of
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.registry import kind_name
from decalf.evaluate.values import Builtin, Instance, Plain, defines, plain, real_class
from decalf.primitives import TYPE_NAMES, has_attribute

# Attributes of builtin values that give plain data, or do no more than their name says.
_OPEN: tuple[tuple[type, frozenset[str]], ...] = tuple(
    (kind, frozenset(names.split()))
    for kind, names in (
        (int, "numerator denominator real imag"),
        (Fraction, "numerator denominator"),
        (float, "real imag"),
        (complex, "real imag"),
        (range, "start stop step"),
        (slice, "start stop step"),
        (deque, "maxlen"),
        (BaseException, "args"),
        (StopIteration, "value"),
        (JSONDecodeError, "msg doc pos lineno colno"),
        (Enum, "name value"),
        (FunctionType, "__name__"),
        (MethodType, "__name__"),
    )
)


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _unmodelled(name: str) -> Stuck:
    return Stuck(f"the attribute `{name}` is not modelled")


def get_attribute(subject: Any, name: str) -> Any:
    kind = type(subject)
    method = meter.world.methods.get((kind, name))
    if method is not None:
        return Builtin(method, subject)
    if isinstance(subject, External) and (
        name in ("__enter__", "__exit__") or not _is_special(name)
    ):
        return subject.attribute(name)
    if isinstance(subject, type):
        return _of_class(subject, name)
    if name == "__traceback__" and isinstance(subject, BaseException):
        # A `with` hands this to `__exit__`. The real one would lead to the interpreter's frames.
        return object()
    if name == "__class__":
        return class_of(subject)
    if isinstance(subject, Instance):
        if name == "__dict__":
            return attributes_of(subject)
        if name in kind.__own__ or not (_is_special(name) or _is_inherited(kind, name)):
            return getattr(subject, name)
    elif isinstance(subject, Generator):
        return subject.method(name)
    elif isinstance(subject, Cached) and name == "cache_clear":
        return Builtin(subject.memo.cache_clear)
    for owner, names in _OPEN:
        if name in names and issubclass(real_class(kind), owner):
            return getattr(subject if isinstance(subject, Instance) else plain(subject), name)
    return _of_builtin(subject, name)


def attributes_of(subject: object, /) -> dict[str, Any]:
    """`vars`. An instance holds nothing there but what the checked code has stored."""
    if not isinstance(subject, Plain) or subject.__definition__.slots is not None:
        raise _unmodelled("__dict__")
    return vars(subject)


def _is_inherited(kind: type, name: str) -> bool:
    """Whether the name may belong to a base that is not the project's."""
    if issubclass(kind, tuple | Enum) and name.startswith("_"):
        return True
    return any(name in vars(base) for base in kind.__mro__ if not issubclass(base, Instance))


def _of_builtin(subject: Any, name: str) -> Any:
    kind = type(subject)
    if kind is GeneratorType and (frame := subject.gi_frame) is not None:
        translation = translation_of(frame)
        if translation is not None and translation.function.in_prelude:
            # It only stands for one of CPython's iterators, which is no generator.
            raise _unmodelled(name)
    prefix = "generator" if kind is GeneratorType else kind_name(kind)
    method = meter.world.model(f"{prefix}.{name}") if prefix else None
    if method is not None:
        meter.world.methods[kind, name] = method
        return Builtin(method, subject)
    is_known = real_class(kind) in TYPE_NAMES or isinstance(subject, Instance)
    if is_known and has_attribute(real_class(kind), name) is False and not name.startswith("_"):
        if defines(subject, "__getattr__"):
            return subject.__getattr__(name)
        raise AttributeError(f"'{real_class(kind).__name__}' object has no attribute '{name}'")
    raise _unmodelled(name)


def _of_class(cls: Any, name: str) -> Any:
    if name == "__name__":
        return cls.__name__
    if not issubclass(cls, Instance):
        method = meter.world.values[f"{cls.__module__}.{cls.__name__}.{name}"]
        if isinstance(method, External):
            raise _unmodelled(name)
        return method
    if name not in cls.__own__:
        is_slot = name in (cls.__definition__.slots or ())
        if _is_special(name) or is_slot or hasattr(cls, name) or issubclass(cls, tuple | Enum):
            raise _unmodelled(name)
    found = getattr(cls, name)
    if hasattr(type(found), "__set_name__") and not isinstance(found, Instance):
        raise _unmodelled(name)
    return found


def class_of(value: object) -> type:
    kind = real_class(type(value))
    if kind not in TYPE_NAMES and not isinstance(value, Instance | BaseException):
        raise Stuck("the class of this value is not modelled")
    return kind


def _check_writable(subject: Any, name: str) -> None:
    kind = type(subject)
    if not isinstance(subject, Instance):
        if real_class(kind) in TYPE_NAMES and not isinstance(subject, dict):
            raise AttributeError(f"cannot set attribute '{name}'")
        raise Stuck(f"changing the attribute `{name}` of this object is not modelled")
    if _is_special(name) or isinstance(subject, Enum):
        raise Stuck(f"changing the attribute `{name}` is not modelled")


def set_attribute(subject: Any, value: object, name: str) -> None:
    if isinstance(subject, type) and isinstance(own := vars(subject).get(name), ClassVariable):
        return own.write(value)
    _check_writable(subject, name)
    if type(subject).__is_frozen__:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")
    if not defines(subject, "__setattr__"):
        _check_room(subject, name)
    setattr(subject, name, value)


def _check_room(subject: Any, name: str) -> None:
    if type(subject).__definition__.slots is not None:
        members = (vars(base)[name] for base in type(subject).__mro__ if name in vars(base))
        if not isinstance(next(members, None), property | PossibleDescriptor):
            check_slot(subject, name)


def delete_attribute(subject: Any, name: str) -> None:
    _check_writable(subject, name)
    if type(subject).__is_frozen__:
        raise FrozenInstanceError(f"cannot delete field {name!r}")
    delattr(subject, name)


def initialize_attribute(subject: Any, value: object, name: str) -> None:
    _check_writable(subject, name)
    if type(subject) is not Plain:
        _check_room(subject, name)
    object.__setattr__(subject, name, value)


def _initialize_field(subject: Any, value: object, name: str) -> None:
    """A generated `__init__` goes round `__setattr__` only if the class is frozen."""
    is_hooked = defines(subject, "__setattr__") and not type(subject).__is_frozen__
    (set_attribute if is_hooked else initialize_attribute)(subject, value, name)


def super_attribute(cls: Any, subject: Any, name: str) -> Any:
    if not isinstance(cls, type) or not issubclass(cls, Instance):
        raise Stuck("this use of `super` is not modelled")
    proxy = super(cls, subject)
    order = (subject if isinstance(subject, type) else type(subject)).__mro__
    for base in order[order.index(cls) + 1 :]:
        if name in vars(base):
            if "__own__" in vars(base) and name in base.__own__:  # type: ignore[attr-defined]
                return getattr(proxy, name)
            if name == "__init__":
                return Builtin(getattr(proxy, name))
            if name == "__setattr__":
                return Builtin(lambda name, value: initialize_attribute(subject, value, name))
            break
    raise _unmodelled(name)


OPERATIONS = {
    "getattr": get_attribute,
    "setattr": set_attribute,
    "delattr": delete_attribute,
    "initattr": _initialize_field,
    "super": super_attribute,
}
