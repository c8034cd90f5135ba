"""`random` and `secrets`: which generator a call draws from, and what is known of it."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any

from decalf.evaluate import guards
from decalf.evaluate.draws import fresh_draw
from decalf.evaluate.frames import transparent
from decalf.evaluate.meter import meter
from decalf.evaluate.operators import OPERATIONS
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.values import Builtin, plain

# Where a run keeps the module's own generator once it has seeded it. No global has this key.
SEEDED_KEY = "random"

# What a seeded generator really runs, and for each the argument that says how long it takes.
_REAL = dict.fromkeys("random randrange randint uniform choice".split(), None) | {
    "getrandbits": 0,
    "shuffle": 0,
    "sample": 1,
}
_SECRETS = {"randbelow": "randrange", "randbits": "getrandbits", "choice": "choice"}


class Generator:
    """A `random.Random`. With a known seed it is run for real, and otherwise it is fair."""

    def __init__(self, seed: object = None, /) -> None:
        self.real: random.Random | None = None
        self.seed(seed)

    def seed(self, a: object = None) -> None:
        seed = plain(a)
        if seed is not None and not isinstance(seed, int | str | bytes):
            raise Stuck("this seed is not modelled")
        self.real = None if seed is None else random.Random(seed)

    def method(self, name: str) -> Builtin:
        if name == "seed":
            return Builtin(self.seed)
        _fair(name)
        return Builtin(self.draw, name)

    @transparent
    def draw(self, name: str, /, *arguments: Any, **keywords: Any) -> object:
        if self.real is None:
            return _fair(name)(*arguments, **keywords)
        arguments = tuple(map(plain, arguments))
        is_simple = all(type(part) in (int, float, list, tuple, str, range) for part in arguments)
        if name not in _REAL or keywords or not is_simple:
            raise Stuck(f"`{name}` of a seeded generator is not modelled")
        meter.has_probability = False
        if (at := _REAL[name]) is not None and at < len(arguments):
            size = arguments[at] if type(arguments[at]) is int else guards.length(arguments[at])
            meter.allocate(size)
            if meter.steps and name != "getrandbits":
                raise Stuck(f"the steps of `{name}` of a seeded generator are not modelled")
            meter.burn(max(0, size))
        return getattr(self.real, name)(*arguments)


def _fair(name: str) -> Callable[..., object]:
    found = _UNWEIGHED.get(name) or meter.world.preludes[f"random.{name}"]
    if found is None:
        raise Stuck(f"`random.{name}` is not modelled")
    return found


def _uniform(a: object, b: object) -> object:
    meter.has_probability = False
    return OPERATIONS["add"](a, OPERATIONS["mul"](OPERATIONS["sub"](b, a), fresh_draw()))


def _choices(population: object, *weights: object, k: Any = 1, **more: object) -> object:
    if weights or more or not isinstance(population, list | tuple) or not isinstance(k, int):
        raise Stuck("`random.choices` is not modelled for these arguments")
    meter.has_probability = False
    meter.copy_items(max(0, k))
    return [_fair("choice")(population) for _ in range(k)]


_UNWEIGHED: dict[str, Callable[..., object]] = {
    "random": fresh_draw,
    "uniform": _uniform,
    "choices": _choices,
}
_FAIR = Generator()


def _module_generator() -> Generator:
    world = meter.world
    if SEEDED_KEY in world.globals:
        seeded: Generator = world.globals[SEEDED_KEY]
        return seeded
    if world.is_seeded():
        raise Stuck("the random generator is seeded, so its draws have no known probability")
    return _FAIR


def _seed(a: object = None) -> None:
    meter.world.globals[SEEDED_KEY] = Generator(a)


def model(dotted: str) -> Callable[..., object] | None:
    module, _, name = dotted.partition(".")
    if module == "secrets" and name in _SECRETS:

        def secret(argument: object, /) -> object:
            meter.has_probability = False
            return _fair(_SECRETS[name])(argument)

        return secret
    if module != "random" or not name.isidentifier():
        return None
    if name in ("seed", "Random"):
        return _seed if name == "seed" else Generator

    @transparent
    def draw(*arguments: object, **keywords: object) -> object:
        return _module_generator().draw(name, *arguments, **keywords)

    return draw
