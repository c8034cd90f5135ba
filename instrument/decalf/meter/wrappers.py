"""A wrapper that behaves as the item inside it, and charges for each comparison."""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable
from functools import cache
from typing import Any

from decalf.core.operations import ARITHMETIC, COMPARISONS
from decalf.effects import charge
from decalf.meter import meters

# C code insists on the real type for these, so their wrappers are subclasses. An `int` is not
# among them, since `0.5 < x` never consults a subclass of `int`.
_SUBCLASSED = (str, bytes, float, tuple)
_BY_FUNCTION: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, f"__{name}__") for name in ARITHMETIC},
    "divmod": divmod,
    "pow": pow,
}
_FORWARDED = """
    hash bool repr str format bytes int float complex index round trunc floor ceil neg pos abs
    invert len iter next reversed contains getitem setitem delitem call enter exit await fspath
""".split()


class Tally:
    """Shared by the wrappers of one run. One that outlives the run charges no later meter."""

    open = True


class Wrapper:
    __slots__ = ()


def wrap(item: Any, tally: Tally) -> Any:
    item_type: type = type(item)
    kind = _wrapper_class(item_type)
    base: Any = next((base for base in _SUBCLASSED if issubclass(kind, base)), None)
    wrapper: Any = object.__new__(kind) if base is None else base.__new__(kind, item)
    object.__setattr__(wrapper, "_decalf", (item, tally))
    return wrapper


def plain(value: Any) -> Any:
    """The item, if `value` is a wrapper."""
    return state(value)[0] if issubclass(type(value), Wrapper) else value


def state(wrapper: Any) -> tuple[Any, Tally]:
    found: tuple[Any, Tally] = object.__getattribute__(wrapper, "_decalf")
    return found


@cache
def _wrapper_class(kind: type) -> type:
    """Only the special methods of `kind` are forwarded, so a number does not look iterable."""
    members: dict[str, Any] = {f"__{name}__": _comparing(name) for name in COMPARISONS}
    for name in _FORWARDED:
        if hasattr(kind, f"__{name}__") and any(f"__{name}__" in vars(c) for c in kind.__mro__):
            members[f"__{name}__"] = _forwarding(f"__{name}__")
    for name, run in _BY_FUNCTION.items():
        members[f"__{name}__"], members[f"__r{name}__"] = _applying(run)
        if hasattr(kind, f"__i{name}__"):
            members[f"__i{name}__"] = _forwarding(f"__i{name}__")
    members |= {
        "__class__": property(lambda self: kind),
        "__getattr__": lambda self, name: getattr(plain(self), name),
        "__setattr__": lambda self, name, value: setattr(plain(self), name, value),
        "__delattr__": lambda self, name: delattr(plain(self), name),
        "__copy__": lambda self: wrap(copy.copy(plain(self)), state(self)[1]),
        "__deepcopy__": lambda self, memo: wrap(copy.deepcopy(plain(self), memo), state(self)[1]),
        "__reduce_ex__": lambda self, protocol: (operator.getitem, ((plain(self),), 0)),
    }
    bases = tuple(base for base in _SUBCLASSED if issubclass(kind, base))
    return type(kind.__name__, (Wrapper, *bases), members)


def _comparing(name: str) -> Callable[[Any, Any], Any]:
    run = getattr(operator, name)

    def method(self: Any, other: Any) -> Any:
        item, tally = state(self)
        if tally.open:
            charge(1, meters.COMPARISONS)
        return run(item, plain(other))

    return method


def _forwarding(name: str) -> Callable[..., Any]:
    return lambda self, /, *args, **kwargs: getattr(plain(self), name)(*args, **kwargs)


def _applying(run: Callable[..., Any]) -> tuple[Callable[..., Any], Callable[..., Any]]:
    return (
        lambda self, *others: run(plain(self), *map(plain, others)),
        lambda self, other: run(other, plain(self)),
    )
