"""The builtins that have an exact model. The prelude's Python covers more, through these."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import cache, wraps
from math import inf

from decalf.core.terms import Extern
from decalf_analyzer.behaviour.theory import terms
from decalf_analyzer.behaviour.translate import effects, items, iteration, lists, operators
from decalf_analyzer.behaviour.translate.iteration import Runner, collect
from decalf_analyzer.behaviour.translate.operators import integer
from decalf_analyzer.behaviour.translate.path import Unsupported, fail
from decalf_analyzer.behaviour.translate.values import (
    CHARACTER,
    INT,
    NONE,
    STR,
    Bool,
    Const,
    Int,
    Object,
    Ratio,
    Ref,
    Seq,
    Tup,
    Value,
)
from decalf_analyzer.logic import functions
from decalf_analyzer.logic.formula import ge, gt, ne, truth
from decalf_analyzer.logic.poly import ONE, ZERO, Poly

# Each takes the runner and then the call's arguments. None leaves the call to the prelude.
Model = Callable[..., Value | None]
MODELS: dict[str, Model] = {}
_signature = cache(inspect.signature)


def call(runner: Runner, name: str, args: list[Value], keywords: dict[str, Value]) -> Value | None:
    """None if no model here takes these arguments."""
    if name not in MODELS:
        return None
    try:
        _signature(MODELS[name]).bind(runner, *args, **keywords)
    except TypeError:
        return None
    return MODELS[name](runner, *args, **keywords)


def _models(*names: str) -> Callable[[Model], Model]:
    def register(model: Model) -> Model:
        MODELS.update(dict.fromkeys(names, model))
        return model

    return register


class _Found(Exception):
    def __init__(self, item: Value) -> None:
        self.item = item


@_models("builtins.len")
def _len(runner: Runner, value: Value, /) -> Value:
    if isinstance(value, Tup):
        return Int(ZERO + len(value.items))
    if isinstance(value, Object) and iteration.is_range(value):
        return Int(iteration.range_length(runner.path, value))
    return Int(terms.size(items.content_of(runner.path, value).code))


@_models("builtins.list")
def _list(runner: Runner, iterable: Value | None = None, /) -> Value:
    return items.place(runner.path, replace(collect(runner, iterable or Tup(())), kind="list"))


@_models("collections.deque")
def _deque(runner: Runner, iterable: Value | None = None, /) -> Value:
    return items.place(runner.path, replace(collect(runner, iterable or Tup(())), kind="deque"))


def _by_the_loop(name: str) -> Model:
    """Given where to stop, the prelude bisects with a loop of its own."""

    def model(runner: Runner, sequence: Value, item: Value, /) -> Value:
        code = items.content_of(runner.path, sequence).code
        return runner.call(Const(Extern(name)), [sequence, item, Int(ZERO), Int(terms.size(code))])

    return model


@_models("builtins.tuple")
def _tuple(runner: Runner, iterable: Value | None = None, /) -> Value:
    if iterable is None or isinstance(iterable, Tup):
        return iterable or Tup(())
    return replace(collect(runner, iterable), kind="tuple")


@_models("builtins.range")
def _range(runner: Runner, first: Value, /, *rest: Value) -> Value | None:
    return iteration.make_range(runner.path, first, *rest) if len(rest) <= 2 else None


@_models("builtins.zip")
def _zip(runner: Runner, *iterables: Value, strict: Value | None = None) -> Value | None:
    lenient = strict in (None, Bool(truth(False)))
    return iteration.zipped(runner.path, iterables) if lenient else None


@_models("builtins.enumerate")
def _enumerate(runner: Runner, iterable: Value, start: Value | None = None) -> Value | None:
    return iteration.zipped(runner.path, [iterable], start or Int(ZERO))


@_models("builtins.next")
def _next(runner: Runner, iterator: Value, default: Value | None = None, /) -> Value | None:
    def stop(item: Value) -> None:
        raise _Found(item)

    if isinstance(iterator, Object) and iterator.kind == "iterator":
        return iteration.advance(runner.path, iterator) or default or fail("StopIteration")
    if not isinstance(iterator, Object) or iterator.kind != "generator":
        return None
    try:
        runner.generate(iterator, stop)
    except _Found as found:
        return found.item
    return default or fail("StopIteration")


def _numbers(runner: Runner, iterable: Value) -> Poly | None:
    """The code of a list, tuple or range of ints."""
    if isinstance(iterable, Seq | Ref) and items.content_of(runner.path, iterable).item != INT:
        return None
    if isinstance(iterable, Seq | Ref) or iteration.is_range(iterable):
        found = iteration.whole(runner.path, iterable)
        return found.code if found else None
    return None


@_models("builtins.sum")
def _sum(runner: Runner, iterable: Value, /, start: Value | None = None) -> Value | None:
    code = _numbers(runner, iterable) if start is None or isinstance(start, Int) else None
    return None if code is None else Int(integer(start or Int(ZERO)) + terms.add_up(code))


@_models("math.prod")
def _prod(runner: Runner, iterable: Value, /) -> Value | None:
    code = _numbers(runner, iterable)
    return None if code is None else Int(terms.multiply_up(code))


def _best(sign: int) -> Model:
    def best(
        runner: Runner, first: Value, /, *rest: Value, default: Value | None = None
    ) -> Value | None:
        path = runner.path
        if rest:
            if default or not all(isinstance(value, Int) for value in (first, *rest)):
                return None
            found = integer(first)
            for value in rest:
                found = (functions.maximum if sign > 0 else functions.minimum)(
                    found, integer(value)
                )
            return Int(found)
        content = collect(runner, first)
        items.require_order(content.item)
        some = gt(terms.size(content.code), 0)
        if default and not path.decide(some):
            return default
        path.require(some, "ValueError")
        return items.decode(path, terms.extreme(content.code, sign), content.item)

    return best


@_models("intrinsic.sort")
def _sort(runner: Runner, target: Value, descending: Value, /) -> Value:
    path = runner.path
    return lists.sort(path, target, path.decide(operators.truth_of(path, descending)))


@_models("builtins.int")
def _int(runner: Runner, value: Value, /) -> Value:
    return Int(integer(value))


@_models("builtins.float")
def _float(runner: Runner, value: Value, /) -> Value | None:
    infinities = {items.text("inf"): Const(inf), items.text("-inf"): Const(-inf)}
    return infinities.get(value) if isinstance(value, Seq) else None


@_models("fractions.Fraction")
def _fraction(runner: Runner, top: Value, bottom: Value | None = None, /) -> Value:
    divisor = ONE if bottom is None else integer(bottom)
    runner.path.require(ne(divisor, 0), "ZeroDivisionError")
    return Ratio(integer(top) * functions.inverse(divisor), exact=True)


def _on_naturals(function: Callable[[Poly], Poly]) -> Model:
    def model(runner: Runner, value: Value, /) -> Value:
        runner.path.require(ge(integer(value), 0), "ValueError")
        return Int(function(integer(value)))

    return model


@_models("builtins.print")
def _print(runner: Runner, *values: Value) -> Value:
    for value in values:
        require_printable(runner, value)
    return NONE


def require_printable(runner: Runner, value: Value) -> None:
    """Stops unless making text of a value runs none of the user's code."""
    if isinstance(value, Tup):
        for item in value.items:
            require_printable(runner, item)
    elif isinstance(value, Seq | Ref):
        items.require_equality(items.content_of(runner.path, value).shape)
    elif not isinstance(value, Int | Bool | Ratio) and value not in (NONE, operators.WORDS):
        raise Unsupported("making text of this value has no model")


@_models("str.join")
def _join(runner: Runner, separator: Value, parts: Value, /) -> Value | None:
    content = collect(runner, parts)
    if separator != items.text("") or content.item == STR:
        raise Unsupported("only the joining of single characters has a model")
    return Seq("str", content.code, items.unify(runner.path, content.item, CHARACTER))


MODELS |= {
    "builtins.abs": lambda _, value, /: Int(functions.absolute(integer(value))),
    "builtins.isinstance": lambda runner, value, classes, /: Bool(
        truth(operators.is_instance(runner.path, value, classes))
    ),
    "builtins.iter": lambda runner, iterable, /: iteration.iterate(runner.path, iterable),
    "builtins.max": _best(1),
    "builtins.min": _best(-1),
    "builtins.reversed": lambda runner, sequence, /: iteration.backward(runner.path, sequence),
    "decalf.harmonic": lambda _, n, /: Ratio(functions.harmonic(integer(n)), exact=True),
    "decalf.lg": lambda _, n, /: Int(functions.lg(integer(n))),
    "deque.extend": iteration.extend,
    "int.bit_length": lambda _, n, /: Int(functions.lg(functions.absolute(integer(n)) + 1)),
    "intrinsic.bisect_left": _by_the_loop("bisect.bisect_left"),
    "intrinsic.bisect_right": _by_the_loop("bisect.bisect_right"),
    "intrinsic.uniform": lambda runner, n, /: Int(effects.uniform(runner.path, integer(n))),
    "list.extend": iteration.extend,
    "math.factorial": _on_naturals(functions.factorial),
    "math.gcd": lambda _, a, b, /: Int(terms.gcd(integer(a), integer(b))),
    "math.isqrt": _on_naturals(functions.isqrt),
    "random.random": lambda runner: effects.draw_real(runner.path),
}


def _method(method: Callable[..., Value]) -> Model:
    return wraps(method)(lambda runner, *args: method(runner.path, *args))


MODELS |= {f"list.{name}": _method(method) for name, method in lists.METHODS.items()}
MODELS |= {f"deque.{name}": _method(method) for name, method in lists.DEQUE_METHODS.items()}
MODELS |= {
    f"{kind}.{name}": MODELS[f"list.{name}"]
    for kind in ("tuple", "str", "Sequence")
    for name in ("count", "index")
}
