"""Checks made before CPython is let loose on a value: that it will end, and end the same way in
every process."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator
from enum import Enum
from fractions import Fraction
from itertools import chain, islice
from string import Formatter
from typing import Any, Self

from decalf.evaluate.frames import transparent
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import OutOfFuel, Stuck
from decalf.evaluate.values import Instance, StandIn, real_class
from decalf.primitives import TYPE_NAMES, widths
from decalf.primitives.static import ITER_COVERS_LEN

VIEWS = tuple(kind for kind, name in TYPE_NAMES.items() if name.startswith("dict_"))
NESTING: tuple[type[Any], ...] = (list, tuple, set, frozenset, dict, deque, *VIEWS)
SIZED: tuple[type[Any], ...] = (*NESTING, str, bytes, bytearray, range)
FLAT = frozenset({bool, int, float, str, bytes, type(None)})
# Hashing a tuple recurses in C, with no check of its own.
_MOST_NESTING = 3000


def levels(value: object) -> Iterator[list[object]]:
    """What nested containers hold, outermost first, as often as a recursive walk would meet it.

    Sixty turns of `t = (t, t)` make a value that CPython would take centuries to hash or compare.
    """
    level = [value]
    for _ in range(_MOST_NESTING):
        yield level
        containers: list[Any] = [part for part in level if isinstance(part, NESTING)]
        if not containers:
            return
        containers += [part.values() for part in containers if isinstance(part, dict)]
        meter.burn(8 + sum(map(len, containers)))
        level = list(chain.from_iterable(containers))
    raise OutOfFuel("a value is nested too deeply")


def weigh(value: Any) -> None:
    """Burns fuel for hashing or comparing a value."""
    if not isinstance(value, NESTING):
        return
    if not isinstance(value, dict) and FLAT.issuperset(map(type, value)):
        meter.burn(len(value))
    else:
        deque(levels(value), maxlen=0)


def has_fixed_hash(value: object) -> bool:
    """False if the hash depends on the hash seed, or on an address."""
    for level in levels(value):
        for part in level:
            if isinstance(part, float | complex) and part != part:
                return False
            if isinstance(part, Instance) and not isinstance(part, tuple):
                hashed: object = real_class(type(part)).__hash__
                if isinstance(part, Enum) or hashed is object.__hash__ or meter.world.hashes_vary:
                    return False
            elif not isinstance(part, int | float | complex | Fraction | tuple | frozenset):
                return False
    return True


def check_order(value: object) -> None:
    if isinstance(value, set | frozenset) and len(value) > 1:
        if not {int}.issuperset(map(type, value)) and not has_fixed_hash(tuple(value)):
            raise Stuck("the order of this set differs from one process to the next")


def iterate(value: Any) -> Iterator[Any]:
    if type(value) is not list:
        check_order(value)
    iterator: Iterator[Any] = iter(value)
    return iterator


class Begun:
    """An iterator of the project's whose `__iter__` has been called already."""

    def __init__(self, iterator: Any) -> None:
        self.iterator = iterator

    def __iter__(self) -> Self:
        return self

    @transparent
    def __next__(self) -> object:
        return next(self.iterator)


def loop_over(value: Any) -> Iterator[Any]:
    """As `iterate`, for a consumer that will call `iter` again."""
    iterator = iterate(value)
    return Begun(iterator) if isinstance(iterator, Instance) else iterator


def length(container: Any) -> int:
    """As `len`, which overflows on a long range."""
    if type(container) is range:
        return max(0, -((container.start - container.stop) // container.step))
    return len(container)


def drain(value: Any) -> Any:
    """A builtin container as it is, and any other iterable as a list."""
    if type(value) in TYPE_NAMES and isinstance(value, SIZED):
        meter.allocate(length(value))
        return value
    if isinstance(value, Instance) and "__len__" in value.__own__ and not meter.steps:
        if ITER_COVERS_LEN not in value.__own__:
            _check_free_length(value)
    items = list(islice(value, meter.memory + 1))
    meter.allocate(len(items))
    meter.burn(len(items))
    return items


def _check_free_length(value: Any) -> None:
    """`list(x)` may ask for the length first, and how often depends on the version of CPython."""
    cost = meter.cost
    len(value)
    if meter.cost != cost:
        meter.cost = cost
        raise Stuck("how often CPython calls this `__len__` is not modelled")


def drain_in_order(value: Any) -> Any:
    check_order(value)
    return drain(value)


def check_printable(value: object) -> None:
    """An instance of the project's speaks for itself. Most other objects print an address."""
    size = 0
    for level in levels(value):
        for part in level:
            check_order(part)
            if isinstance(part, BaseException):
                check_printable(part.args)
            elif type(part) not in TYPE_NAMES and not isinstance(part, Instance | StandIn):
                raise Stuck("how this value prints is not modelled")
            size += len(part) if isinstance(part, str | bytes | bytearray) else 1
    meter.allocate(size)
    meter.burn(size)


def check_widths(specs: Iterable[str]) -> None:
    """Refuses a format that asks for a huge width or precision."""
    meter.allocate(sum(map(widths, specs)))


def check_template(template: str) -> None:
    """For `str.format`, whose fields could otherwise walk from any object to any other."""
    fields = [
        (name, spec or "") for _, name, spec, _ in Formatter().parse(template) if name is not None
    ]
    if any("." in name or "[" in name or "{" in spec for name, spec in fields):
        raise Stuck("a format field with an attribute, an index or a nested field is not modelled")
    check_widths(spec for _, spec in fields)


def check_percent_template(template: str) -> None:
    specs = re.findall(r"%(?:\([^%]*\))?([-#+ \d.*]*)", template)
    if any("*" in spec for spec in specs):
        raise Stuck("a `*` width in a format is not modelled")
    check_widths(specs)
