"""Supposes results for calls that have a declared cost but cannot be run."""

from __future__ import annotations

from collections.abc import Iterable

from decalf.core.types import Unknown
from decalf.evaluate import External, Machine, Stuck, Supposition, Unrunnable
from decalf_analyzer.refute.building import Builder
from decalf_analyzer.refute.inputs.recipes import Named, Recipe, World
from decalf_analyzer.refute.inputs.space import Family, Space


class Supposer:
    """Answers as `world` says, and keeps a description of each answer."""

    def __init__(self, space: Space, machine: Machine, builder: Builder) -> None:
        self.world = World()
        self.was_asked = False
        self._space = space
        self._machine = machine
        self._builder = builder
        self._recipes: dict[tuple[object, World], Recipe] = {}

    def __call__(self, call: Unrunnable) -> object:
        self.was_asked = True
        if self.world.error is not None:
            error = self._builder.one(self.world.error)
            error = self._machine.call(error) if isinstance(self.world.error, Named) else error
            if not isinstance(error, Exception):
                raise Stuck(f"`{call.name}` cannot be run")
            raise error
        if isinstance(call.returns, Unknown):
            return self._untyped(call.name)
        return self._builder.one(self._recipe(call, self.world))

    def _recipe(self, call: Unrunnable, world: World) -> Recipe:
        key = call.returns, world
        if key not in self._recipes:
            shapes = self._space.catalog.domain(call.returns).shapes
            made = shapes and Family((shapes[world.variant % len(shapes)],)).at(world.size)
            if not made:
                raise Stuck(f"no result can be supposed for `{call.name}`")
            self._recipes[key] = made[0]
        return self._recipes[key]

    def _untyped(self, name: str) -> object:
        """Takes a result with no annotation to be whatever the code then treats it as."""
        return External(name + "()", "a stand-in")

    def describe(self, suppositions: Iterable[Supposition], world: World) -> list[str]:
        """One clause for each function that a run had to suppose something of."""
        clauses: dict[str, str] = {}
        for call, value, raised in suppositions:
            if raised:
                outcome = f"raises {type(value).__name__}"
            elif isinstance(call.returns, Unknown):
                outcome = f"gives results of size {world.size}"
            else:
                outcome = f"returns {self._space.speller.value(self._recipe(call, world))}"
            clauses.setdefault(call.name, f"{call.name} {outcome}")
        return list(clauses.values())
