"""Arguments for parameters that are functions."""

from __future__ import annotations

import inspect
import zlib
from collections.abc import Callable, Sequence
from typing import Any, Self

from decalf import charge
from decalf.meter import hooks
from decalf.meter.exact import Exact
from decalf.meter.meters import STEPS, Meter, metering


def gives_nothing(program: Callable[..., Any]) -> bool:
    """Whether a program is annotated `-> None`, and so bounds a cost and not a result."""
    annotations = getattr(inspect.unwrap(program), "__annotations__", {})
    return "return" in annotations and annotations["return"] in (None, "None")


class Generated:
    """A pure function that charges a fixed price, or does all that its `@given` program allows."""

    def __init__(
        self, count: str, price: int, results: Sequence[Any], program: Callable[..., Any] | None
    ) -> None:
        self.count = count
        self.price = price
        self.results = results
        self.program = program

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        if self.program is None:
            charge(self.price, self.count)
        else:
            result = hooks.call(self.program)(*args, **kwargs)
            if not gives_nothing(self.program):
                return result
        # Other objects may print their address, which would differ from run to run.
        key = repr([each for each in args if isinstance(each, int | float | str | bytes)])
        return self.results[zlib.crc32(key.encode()) % len(self.results)]

    def __repr__(self) -> str:
        if self.program is not None:
            return getattr(self.program, "__name__", "<its @given program>")
        if len(self.results) > 1:
            return f"<a function that charges {self.price} and gives one of {self.results!r}>"
        resource = "" if self.count == "marks" else f", {self.count!r}"
        return f"lambda *_: charge({self.price}{resource}) or {self.results[0]!r}"


class Watched:
    """Notes the dearest call of a function, which is what `cost(f)` then stands for."""

    def __init__(self, function: Callable[..., Any], count: str) -> None:
        self._function = function
        self._count = count
        self.dearest: Exact = 0

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        meter = Meter(self._count)
        try:
            with metering(meter):
                return hooks.call(self._function)(*args, **kwargs)
        finally:
            # Calling this wrapper is a step too.
            self.dearest = max(self.dearest, meter.cost + (self._count == STEPS))

    def __deepcopy__(self, memo: object) -> Self:
        return self
