"""Run-time values that are not Python's own. Numbers, strings and containers are the real ones."""

from __future__ import annotations

from collections.abc import Callable, Generator
from functools import partial
from typing import Any, ClassVar, NamedTuple, TypeAlias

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

    def _key(self) -> tuple[object, ...]:
        # A method of a `random.Random` has its name as an argument.
        return self.func, *(part if type(part) is str else id(part) for part in self.args)

    def __eq__(self, other: object) -> bool:
        """Two readings of one object's method are equal."""
        return isinstance(other, Builtin) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


# Gives what it waits for whenever it is suspended, and returns the coroutine's result.
Resumable: TypeAlias = Generator[Any, None, object]


class Coroutine:
    """A call of an `async def`. It has no `resumable` form if it is never suspended."""

    def __init__(
        self,
        body: Callable[..., object],
        resumable: Callable[..., Resumable] | None,
        *arguments: object,
    ) -> None:
        self.body: Callable[..., object] | None = body
        self.resumable = resumable
        self.arguments = arguments

    def start(self) -> Callable[..., object]:
        body, self.body = self.body, None
        if body is None:
            raise RuntimeError("cannot reuse already awaited coroutine")
        return body


class CancelledError(BaseException):
    """Stands for that of `asyncio`, which is slow to import."""

    __module__ = "asyncio"


# What the checked code knows as `GeneratorExit`. The real one ends the evaluator's own generators.
Closing: type[BaseException] = type("GeneratorExit", (BaseException,), {"__module__": "builtins"})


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


def defines(value: object, member: str) -> bool:
    """Whether it is an instance to which the project gives this member."""
    return isinstance(value, Instance) and member in type(value).__own__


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
