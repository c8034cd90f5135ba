"""Supposes results for calls that have a declared cost but cannot be run.

A result with an annotation is a value of that type. One without, such as a library's cursor or
response, is taken to be whatever the code goes on to treat it as.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from decalf.core.program import Program
from decalf.core.terms import Op
from decalf.core.types import Builtin, Type, Unknown
from decalf.core.walk import functions, subterms
from decalf.evaluate import External, Machine, Stuck, Supposition, Unrunnable
from decalf.evaluate.services import ROWS
from decalf_analyzer.refute.building import Builder
from decalf_analyzer.refute.inputs.recipes import Recipe, World, bulk
from decalf_analyzer.refute.inputs.space import Family, Space
from decalf_analyzer.refute.words import brief, exception_name
from decalf_analyzer.usage.type_variables import TypeVariable

# What one supposition costs, in fuel.
_OVERHEAD = 10
# The evaluator only asks about a library object that has a text.
_TEXT = "a stand-in"
_ROW = "a row"


def _gives_rows(returns: Type, world: World) -> bool:
    """Whether to suppose tuples that are as wide as the code needs, as a database's rows are."""
    if not (isinstance(returns, Builtin) and returns.name == "list" and world.variant % 2 == 0):
        return False
    (row,) = returns.arguments or (Unknown(),)
    if isinstance(row, Builtin) and row.name == "tuple":
        (row,) = row.arguments or (Unknown(),)
    return isinstance(row, Unknown)


class Supposer:
    """The evaluator's hook. It answers as `world` says."""

    def __init__(self, program: Program, space: Space, machine: Machine, builder: Builder) -> None:
        self.world = World()
        self.was_asked = False
        # How many have been made since the input was built.
        self.priced_calls = 0
        self._program = program
        self._space = space
        self._machine = machine
        self._builder = builder
        self._recipes: dict[tuple[Type, World], Recipe] = {}
        self._asked: dict[str, int] = {}
        # How the code uses each stand-in that has been handed out, by the stand-in's name.
        self._usages: dict[str, TypeVariable] = {}

    @cached_property
    def _priced_lines(self) -> set[tuple[str, int]]:
        priced = (
            f for outer in self._space.code.functions if outer.costs for f in functions(outer)
        )
        return {term.span[:2] for function in priced for term in subterms(function.body)}

    @cached_property
    def _widths(self) -> dict[tuple[str, int], int]:
        """How many targets the unpacking on each line has."""
        bodies = (f.body for outer in self._space.code.functions for f in functions(outer))
        return {
            term.span[:2]: sum(term.detail)
            for body in bodies
            for term in subterms(body)
            if isinstance(term, Op) and term.name == "unpack" and isinstance(term.detail, tuple)
        }

    def _is_priced(self, call: Unrunnable) -> bool:
        priced = (function.name for function in self._space.code.functions if function.costs)
        return call.is_service or not isinstance(call.returns, Unknown) or call.name in priced

    def __call__(self, call: Unrunnable) -> object:
        self.was_asked = True
        self._builder.work += _OVERHEAD
        if call.is_service and call.name == ROWS:
            return self._rows(cast(int, call.arguments[0]))
        is_priced = self._is_priced(call)
        if not is_priced and call.span and call.span[:2] in self._priced_lines:
            # The evaluator then asks about the whole function, which has an annotation.
            raise Stuck(f"`{call.name}` cannot be run")
        if self.world.error is not None and (is_priced or self._program.listed_costs(call.name)):
            self.priced_calls += 1
            if self.world.failing in (0, self.priced_calls):
                raise self._builder.error(self.world.error)
        if isinstance(call.returns, Unknown):
            return self._untyped(call)
        if call.is_service:
            return 0 if self._finds_nothing(call) else self.world.size
        if _gives_rows(call.returns, self.world):
            return self._rows(self.world.size)
        recipe = self._recipe(call, self.world)
        self._builder.work += bulk(recipe) // 4
        return self._builder.one(recipe)

    def _finds_nothing(self, call: Unrunnable) -> bool:
        """In each variant but the first, one of the things that are asked about has no rows."""
        rank = self._asked.setdefault(call.name, len(self._asked) + 1)
        return rank == self.world.variant

    def _rows(self, count: int) -> list[External]:
        self._usages[_ROW] = TypeVariable()
        self._builder.work += count
        return [External(_ROW, _TEXT) for _ in range(count)]

    def _recipe(self, call: Unrunnable, world: World) -> Recipe:
        key = call.returns, world
        if key not in self._recipes:
            shapes = self._space.catalog.domain(call.returns).shapes
            made = shapes and Family((shapes[world.variant % len(shapes)],)).at(world.size)
            if not made:
                raise Stuck(f"no result can be supposed for `{call.name}`")
            self._recipes[key] = made[0]
        return self._recipes[key]

    def _untyped(self, call: Unrunnable) -> object:
        owner, _, step = call.name.rpartition(".")
        usage = self._usages.get(owner, TypeVariable()).root
        is_root = self._is_priced(call) or bool(self._program.listed_costs(call.name))
        if not is_root and owner not in self._usages and not self._is_service(owner):
            raise Stuck(f"`{call.name}` is not modelled")
        match step:
            case "__bool__":
                return self.world.size > 0
            case "__len__":
                return self.world.size
            case "__iter__" if owner == _ROW and call.span and call.span[:2] in self._widths:
                return list(range(1, self._widths[call.span[:2]] + 1))
            case "__iter__":
                return self._items(call.name, usage)
            case "__exit__" | "__aexit__":
                return self._machine.host(lambda *exception: None, step)
            case "__enter__" | "__aenter__":
                return self._machine.host(lambda: External(owner, _TEXT), step)
            case "__await__":
                return External(owner, _TEXT)
            case "__call__":
                return self._value(self._class_made_by(owner) or call.name, usage.part("()"))
            case "__getitem__":
                key = f"[{call.arguments[0]!r}]" if type(call.arguments[0]) in (int, str) else "at"
                key = key if key in usage.parts else "at"
                return self._value(owner + key, usage.part(key))
        if "." + step in usage.parts and not is_root:
            return self._value(call.name, usage.part("." + step))
        path, line = call.span[:2] if call.span else ("", 0)
        callee = self._space.guesses.callees.get((path, line, step), TypeVariable())
        if is_root:
            return self._value(f"{call.name}() on line {line}", callee.part("()"))
        return self._value(call.name, callee)

    def _is_service(self, cls: str) -> bool:
        """Only a library with listed calls is supposed anything of. A date's month is not."""
        package = cls.partition(".")[0] + "."
        return any(name.startswith(package) for name in self._program.listed(self._machine.count))

    def _class_made_by(self, method: str) -> str | None:
        """A listed class that a method is named after, as `sqlite3.Cursor` is by `cursor`."""
        wanted = f"{method.partition('.')[0]}.{method.rpartition('.')[2]}".lower()
        classes = (name.rpartition(".")[0] for name in self._program.listed(self._machine.count))
        return next((name for name in classes if name.lower() == wanted), None)

    def _items(self, name: str, usage: TypeVariable) -> list[object]:
        if length := usage.arity:
            return [self._value(f"{name}[{at}]", usage.part(f"[{at}]")) for at in range(length)]
        self._builder.work += self.world.size
        return [self._value(name, usage.part("item"), rank) for rank in range(self.world.size)]

    def _value(self, name: str, usage: TypeVariable, rank: int = 0) -> object:
        """A stand-in where the code looks further into the value, and otherwise a constant."""
        usage = usage.root
        if usage.parts.keys() - {"shown"} or usage.uses & {"__len__", "__getitem__"}:
            self._usages[name] = usage
            return External(name, _TEXT)
        variant = self.world.variant
        if usage.constants and variant % 2 == 0:
            return usage.constants[variant // 2 % len(usage.constants)]
        number = 0 if variant == 3 else rank + 1
        return str(number) if "str" in usage.hints else number

    def describe(self, suppositions: Sequence[Supposition], world: World) -> list[str]:
        """One clause for each function that a run had to suppose something of."""
        clauses: dict[str, str] = {}
        for call, value, raised in suppositions:
            if raised:
                outcome = f"raises {exception_name(value)}"
                if world.failing:
                    once = f"call {world.failing} of those with a price, to {call.name}, {outcome}"
                    clauses = {"": once} | clauses
                    continue
            elif call.is_service and call.name == ROWS:
                continue
            elif call.is_service and not isinstance(call.returns, Unknown):
                outcome = f"finds {value} {'row' if value == 1 else 'rows'}"
            elif not (isinstance(call.returns, Unknown) or _gives_rows(call.returns, world)):
                outcome = f"returns {brief(self._space.speller.value(self._recipe(call, world)))}"
            elif self._is_priced(call) or self._program.listed_costs(call.name):
                outcome = f"succeeds, with {world.size} of whatever its result holds"
            else:
                continue
            clauses.setdefault(call.name, f"{call.name} {outcome}")
        if suppositions and not clauses:
            return [f"library objects hold {world.size} of whatever is asked of them"]
        return list(clauses.values())
