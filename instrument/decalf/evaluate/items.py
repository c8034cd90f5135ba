"""Tags the items of collection arguments, so that comparing one is counted wherever it happens."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from typing import Any

from decalf.core.operations import COMPARISONS
from decalf.evaluate.meter import meter
from decalf.evaluate.values import Instance, StandIn

# For each immutable type, how to get an untagged value back.
_UNTAG: dict[type, Callable[[Any], object]] = {
    bool: bool,
    int: int.__int__,
    float: float.__float__,
    Fraction: Fraction,
    str: str.__str__,
    bytes: bytes,
    tuple: tuple,
}


class Item(StandIn):
    __slots__ = ()

    def __plain__(self) -> Any:
        untag = _UNTAG.get(self.__stands_for__)
        return untag(self) if untag else self


def _counting(name: str, base: type) -> Callable[[Any, Any], object]:
    method = getattr(base, name)

    def compare(self: Any, other: Any) -> object:
        result = method(self, other)
        # If the other side is an item too, Python asks it next, and it will count.
        if result is not NotImplemented or not isinstance(other, Item):
            meter.cost += 1
        return result

    return compare


def _item_class(kind: type) -> type:
    base = int if kind is bool else kind
    members: dict[str, object] = {
        f"__{name}__": _counting(f"__{name}__", base) for name in COMPARISONS
    }
    members.update(__stands_for__=kind, __hash__=base.__hash__)
    if kind in (bool, Fraction):
        members["__repr__"] = lambda self: repr(self.__plain__())
    return type(kind.__name__, (base, Item), members)


ITEM_CLASSES = {kind: _item_class(kind) for kind in _UNTAG}


def tag_argument(argument: Any, seen: dict[int, object]) -> object:
    """Tags in place where it can. `seen` keeps shared containers from being tagged twice."""
    if type(argument) in (tuple, frozenset):
        return type(argument)(_tag(item, seen) for item in argument)
    if isinstance(argument, list | set | deque | dict) and id(argument) not in seen:
        seen[id(argument)] = argument
        if isinstance(argument, dict):
            pairs = [(_tag(key, seen), _tag(value, seen)) for key, value in argument.items()]
            argument.clear()
            for key, value in pairs:
                argument[key] = value
        else:
            items = [_tag(item, seen) for item in argument]
            argument.clear()
            (argument.update if isinstance(argument, set) else argument.extend)(items)
    return argument


def _tag(item: Any, seen: dict[int, object]) -> object:
    kind = type(item)
    if kind in ITEM_CLASSES:
        return ITEM_CLASSES[kind](item)
    if isinstance(item, Instance) and not isinstance(item, Item | Enum):
        classes = meter.world.item_classes
        if kind not in classes:
            classes[kind] = _item_class(kind)
        if isinstance(item, tuple):
            return tuple.__new__(classes[kind], item)
        object.__setattr__(item, "__class__", classes[kind])
        return item
    return tag_argument(item, seen)
