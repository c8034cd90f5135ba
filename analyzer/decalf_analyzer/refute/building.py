"""Builds recipes into values of the evaluator."""

from __future__ import annotations

import collections
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from decalf.core.program import Class, Program
from decalf.core.terms import Extern, Function, Global
from decalf.evaluate import CancelledError, External, LibraryError, Machine, Stuck
from decalf_analyzer.refute.inputs.recipes import (
    MAPPINGS,
    OMITTED,
    SCALARS,
    Bounding,
    Built,
    Callback,
    Coin,
    Formula,
    Items,
    Named,
    Recipe,
    Same,
    Slot,
    StandIn,
    Throw,
    passed,
)

_CONTAINERS: dict[str, Callable[..., Any]] = {
    **{kind.__name__: kind for kind in (list, tuple, set, frozenset, bytearray, dict)},
    **{name: getattr(collections, name) for name in ("deque", "OrderedDict", "Counter")},
}


class Builder:
    """Constructors and methods are the checked code's own, so building must be inside a run."""

    def __init__(self, machine: Machine, count: str) -> None:
        self._machine = machine
        self._count = count
        # What callbacks and suppositions have cost in fuel, beyond what the evaluator counts.
        self.work = 0
        self._methods: dict[tuple[type, str], Function | None] = {}

    def all(self, recipes: tuple[Recipe, ...]) -> list[object]:
        built = [self.one(recipe) for recipe in recipes]
        for at, recipe in enumerate(recipes):
            if isinstance(recipe, Same):
                whole: Any = built[recipe.position]
                if isinstance(recipe.inside, str):
                    built[at] = self._machine.get(whole, recipe.inside)
                else:
                    built[at] = whole if recipe.inside is None else whole[recipe.inside]
        return built

    def error(self, recipe: Recipe) -> BaseException:
        error = self.one(recipe)
        if isinstance(error, External):
            return LibraryError(error.name)
        error = self._machine.call(error) if isinstance(recipe, Named) else error
        if not isinstance(error, Exception | CancelledError):
            raise Stuck("this exception cannot be made")
        return error

    def one(self, recipe: Recipe) -> object:
        machine = self._machine
        match recipe:
            case Items():
                return self._container(recipe)
            case Built():
                return self._instance(recipe)
            case Named(target=Global() as cls, stand_in=True):
                protocol = machine.value(cls)
                assert isinstance(protocol, type)
                return object.__new__(protocol)
            case Named(target=Global() as cls, member=str(member)):
                return machine.member(cls, member)
            case Named():
                return machine.value(recipe.target)
            case Coin():
                heads = machine.flip(Fraction(1, 2))
                return int(heads) if recipe.is_int else heads
            case Throw():
                raise self.error(recipe.error)
            case Bounding():
                return machine.call(recipe.thunk)
            case Callback():
                return machine.host(self._callback(recipe), "a lambda")
            case StandIn(name="random.Random"):
                return machine.call(machine.value(Extern(recipe.name)))
            case StandIn():
                return External(recipe.name, "a stand-in")
        return recipe

    def _builtin(self, name: str) -> object:
        return self._machine.value(Extern(f"builtins.{name}"))

    def _container(self, recipe: Items) -> object:
        items: Any = recipe.items
        if recipe.shared:
            items = [self.one(items[0])] * len(items) if items else []
        elif not SCALARS.issuperset(map(type, items)):
            items = [self.one(item) for item in items]
        if recipe.kind == "iter":
            return self._machine.call(self._builtin("iter"), list(items))
        if recipe.kind == "defaultdict":
            factory: Any = recipe.factory and self._builtin(recipe.factory)
            return collections.defaultdict(factory, items)
        return _CONTAINERS[recipe.kind](dict(items) if recipe.kind in MAPPINGS else items)

    def _instance(self, recipe: Built) -> object:
        machine = self._machine
        values = self.all(recipe.values)
        arguments, keywords = arrange(recipe.slots, recipe.values, values)
        cls = machine.value(recipe.cls)
        self._check_allowed(cls, recipe.maker or "__init__", None, *arguments, **keywords)
        maker = machine.get(cls, recipe.maker) if recipe.maker else cls
        instance = machine.call(maker, *arguments, **keywords)
        for slot, value in zip(recipe.slots, values, strict=True):
            if slot.passed == "field" and value is not OMITTED:
                machine.set(instance, slot.name, value)
        for name, given in recipe.calls:
            arguments = self.all(given)
            self._check_allowed(cls, name, instance, *arguments)
            machine.call(machine.get(instance, name), *arguments)
        return instance

    def _check_allowed(
        self, cls: Any, name: str, /, *arguments: object, **keywords: object
    ) -> None:
        """No real caller makes an object by a call that breaks a `@requires`."""
        if (cls, name) not in self._methods:
            self._methods[cls, name] = _guarded_method(
                self._machine.program, cls.__definition__, name
            )
        method = self._methods[cls, name]
        if method is not None and not self._machine.allows(method, *arguments, **keywords):
            raise Stuck("a call that builds the input breaks a precondition")

    def _callback(self, recipe: Callback) -> Callable[..., object]:
        machine = self._machine

        def call(*arguments: object, **keywords: object) -> object:
            self.work += 4
            if recipe.arity is not None and (keywords or len(arguments) != recipe.arity):
                raise TypeError("the arguments do not fit the annotation")
            if recipe.first:
                machine.call(self.one(recipe.first), *arguments, **keywords)
            machine.charge(own_cost(recipe, self._count), self._count)
            if recipe.appends is not OMITTED:
                machine.call(machine.get(arguments[0], "append"), self.one(recipe.appends))
            if isinstance(recipe.result, Formula):
                return recipe.result.compute(*arguments)
            return self.one(recipe.result)

        return call


def _guarded_method(program: Program, cls: Class, name: str) -> Function | None:
    """The method of this name, if it has a precondition."""
    bases = (program.definition(base) for base in cls.mro if isinstance(base, Global))
    for base in bases:
        if isinstance(base, Class) and name in base.members:
            method = program.definition(base.members[name].value)
            return method if isinstance(method, Function) and method.requires else None
    return None


def own_cost(callback: Callback, count: str) -> int:
    """What one call costs, apart from the program that it calls first."""
    return callback.charge + (count == "steps")


def arrange(
    slots: tuple[Slot, ...], recipes: tuple[Recipe, ...], values: list[Any]
) -> tuple[list[object], dict[str, object]]:
    """The positional and the keyword arguments of a call."""
    arguments: list[object] = []
    keywords: dict[str, object] = {}
    for at, keyword in passed(slots, recipes):
        if keyword == "*":
            arguments += values[at]
        elif keyword == "**":
            keywords.update(values[at])
        elif keyword:
            keywords[keyword] = values[at]
        else:
            arguments.append(values[at])
    return arguments, keywords
