"""Builtins that the registry cannot declare, and those that must see more than their entry does."""

from __future__ import annotations

import builtins
import collections
import functools
import math
import numbers
import sys
from collections import abc
from collections.abc import Callable
from dataclasses import FrozenInstanceError
from fractions import Fraction
from json import JSONDecodeError
from types import FunctionType
from typing import Any

from decalf.evaluate import (
    attributes,
    enclosures,
    generators,
    guards,
    services,
    static,
    structural,
    tasks,
)
from decalf.evaluate.arithmetic import calculate, change_sign, ratio, rational, unrounded
from decalf.evaluate.callables import Cached, Factory
from decalf.evaluate.copying import copy
from decalf.evaluate.draws import Draw
from decalf.evaluate.enclosures import Enclosure
from decalf.evaluate.externals import External, LibraryError
from decalf.evaluate.frames import translation_of
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.structural import callable_of
from decalf.evaluate.values import ABSENT, Builtin, CancelledError, Closing, Instance, plain
from decalf.primitives import CONSTANTS, TYPE_NAMES, Fronts, Primitive, has_attribute, native
from decalf.primitives.matching import PREFIX as MATCHING
from decalf.quantities import lg

Model = Callable[..., Any]

_COPYING = frozenset("__deepcopy__ __reduce__ __reduce_ex__ __getstate__ __setstate__".split())

# The evaluator's own ways of stopping must stay out of the checked code's reach.
_RESERVED = (KeyboardInterrupt, MemoryError, RecursionError, BaseExceptionGroup)
EXCEPTIONS: dict[str, type] = {
    f"builtins.{name}": kind
    for name, kind in vars(builtins).items()
    if isinstance(kind, type) and issubclass(kind, BaseException) and name[0] != "_"
    if name != "PythonFinalizationError"
} | {
    "builtins.GeneratorExit": Closing,
    "asyncio.CancelledError": CancelledError,
    "asyncio.exceptions.CancelledError": CancelledError,
    "asyncio.TimeoutError": TimeoutError,
    **{f"decimal.{signal.__name__}": signal for signal in native.SIGNALS},
    "json.JSONDecodeError": JSONDecodeError,
    "json.decoder.JSONDecodeError": JSONDecodeError,
    "dataclasses.FrozenInstanceError": FrozenInstanceError,
}

# Externs that are real objects. A class is used as a value, and called only through its model.
VALUES: dict[str, object] = {
    **CONSTANTS,
    **EXCEPTIONS,
    **{
        f"{kind.__module__}.{name}": kind
        for kind, name in TYPE_NAMES.items()
        if name == kind.__name__
    },
    **{f"builtins.{kind.__name__}": kind for kind in (object, type, slice)},
    **{
        f"{module}.{name}": getattr(abc, name)
        for module in ("collections.abc", "typing")
        for name in (
            "Callable Collection Container Iterable Iterator Mapping MutableMapping MutableSequence"
            " MutableSet Sequence Sized"
        ).split()
    },
    "collections.abc.Set": abc.Set,
    **{f"numbers.{name}": getattr(numbers, name) for name in ("Number", "Real", "Integral")},
    "builtins.NotImplemented": NotImplemented,
    "builtins.Ellipsis": ...,
    "builtins.__debug__": True,
    "typing.TYPE_CHECKING": False,
}


def _entry(name: str) -> Model:
    return meter.world.overloads[name].call


def _iter(value: object, /, *sentinel: object) -> object:
    if sentinel:
        raise Stuck("`iter` with a sentinel is not modelled")
    if (
        meter.steps
        and (caller := translation_of(sys._getframe(1)))
        and not caller.function.in_prelude
    ):
        meter.fronts = meter.fronts or Fronts()
        meter.cost += meter.fronts.steps(value)
    return guards.iterate(value)


def _getattr(subject: object, name: str, default: object = ABSENT, /) -> object:
    if not isinstance(name, str):
        raise TypeError("attribute name must be string")
    try:
        return attributes.get_attribute(subject, plain(name))
    except AttributeError as error:
        structural.check_fits_models(error)
        if default is ABSENT:
            raise
        return default


def _hasattr(subject: object, name: str, /) -> bool:
    if isinstance(subject, External):
        subject.refuse()
    if type(subject) in TYPE_NAMES:
        if (found := has_attribute(type(subject), name)) is None:
            raise Stuck(f"only some versions of Python have the attribute `{name}`")
        return found
    return _getattr(subject, name, _hasattr) is not _hasattr


def _setattr(store: Model) -> Model:
    def model(subject: object, name: object, value: object, /) -> None:
        if not isinstance(name, str):
            raise TypeError("attribute name must be string")
        store(subject, value, plain(name))

    return model


def _callable(value: object, /) -> bool:
    return bool(value.refuse()) if isinstance(value, External) else callable(value)


def _type(*arguments: object) -> type:
    if len(arguments) != 1:
        raise Stuck("making a class with `type` is not modelled")
    return attributes.class_of(arguments[0])


def _issubclass(cls: Any, classes: Any, /) -> bool:
    for part in (cls, *(classes if isinstance(classes, tuple) else [classes])):
        is_known = isinstance(part, type) and part is not LibraryError
        if not is_known or getattr(part, "__is_protocol__", False):
            raise Stuck("`issubclass` with this class is not modelled")
    return issubclass(cls, classes)


def _deepcopy(value: object, /) -> object:
    if not isinstance(value, (*guards.NESTING, Instance)):
        return _entry("copy.deepcopy")(value)
    made: dict[int, object] = {}
    result = copy(value, made)
    parts = made.values()
    meter.burn(sum(8 + len(part) for part in parts if isinstance(part, guards.NESTING)))
    own = (part.__own__ for part in parts if isinstance(part, Instance))
    if meter.steps or any(map(callable, parts)) or not all(map(_COPYING.isdisjoint, own)):
        raise Stuck("`deepcopy` is not modelled here")
    return result


def _hash(value: object, /) -> int:
    if not guards.has_fixed_hash(value):
        # A `__hash__` may pass such a hash on. It then affects only the order of sets.
        caller = translation_of(sys._getframe(1))
        if caller is None or not caller.function.name.endswith(".__hash__"):
            hash(value)
            raise Stuck("this hash differs from one process to the next")
        meter.world.hashes_vary = True
    return hash(value)


def _cached(maxsize: int | None, typed: bool, function: object) -> object:
    return Cached(functools.lru_cache(maxsize, typed)(callable_of(function)))


def _lru_cache(maxsize: Any = 128, typed: bool = False) -> object:
    if callable(maxsize):
        return _cached(128, typed, maxsize)
    return Builtin(_cached, maxsize, typed)


def _wraps(wrapped: Any, *_: object, **__: object) -> object:
    def rename(wrapper: object) -> object:
        if isinstance(wrapper, FunctionType) and isinstance(wrapped, FunctionType):
            wrapper.__name__ = wrapped.__name__
        return wrapper

    return Builtin(rename)


def _partial(function: object, /, *arguments: object, **keywords: object) -> object:
    return functools.partial(callable_of(function), *arguments, **keywords)


def _defaultdict(factory: Any = None, /, *contents: object, **named: object) -> object:
    filled = _entry("builtins.dict")(*contents, **named)
    return collections.defaultdict(
        Factory(factory) if isinstance(factory, type) else factory, filled
    )


def _sorted(values: Any, /, **options: Any) -> object:
    # The order of a set of strings is unknown, but without a key it makes no difference.
    if isinstance(values, set | frozenset) and "key" not in options:
        if {str}.issuperset(map(type, values)):
            values = sorted(values)
    model: Any = meter.world.preludes["builtins.sorted"]
    return model(values, **options)


def _abs(value: Any, /) -> object:
    if isinstance(value, Instance):
        return abs(value)  # type: ignore[arg-type]
    return abs(value) if type(value) is int else change_sign(abs, value)


def _float(*arguments: Any) -> object:
    if len(arguments) != 1 or not isinstance(
        arguments[0], int | float | Fraction | Enclosure | Draw
    ):
        return _entry("builtins.float")(*arguments)
    (value,) = arguments
    if meter.exact or isinstance(value, Draw):
        return value
    return ratio(float(value), rational(value))


def _rounding(name: str, step: Callable[[Any], Any]) -> Model:
    def model(*arguments: Any, **keywords: object) -> object:
        if len(arguments) == 1 and not keywords:
            value = arguments[0]
            if isinstance(value, Enclosure):
                return value.settle(step)
            if isinstance(value, Draw) and not value.is_fixed and step in (math.floor, int):
                floor = value.floor()
                return floor + (step is int and floor < 0)
        return _entry(name)(*arguments, **keywords)

    return model


def _irrational(name: str, exactly: Model | None) -> Model:
    """A function that rounds. In a statement it is enclosed instead, or refused."""

    def model(*arguments: Any) -> object:
        if not meter.exact:
            return _entry(name)(*arguments)
        reals = [unrounded(argument) for argument in arguments]
        if exactly is None or not all(isinstance(x, int | Fraction | Enclosure) for x in reals):
            raise Stuck(f"`{name}` is not modelled without rounding")
        return exactly(*reals)

    return model


_EXACT: dict[str, Model] = {
    "math.log": enclosures.log,
    "math.log2": lambda x: enclosures.log(x, 2),
    "math.log10": lambda x: enclosures.log(x, 10),
    "math.log1p": lambda x: enclosures.log(calculate("add", x, 1)),
    "math.exp": enclosures.exp,
    "math.exp2": lambda x: calculate("pow", 2, x),
    "math.sqrt": enclosures.sqrt,
    "math.cbrt": lambda x: enclosures.power(x, Fraction(1, 3)),
    "math.pow": functools.partial(calculate, "pow"),
    "math.fabs": abs,
}


def _importing(is_guarded: bool, /) -> None:
    """A library is taken to be installed, unless the code itself doubts that."""
    if is_guarded:
        raise Stuck("whether this import succeeds depends on what is installed")


def _cost(function: object, /) -> object:
    hook = meter.world.cost_hook
    if hook is None:
        raise Stuck("`cost` has no value here")
    return hook(function)


def _since(minor: int) -> None:
    raise Stuck(f"only Python 3.{minor} and later accept this call")


def _view(name: str) -> Model:
    def model(mapping: object, /) -> object:
        if not isinstance(mapping, dict):
            raise Stuck(f"`dict.{name}` of this value is not modelled")
        return getattr(mapping, name)()

    return model


_MODELS: dict[str, Model] = {
    "builtins.len": len,
    "builtins.range": range,
    "builtins.iter": _iter,
    "builtins.next": next,
    "builtins.reversed": reversed,
    "builtins.isinstance": structural.is_instance,
    "builtins.type": _type,
    "builtins.callable": _callable,
    "builtins.getattr": _getattr,
    "builtins.hasattr": _hasattr,
    "builtins.setattr": _setattr(attributes.set_attribute),
    "builtins.object.__setattr__": _setattr(attributes.initialize_attribute),
    "builtins.vars": attributes.attributes_of,
    "intrinsic.since": _since,
    "builtins.object": lambda: object(),
    "builtins.hash": _hash,
    "builtins.sorted": _sorted,
    "builtins.abs": _abs,
    "builtins.float": _float,
    "builtins.int": _rounding("builtins.int", int),
    "builtins.round": _rounding("builtins.round", round),
    "math.floor": _rounding("math.floor", math.floor),
    "math.ceil": _rounding("math.ceil", math.ceil),
    "math.trunc": _rounding("math.trunc", int),
    "decalf.lg": _rounding("decalf.lg", lg),
    "decalf.O": lambda order, /: order,
    "decalf.cost": _cost,
    "decalf.importing": _importing,
    "functools.cache": functools.partial(_cached, None, False),
    "functools.lru_cache": _lru_cache,
    "functools.wraps": _wraps,
    "functools.partial": _partial,
    "collections.defaultdict": _defaultdict,
    "intrinsic.uniform": structural.uniform,
    "builtins.issubclass": _issubclass,
    "copy.deepcopy": _deepcopy,
    **tasks.MODELS,
    **services.MODELS,
    **static.MODELS,
    **generators.MODELS,
    **{
        f"{kind}.{view}": _view(view)
        for kind in ("dict", "defaultdict", "OrderedDict", "Counter")
        for view in ("keys", "values", "items")
    },
    **{name: kind for name, kind in EXCEPTIONS.items() if not issubclass(kind, _RESERVED)},
}


def model(name: str, entries: tuple[Primitive, ...]) -> Model | None:
    if name.startswith("math.") and any(entry.gives == "float" for entry in entries):
        return _irrational(name, _EXACT.get(name))
    if name.startswith(MATCHING):
        from decalf.evaluate import matching

        return matching.operation(name.removeprefix(MATCHING))
    return _MODELS.get(name)
