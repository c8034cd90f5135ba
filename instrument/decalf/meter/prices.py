"""Calls that have a declared cost, and inside which nothing charges that resource."""

from __future__ import annotations

import inspect
from collections.abc import AsyncGenerator, Callable, Generator, Mapping
from functools import wraps
from types import AsyncGeneratorType, CodeType, CoroutineType, FunctionType, GeneratorType
from typing import Any, TypeVar, cast

from decalf.effects import charge, current_meter
from decalf.meter.meters import STEPS, metering, uncharged
from decalf.meter.statements import arguments_by_name, evaluate

Function = TypeVar("Function", bound=Callable[..., Any])

_PLACEHOLDER = "<decalf call>"


def charging(amount: Any, /, resource: str = "marks") -> Callable[[Function], Function]:
    """`@costs` as a wrapper, for instrumented source."""

    def decorate(function: Function) -> Function:
        if isinstance(function, staticmethod | classmethod):
            return type(function)(decorate(function.__func__))
        if isinstance(function, property):
            return function.getter(decorate(function.fget))
        return cast(Function, wraps(function)(priced(function, {resource: amount})))

    return decorate


def priced(
    function: Callable[..., Any], amounts: Mapping[str, Any], *, counts_entry: bool = True
) -> Callable[..., Any]:
    """Charges `amounts` for each call of a function, whatever it then does.

    `counts_entry` says that the function is instrumented, and so charges the step of its own call.
    """

    def call(*args: Any, **kwargs: Any) -> Any:
        if current_meter.get() is None:
            return function(*args, **kwargs)
        for resource, amount in amounts.items():
            if callable(amount):
                with metering(None):
                    amount = evaluate(amount, arguments_by_name(function, args, kwargs))
            charge(amount, resource)
        if STEPS in amounts or not counts_entry:
            charge(1, STEPS)
        with uncharged(*amounts):
            result = function(*args, **kwargs)
        return _DEFERRED[type(result)](result, *amounts) if type(result) in _DEFERRED else result

    return call


def _uncharged_generator(
    inner: Generator[Any, Any, Any], *resources: str
) -> Generator[Any, Any, Any]:
    # The block must not span a `yield`, or the consumer would go uncharged too.
    resume: Callable[[Any], Any] = inner.send
    given = None
    while True:
        try:
            with uncharged(*resources):
                item = resume(given)
        except StopIteration as stop:
            return stop.value
        try:
            resume, given = inner.send, (yield item)
        except BaseException as error:
            resume, given = inner.throw, error


async def _uncharged_coroutine(inner: Any, *resources: str) -> Any:
    with uncharged(*resources):
        return await inner


async def _uncharged_stream(
    inner: AsyncGenerator[Any, Any], *resources: str
) -> AsyncGenerator[Any, Any]:
    try:
        while True:
            yield await _uncharged_coroutine(anext(inner), *resources)
    except StopAsyncIteration:
        return
    finally:
        await _uncharged_coroutine(inner.aclose(), *resources)


_DEFERRED: dict[type, Callable[..., Any]] = {
    GeneratorType: _uncharged_generator,
    CoroutineType: _uncharged_coroutine,
    AsyncGeneratorType: _uncharged_stream,
}


def forwarding_code(code: CodeType, target: Callable[..., Any]) -> CodeType:
    """Code that can stand in for `code` in its function, and hands each call to `target`.

    `@costs` gives back the function itself, so swapping its code is the one way to see every call.
    The signature, the closure and the kind of function stay the same.
    """
    names, variadic, keywords = inspect.getargs(code)
    positional, named = names[: code.co_argcount], names[code.co_argcount :]
    rest = [f"*{variadic}"] if variadic else []
    options = [f"**{keywords}"] if keywords else []
    parameters = [*positional, *(rest or ["*"] * bool(named)), *named, *options]
    if code.co_posonlyargcount:
        parameters.insert(code.co_posonlyargcount, "/")
    arguments = [*positional, *rest, *(f"{name}={name}" for name in named), *options]
    call = f"{_PLACEHOLDER!r}.__call__({', '.join(arguments)})"
    if code.co_flags & inspect.CO_ASYNC_GENERATOR:
        keyword, body = "async def", f"async for _item in {call}: yield _item"
    elif code.co_flags & inspect.CO_COROUTINE:
        keyword, body = "async def", f"return await {call}"
    elif code.co_flags & inspect.CO_GENERATOR:
        keyword, body = "def", f"return (yield from {call})"
    else:
        keyword, body = "def", f"return {call}"
    free = ", ".join(code.co_freevars)
    source = (
        f"def outer({free}):\n"
        f" {keyword} stand_in({', '.join(parameters)}):\n"
        f"  {'nonlocal ' + free if free else 'pass'}\n"
        f"  {body}\n"
    )
    stand_in = compile(source, "<decalf>", "exec")
    for _ in range(2):
        stand_in = next(each for each in stand_in.co_consts if isinstance(each, CodeType))
    return stand_in.replace(
        co_name=code.co_name,
        co_qualname=code.co_qualname,
        co_consts=tuple(target if each == _PLACEHOLDER else each for each in stand_in.co_consts),
    )


def with_code(function: FunctionType, code: CodeType) -> FunctionType:
    """A twin of a function, with the same globals, closure and defaults."""
    twin = FunctionType(
        code, function.__globals__, function.__name__, function.__defaults__, function.__closure__
    )
    twin.__kwdefaults__ = function.__kwdefaults__
    twin.__dict__.update(function.__dict__)
    return twin
