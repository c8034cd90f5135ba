"""Lazy builtins, such as `map` and `zip`. Their models are generators, and CPython's are not.

A real one calls `iter` on its inputs when it is made, and may be asked again after it has ended
or raised.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any, Self

from decalf.evaluate import guards
from decalf.evaluate.frames import transparent
from decalf.evaluate.outcomes import Stuck
from decalf.primitives import LAZY, Laziness

# Making an iterator over one of these has no effect, and notes nothing that may change.
_INDEXED = frozenset({list, tuple, str, bytes, range})
# CPython checks at once that the arguments from this position on are numbers of these kinds.
_NUMERIC: dict[str, tuple[int, tuple[type, ...]]] = {
    "builtins.enumerate": (1, (int,)),
    "itertools.repeat": (1, (int,)),
    "itertools.count": (0, (int, float, Fraction)),
}


def begin(iterable: Any) -> Any:
    """`iter`, for a loop that comes later."""
    return iterable if type(iterable) in _INDEXED else guards.loop_over(iterable)


class Lazy:
    """`restart` makes the model again, over the same iterators. It is None if that loses state."""

    def __init__(self, items: Iterator[Any], restart: Callable[[], Iterator[Any]] | None) -> None:
        self.items: Iterator[Any] | None = items
        self.restart = restart

    def __iter__(self) -> Self:
        return self

    @transparent
    def __next__(self) -> object:
        if self.items is None:
            if self.restart is None:
                raise Stuck("using this iterator after it has raised is not modelled")
            self.items = self.restart()
        try:
            return next(self.items)
        except StopIteration:
            if self.restart is not None:
                self.items = None
            raise
        except Exception as error:
            self.items = None
            # A callback's `StopIteration` passes through a real one, and so ends its consumer.
            if type(error) is RuntimeError and isinstance(error.__cause__, StopIteration):
                if error.__traceback__ and error.__traceback__.tb_next is None:
                    raise error.__cause__ from None
            raise


def as_in_cpython(name: str, model: Callable[..., Any]) -> Callable[..., Any]:
    if name in _NUMERIC:
        model = _checked(name, model)
    laziness = LAZY.get(name)
    return model if laziness is None else _eagerly(model, laziness)


def _checked(name: str, model: Callable[..., Any]) -> Callable[..., Any]:
    first, kinds = _NUMERIC[name]

    def make(*given: Any, **keywords: Any) -> object:
        named = (keywords.get(one, 0) for one in ("start", "step", "times"))
        if not all(isinstance(number, kinds) for number in (*given[first:], *named)):
            raise Stuck(f"`{name.partition('.')[2]}` is not modelled for these arguments")
        return model(*given, **keywords)

    return make


def _eagerly(model: Callable[..., Any], laziness: Laziness) -> Callable[..., Any]:
    def make(*given: Any, **keywords: Any) -> object:
        if not laziness.calls_back and _INDEXED.issuperset(map(type, given[laziness.inputs])):
            return model(*given, **keywords)
        arguments = list(given)
        prepare = guards.loop_over if laziness.is_stateless else begin
        arguments[laziness.inputs] = map(prepare, given[laziness.inputs])
        restart = partial(model, *arguments, **keywords)
        return Lazy(restart(), restart if laziness.is_stateless else None)

    return make
