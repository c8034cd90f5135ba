"""Builtins that are an operator under another name, and the methods of `Counter` that add."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from decalf.lower.prelude import models
from decalf.lower.prelude.intrinsics import modular_power, opaque


@models("builtins.bool", "operator.truth")
def bool_(value: Any = False, /) -> bool:
    return True if value else False


@models("builtins.divmod")
def divmod_(a: Any, b: Any, /) -> Any:
    if isinstance(a, (int, float, Fraction)) and isinstance(b, (int, float, Fraction)):
        return a // b, a % b
    return opaque(a, b)


@models("builtins.pow")
def pow_(base: Any, exp: Any, mod: Any = None) -> Any:
    return base**exp if mod is None else modular_power(base, exp, mod)


@models("typing.cast")
def cast(typ: Any, val: Any) -> Any:
    return val


@models("Counter.update")
def update(self: Counter[Any], iterable: Any = None, /, **named: int) -> None:
    _tally(self, iterable, 1)
    if named:
        _tally(self, named, 1)


@models("Counter.subtract")
def subtract(self: Counter[Any], iterable: Any = None, /, **named: int) -> None:
    _tally(self, iterable, -1)
    if named:
        _tally(self, named, -1)


def _tally(counter: Counter[Any], source: Any, sign: int) -> None:
    if isinstance(source, Mapping):
        for key, count in source.items():
            counter[key] = counter.get(key, 0) + sign * count
    elif source is not None:
        for key in source:
            counter[key] = counter.get(key, 0) + sign


@models("Counter.total")
def total(self: Counter[Any]) -> Any:
    return sum(self.values())


@models("Counter.elements")
def elements(self: Counter[Any]) -> Iterator[Any]:
    for key, count in self.items():
        for _ in range(count):
            yield key
