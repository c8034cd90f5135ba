"""Runs a sequence of calls on one new object, and keeps the account of an `@amortized` claim."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from types import GeneratorType, MethodType
from typing import NamedTuple

from decalf.core.program import Claim, Entry, Operation, Program
from decalf.core.terms import Function, Span
from decalf.evaluate import Cost, Limits, Run, Supposition, enclose
from decalf.evaluate.values import Coroutine
from decalf_analyzer.refute.bench import Bench, Unusable
from decalf_analyzer.refute.building import Builder, arrange
from decalf_analyzer.refute.growth.rewriting import with_sizes_from_one
from decalf_analyzer.refute.inputs.recipes import OMITTED, Recipe, World, bulk, can_be_passed
from decalf_analyzer.refute.inputs.space import Space
from decalf_analyzer.refute.inputs.spelling import Speller
from decalf_analyzer.refute.words import Number

# What the runs round one call cost, in fuel.
_OVERHEAD = 20
_OBJECT = "it"


class Step(NamedTuple):
    """One call. The first of a sequence is the constructor's."""

    operation: int
    arguments: tuple[Recipe, ...]


class Account(NamedTuple):
    """The listed calls so far: their cost, the sum of their plain bounds, and that of orders."""

    cost: Cost = 0
    bound: Number = 0
    order: Number = 0

    @property
    def is_overdrawn(self) -> bool:
        return not self.order and self.cost > self.bound


@dataclass
class Play:
    """What came of a sequence, as far as it could be followed."""

    steps: list[Step] = field(default_factory=list)
    # For each step, the account after it and how it ended.
    accounts: list[Account] = field(default_factory=list)
    endings: list[str] = field(default_factory=list)
    suppositions: list[Supposition] = field(default_factory=list)
    lines: Counter[Span] = field(default_factory=Counter)
    is_whole: bool = False

    @property
    def is_overdrawn(self) -> bool:
        return bool(self.accounts) and self.accounts[-1].is_overdrawn


class Player:
    def __init__(self, program: Program, claim: Claim, *, imports: bool = True) -> None:
        self.program, self.claim, self.operations = program, claim, claim.operations
        self.spaces = [self._space(one) for one in self.operations]
        module = claim.entry.function.module if imports else None
        self.bench = Bench(program, self.spaces[0], claim.count, module)
        self.bench.supposer.world = World()
        self._machine = self.bench.machine
        self._builder = Builder(self._machine, claim.count)
        self._bounds = [
            with_sizes_from_one(one.bound) if one.bound and one.asymptotic else one.bound
            for one in self.operations
        ]
        self._constants: dict[int, Number] = {}
        # The first run that could not be followed to its end.
        self.obstacle: Run | None = None

    def _space(self, operation: Operation) -> Space:
        entry = Entry(operation.function.name, operation.function, owner=self.claim.entry.owner)
        statements = [self.claim.statement, *filter(None, [operation.bound])]
        return Space(self.program, entry, self.claim.count, statements, operation.asymptotic)

    def supplied(self, at: int) -> slice:
        """Which of the slots and domains of an operation's space are the caller's to fill."""
        space = self.spaces[at]
        return slice(0 if space.is_constructor else self.operations[at].implicit, len(space.slots))

    def play(self, steps: Sequence[Step], fuel: int, *, lines: bool = False) -> Play:
        """Stops once the account is overdrawn. A call that `@requires` forbids is left out."""
        play, subject, until = Play(), None, self.bench.spent + fuel
        account = Account()
        self.bench.supposer.priced_calls = 0
        for step in steps:
            try:
                values, bound = self._prepare(step, subject)
            except Unusable:
                if step.operation == 0:
                    return play
                continue
            run = self._call(step, subject, values, max(until - self.bench.spent, 1), lines)
            # A witness could not repeat a call that depends on chance.
            if run is None or run.choices or self._is_misguessed(run):
                return play
            if (operation := self.operations[step.operation]).bound is not None:
                plain, order = (0, max(bound, 1)) if operation.asymptotic else (bound, 0)
                account = Account(
                    account.cost + run.cost, account.bound + plain, account.order + order
                )
                play.lines.update(run.lines or {})
            play.steps.append(step)
            play.accounts.append(account)
            play.endings.append(run.status)
            play.suppositions += run.suppositions
            if run.status == "stuck":
                self.obstacle = self.obstacle or run
            subject = run.value if step.operation == 0 else subject
            has_failed = step.operation == 0 and run.status != "returned"
            if account.is_overdrawn or has_failed or not run.ended:
                return play
        play.is_whole = True
        return play

    def _prepare(self, step: Step, subject: object) -> tuple[list[object], Number]:
        """The arguments of an allowed call, and its bound."""
        at, operation = step.operation, self.operations[step.operation]
        function, slots = operation.function, self.spaces[at].slots[self.supplied(at)]
        if not can_be_passed(slots, step.arguments):
            raise Unusable
        size = sum(map(bulk, step.arguments))
        self.bench.spent += _OVERHEAD + size // 8
        values: list[object] = []
        if step.arguments or at == 0:
            build = partial(self._build, function, step)
            run = self._machine.run(build, limits=Limits(2000 + 8 * size), fresh=at == 0)
            if run.status != "returned" or run.choices or not isinstance(run.value, list):
                raise Unusable
            values = run.value
        named = dict(zip((slot.name for slot in slots), values, strict=True))
        if at and operation.implicit:
            named[function.parameters[0].name] = subject
        for precondition in function.requires:
            if not self.bench.is_true(self._statement(precondition, named)):
                raise Unusable
        return values, self._bound(at, named)

    def _build(self, function: Function, step: Step) -> list[object]:
        optional = (parameter.name for parameter in function.parameters if parameter.has_default)
        defaults = dict(zip(optional, function.defaults, strict=False))
        slots = self.spaces[step.operation].slots[self.supplied(step.operation)]
        built = zip(slots, self._builder.all(step.arguments), strict=True)
        return [self._machine.value(defaults[s.name]) if v is OMITTED else v for s, v in built]

    def _statement(self, statement: Function, named: Mapping[str, object]) -> Run:
        run = self._machine.statement(statement, named, fresh=False)
        self.bench.spent += run.fuel_used
        return run

    def _bound(self, at: int, named: dict[str, object]) -> Number:
        statement = self._bounds[at]
        if statement is None or at in self._constants:
            return self._constants.get(at, 0)
        readings = [named]
        if self.operations[at].asymptotic:
            # Integers are sizes too. As that may also lower a bound, the greater reading is taken.
            raised = {name: 1 for name, v in named.items() if type(v) is int and v < 1}
            readings += [named | raised] if raised else []
        most = max(self._number(self._statement(statement, one)) for one in readings)
        if not statement.parameters and statement.name == "<bound>":
            self._constants[at] = most
        return most

    def _number(self, run: Run) -> Number:
        with suppress(TypeError):
            if run.status == "returned":
                return max(enclose(run.value)[1], 0)
        raise Unusable

    def _call(
        self, step: Step, subject: object, values: list[object], fuel: int, lines: bool
    ) -> Run | None:
        machine, at = self._machine, step.operation
        operation = self.operations[at]
        given, keywords = arrange(self.spaces[at].slots[self.supplied(at)], step.arguments, values)
        args: Sequence[object] = given
        named: Mapping[str, object] = keywords
        if self.claim.count == "comparisons":
            args, named = machine.prepare_call(args, named)

        def use() -> object:
            if operation.how == "make":
                return machine.call(self.claim.entry.owner, *args, **named)
            if operation.how == "set":
                machine.set(subject, operation.name, args[0])
                return None
            member = machine.get(subject, operation.name)
            return machine.call(member, *args, **named) if operation.how == "call" else member

        start = partial(machine.run, limits=Limits(fuel), lines=lines, fresh=False)
        if operation.function.kind == "plain":
            run = start(use)
        else:
            # The machine only runs a generator or a coroutine out if it is given the `def`.
            method = start(machine.get, (subject, operation.name)).value
            if operation.how != "call" or not isinstance(method, MethodType):
                return None
            run = start(method.__func__, (subject, *args), named)
            if isinstance(run.value, GeneratorType | Coroutine):
                return None
        self.bench.spent += run.fuel_used
        return run

    def _is_misguessed(self, run: Run) -> bool:
        has_guessed = any(space.catalog.has_guessed for space in self.spaces)
        is_type_error = run.status == "raised" and isinstance(run.value, TypeError | AttributeError)
        return has_guessed and is_type_error

    def spell(self, play: Play) -> str:
        """An expression that makes the calls, and goes on past those that raise."""
        made, *texts = map(self._spell_step, play.steps)
        for at, ending in enumerate(play.endings[1:-1]):
            if ending == "raised":
                catcher = "__import__('unittest').TestCase().assertRaises"
                texts[at] = f"{catcher}(BaseException, lambda: {texts[at]})"
        return f"(lambda {_OBJECT}: [{', '.join(_rolled_up(texts))}])({made})" if texts else made

    def _spell_step(self, step: Step) -> str:
        at, operation = step.operation, self.operations[step.operation]
        name = f"{_OBJECT}.{operation.name}" if at else self.claim.entry.name
        space = self.spaces[at]
        if operation.how == "get":
            return name
        if operation.how == "set":
            value = space.speller.value(step.arguments[0])
            return f"setattr({_OBJECT}, {operation.name!r}, {value})"
        home = self.claim.entry.function
        here = replace(operation.function, module=home.module, span=home.span)
        slots = space.slots[self.supplied(at)]
        speller = Speller(self.program, Entry(name, here), slots, self.claim.count)
        return speller.call((*step.arguments, World()))


def _rolled_up(texts: list[str]) -> Iterator[str]:
    """Writes a call, or a few, that come many times in a row as a comprehension."""
    at = 0
    while at < len(texts):
        word, times = texts[at : at + 1], 1
        for length in (1, 2, 3):
            part, count = texts[at : at + length], 1
            while texts[at + count * length : at + (count + 1) * length] == part:
                count += 1
            if count > 2 and count * length > times * len(word):
                word, times = part, count
        body = word[0] if len(word) == 1 else f"({', '.join(word)})"
        yield body if times == 1 else f"[{body} for _ in range({times})]"
        at += times * len(word)
