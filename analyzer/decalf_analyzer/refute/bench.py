"""Runs one function, and the statements about it, on inputs. Keeps count of the work."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from decalf.core.program import Claim, Entry, Program
from decalf.core.terms import Function
from decalf.core.walk import free_variables
from decalf.evaluate import (
    Cost,
    Distribution,
    Given,
    Interruption,
    Limits,
    Machine,
    Run,
    Stuck,
    Supposition,
)
from decalf_analyzer.refute.building import Builder, arrange, own_cost
from decalf_analyzer.refute.inputs.callbacks import named_program
from decalf_analyzer.refute.inputs.recipes import OMITTED, Bounding, Callback, Input, World, bulk
from decalf_analyzer.refute.inputs.space import Family, Space
from decalf_analyzer.refute.luck import Luck
from decalf_analyzer.refute.supposing import Supposer
from decalf_analyzer.refute.words import brief

T = TypeVar("T")

# What starting a run costs, in fuel.
_OVERHEAD = 12
_STATEMENT_FUEL = 20_000
_NO_LIMIT = "the most that a call of this argument costs is not known"


class Unusable(Exception):
    """An input cannot be built, is not allowed, or has a statement that cannot be evaluated."""


class Call(NamedTuple):
    """Freshly built arguments, good for one run."""

    input: Input
    values: list[object]
    interruption: Interruption | None = None


class Bench:
    """`spent` is the fuel that has been used so far, by which every search limits itself."""

    def __init__(self, program: Program, space: Space, count: str, module: str | None) -> None:
        self.program = program
        self.space = space
        self.entry = space.entry
        self.count = count
        self.spent = 0
        self.machine = Machine(program, count, lambda call: self.supposer(call), module)
        self._builder = Builder(self.machine, count)
        self.supposer: Supposer = Supposer(program, space, self.machine, self._builder)

    def within(self, fuel: int, work: Iterable[T]) -> Iterator[T]:
        """The pieces of work that can be started before so much more fuel is spent."""
        until = self.spent + fuel
        for piece in work:
            if self.spent >= until:
                return
            yield piece

    def scored_families(
        self, score: Callable[[Family], float | None], fuel: int, limit: int
    ) -> dict[Family, float]:
        """Scores a spread of families, then the relatives of the best. None drops a family."""
        scores: dict[Family, float | None] = {}
        for family in self.within(2 * fuel // 3, self.space.families(limit)):
            scores[family] = score(family)
        followed: set[Family] = set()
        for _ in self.within(fuel // 3, range(4)):
            fresh = {f: s for f, s in scores.items() if s is not None and f not in followed}
            if best := max(fresh, key=fresh.__getitem__, default=None):
                followed.add(best)
                for family in self.within(fuel // 6, self.space.relatives(best)):
                    scores[family] = scores[family] if family in scores else score(family)
        return {family: value for family, value in scores.items() if value is not None}

    def _account(self, run: Run) -> Run:
        self.spent += _OVERHEAD + run.fuel_used + 6 * len(run.choices) + self._builder.work
        self._builder.work = 0
        return run

    def build(self, values: Input) -> Call:
        """Starts from fresh globals, which the runs that follow share with the constructors."""
        if not self.space.is_valid(values):
            raise Unusable
        world = values[-1]
        assert isinstance(world, World)
        self.supposer.world, self.supposer.priced_calls = world, 0
        size = sum(map(bulk, values))
        self.spent += size // 8
        limits = Limits(fuel=2000 + 8 * size)
        run = self._account(self.machine.run(lambda: self._arguments(values), limits=limits))
        # A witness could not repeat an input that depends on chance.
        if run.status != "returned" or run.choices or not isinstance(run.value, list):
            raise Unusable
        count = len(self.space.slots)
        interrupt = world.interrupt and Interruption(
            world.interrupt.method, tuple(run.value[count:])
        )
        return Call(values, run.value[:count], interrupt or None)

    def _arguments(self, values: Input) -> list[object]:
        """Those of the call, and then those of its interruption."""
        function, interrupt = self.entry.function, self.supposer.world.interrupt
        for entry, arguments in self.supposer.world.earlier:
            callee = self.machine.value(self.space.speller.names[entry.name])
            self.machine.call(callee, *self._builder.all(arguments))
        optional = (parameter.name for parameter in function.parameters if parameter.has_default)
        defaults = dict(zip(optional, function.defaults, strict=False))
        built = zip(self.space.slots, self._builder.all(values[:-1]), strict=True)
        given = [self.machine.value(defaults[s.name]) if v is OMITTED else v for s, v in built]
        return given + self._builder.all(interrupt.arguments if interrupt else ())

    def admit(self, values: Input) -> Call:
        """Builds an input that meets every `@requires`."""
        call = self.build(values)
        for precondition in self.entry.function.requires:
            run = self.statement(precondition, call)
            if not self.is_true(run):
                raise Unusable
        return call

    def is_true(self, statement: Run) -> bool | None:
        """The truth of what a statement gave, or None if that is not known."""
        if statement.status != "returned":
            return None
        if isinstance(statement.value, bool):
            return statement.value
        truth = self.machine.run(lambda: bool(statement.value), fresh=False)
        return truth.value is True if truth.status == "returned" else None

    def named(self, call: Call) -> dict[str, object]:
        """The value of each parameter, defaults included."""
        return dict(zip((slot.name for slot in self.space.slots), call.values, strict=True))

    def statement(
        self,
        function: Function,
        call: Call,
        changes: Mapping[str, object] | None = None,
        after: Mapping[str, object] | None = None,
    ) -> Run:
        run = self.machine.statement(
            function,
            {**self.named(call), **(changes or {})},
            after=after,
            cost_of=lambda callee: self._cost_of(callee, call),
            limits=Limits(fuel=_STATEMENT_FUEL + 8 * sum(map(bulk, call.input))),
            fresh=False,
        )
        return self._account(run)

    def _cost_of(self, callee: object, call: Call) -> Cost:
        """A number that no call of a callable argument exceeds."""
        recipes = (r for r, value in zip(call.input, call.values, strict=False) if value is callee)
        match next(recipes, None):
            case Callback(first=None) as callback:
                return own_cost(callback, self.count)
            case Callback(first=Bounding() as first) as callback:
                return own_cost(callback, self.count) + self._worst_cost(first)
            case Bounding() as bounding:
                return self._worst_cost(bounding)
        raise Stuck(_NO_LIMIT)

    def _worst_cost(self, bounding: Bounding) -> Cost:
        function = named_program(self.program, bounding.thunk)
        if function is None or free_variables(function.body):
            raise Stuck(_NO_LIMIT)
        found = self.machine.distribution(function, [0] * len(function.parameters), runs=64)
        if found.unfinished:
            raise Stuck(_NO_LIMIT)
        return max(cost for cost, _ in found.ended)

    def _application(
        self, call: Call, other: object | None
    ) -> tuple[object, Sequence[object], Mapping[str, object]]:
        """The entry takes the arguments as the witness spells them; another program, in order."""
        if other is None:
            owner = self.entry.owner if self.space.is_constructor else None
            return owner or self.entry, *arrange(self.space.slots, call.input, call.values)
        if self.supposer.world.failing:
            # The same number may pick out unrelated calls of the two programs.
            raise Unusable
        slots = self.space.slots
        named = named_program(self.program, other.thunk) if isinstance(other, Given) else None
        if named is not None and not named.takes_keywords_of(self.entry.function):
            slots = tuple(
                s._replace(passed="either") if s.passed == "keyword" else s for s in slots
            )
        return other, *arrange(slots, (None,) * len(slots), call.values)

    def run(
        self,
        values: Input,
        fuel: int,
        luck: Luck | None = None,
        *,
        ceiling: Cost | None = None,
        other: object | None = None,
        lines: bool = False,
        watch: bool = False,
    ) -> Run:
        return self.run_on(
            self.build(values), Limits(fuel, ceiling=ceiling), luck, other, lines, watch
        )

    def run_on(
        self,
        call: Call,
        limits: Limits,
        luck: Luck | None = None,
        other: object | None = None,
        lines: bool = False,
        watch: bool = False,
    ) -> Run:
        callee, arguments, keywords = self._application(call, other)
        if self.count == "comparisons":
            arguments, keywords = self.machine.prepare_call(arguments, keywords)
        run = self.machine.run(
            callee,
            arguments,
            keywords,
            limits=limits,
            chooser=luck and luck(),
            lines=lines,
            watch=watch,
            fresh=False,
            interruption=call.interruption,
        )
        return self._account(run)

    def distribution(self, values: Input, fuel: int, other: object | None = None) -> Distribution:
        callee, arguments, keywords = self._application(self.build(values), other)
        if self.supposer.world.earlier or self.supposer.world.failing:
            # Each run of a distribution starts afresh, with the globals as they are on import.
            raise Unusable
        runs = max(8, fuel // 40)
        found = self.machine.distribution(
            callee, arguments, keywords, limits=Limits(fuel), runs=runs
        )
        # Noting and merging states takes far longer than the runs themselves.
        self.spent += (4 * _OVERHEAD + found.fuel_used) * (6 if is_random(found) else 1)
        return found

    def spell(self, values: Input) -> str:
        return self.space.speller.call(values)

    def show(self, value: object) -> str:
        try:
            return brief(self.machine.show(value, self.space.speller.names))
        except Stuck:
            return f"a {type(value).__name__}"

    def supposing(self, values: Input, suppositions: Sequence[Supposition]) -> str:
        """The clause that a message needs if its run rests on suppositions, or else nothing."""
        world = values[-1]
        assert isinstance(world, World)
        clauses = self.supposer.describe(suppositions, world)
        return f", supposing that {' and '.join(clauses[:3])}" if clauses else ""


def is_random(found: Distribution) -> bool:
    return len(found.ended) + len(found.unfinished) > 1


def bench_for(
    program: Program, subject: Claim | Entry, count: str, *, imports: bool = True
) -> Bench:
    """Unless `imports`, no run sees what importing the function's module changes."""
    if isinstance(subject, Entry):
        space = Space(program, subject, count)
    else:
        space = Space(program, subject.entry, count, [subject.statement], subject.asymptotic)
    return Bench(program, space, count, space.entry.function.module if imports else None)
