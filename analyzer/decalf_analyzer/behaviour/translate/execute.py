"""Runs a core term along one path."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import inf

from decalf.core import terms as core
from decalf.core.program import Program, Variable
from decalf.core.terms import Computation, Extern, Function, Global
from decalf_analyzer.behaviour.translate import effects, iteration, library, operators
from decalf_analyzer.behaviour.translate.arguments import bind, is_constant, tail_calls
from decalf_analyzer.behaviour.translate.boundaries import Boundaries, Named
from decalf_analyzer.behaviour.translate.errors import builtin_exception, is_plain_exception
from decalf_analyzer.behaviour.translate.path import Path, Raised, TooLarge, Unsupported
from decalf_analyzer.behaviour.translate.primitive import operate
from decalf_analyzer.behaviour.translate.values import (
    NONE,
    Cell,
    Closure,
    Const,
    Error,
    Int,
    Object,
    Oracle,
    Token,
    Tup,
    Value,
)
from decalf_analyzer.logic.functions import pos

DEEPEST = 40
_CONSTANTS: dict[str, Value] = {"math.inf": Const(inf), "intrinsic.MISSING": operators.MISSING}


@dataclass
class Setting:
    """What all the paths of one translation share."""

    program: Program
    fuel: int
    boundaries: Boundaries = field(default_factory=Boundaries)
    recursive: set[Function] = field(default_factory=set)
    # Those that call themselves other than as the last thing they do, and those run as loops.
    not_only_tail: set[Function] = field(default_factory=set)
    looping: set[Function] = field(default_factory=set)
    seeded: bool = False


@dataclass
class _Frame:
    variables: dict[str, Value]
    # In a generator, what takes each item.
    consume: Callable[[Value], None] | None = None


class _Leave(Exception):
    def __init__(self, frame: _Frame, label: str, values: list[Value]) -> None:
        self.frame, self.label, self.values = frame, label, values


class _Again(Exception):
    def __init__(self, arguments: list[Value]) -> None:
        self.arguments = arguments


class _Passing(Exception):
    """An exception of a loop's body, on its way through the generator that feeds the loop."""

    def __init__(self, raised: Raised, frame: _Frame) -> None:
        self.raised, self.frame = raised, frame


def _shown(variable: str) -> str:
    return variable.partition("#")[0]


class Executor:
    """`exact` is for the statements of claims, whose arithmetic does not round."""

    def __init__(self, setting: Setting, path: Path, exact: bool = False) -> None:
        self.path, self.boundaries = path, setting.boundaries
        self._setting, self._program, self._exact = setting, setting.program, exact
        self._active: list[Function] = []

    # Values

    def _value(self, value: core.Value, frame: _Frame) -> Value:
        match value:
            case core.Var():
                return frame.variables[value.name]
            case core.Lit():
                return operators.literal(value.value, self._exact)
            case core.Thunk():
                captured, defaults = (
                    self._values(part, frame) for part in (value.captured, value.defaults)
                )
                return Closure(value.function, Tup(tuple(captured)), Tup(tuple(defaults)))
            case Global() if isinstance(found := self._program.definition(value), Function):
                return Closure(found, Tup(()), None)
            case Extern() if value.name in _CONSTANTS:
                return _CONSTANTS[value.name]
        return Const(value)

    def _values(self, values: Sequence[core.Value], frame: _Frame) -> list[Value]:
        return [self._value(value, frame) for value in values]

    def constant(self, name: Global) -> Value:
        """The value of a module's variable, or of a default."""
        variable = self._program.definition(name)
        if isinstance(variable, Variable) and variable.initializer and not variable.rebound:
            return self.on_import(variable.initializer, f"`{name.name}`")
        raise Unsupported(f"`{name.name}` is not a constant, so it may hold anything")

    def on_import(self, initializer: Function, what: str) -> Value:
        """What some code gave when its module was imported, if it is sure to be the same now."""
        step = self.path.step
        value = Executor(self._setting, self.path).run(initializer, [])
        if self.path.step is not step or not is_constant(value):
            raise Unsupported(f"{what} has a state, which may hold anything")
        return value

    # Terms

    def _term(self, term: Computation, frame: _Frame) -> list[Value]:
        path = self.path
        if not self._active[-1].in_prelude:
            path.span = term.span
        path.site = term, path.span
        self._setting.fuel -= 1
        if self._setting.fuel < 0:
            raise TooLarge
        match term:
            case core.Bind():
                for names, computation in term.steps:
                    self._bind(frame, names, self._term(computation, frame))
                return self._term(term.last, frame)
            case core.Op():
                return operate(self, term, self._values(term.operands, frame), self._exact)
            case core.Ret():
                return self._values(term.values, frame)
            case core.If():
                test = operators.truth_of(path, self._value(term.test, frame))
                return self._term(term.then if path.decide(test) else term.otherwise, frame)
            case core.Call():
                return [self._apply(term, frame)]
            case core.Exit():
                raise _Leave(frame, term.label, self._values(term.values, frame))
            case core.Block():
                try:
                    return self._term(term.body, frame)
                except _Leave as leave:
                    if leave.frame is not frame or leave.label != term.label:
                        raise
                    return leave.values
            case core.Loop() | core.Each():
                return self._loop(term, frame)
            case core.Try() | core.Finally():
                return self._guarded(term, frame)
        return self._effect(term, frame)

    def _effect(self, term: Computation, frame: _Frame) -> list[Value]:
        path = self.path
        match term:
            case core.Charge():
                amount = pos(operators.ratio(self._value(term.amount, frame)).poly)
                effects.charge(path, amount, term.resource)
                return []
            case core.Flip():
                heads = effects.flip(
                    path, operators.ratio(self._value(term.probability, frame)).poly
                )
                return self._term(term.heads if heads else term.tails, frame)
            case core.Uniform():
                return [
                    Int(effects.uniform(path, operators.integer(self._value(term.count, frame))))
                ]
            case core.NewCell():
                return [Cell(path.allocate(self._value(term.initial, frame)))]
            case core.Read(Global() as name):
                return [self.constant(name)]
            case core.Read() if isinstance(cell := self._value(term.cell, frame), Cell):
                return [path.read(cell.location)]
            case core.Write(core.Var()) if isinstance(cell := self._value(term.cell, frame), Cell):
                path.state.heap[cell.location] = self._value(term.value, frame)
                return []
            case core.Raise():
                error = self._value(term.exception, frame)
                error = self.call(error, []) if isinstance(error, Const) else error
                if isinstance(error, Error):
                    raise Raised(error)
            case core.Yield() if frame.consume:
                frame.consume(self._value(term.value, frame))
                return [NONE]
            case core.Opaque():
                raise Unsupported(term.reason)
            case core.Write():
                raise Unsupported("changing a module's variable has no model")
        raise Unsupported("this statement has no model")

    def _bind(self, frame: _Frame, names: Sequence[str], values: Sequence[Value]) -> None:
        for name, value in zip(names, values, strict=False):
            frame.variables[name] = value
            if name[0] not in "#." and not self._active[-1].in_prelude:
                self.path.name(value, _shown(name))

    def _loop(self, term: core.Loop | core.Each, frame: _Frame) -> list[Value]:
        def turn(values: list[Value]) -> list[Value]:
            self._bind(frame, term.parameters, values)
            return self._term(term.body, frame)

        values = self._values(term.initial, frame)
        initial = list(zip(map(_shown, term.parameters), values, strict=True))
        if isinstance(term, core.Loop):
            self.boundaries.loop(self.path, initial, turn)
        name, active = term.item, list(self._active)

        def take(item: Value, values: list[Value]) -> list[Value]:
            feeding, self._active = self._active, list(active)
            self._bind(frame, [name], [item])
            try:
                return turn(values)
            finally:
                self._active = feeding

        return iteration.each(self, self._value(term.iterable, frame), initial, take)

    def _guarded(self, term: core.Try | core.Finally, frame: _Frame) -> list[Value]:
        if frame.consume:
            raise Unsupported("`try` in a generator has no model")
        leaving: Exception | None = None
        try:
            values = self._term(term.body, frame)
        except Raised as raised:
            if isinstance(raised.error.kind, Token):
                raise Unsupported("this may catch what a callable parameter raises") from None
            if isinstance(term, core.Try):
                frame.variables[term.name] = raised.error
                return self._term(term.handler, frame)
            leaving = raised
        except _Leave as leave:
            leaving = leave
        if isinstance(term, core.Finally):
            self._term(term.cleanup, frame)
        if leaving:
            raise leaving
        return values

    # Calls

    def _apply(self, term: core.Call, frame: _Frame) -> Value:
        positional: list[Value] = []
        keywords: dict[str, Value] = {}
        for operand, keyword in term.arguments:
            value = self._value(operand, frame)
            if keyword is None:
                positional.append(value)
            elif keyword == "*" and isinstance(value, Tup):
                positional += value.items
            elif keyword.startswith("*"):
                raise Unsupported("a starred argument has a model only if it is a fixed tuple")
            else:
                keywords[keyword] = value
        callee = self._value(term.callee, frame)
        if isinstance(callee, Closure) and callee.function in self._active:
            function = callee.function
            is_tail = function is self._active[-1] and term in tail_calls(function.body)
            captured = [frame.variables[name] for name in function.captures] if is_tail else None
            if captured != list(callee.captured.items):
                self._setting.not_only_tail.add(function)
            elif function in self._setting.looping:
                raise _Again(bind(callee, positional, keywords, self.constant))
        return self.call(callee, positional, keywords)

    def call(
        self, callee: Value, args: list[Value], keywords: dict[str, Value] | None = None
    ) -> Value:
        keywords = keywords or {}
        match callee:
            case Closure():
                values = bind(callee, args, keywords, self.constant)
                return self._enter(callee.function, [*callee.captured.items, *values])
            case Object("method", (method, receiver)):
                return self.call(method, [receiver, *args], keywords)
            case Oracle() if not keywords:
                return effects.call_oracle(self.path, callee, args)
            case Const(Extern(name)):
                return self._call_builtin(name, args, keywords)
            case Const(Global() as name) if not keywords and is_plain_exception(
                self._program, name
            ):
                return Error(name)
        raise Unsupported("only functions and builtins have a model of being called")

    def _call_builtin(self, name: str, args: list[Value], keywords: dict[str, Value]) -> Value:
        if (kind := builtin_exception(name)) and not keywords:
            return Error(kind)
        if result := library.call(self, name, args, keywords):
            return result
        if function := self._program.prelude(name):
            return self.call(Closure(function, Tup(()), None), args, keywords)
        raise Unsupported(f"`{name.removeprefix('builtins.')}` has no model for this call")

    def _enter(self, function: Function, values: list[Value]) -> Value:
        setting, exact = self._setting, self._exact
        if function.costs or function.kind not in ("plain", "generator"):
            raise Unsupported(
                f"`{function.name}` is a coroutine, or may give any value by `@costs`"
            )
        if function.kind == "generator":
            # A generator expression or a builtin iterator opens its source as soon as it is made.
            for parameter, value in zip(
                function.parameters, values[len(function.captures) :], strict=True
            ):
                is_source = parameter.name == ".0" or (
                    function.in_prelude and parameter.name == "iterable"
                )
                if is_source and (value == NONE or isinstance(value, Int)):
                    raise Unsupported("iterating over this value has no model")
            body = Closure(function, Tup(tuple(values)), None)
            return Object("generator", (body, Cell(self.path.allocate(NONE))))
        variables = (*function.captures, *(p.variable for p in function.parameters))
        named = list(zip(map(_shown, variables), values, strict=True))
        if function in setting.looping:
            return self._repeat(function, named)
        if function in setting.recursive:
            return self.boundaries.invoke(
                self.path,
                function,
                named,
                exact,
                lambda path, values: Executor(setting, path, exact).run(function, values),
            )
        if function in self._active and not function.in_prelude:
            setting.recursive.add(function)
            self.path.guesses.revise()
        return self.run(function, values)

    def _repeat(self, function: Function, named: Named) -> Value:
        """Runs a function as a loop, in which each of its tail calls starts the next turn."""
        captured = [value for _, value in named[: len(function.captures)]]

        def turn(arguments: list[Value]) -> list[Value]:
            try:
                result = self.run(function, [*captured, *arguments])
            except _Again as again:
                return again.arguments
            raise _Leave(_Frame({}), "", [result])

        try:
            self.boundaries.loop(self.path, named[len(captured) :], turn)
        except _Leave as leave:
            return leave.values[0]

    def run(self, function: Function, values: list[Value], frame: _Frame | None = None) -> Value:
        """Runs a function's body, on its captured values and then its arguments."""
        path, frame = self.path, frame or _Frame({})
        path.depth += 1
        if path.depth > DEEPEST:
            raise Unsupported("calls or generators are nested too deeply")
        if not (function.in_prelude or self._setting.seeded) and self._program.is_seeded(
            function.module
        ):
            self._setting.seeded = True
            path.guesses.revise()
        span = path.span
        self._active.append(function)
        self._bind(frame, (*function.captures, *(p.variable for p in function.parameters)), values)
        try:
            (result,) = self._term(function.body, frame)
        finally:
            self._active.pop()
            path.depth -= 1
        path.span = span
        return result

    def generate(self, generator: Object, consume: Callable[[Value], None]) -> None:
        """Runs a generator to its end, and hands each item on as it is made."""
        body, cell = generator.parts
        assert isinstance(body, Closure)
        iteration.spend(self.path, cell)

        def hand_on(item: Value) -> None:
            try:
                consume(item)
            except Raised as raised:
                raise _Passing(raised, frame) from None

        frame = _Frame({}, hand_on)
        try:
            self.run(body.function, list(body.captured.items), frame)
        except _Passing as passing:
            raise passing.raised if passing.frame is frame else passing from None
        except Raised as raised:
            if raised.error.kind is StopIteration or isinstance(raised.error.kind, Global):
                raise Unsupported("a generator may turn this exception into another") from None
            raise
