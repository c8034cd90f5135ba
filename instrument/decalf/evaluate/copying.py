"""Deep copies that keep sharing, and never call the checked code except to hash a key."""

from __future__ import annotations

from collections import defaultdict, deque
from enum import Enum
from fractions import Fraction
from functools import partial
from types import CellType, FunctionType, MethodType
from typing import Any

from decalf.evaluate.callables import Factory
from decalf.evaluate.chance import Generator
from decalf.evaluate.externals import External
from decalf.evaluate.guards import FLAT
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.registry import Overloads
from decalf.evaluate.values import Cell, Host, Instance

_SHARED = (
    int,
    float,
    complex,
    Fraction,
    str,
    bytes,
    range,
    type,
    Enum,
    Host,
    External,
    Factory,
    Overloads,
)
SEQUENCE_ITERATORS: tuple[type[Any], ...] = (type(iter([0])), type(iter((0,))))


def copy(value: Any, made: dict[int, Any]) -> Any:
    """`made` has the copy of each object met so far, by `id`."""
    kind = type(value)
    if kind in FLAT:
        return value
    if id(value) in made:
        return made[id(value)]
    if kind is list:
        made[id(value)] = result = value.copy()
        if not FLAT.issuperset(map(type, value)):
            result[:] = [copy(item, made) for item in value]
        return result
    if isinstance(value, _SHARED) or kind is object or value is ...:
        return value
    if isinstance(value, tuple | frozenset):
        base: Any = tuple if isinstance(value, tuple) else frozenset
        items = [copy(item, made) for item in base.__iter__(value)]
        return made.setdefault(id(value), base.__new__(kind, items))
    if isinstance(value, FunctionType | MethodType | partial):
        return made.setdefault(id(value), _copy_callable(value, made))
    return _copy_mutable(value, made)


def _copy_mutable(value: Any, made: dict[int, Any]) -> Any:
    kind: Any = type(value)
    result: Any
    if isinstance(value, Instance | BaseException):
        result = made[id(value)] = kind.__new__(kind)
        vars(result).update({name: copy(part, made) for name, part in vars(value).items()})
        if isinstance(value, BaseException):
            result.args = copy(value.args, made)
    elif isinstance(value, dict):
        result = made[id(value)] = kind()
        if isinstance(value, defaultdict):
            result.default_factory = copy(value.default_factory, made)
        for key, part in value.items():
            result[copy(key, made)] = copy(part, made)
    elif kind is set:
        result = made[id(value)] = set()
        result.update([copy(item, made) for item in value])
    elif kind is deque:
        result = made[id(value)] = deque(maxlen=value.maxlen)
        result.extend([copy(item, made) for item in value])
    elif kind is Cell:
        result = made[id(value)] = Cell(None)
        result.content = copy(value.content, made)
    elif kind is bytearray:
        result = made[id(value)] = value.copy()
    elif kind is Generator and value.real is None:
        result = made[id(value)] = Generator()
    elif isinstance(value, SEQUENCE_ITERATORS):
        _, (sequence,), *position = value.__reduce__()
        result = made[id(value)] = iter(copy(sequence, made))
        for at in position:
            result.__setstate__(at)
    else:
        raise Stuck(f"a `{kind.__name__}` cannot be copied")
    return result


def _copy_callable(value: Any, made: dict[int, Any]) -> object:
    if isinstance(value, MethodType):
        return MethodType(value.__func__, copy(value.__self__, made))
    if isinstance(value, partial):
        function = copy(value.func, made) if type(value) is partial else value.func
        return type(value)(function, *copy(value.args, made), **copy(value.keywords, made))
    is_translated = "_translation" in value.__globals__
    if not is_translated or not (value.__closure__ or value.__defaults__ or value.__kwdefaults__):
        return value
    cells = tuple(CellType(copy(cell.cell_contents, made)) for cell in value.__closure__ or ())
    defaults = copy(value.__defaults__, made)
    result = FunctionType(value.__code__, value.__globals__, value.__name__, defaults, cells)
    result.__kwdefaults__ = copy(value.__kwdefaults__, made)
    return result
