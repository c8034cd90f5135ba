"""The operations that are part of the syntax, and the helpers that translated code calls."""

from __future__ import annotations

import sys
from collections import abc
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from itertools import islice
from types import FunctionType, MethodType, UnionType
from typing import Any

from decalf.core.terms import Missing
from decalf.evaluate import guards, showing
from decalf.evaluate.arithmetic import rational
from decalf.evaluate.draws import Draw
from decalf.evaluate.enclosures import Enclosure
from decalf.evaluate.externals import External, LibraryError
from decalf.evaluate.frames import translation_of, transparent
from decalf.evaluate.items import Item
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Cost, Halt, OutOfFuel, Stuck
from decalf.evaluate.values import Builtin, Coroutine, Instance, plain, real_class
from decalf.primitives import counts_as_one, field_steps, shown_steps

# Whether equal values of these types are one object is up to CPython's caches and compiler.
_VALUE_TYPES = (
    int,
    float,
    complex,
    str,
    bytes,
    Fraction,
    tuple,
    frozenset,
    range,
    Builtin,
    MethodType,
)


def amount(value: Any) -> Cost:
    """What charging `value` costs."""
    if type(value) is not int:
        value = rational(value)
        if not isinstance(value, int | Fraction):
            raise Stuck("the amount of a charge is not a finite number")
        value = value.numerator if value.denominator == 1 else value
    return value if value > 0 else 0


def charge(value: Any) -> None:
    meter.spend(value if type(value) is int and value > 0 else amount(value))


@transparent
def flip(probability: Any) -> bool:
    exact = rational(probability)
    if isinstance(exact, float):
        return exact > 0
    if not isinstance(exact, int | Fraction):
        raise Stuck("a probability is not a rational number")
    return meter.flip(exact if type(exact) is Fraction else Fraction(exact))


@transparent
def uniform(count: Any) -> int:
    count = plain(count)
    if not isinstance(count, int) or count < 1:
        raise Stuck("a uniform draw needs a positive whole number of outcomes")
    return meter.uniform(count)


def callable_of(value: Any) -> Any:
    """What to call for a value. A real class is only a name for its model."""
    return meter.world.constructors[value] if isinstance(value, type) else value


def priced(value: Any) -> Any:
    """As `callable_of`, and charges the step that calling a builtin costs."""
    if type(value) is not FunctionType and type(value) is not MethodType:
        if isinstance(value, type):
            meter.cost += not issubclass(value, Instance)
        else:
            meter.cost += type(value) is Builtin
    return callable_of(value)


def spread(value: Any) -> Any:
    items = guards.drain_in_order(value)
    meter.copy_items(len(items))
    return items


def spread_keywords(value: Any) -> Any:
    if not isinstance(value, dict):
        raise Stuck("`**` on anything but a dict is not modelled")
    meter.copy_items(len(value))
    return value


def exception(value: Any) -> BaseException:
    if isinstance(value, type) and issubclass(value, BaseException):
        value = callable_of(value)()
    if isinstance(value, External):
        value.refuse()
    if not isinstance(value, BaseException):
        raise TypeError("exceptions must derive from BaseException")
    return value


def caught(error: BaseException) -> BaseException:
    """Lets the checked code see only the exceptions that are its own."""
    if isinstance(error, Halt | GeneratorExit | KeyboardInterrupt):
        raise error
    if isinstance(error, RecursionError | MemoryError):
        what = (
            "the recursion is too deep" if type(error) is RecursionError else "a value is too large"
        )
        raise OutOfFuel(what).with_traceback(error.__traceback__)
    check_fits_models(error)
    return error


def check_fits_models(error: BaseException) -> None:
    """The real library may well accept a use that its model does not."""
    if type(error) in (TypeError, AttributeError) and error.args:
        if isinstance(message := error.args[0], str):
            for spelling, name in meter.world.modelled.items():
                if spelling in message:
                    raise Stuck(f"the model of `{name}` does not cover this use") from error


def identical(left: Any, right: Any) -> bool:
    if left is right:
        return True
    for operand in (left, right):
        if isinstance(operand, External) and operand.text is None:
            operand.refuse()
    left, right = (plain(part) if isinstance(part, Item) else part for part in (left, right))
    is_cached = type(left) is bool or (type(left) is int and -5 <= left <= 256)
    is_same_class = real_class(type(left)) is real_class(type(right))
    if is_cached or not is_same_class or real_class(type(left)) not in _VALUE_TYPES:
        return left is right
    if isinstance(left, int | float | str | bytes) and left != right:
        return False
    if isinstance(left, tuple) and len(left) != len(right):
        return False
    # A model tests identity only to skip a test of equality.
    caller = translation_of(sys._getframe(1))
    if caller is not None and caller.function.in_prelude:
        return False
    raise Stuck("whether these two equal values are one object is up to CPython")


def is_instance(value: Any, classes: Any) -> bool:
    if isinstance(classes, tuple):
        return _is_any_instance(value, classes)
    if isinstance(value, LibraryError):
        return value.is_a(classes)
    for operand in (value, classes):
        if isinstance(operand, External):
            operand.refuse()
    if isinstance(classes, UnionType):
        return is_instance(value, classes.__args__)
    if not isinstance(classes, type) or getattr(classes, "__is_protocol__", False):
        raise Stuck("`isinstance` with this class is not modelled")
    if type(value) is Draw or type(value) is Enclosure:
        return issubclass(float, classes)
    if isinstance(value, Coroutine):
        raise Stuck("the class of this value is not modelled")
    return issubclass(real_class(type(value)), classes)


def _is_any_instance(value: object, options: tuple[object, ...]) -> bool:
    """One class that matches settles it, whatever is unknown of the others."""
    doubt = None
    for option in options:
        try:
            if is_instance(value, option):
                return True
        except Stuck as stuck:
            doubt = stuck
    if doubt is not None:
        raise doubt
    return False


def _bound(value: object) -> object:
    if value is Missing.UNBOUND:
        raise UnboundLocalError("a variable is read before it is assigned")
    return value


def _hashed(keys: Iterable[object]) -> None:
    for key in keys:
        if type(key) is not int:
            guards.weigh(key)


def _set(*items: object) -> set[object]:
    _hashed(items)
    return set(items)


def _dict(*parts: object) -> dict[object, object]:
    _hashed(parts[::2])
    return dict(zip(parts[::2], parts[1::2], strict=True))


def _unpack(value: Any, shape: tuple[int, ...]) -> Any:
    before = shape[0]
    if len(shape) == 1:
        if type(value) is tuple or type(value) is list:
            return value
        # One more than is wanted, so that the caller's assignment fails as CPython's would.
        return list(islice(guards.loop_over(value), before + 1))
    items = list(guards.drain_in_order(value))
    end = len(items) - shape[1]
    if end < before:
        raise ValueError("not enough values to unpack")
    meter.copy_items(end - before)
    return [*items[:before], items[before:end], *items[end:]]


_CONVERSIONS: dict[str, Callable[[object], str]] = {"r": repr, "s": str, "a": ascii}


def _format(value: Any, spec: str, conversion: str = "") -> str:
    if type(value) is not int and type(value) is not str:
        guards.check_printable(value)
        value = plain(value)
        meter.cost += shown_steps(value) if meter.steps else 0
    if spec:
        guards.check_widths([spec])
    text = format(_CONVERSIONS[conversion](value) if conversion else value, spec)
    return text if type(value) is str else showing.with_numerals(text)


class _Numeral(str):
    """A number or a container that an f-string has formatted, on its way to `_concat`."""

    steps: int


def format_field(value: Any, spec: str, conversion: str = "") -> str:
    """`format`, for a field that is joined to others."""
    text = _format(value, spec, conversion)
    if not counts_as_one(real_class(type(value))):
        return text
    numeral = _Numeral(text)
    numeral.steps = field_steps(spec)
    return numeral


def _concat(*parts: str) -> str:
    meter.copy_items(sum(map(len, parts)))
    if meter.steps:
        meter.cost += sum(part.steps - len(part) for part in parts if type(part) is _Numeral)
    return "".join(parts)


def _is_sequence(value: object) -> bool:
    return is_instance(value, abc.Sequence) and not isinstance(value, str | bytes | bytearray)


OPERATIONS: dict[str, Callable[..., Any]] = {
    "is": identical,
    "isinstance": is_instance,
    "bound": _bound,
    "set": _set,
    "dict": _dict,
    "append": list.append,
    "extend": lambda items, more: items.extend(spread(more)),
    "unpack": _unpack,
    "format": _format,
    "concat": _concat,
    "is_sequence": _is_sequence,
    "is_mapping": partial(is_instance, classes=abc.Mapping),
}
