"""One metered run of a real function."""

from __future__ import annotations

import contextvars
import copy
import inspect
from collections.abc import Callable, Coroutine, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from decalf.meter.errors import CannotMeasure, Stopped
from decalf.meter.exact import Exact, whole
from decalf.meter.instrumentation import hooks
from decalf.meter.items import CountedItems
from decalf.meter.meters import COMPARISONS, SERVICES, STEPS, Meter, metering
from decalf.meter.sessions import Session

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Measurement(Generic[T]):
    value: T
    cost: Exact


class Run(NamedTuple):
    """`value` is the result or the exception. A stopped run has the cost that it had reached."""

    status: Literal["returned", "raised", "stopped"]
    value: Any
    cost: Exact


def measure(
    function: Callable[..., Any], /, *args: Any, count: str = "marks", **kwargs: Any
) -> Measurement[Any]:
    """Calls the real function, and gives its `value` and its `cost`.

    A coroutine is run to its end, and so is a generator, whose value is the list of its items.
    An exception passes through. `count` is "marks", "comparisons", "steps" or a resource's name.
    """
    with open_session(function, count) as session:
        meter = Meter(count, session)
        value = call(function, args, kwargs, meter)
    return Measurement(value, whole(meter.cost))


def open_session(function: Callable[..., Any], count: str) -> Session:
    if not callable(function):
        raise TypeError(f"expected a function to call, not {type(function).__name__}")
    if not isinstance(count, str):
        raise TypeError(f"count must be a name such as 'marks', not {type(count).__name__}")
    session = Session(function, steps=count == STEPS, services=count in SERVICES)
    if count == STEPS:
        session.require_source()
    return session


def attempt(
    function: Callable[..., Any], args: Sequence[Any], kwargs: Mapping[str, Any], meter: Meter
) -> Run:
    """As `call`, but however the run ends is an answer."""
    try:
        run = Run("returned", call(function, args, kwargs, meter), 0)
    except CannotMeasure:
        raise
    except (Stopped, RecursionError, MemoryError):
        run = Run("stopped", None, 0)
    except (Exception, SystemExit) as error:
        run = Run("raised", error, 0)
    if meter.stopped or (meter.script is not None and meter.script.too_long):
        # The code may have caught `Stopped` and gone on.
        run = Run("stopped", None, 0)
    return run._replace(cost=whole(meter.cost))


def call(
    function: Callable[..., Any], args: Sequence[Any], kwargs: Mapping[str, Any], meter: Meter
) -> Any:
    if meter.session is not None:
        meter.session.watch_arguments((*args, *kwargs.values()))
    with metering(meter):
        if meter.count != COMPARISONS:
            return _finish(hooks.call(function)(*args, **kwargs))
        with CountedItems(function, args, kwargs) as items:
            return items.plain(_finish(hooks.call(function)(*items.args, **items.kwargs)))


def fresh(arguments: Sequence[Any], shared: Sequence[object] = ()) -> list[Any]:
    """A deep copy, with aliasing kept. What cannot be copied, such as a connection, is shared."""
    memo: dict[int, Any] = {id(each): each for each in shared}
    copies = []
    for argument in arguments:
        try:
            copies.append(copy.deepcopy(argument, memo))
        except (TypeError, copy.Error, NotImplementedError):
            copies.append(argument)
    return copies


def _finish(result: Any) -> Any:
    if inspect.isgenerator(result):
        return list(result)
    if inspect.isasyncgen(result):
        return _await(_drain(result))
    return _await(result) if inspect.iscoroutine(result) else result


async def _drain(stream: Any) -> list[Any]:
    return [item async for item in stream]


def _await(coroutine: Coroutine[Any, Any, T]) -> T:
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    def run() -> T:
        # With a factory, the thread's own event loop is left as it was.
        with asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
            return runner.run(coroutine)

    if asyncio._get_running_loop() is None:
        return run()
    # One thread cannot run two loops.
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(contextvars.copy_context().run, run).result()
