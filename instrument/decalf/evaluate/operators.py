"""Arithmetic, comparison and subscripts, for operands of any type.

A builtin container goes to its entry in the registry, which knows the cost. An instance of the
project's goes to CPython's own operator, which knows the rules for special methods.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from decalf.core.operations import ARITHMETIC, COMPARISONS
from decalf.evaluate import guards
from decalf.evaluate.arithmetic import Ratio, calculate, change_sign, unrounded
from decalf.evaluate.draws import Draw, shifted
from decalf.evaluate.enclosures import Enclosure
from decalf.evaluate.externals import External
from decalf.evaluate.frames import transparent
from decalf.evaluate.items import ITEM_CLASSES, Item
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.registry import Plan, kind_name
from decalf.evaluate.values import Instance, defines, plain
from decalf.primitives.extents import EXTENTS

_NUMBERS = frozenset(
    {bool, int, float, complex, Fraction, Ratio, Draw, Enclosure}
    | {ITEM_CLASSES[kind] for kind in (bool, int, float, Fraction)}
)
_SCALARS = _NUMBERS | {str, bytes, type(None), ITEM_CLASSES[str], ITEM_CLASSES[bytes]}


def _entry(method: str, *operands: Any) -> Plan | None:
    """The registry's way to apply a special method of the first operand."""
    kind = type(operands[0])
    plans = meter.world.operator_plans
    key = (
        (method, kind, type(operands[1])) if len(operands) == 2 else (method, *map(type, operands))
    )
    if key not in plans:
        prefix = None if defines(operands[0], method) else kind_name(kind)
        plans[key] = meter.world.overloads[f"{prefix}.{method}"].plan(operands) if prefix else None
    return plans[key]


def _arithmetic(name: str, *, in_place: bool) -> Callable[[Any, Any], Any]:
    method, reflected = f"__{name}__", f"__r{name}__"
    methods = (f"__i{name}__", method) if in_place else (method,)
    real = getattr(operator, methods[0])

    def apply(left: Any, right: Any) -> Any:
        if type(left) in _NUMBERS and type(right) in _NUMBERS:
            if type(left) is Draw or type(right) is Draw:
                if (draw := shifted(name, left, right)) is not None:
                    return draw
            return calculate(name, left, right)
        if not defines(left, methods[0]):
            for own in methods:
                if plan := _entry(own, left, right):
                    return plan(left, right)
                if own is not method and hasattr(type(left), own):
                    break
            if not defines(left, method) and (plan := _entry(reflected, right, left)):
                return plan(right, left)
        return _unlisted(name, real, left, right)

    return apply


def _unlisted(name: str, real: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """An operator with no entry: a special method of the project's, or most likely a TypeError."""
    is_own = False
    for operand in (left, right):
        if isinstance(operand, External):
            operand.refuse()
        is_own |= isinstance(operand, Instance | type)
    # CPython would repeat, format or drain with nothing to stop it.
    if name == "mul" and any(map(_is_repeatable_by, (left, right), (right, left))):
        raise Stuck("this repetition is not modelled")
    drains = isinstance(left, (*guards.VIEWS, dict, bytearray)) or isinstance(right, guards.VIEWS)
    if (drains and not is_own) or (name == "mod" and isinstance(left, str | bytes | bytearray)):
        raise Stuck("this operator is not modelled for these operands")
    if type(left) is Draw or type(right) is Draw:
        left, right = plain(left), plain(right)
    result = real(left, right)
    if not is_own:
        raise Stuck("this operator is not modelled for these operands")
    return result


def _is_repeatable_by(sequence: object, count: object) -> bool:
    is_builtin = isinstance(sequence, guards.SIZED) and not defines(sequence, "__mul__")
    return is_builtin and hasattr(type(count), "__index__") and not defines(sequence, "__rmul__")


def _comparison(name: str) -> Callable[[Any, Any], Any]:
    method, real = f"__{name}__", getattr(operator, name)

    @transparent
    def apply(left: Any, right: Any) -> Any:
        if type(left) not in _SCALARS or type(right) not in _SCALARS:
            return compare_objects(left, right)
        if meter.exact and type(left) is not Draw and type(right) is not Draw:
            return real(unrounded(left), unrounded(right))
        if isinstance(left, Item) or isinstance(right, Item):
            meter.cost += 1
            return real(_untagged(left), _untagged(right))
        return real(left, right)

    def compare_objects(left: Any, right: Any) -> Any:
        if meter.exact:
            left, right = _exact_parts(left), _exact_parts(right)
        is_tagged = isinstance(left, Item) or isinstance(right, Item)
        if not is_tagged and not isinstance(right, Instance):
            if plan := _entry(method, left, right):
                return plan(left, right)
        if isinstance(left, guards.NESTING) and isinstance(right, guards.NESTING):
            guards.weigh(left)
            if meter.steps:
                meter.cost += min(len(left), len(right)) + _inside(left, right)
        return real(left, right)

    return apply


def _inside(left: object, right: object) -> int:
    """For named tuples, which have no entry."""
    are_tuples = isinstance(left, tuple) and isinstance(right, tuple)
    return EXTENTS["compared"](left, right) if are_tuples else 0


def _untagged(value: Any) -> Any:
    return plain(value) if isinstance(value, Item) else value


def _exact_parts(value: Any) -> Any:
    """So that in a statement a list of floats equals the list of the same quotients."""
    if type(value) in (list, tuple):
        meter.burn(8 + len(value))
        return type(value)([_exact_parts(part) for part in value])
    return unrounded(value) if isinstance(value, float) else value


def _unary(name: str) -> Callable[[Any], Any]:
    real = getattr(operator, name)

    def apply(value: Any) -> Any:
        if type(value) is Draw and name == "neg" and not value.is_fixed:
            return shifted("mul", value, -1)
        if type(value) in _NUMBERS:
            return change_sign(real, value)
        if isinstance(value, dict):
            raise Stuck("this operator is not modelled for a mapping")
        return real(value)

    return apply


def _access(name: str, real: Callable[..., Any]) -> Callable[..., Any]:
    method = f"__{name}__"
    # A class of the project handles slices in its methods for items.
    own = method.replace("slice", "item")

    def apply(*operands: Any) -> Any:
        container = operands[0]
        if not defines(container, own) and (plan := _entry(method, *operands)):
            return plan(*operands)
        if not isinstance(container, Instance):
            _check_unlisted(name, *operands)
        return real(*operands)

    return apply


def _check_unlisted(name: str, container: Any, key: Any, *_: object) -> None:
    """What is left is a lookup or an error, or reads an iterator as far as it must."""
    if name.endswith("slice") and isinstance(container, guards.SIZED):
        raise Stuck("this slice is not modelled")
    if isinstance(container, type) and not issubclass(container, Instance):
        raise Stuck("a subscript on a builtin class is not modelled")
    guards.weigh(key)


def _contains(container: Any, item: Any) -> bool:
    if isinstance(container, Instance | External) or not hasattr(type(container), "__next__"):
        return item in container
    for candidate in container:
        meter.copy_items(1)
        meter.burn(8)
        if candidate is item or candidate == item:
            return True
    return False


_get_item = _access("getitem", operator.getitem)
_set_item = _access("setitem", operator.setitem)
_has_item = _access("contains", _contains)
_KEYS = frozenset({int, str})


def get_item(container: Any, key: Any) -> Any:
    if type(key) in _KEYS and type(container) in (dict, str, tuple):
        return container[key]
    return _get_item(container, key)


def set_item(container: Any, key: Any, value: Any) -> None:
    if type(key) in _KEYS and type(container) in (list, dict):
        container[key] = value
    else:
        _set_item(container, key, value)


def has_item(container: Any, item: Any) -> Any:
    if type(item) in _KEYS and type(container) in (set, dict):
        return item in container
    return _has_item(container, item)


OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: _arithmetic(name, in_place=False) for name in ARITHMETIC},
    **{f"i{name}": _arithmetic(name, in_place=True) for name in ARITHMETIC},
    **{name: _comparison(name) for name in COMPARISONS},
    **{name: _unary(name) for name in ("neg", "pos", "invert")},
    "contains": has_item,
    "getitem": get_item,
    "setitem": set_item,
    "delitem": _access("delitem", operator.delitem),
    "getslice": _access("getslice", lambda xs, *at: xs[slice(*at)]),
    "setslice": _access("setslice", lambda xs, *at: operator.setitem(xs, slice(*at[:3]), at[3])),
    "delslice": _access("delslice", lambda xs, *at: operator.delitem(xs, slice(*at))),
}
