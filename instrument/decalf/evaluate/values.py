"""Run-time values that are not Python's own. Numbers, strings and containers are the real ones."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, NamedTuple

from decalf.core.program import Class
from decalf.evaluate.frames import transparent
from decalf.evaluate.meter import Session
from decalf.evaluate.outcomes import Stuck

# The default of a parameter whose real default is a global, which each run makes afresh.
ABSENT = object()


class Cell:
    __slots__ = ("content",)

    def __init__(self, content: object) -> None:
        self.content = content


class Builtin(partial[Any]):
    """The model of a builtin function, or of a builtin's method with its receiver."""


class Coroutine:
    """A call of an `async def` that has not been awaited."""

    def __init__(self, body: Callable[..., object], *arguments: object) -> None:
        self.body: Callable[..., object] | None = body
        self.arguments = arguments


class Host:
    """A callable argument that is written in Python, by the evaluator's caller."""

    def __init__(self, run: Callable[..., object], text: str) -> None:
        self.run = run
        self.text = text

    @transparent
    def __call__(self, *arguments: object, **keywords: object) -> object:
        return self.run(*arguments, **keywords)


class Yielded(NamedTuple):
    """All that a generator gave."""

    items: list[object]


class Instance:
    """The base of every class of the project."""

    __slots__ = ()
    # The names of the members that the project gives the class, inherited ones too.
    __own__: ClassVar[frozenset[str]] = frozenset()
    __is_frozen__: ClassVar[bool] = False
    __is_protocol__: ClassVar[bool] = False
    __definition__: ClassVar[Class]
    __world__: ClassVar[Any]


class Plain(Instance):
    """An instance with no attribute but the project's own, and those that start with `__`."""

    def __repr__(self) -> str:
        if Session.is_open():
            raise Stuck(f"how a `{type(self).__name__}` prints is not modelled")
        return f"<{type(self).__name__} {vars(self)}>"


class StandIn:
    """Behaves as a value of another type, and carries more. The checked code cannot tell."""

    __slots__ = ()
    __stands_for__: ClassVar[type]

    def __plain__(self) -> Any:
        raise NotImplementedError


def plain(value: Any) -> Any:
    return value.__plain__() if isinstance(value, StandIn) else value


def real_class(kind: type) -> type:
    return kind.__stands_for__ if issubclass(kind, StandIn) else kind
