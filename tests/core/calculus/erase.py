"""Cost erasure: the behavioural phase, in which nothing charges and `<=` becomes equality."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

from decalf.core.program import Definition, Entry, Program, Variable
from decalf.core.terms import Charge, Computation, Function, Global, Ret, Thunk, Value
from decalf.core.walk import map_children, map_operands


class Eraser:
    """Erases terms. A function that is met twice gives the same erased function."""

    def __init__(self) -> None:
        self._functions: dict[Function, Function] = {}

    def term(self, term: Computation) -> Computation:
        if isinstance(term, Charge):
            return Ret((), term.span)
        return map_operands(map_children(term, self.term), self.value)

    def value(self, value: Value) -> Value:
        if not isinstance(value, Thunk):
            return value
        captured, defaults = map(self.value, value.captured), map(self.value, value.defaults)
        return Thunk(self.function(value.function), tuple(captured), tuple(defaults))

    def function(self, function: Function) -> Function:
        if function not in self._functions:
            erased = self._functions[function] = replace(function, costs={})
            erased.body = self.term(function.body)
        return self._functions[function]

    def entry(self, entry: Entry) -> Entry:
        target = None if entry.target is None else self.function(entry.target)
        return replace(entry, function=self.function(entry.function), target=target)


class _ErasedProgram:
    def __init__(self, program: Program, eraser: Eraser) -> None:
        self._program, self._eraser = program, eraser
        self._variables: dict[Global, Variable] = {}

    def definition(self, name: Global) -> Definition:
        found = self._program.definition(name)
        if isinstance(found, Variable) and found.initializer is not None:
            erased = replace(found, initializer=self._eraser.function(found.initializer))
            return self._variables.setdefault(name, erased)
        return self._eraser.function(found) if isinstance(found, Function) else found

    def prelude(self, name: str) -> Function | None:
        found = self._program.prelude(name)
        return None if found is None else self._eraser.function(found)

    def listed_costs(self, name: str) -> Mapping[str, Fraction]:
        return {}

    listed = listed_costs

    def __getattr__(self, name: str) -> Any:
        return getattr(self._program, name)


def erase(program: Program, entry: Entry) -> tuple[Program, Entry]:
    """An entry that charges no mark or named resource, and the program in which to run it."""
    eraser = Eraser()
    return cast(Program, _ErasedProgram(program, eraser)), eraser.entry(entry)
