"""Holds each model against the function that it stands for.

The two must agree on the result or exception type, and on the whole trace: each item pulled from
an input, each callback and each comparison, in order.
"""

import asyncio
import contextlib
import importlib
import itertools
import operator
import pkgutil
import random
import sys
import types
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from types import SimpleNamespace

import pytest

from decalf import effects
from decalf.lower import prelude
from decalf.lower.prelude import MODELS, chance, intrinsics
from decalf.primitives import BUILT_IN, CONSTANTS, lookup

for _module in pkgutil.iter_modules(prelude.__path__):
    importlib.import_module(f"{prelude.__name__}.{_module.name}")


class World:
    """Seeded inputs that write down what is done to them."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.trace = []

    def n(self, low=-1, high=4):
        return self.rng.randint(low, high)

    def pick(self, *options):
        return self.rng.choice(options)

    def item(self):
        return Traced(self.n(0, 3), self.n(0, 999), self.trace)

    def items(self):
        return [self.item() for _ in range(self.n(0, 5))]

    def source(self, items=None):
        """A list, a tuple or a generator."""
        items = self.items() if items is None else items
        return self.pick(list, tuple, self.lazily, self.lazily)(items)

    def sources(self, least=0):
        return [self.source() for _ in range(self.n(least, 4))]

    def lazily(self, items):
        for item in items:
            self.trace.append(("pull", repr(item)))
            yield item
        self.trace.append("end")

    def callback(self):
        fails_on = self.n(0, 20)

        def function(*arguments):
            self.trace.append(("call", repr(arguments)))
            rank = sum(argument.rank for argument in arguments)
            if rank == fails_on:
                raise ZeroDivisionError
            return Traced(rank % 3, -1, self.trace)

        return function

    def some(self, **keywords):
        return {name: value for name, value in keywords.items() if self.rng.random() < 0.5}


class Traced:
    def __init__(self, rank, label, trace):
        self.rank, self.label, self.trace = rank, label, trace

    def __repr__(self):
        return f"{self.rank}:{self.label}"

    def __bool__(self):
        self.trace.append(("bool", repr(self)))
        return self.rank > 0


def _traced(name):
    def method(self, other):
        self.trace.append((name, repr(self), repr(other)))
        value = getattr(operator, name)(self.rank, getattr(other, "rank", other))
        return value if isinstance(value, bool) else Traced(value, -2, self.trace)

    return method


for _name in ("lt", "gt", "le", "ge", "eq", "ne", "add", "mul"):
    setattr(Traced, f"__{_name}__", _traced(_name))


def call(*positional, **keywords):
    return positional, keywords


def _extreme(w):
    arguments = [w.source()] if w.n(0, 1) else w.items()
    return call(*arguments, **w.some(key=w.callback(), default=None))


def _bisection(w):
    return call(w.items(), w.item(), **w.some(lo=w.n(), hi=w.n(), key=w.callback()))


def _sorting(w, items):
    return call(items, **w.some(key=w.callback(), reverse=w.n(0, 1)))


def _number(w):
    return w.pick(w.n(-3), w.n(-3), Fraction(w.n(), 2), w.n() / 2)


CALLS = {
    "builtins.sum": lambda w: w.pick(
        call(w.source(), w.item()), call([[1], [2]], start=[]), call(["a"], ""), call([1, 2])
    ),
    "math.prod": lambda w: w.pick(call(w.source(), start=w.item()), call([2, 3]), call([])),
    "builtins.any builtins.all itertools.cycle itertools.pairwise": lambda w: call(w.source()),
    "functools.reduce": lambda w: call(w.callback(), w.source(), *w.items()[: w.n(0, 1)]),
    "builtins.min builtins.max": _extreme,
    "builtins.enumerate": lambda w: call(w.source(), **w.some(start=w.n())),
    "builtins.zip": lambda w: call(*w.sources(), **w.some(strict=True)),
    "builtins.map": lambda w: call(w.callback(), *w.sources()),
    "builtins.filter itertools.filterfalse": lambda w: call(w.pick(None, w.callback()), w.source()),
    "builtins.sorted": lambda w: _sorting(w, w.source()),
    "list.sort": lambda w: _sorting(w, w.items()),
    "bisect.bisect bisect.bisect_left bisect.bisect_right": _bisection,
    "bisect.insort bisect.insort_left bisect.insort_right": _bisection,
    "heapq.nsmallest heapq.nlargest": lambda w: call(
        w.n(), w.source([w.n() for _ in w.items()]), **w.some(key=abs)
    ),
    "heapq.merge": lambda w: call(*w.sources(), **w.some(key=w.callback())),
    "itertools.count": lambda w: call(**w.some(start=w.n(), step=w.n())),
    "itertools.repeat": lambda w: call(w.item(), **w.some(times=w.n())),
    "itertools.chain": lambda w: call(*w.sources()),
    "itertools.chain.from_iterable": lambda w: call(iter(w.sources())),
    "itertools.islice": lambda w: call(
        w.source(), *[w.pick(None, w.n(), w.n(0)) for _ in range(w.n(0, 4))]
    ),
    "itertools.accumulate": lambda w: call(
        w.source(), **w.some(func=w.callback(), initial=w.item())
    ),
    "itertools.takewhile itertools.dropwhile": lambda w: call(w.callback(), w.source()),
    "itertools.compress": lambda w: call(w.source(), w.source()),
    "itertools.starmap": lambda w: call(w.callback(), w.source([w.items(), w.items()])),
    "itertools.zip_longest": lambda w: call(*w.sources(), **w.some(fillvalue=0)),
    "itertools.groupby": lambda w: call(w.source(), **w.some(key=w.callback())),
    "itertools.product": lambda w: call(*w.sources(), **w.some(repeat=w.n())),
    "itertools.batched itertools.combinations itertools.combinations_with_replacement": (
        lambda w: call(w.source(), w.n())
    ),
    "itertools.permutations": lambda w: call(w.source(), w.pick(None, w.n())),
    "builtins.bool operator.truth operator.not_": lambda w: call(w.pick(w.item(), w.n(), [])),
    "builtins.divmod": lambda w: call(_number(w), _number(w)),
    "builtins.pow": lambda w: call(w.n(-3), w.n(-3), **w.some(mod=w.n(-3))),
    "typing.cast": lambda w: call(int, w.item()),
    "Counter.update Counter.subtract": lambda w: call(
        Counter("abb"), w.pick(None, "bc", {"a": 2, "z": -1}, w.source("aaz")), **w.some(q=2)
    ),
    "Counter.total Counter.elements": lambda w: call(Counter(a=w.n(), b=w.n())),
    " ".join(
        f"operator.{name}"
        for name in "add sub mul truediv floordiv mod pow lshift rshift and_ or_ xor"
        " lt le gt ge eq ne is_ is_not contains getitem iadd".split()
    ): lambda w: call(w.pick(w.n(), w.n(), [1, 2]), w.pick(w.n(), w.n(), [3])),
    "operator.neg operator.invert": lambda w: call(w.n()),
    "operator.itemgetter": lambda w: call(*[w.n() for _ in range(w.n(0, 3))]),
    "operator.attrgetter": lambda w: call(
        *[w.pick("real", "real.imag", "missing") for _ in range(w.n(0, 3))]
    ),
}
MAKERS = {name: make for names, make in CALLS.items() for name in names.split()}
DRAWS = {
    "randrange": [(3,), (0,), (2, 5), (5, 2), (1, 8, 3), (8, 1, -3), (1, 8, 0), (3, None, 2)],
    "randint": [(1, 3), (2, 2), (2, 1)],
    "getrandbits": [(0,), (2,), (-1,)],
    "choice": [("aab",), ([],)],
    "shuffle": [([],), ([1, 2, 3],), ((1, 2),)],
    "sample": [("abc", 2), (range(4), 4), ("ab", 0), ("ab", 3), ("ab", -1), ({1, 2}, 1)],
}


def real(name):
    prefix = {"list": "builtins.", "Counter": "collections."}.get(name.partition(".")[0], "")
    return pkgutil.resolve_name(prefix + name)


def consume(value, world):
    """Writes down a result. An iterator is read a step at a time, and perhaps not to its end."""
    if callable(value):
        value = value(world.pick("abc", 7))
    if not isinstance(value, Iterator):
        world.trace.append(repr(value))
        return
    group = None
    for item in itertools.islice(value, world.pick(0, 1, 3, 200, 200)):
        if isinstance(item, tuple) and item and isinstance(item[-1], Iterator):
            world.trace.append((repr(item[0]), group and repr(list(group))))
            group = item[-1]
            consume(group, world)
        else:
            world.trace.append(repr(item))


def observe(function, make, seed):
    world = World(seed)
    positional, keywords = make(world)
    try:
        consume(function(*positional, **keywords), world)
    except Exception as error:
        world.trace.append(type(error))
    changed = [argument for argument in positional[:1] if isinstance(argument, (list, dict))]
    return world.trace, repr(changed)


@pytest.mark.parametrize("name", sorted(MAKERS))
def test_a_model_does_what_cpython_does(name):
    if name == "itertools.batched" and sys.version_info < (3, 12):
        assert list(MODELS[name]("abc", 2)) == [("a", "b"), ("c",)]
        return
    for seed in range(300):
        expected = observe(real(name), MAKERS[name], seed)
        assert observe(MODELS[name], MAKERS[name], seed) == expected, seed


def test_a_key_sees_an_empty_list_and_may_not_change_it():
    for sort in (list.sort, MODELS["list.sort"]):
        items, lengths = [2, 1], []

        def key(item, items=items, lengths=lengths):
            lengths.append(len(items))
            items.append(0)
            return item

        with pytest.raises(ValueError, match="modified"):
            sort(items, key=key)
        assert (items, lengths) == ([1, 2], [0, 1])


def distribution(function, arguments, redirect):
    """The exact probability of each outcome, by replaying each sequence of draws."""
    found, pending = Counter(), [()]
    while pending:
        script, weights = pending.pop(), []

        def draw(count, script=script, weights=weights):
            if len(weights) == len(script):
                pending.extend((*script, value) for value in range(count))
                raise InterruptedError
            weights.append(Fraction(1, count))
            return script[len(weights) - 1]

        redirect(draw)
        copies = [each.copy() if isinstance(each, list) else each for each in arguments]
        try:
            outcome = repr((function(*copies), copies))
        except InterruptedError:
            continue
        except Exception as error:
            outcome = type(error)
        found[outcome] += MODELS["math.prod"](weights)
    return found


@pytest.mark.parametrize("name", DRAWS)
def test_a_draw_has_the_probabilities_of_cpython(name, monkeypatch):
    rng = random.Random(0)
    for arguments in DRAWS[name]:
        modelled = distribution(
            MODELS[f"random.{name}"],
            arguments,
            lambda draw: monkeypatch.setattr(chance, "uniform", draw),
        )
        if name == "getrandbits":
            (bits,) = arguments
            values = [repr((value, [bits])) for value in range(1 << max(0, bits))]
            assert modelled == dict.fromkeys(
                values if bits >= 0 else [ValueError], Fraction(1, len(values))
            )
        else:
            # Every other function of `random` draws through this one method.
            assert modelled == distribution(
                getattr(rng, name), arguments, lambda draw: setattr(rng, "_randbelow", draw)
            )


def test_effects_reach_the_meter():
    charges = []
    meter = SimpleNamespace(charge=lambda *what: charges.append(what), flip=lambda p: p == 0.25)
    token = effects.current_meter.set(meter)
    try:
        MODELS["decalf.charge"](2)
        MODELS["decalf.charge"](3, "queries")
        assert MODELS["decalf.counted"]("value") == "value"
        assert MODELS["decalf.flip"](0.25)
    finally:
        effects.current_meter.reset(token)
    assert charges == [(2, "marks"), (3, "queries"), (1, "marks")]


@pytest.mark.parametrize("return_exceptions", [False, True])
def test_gather_runs_every_task_even_if_one_raises(return_exceptions):
    async def attempt(gather, sleep):
        started = []

        async def task(number):
            started.append(number)
            return await sleep(0, 6 // number)

        try:
            results = await gather(*map(task, (1, 0, 2)), return_exceptions=return_exceptions)
        except ZeroDivisionError:
            results = "raised"
        return started, repr(results)

    modelled = asyncio.run(attempt(MODELS["asyncio.gather"], MODELS["asyncio.sleep"]))
    assert modelled == asyncio.run(attempt(asyncio.gather, asyncio.sleep))


@pytest.mark.parametrize("handling", ["none", "swallow", "replace", "yield again", "never yield"])
@pytest.mark.parametrize("error", [None, KeyError])
def test_a_context_manager_runs_its_generator_as_the_real_one_does(handling, error):
    def attempt(decorate):
        trace = []

        @decorate
        def managed():
            if handling == "never yield":
                return
            try:
                yield "value"
            except KeyError:
                if handling == "replace":
                    raise ValueError from None
                if handling == "none":
                    raise
            trace.append("after")
            if handling == "yield again":
                yield "again"

        try:
            with managed() as value:
                trace.append(value)
                if error:
                    raise error
        except Exception as raised:
            trace.append(type(raised))
        return trace

    assert attempt(MODELS["contextlib.contextmanager"]) == attempt(contextlib.contextmanager)


@pytest.mark.parametrize("closing", [contextlib.closing, MODELS["contextlib.closing"]])
def test_closing_closes_once_and_lets_an_error_through(closing):
    closed = []
    thing = types.SimpleNamespace(close=lambda: closed.append(True) or True)
    with pytest.raises(KeyError), closing(thing) as entered:
        assert entered is thing and not closed
        raise KeyError
    assert closed == [True]


def test_every_model_is_tested():
    apart = {"decalf.charge", "decalf.counted", "decalf.flip", "asyncio.gather", "asyncio.sleep"}
    apart |= {"contextlib.contextmanager", "contextlib.closing"}
    assert set(MODELS) == {*MAKERS, *(f"random.{name}" for name in DRAWS), *apart}


def test_no_model_hides_an_entry():
    assert not [name for name in MODELS if lookup(name) or name in BUILT_IN]


def test_every_intrinsic_but_opaque_is_known():
    names = {f"intrinsic.{name}" for name in intrinsics.__all__}
    unknown = {name for name in names - BUILT_IN - set(CONSTANTS) if not lookup(name)}
    assert unknown == {"intrinsic.opaque"}
