"""The wrapped operand of `hooks.op(a) + b`: it charges the steps, and applies the real operator."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from decalf.core.operations import ARITHMETIC, COMPARISONS, IN_PLACE, UNARY
from decalf.effects import charge
from decalf.meter.meters import STEPS

# No operator on these costs more than its one step, unless a sequence is on the right of `*`.
_SCALARS = frozenset({int, float, bool, type(None)})
_KEYED = frozenset({list, tuple, str, dict})


class Operand:
    __slots__ = ("_unit", "_value")

    def __init__(self, unit: int, value: Any) -> None:
        self._unit = unit
        self._value = value

    def __contains__(self, item: Any) -> Any:
        charge(self._unit, STEPS)
        return _sized("__contains__", operator.contains, self._value, _bare(item))

    def __getitem__(self, key: Any) -> Any:
        charge(self._unit, STEPS)
        if type(key) is not slice and type(self._value) in _KEYED:
            return self._value[key]
        return _access("get", operator.getitem, self._value, key)

    def __setitem__(self, key: Any, item: Any) -> None:
        charge(self._unit, STEPS)
        _access("set", operator.setitem, self._value, key, item)

    def __delitem__(self, key: Any) -> None:
        charge(self._unit, STEPS)
        _access("del", operator.delitem, self._value, key)


class Update:
    """The owner in `owner[key] += x` or `owner.name += x`. What it reads comes out wrapped."""

    __slots__ = ("operand",)

    def __init__(self, unit: int, owner: Any) -> None:
        object.__setattr__(self, "operand", Operand(unit, owner))

    def __getitem__(self, key: Any) -> Operand:
        return Operand(_owner(self)._unit, _owner(self)[key])

    def __setitem__(self, key: Any, item: Any) -> None:
        _owner(self)[key] = item

    def __getattribute__(self, name: str) -> Operand:
        return Operand(_owner(self)._unit, getattr(_owner(self)._value, name))

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(_owner(self)._value, name, value)


def _owner(update: Update) -> Operand:
    operand: Operand = object.__getattribute__(update, "operand")
    return operand


def _bare(value: Any) -> Any:
    """In a chain of comparisons, the other side may be wrapped too."""
    return value._value if type(value) is Operand else value


def _sized(method: str, run: Callable[..., Any], *operands: Any) -> Any:
    from decalf.meter.library import method_name, with_sizes

    return with_sizes(method_name(operands[0], method), operands, {}, run)


def _access(verb: str, run: Callable[..., Any], container: Any, key: Any, *item: Any) -> Any:
    if type(key) is not slice:
        return _sized(f"__{verb}item__", run, container, key, *item)

    def by_parts(container: Any, start: Any, stop: Any, step: Any, *item: Any) -> Any:
        return run(container, key, *item)

    return _sized(f"__{verb}slice__", by_parts, container, key.start, key.stop, key.step, *item)


def _binary(name: str) -> Callable[[Operand, Any], Any]:
    run = getattr(operator, f"__{name}__")
    pure = name[1:] if name in IN_PLACE else name

    def method(self: Operand, other: Any) -> Any:
        charge(self._unit, STEPS)
        left, right = self._value, _bare(other)
        if type(left) not in _SCALARS:
            own = name if hasattr(type(left), f"__{name}__") else pure
            return _sized(f"__{own}__", run, left, right)
        if pure == "mul" and type(right) not in _SCALARS:
            return _sized("__rmul__", lambda right, left: run(left, right), right, left)
        return run(left, right)

    return method


def _unary(name: str) -> Callable[[Operand], Any]:
    run = getattr(operator, name)

    def method(self: Operand) -> Any:
        charge(self._unit, STEPS)
        return run(self._value)

    return method


for _name in ARITHMETIC | IN_PLACE | COMPARISONS | UNARY:
    setattr(Operand, f"__{_name}__", (_unary if _name in UNARY else _binary)(_name))
