"""The steps that a builtin takes inside, by the same registry and models as the checker uses."""

from __future__ import annotations

import importlib
import itertools
import json
import pkgutil
import random
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from types import BuiltinMethodType, FunctionType, GeneratorType, MethodDescriptorType, MethodType
from typing import Any

from decalf.effects import charge
from decalf.lower import prelude
from decalf.lower.prelude import intrinsics
from decalf.meter.meters import STEPS, active_meter
from decalf.meter.projects import find
from decalf.primitives import (
    LAZY,
    TYPE_NAMES,
    all_primitives,
    call_and_charge,
    formula,
    lookup,
    resolve,
    slots,
)
from decalf.primitives.extents import EXTENTS

AsModel = Callable[[FunctionType], Callable[..., Any]]

# Their models stand for the behaviour of an event loop or a generator, or cover only some calls.
_RUN_FOR_REAL = ("asyncio.", "decalf.", "random.", "builtins.divmod", "typing.")
_LOUD = ("warning", "error", "exception", "critical")
_DRAWS: dict[str, Callable[..., int]] = {
    "shuffle": lambda x: len(x) - 1,
    "sample": lambda population, k, counts=None: k,
}


def is_model(callee: object) -> bool:
    return type(callee) is FunctionType and callee.__module__ in _model_modules()


def stepped(callee: Any, run: Callable[..., Any], as_model: AsModel, *, in_model: bool) -> Any:
    """A function that does what `run` does for a library's `callee`, and charges its sizes."""
    receiver: tuple[Any, ...] = ()
    if callee is iter and not in_model:
        return _iter
    if callee is getattr(sys.modules.get("asyncio"), "gather", _iter):
        return partial(_drawing, run, lambda *awaitables, **_: len(awaitables))
    if (sized := _sized_by_its_model(callee, run)) is not None:
        return sized
    known = _names(in_model).get(id(callee))
    owner = getattr(callee, "__self__", None)
    if isinstance(owner, random.Random) and callee.__name__ in _DRAWS:
        return partial(_drawing, run, _DRAWS[callee.__name__])
    if known is not None:
        name = known[1]
    elif type(callee) is MethodDescriptorType:
        name = f"{TYPE_NAMES.get(callee.__objclass__)}.{callee.__name__}"
    elif type(callee) not in (BuiltinMethodType, MethodType):
        return run
    elif isinstance(owner, random.Random):
        name = f"random.{callee.__name__}"
    elif owner is sys.stdout or owner is sys.stderr:
        name = f"sys.stdout.{callee.__name__}"
    elif isinstance(owner, type):
        name = f"{owner.__module__}.{owner.__name__}.{callee.__name__}"
    else:
        name, receiver = method_name(owner, callee.__name__), (owner,)
    model = None if name.startswith(_RUN_FOR_REAL) else _models().get(name)
    if isinstance(model, FunctionType):
        return partial(_by_model, name, as_model(model), run, *receiver)
    if not _has_sizes(name):
        return run
    skipped = len(receiver)
    return lambda *args, **kwargs: with_sizes(
        name, (*receiver, *args), kwargs, lambda *args, **kwargs: run(*args[skipped:], **kwargs)
    )


def _sized_by_its_model(callee: Any, run: Callable[..., Any]) -> Callable[..., Any] | None:
    """A function whose model in `decalf.models` charges for the size of what it is given."""
    function = callee.__func__ if type(callee) is MethodType else callee
    if type(function) is not FunctionType:
        return None
    if function.__module__ == "logging" and function.__name__ in _LOUD:
        extent = EXTENTS["logged"]
    elif function is json.dumps or function is json.loads:
        extent = EXTENTS["encoded"]
    else:
        return None

    def call(*args: Any, **kwargs: Any) -> Any:
        charge(extent(*args) if args else 0, STEPS)
        return run(*args, **kwargs)

    return call


def _iter(*args: Any) -> Any:
    meter = active_meter()
    if meter is not None and len(args) == 1:
        charge(meter.fronts.steps(args[0]), STEPS)
    return iter(*args)


def method_name(receiver: object, method: str) -> str:
    return f"{TYPE_NAMES.get(type(receiver))}.{method}"


def with_sizes(
    name: str, args: Sequence[Any], kwargs: Mapping[str, Any], run: Callable[..., Any]
) -> Any:
    """Makes a real call, and charges what the registry says that it costs beyond its one step."""
    named = {k: v for k, v in kwargs.items() if k != "file"} if name == "builtins.print" else kwargs
    found = resolve(name, args, named) if _has_sizes(name) else None
    if found is None or found[0].is_free:
        return run(*args, **kwargs)
    primitive, ordered = found
    lazy = {
        id(argument): _Recorder(argument)
        for slot, argument in zip(slots(primitive, len(ordered)) or (), ordered, strict=True)
        if slot.role in ("items", "pairs") and type(argument) not in TYPE_NAMES
    }
    if not lazy:
        call = partial(run, *args, **kwargs)
        return call_and_charge(primitive, ordered, call, partial(charge, resource=STEPS))
    # Draining first would change `xs.extend(x for x in ys if x not in xs)`.
    feeds = {key: recorder.feed() for key, recorder in lazy.items()}
    result = run(
        *(feeds.get(id(each), each) for each in args),
        **{key: feeds.get(id(each), each) for key, each in kwargs.items()},
    )
    drained = (lazy[id(each)].seen if id(each) in lazy else each for each in ordered)
    finish = formula(primitive.steps).enter(*drained)
    charge(finish(result, ordered[0] if ordered else None), STEPS)
    return result


class _Recorder:
    def __init__(self, source: Any) -> None:
        self._source = source
        self.seen: list[Any] = []

    def feed(self) -> Any:
        if hasattr(self._source, "keys") or not hasattr(self._source, "__iter__"):
            return self._source
        return self._items()

    def _items(self) -> Iterator[Any]:
        for item in self._source:
            self.seen.append(item)
            yield item


def _drawing(
    run: Callable[..., Any], draws: Callable[..., int], /, *args: Any, **kwargs: Any
) -> Any:
    result = run(*args, **kwargs)
    charge(draws(*args, **kwargs), STEPS)
    return result


def _by_model(
    name: str, model: Callable[..., Any], real: Callable[..., Any], /, *args: Any, **kwargs: Any
) -> Any:
    if name == "heapq.merge" and kwargs.get("reverse"):
        return real(*args, **kwargs)
    if name == "builtins.sum" and args and hasattr(args[0], "__iter__"):
        # From Python 3.12 `sum` rounds better than a loop does.
        recorder = _Recorder(args[0])
        total = model(recorder._items(), *args[1:], **kwargs)
        return (
            real(recorder.seen, *args[1:], **kwargs) if type(total) in (float, complex) else total
        )
    if (laziness := LAZY.get(name)) is not None:
        # CPython calls `iter` on the inputs at once, and a generator would do so later.
        begun = list(args)
        begun[laziness.inputs] = map(_begun, args[laziness.inputs])
        args = tuple(begun)
    result = model(*args, **kwargs)
    # The real `zip` is no generator, so a function that returns one is not run to its end.
    return itertools.chain(result) if type(result) is GeneratorType else result


def _begun(iterable: Any) -> Any:
    is_indexed = type(iterable) in (list, tuple, str, bytes, range)
    return iterable if is_indexed else map(lambda item: item, iterable)


@cache
def _has_sizes(name: str) -> bool:
    return any(not entry.is_free for entry in lookup(name))


@cache
def _model_modules() -> frozenset[str]:
    names = (f"{prelude.__name__}.{each.name}" for each in pkgutil.iter_modules(prelude.__path__))
    return frozenset(names) - {intrinsics.__name__}


@cache
def _models() -> Mapping[str, Callable[..., Any]]:
    for module in _model_modules():
        importlib.import_module(module)
    return prelude.MODELS


@cache
def _names(in_model: bool) -> dict[int, tuple[object, str]]:
    """The dotted name of each known function, by `id`. A model's `bisect_left` is the intrinsic."""
    found: dict[int, tuple[object, str]] = {}
    for name in (*(entry.name for entry in all_primitives()), *_models()):
        if (function := find(name)) is not None:
            found[id(function)] = function, name
    for name in intrinsics.__all__ if in_model else ():
        if lookup(f"intrinsic.{name}"):
            found[id(getattr(intrinsics, name))] = getattr(intrinsics, name), f"intrinsic.{name}"
    return found
