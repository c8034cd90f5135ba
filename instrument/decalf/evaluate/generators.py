"""The methods of a generator, and the handlers that a suspended one has yet to run."""

from __future__ import annotations

from collections.abc import Callable, Generator
from types import GeneratorType
from typing import Any, TypeAlias

from decalf.evaluate.externals import External
from decalf.evaluate.frames import translation_of
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.structural import exception
from decalf.evaluate.values import Closing

_Generator: TypeAlias = "GeneratorType[Any, Any, Any]"


def guarded_yield(value: object) -> Generator[object, object, object]:
    """A `yield` inside a `try` or a `with`."""
    token = object()
    meter.suspensions[token] = meter.cost
    try:
        sent = yield value
    except GeneratorExit:
        # The evaluator's own copy is being collected, perhaps long after the run.
        raise
    except BaseException:
        meter.suspensions.pop(token, None)
        raise
    meter.suspensions.pop(token, None)
    return sent


def async_iterator(value: Any) -> Any:
    """What `async for` reads. An async generator is run as a plain one."""
    if isinstance(value, External):
        return iter(value)
    frame = value.gi_frame if isinstance(value, GeneratorType) else None
    translation = frame and translation_of(frame)
    # One that has ended, or is under `@costs`, no longer shows what kind it is.
    if not isinstance(value, GeneratorType) or (
        translation and translation.function.kind != "async generator"
    ):
        raise Stuck("`async for` over anything but an async generator is not modelled")
    return value


def _check_not_delegating(generator: Any) -> None:
    """`yield from` is lowered as a loop, which would hand nothing on to the inner generator."""
    while isinstance(generator, GeneratorType) and (frame := generator.gi_frame) is not None:
        translation = translation_of(frame)
        if translation is not None and translation.spans[frame.f_lineno - 1] in translation.relays:
            if generator.gi_suspended:
                raise Stuck("sending or throwing through `yield from` is not modelled")
        generator = generator.gi_yieldfrom


def send(generator: _Generator, value: object) -> object:
    if value is not None:
        _check_not_delegating(generator)
    return generator.send(value)


def throw(generator: _Generator, error: object) -> object:
    _check_not_delegating(generator)
    return generator.throw(exception(error))


def close(generator: _Generator) -> None:
    if meter.suspensions:
        _check_not_delegating(generator)
    try:
        generator.throw(Closing())
    except Closing:
        return
    except StopIteration as end:
        if end.value is not None:
            raise Stuck("what `close` gives depends on the version of Python") from None
        return
    raise RuntimeError("generator ignored GeneratorExit")


MODELS: dict[str, Callable[..., object]] = {
    f"generator.{model.__name__}": model for model in (send, throw, close)
}
