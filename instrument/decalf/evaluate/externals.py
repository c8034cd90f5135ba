"""Library objects, and calls that have a declared cost but may be impossible to run."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from decalf.core.terms import Function
from decalf.core.types import Builtin, Sum, Type, Unknown, Variable
from decalf.evaluate.frames import user_position
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck, Supposition, Unrunnable
from decalf.evaluate.values import CancelledError, Closing, Coroutine, Instance, Resumable


class External:
    """Something of a library's, by dotted name. Nothing is known of it.

    With a `text`, which is how a witness spells it, it stands in for an argument or a supposed
    result, and what each use of it gives is supposed in turn. Otherwise any use is stuck.
    """

    def __init__(self, name: str, text: str | None = None) -> None:
        self.name = name
        self.text = text

    def __repr__(self) -> str:
        return f"External({self.name!r})"

    def use(self, method: str, *arguments: object) -> Any:
        if self.text is None:
            raise Stuck(f"`{self.name}` is not modelled")
        return suppose(f"{self.name}.{method}", arguments, Unknown())

    def attribute(self, name: str) -> object:
        dotted = f"{self.name}.{name}"
        if self.text is None or meter.world.program.listed_costs(dotted):
            return meter.world.values[dotted]
        return self.use(name)

    def __call__(self, *arguments: object, **keywords: object) -> object:
        return self.use("__call__", *arguments, *keywords.values())

    def __getitem__(self, key: object) -> object:
        return self.use("__getitem__", key)

    def __iter__(self) -> Iterator[object]:
        return iter(list(self._use_as("__iter__", list)))

    def __len__(self) -> int:
        return int(self._use_as("__len__", int))

    def __bool__(self) -> bool:
        return bool(self._use_as("__bool__", bool))

    def _use_as(self, method: str, kind: type) -> Any:
        result = self.use(method)
        if not isinstance(result, kind):
            raise Stuck(f"`{self.name}.{method}` was not supposed to give a {kind.__name__}")
        return result

    def refuse(self, *_: object) -> Any:
        raise Stuck(f"this use of `{self.name}` is not modelled")


for _method in (
    "next reversed contains setitem delitem hash index int float str format"
    " eq ne lt le gt ge neg pos invert abs"
).split():
    setattr(External, f"__{_method}__", External.refuse)


class LibraryError(Exception):
    """A supposed exception of a library's class. Of its bases, only `Exception` is known."""

    def __init__(self, name: str) -> None:
        self.name = name

    def is_a(self, cls: object) -> bool:
        if isinstance(cls, External) and cls.name == self.name:
            return True
        if isinstance(cls, type) and issubclass(Exception, cls):
            return True
        if isinstance(cls, type) and issubclass(cls, Instance):
            return False
        raise Stuck(f"the bases of `{self.name}` are not known")


def suppose(
    name: str, arguments: tuple[object, ...], returns: Type, *, is_service: bool = False
) -> object:
    """Asks the machine's hook what a call gives, and records the answer."""
    hook = meter.world.suppose
    if hook is None:
        raise Stuck(f"`{name}` cannot be run")
    position = user_position()
    call = Unrunnable(name, arguments, returns, position[1] if position else None, is_service)
    try:
        with meter.muted():
            value = hook(call)
    except (Exception, CancelledError) as error:
        meter.suppositions.append(Supposition(call, error, raised=True))
        raise
    meter.suppositions.append(Supposition(call, value, raised=False))
    return value


def _muted_if(is_priced: bool) -> AbstractContextManager[None]:
    """A price replaces the cost of a call in its own resource, and in no other."""
    return meter.muted() if is_priced else nullcontext()


def call_listed(name: str, model: Callable[..., object], /, *args: object, **kwargs: object) -> Any:
    """A library call that the configuration gives a cost."""
    world = meter.world
    prices = world.program.listed_costs(name)
    amount = max(0, prices.get(world.count, 0))
    meter.spend(amount.numerator if amount.denominator == 1 else amount)
    try:
        with _muted_if(world.count in prices):
            return model(*args, **kwargs)
    except Stuck:
        return suppose(name, (*args, *kwargs.values()), Unknown())


def call_declared(
    function: Function,
    body: Callable[..., Any],
    resumable: Callable[..., Resumable] | None,
    *inputs: object,
) -> object:
    """A call of a function with `@costs`. `inputs` are its captures, then its parameters."""
    if function.kind == "plain":
        return _run_declared(function, body, None, inputs)
    if function.kind == "coroutine":
        return Coroutine(_run_declared, _await_declared, function, body, resumable, inputs)
    _pay(function, inputs)
    return _generate_declared(function, body(*inputs), inputs)


def _pay(function: Function, inputs: tuple[object, ...]) -> None:
    price = function.costs.get(meter.world.count)
    if price is not None:
        names = (parameter.name for parameter in function.parameters)
        values = dict(zip(names, inputs[len(function.captures) :], strict=True))
        meter.spend(meter.world.price(price, values))


def _suppose_result(function: Function, inputs: tuple[object, ...]) -> Any:
    return suppose(function.name, inputs[len(function.captures) :], function.returns)


def _is_real(function: Function, result: object) -> bool:
    """A stub gives None whatever its annotation says."""
    return result is not None or _admits_none(function.returns) or meter.world.suppose is None


def _run_declared(
    function: Function, body: Callable[..., Any], _: object, inputs: tuple[Any, ...]
) -> object:
    _pay(function, inputs)
    try:
        with _muted_if(meter.world.count in function.costs):
            result = body(*inputs)
        if _is_real(function, result):
            return result
    except (Stuck, NotImplementedError):
        if meter.world.suppose is None:
            raise
    return _suppose_result(function, inputs)


def _await_declared(
    function: Function,
    body: Callable[..., Any],
    resumable: Callable[..., Resumable] | None,
    inputs: tuple[Any, ...],
) -> Resumable:
    if resumable is None:
        return _run_declared(function, body, None, inputs)
    _pay(function, inputs)
    try:
        result = yield from _resume(function, resumable(*inputs))
        if _is_real(function, result):
            return result
    except (Stuck, NotImplementedError):
        if meter.world.suppose is None:
            raise
    # It most likely waits for a service, and the other tasks go on meanwhile.
    yield None
    return _suppose_result(function, inputs)


def _generate_declared(
    function: Function, generator: Generator[Any, Any, Any], inputs: tuple[object, ...]
) -> Generator[Any, Any, Any]:
    try:
        return (yield from _resume(function, generator))
    except Stuck:
        return (yield from _suppose_result(function, inputs))


def _resume(function: Function, inner: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
    """As `yield from`, but what runs between two turns of `inner` is not muted."""
    resume: Callable[[Any], Any] = inner.send
    given = None
    while True:
        try:
            with _muted_if(meter.world.count in function.costs):
                item = resume(given)
        except StopIteration as end:
            return end.value
        try:
            resume, given = inner.send, (yield item)
        except (Exception, Closing) as error:
            resume, given = inner.throw, error


def _admits_none(returns: Type) -> bool:
    if isinstance(returns, Sum):
        return any(map(_admits_none, returns.options))
    return isinstance(returns, Unknown | Variable) or returns == Builtin("None")
