"""Tells whether two runs gave the same result, though each made objects of its own."""

from __future__ import annotations

import dataclasses
from collections import OrderedDict, deque
from collections.abc import Hashable
from enum import Enum
from types import FunctionType, MemberDescriptorType, ModuleType
from typing import Any

from decalf.meter.draws import Draw
from decalf.meter.errors import CannotMeasure

_ATOMS = frozenset({int, bool, str, bytes, type(None)})


class _Equal:
    """An unhashable value that defines `==`."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __hash__(self) -> int:
        return hash(type(self.value))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _Equal):
            return False
        same: Any = self.value == other.value
        # An array compares item by item.
        return bool(same.all() if hasattr(same, "all") else same)


def freeze(value: Any, above: tuple[int, ...] = ()) -> Hashable:
    """A key that follows `==`. An object with no `==` of its own goes by its attributes."""
    kind: Any = type(value)
    if kind in _ATOMS or isinstance(value, type | Enum | ModuleType):
        return value  # type: ignore[no-any-return]
    if isinstance(value, float | Draw):
        number = float(value)
        return number if number == number else (float, "nan")
    if id(value) in above:
        return "cycle", above.index(id(value))
    above = (*above, id(value))
    for sequence in (list, tuple, deque, bytearray):
        if isinstance(value, sequence):
            return sequence, tuple(freeze(item, above) for item in value)
    if isinstance(value, set | frozenset):
        return set, frozenset(freeze(item, above) for item in value)
    if isinstance(value, dict):
        pairs = (freeze(pair, above) for pair in value.items())
        return dict, tuple(pairs) if isinstance(value, OrderedDict) else frozenset(pairs)
    if kind is FunctionType:
        return value.__qualname__, freeze([c.cell_contents for c in value.__closure__ or ()], above)
    if dataclasses.is_dataclass(value):
        compared = [field.name for field in dataclasses.fields(value) if field.compare]
        return kind, freeze([getattr(value, name, None) for name in compared], above)
    if isinstance(value, BaseException):
        return kind, freeze(value.args, above)
    if kind.__eq__ is not object.__eq__:
        return value if isinstance(value, Hashable) else _Equal(value)
    state = attributes(value)
    if not state and hasattr(kind, "__next__"):
        raise CannotMeasure(f"a {kind.__name__} cannot be compared as a result. Return a list")
    return (kind, freeze(state, above)) if state or hasattr(value, "__dict__") else value


def attributes(value: object) -> dict[str, Any]:
    """What an instance holds, in its `__dict__` and its slots."""
    found = dict(getattr(value, "__dict__", {}))
    for cls in type(value).__mro__:
        if "__slots__" in vars(cls):
            for name, slot in vars(cls).items():
                if isinstance(slot, MemberDescriptorType) and hasattr(value, name):
                    found[name] = getattr(value, name)
    return found
