"""Shows that a call cannot return, where a counter runs away from the test that would stop it.

Such a run never repeats a state. So the function is interpreted over intervals of integers, and
whatever else it computes is taken to be anything.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from decalf.core.program import Program
from decalf.core.terms import (
    Bind,
    Block,
    Call,
    Charge,
    Computation,
    Each,
    Exit,
    Finally,
    Flip,
    Function,
    Global,
    If,
    Lit,
    Loop,
    Op,
    Opaque,
    Raise,
    Ret,
    Try,
    Value,
    Var,
    Yield,
)

# So many turns of a loop, or nested calls, are followed exactly before ranges are widened.
_EXACT_TURNS = 12
_MOST_TERMS = 5000
_LARGEST = 2**53


class Range(NamedTuple):
    """Some integer between two ends. A bool is 0 or 1."""

    low: float
    high: float


# None is any value at all.
Abstract: TypeAlias = Range | None
# What a computation gives, or None if it never does. A missing value is any value.
Gives: TypeAlias = list[Abstract] | None


Fate: TypeAlias = Literal["never ends", "never returns"]


class _GivenUp(Exception):
    pass


def fate(program: Program, function: Function, arguments: Sequence[object]) -> Fate | None:
    """None if the call may return. `arguments` has a value for each parameter."""
    interpreter = _Interpreter(program)
    try:
        if interpreter.may_return(function, [_exactly(argument) for argument in arguments]):
            return None
    except (_GivenUp, RecursionError):
        return None
    return "never returns" if interpreter.may_raise else "never ends"


class _Interpreter:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.may_raise = False
        self._terms = 0
        self._calls: list[tuple[Function, list[Abstract]]] = []
        self._known: dict[str, Abstract] = {}
        self._exits: dict[str, Gives] = {}

    def may_return(self, function: Function, arguments: list[Abstract]) -> bool:
        """A call within the range of one that is under way is assumed not to return.

        If the outer one then cannot return, induction bears that out. If it can, its result is
        taken to be anything, which needs no assumption.
        """
        if function.kind != "plain" or function.costs:
            self.may_raise = True
            return True
        outer = [earlier for caller, earlier in self._calls if caller is function]
        if any(_widened(earlier, arguments) == earlier for earlier in outer):
            return False
        if len(outer) >= _EXACT_TURNS:
            arguments = _widened(outer[-1], arguments)
        saved = self._known, self._exits
        variables = (parameter.variable for parameter in function.parameters)
        self._known, self._exits = dict(zip(variables, arguments, strict=True)), {}
        self._calls.append((function, arguments))
        gives = self._run(function.body)
        self._calls.pop()
        self._known, self._exits = saved
        return gives is not None

    def _value(self, value: Value) -> Abstract:
        if isinstance(value, Var):
            return self._known.get(value.name)
        return _exactly(value.value) if isinstance(value, Lit) else None

    def _bind(self, names: Sequence[str], values: Sequence[Abstract]) -> None:
        for at, name in enumerate(names):
            self._known[name] = values[at] if at < len(values) else None

    def _run(self, term: Computation) -> Gives:
        self._terms += 1
        if self._terms > _MOST_TERMS or isinstance(term, Try | Finally | Opaque | Yield):
            raise _GivenUp
        match term:
            case Ret():
                return [self._value(value) for value in term.values]
            case Bind():
                for names, computation in term.steps:
                    if (gives := self._run(computation)) is None:
                        return None
                    self._bind(names, gives)
                return self._run(term.last)
            case If():
                test = self._value(term.test)
                then = None if test == Range(0, 0) else self._run(term.then)
                return _joined(then, None if test == Range(1, 1) else self._run(term.otherwise))
            case Charge() if self._value(term.amount):
                return []
            case Flip():
                self.may_raise = self.may_raise or not self._value(term.probability)
                return _joined(self._run(term.tails), self._run(term.heads))
            case Block():
                self._exits[term.label] = None
                return _joined(self._run(term.body), self._exits[term.label])
            case Exit():
                values = [self._value(value) for value in term.values]
                self._exits[term.label] = _joined(self._exits[term.label], values)
                return None
            case Loop():
                self._loop(term)
                return None
            case Each():
                self._bind([term.item, *term.parameters], [])
                self._run(term.body)
            case Op():
                if result := _operation(term.name, [self._value(v) for v in term.operands]):
                    return [result]
            case Call(callee=Global() as name, arguments=arguments):
                callee = self._program.definition(name)
                if isinstance(callee, Function) and _are_in_order(term, callee):
                    given = [self._value(argument.value) for argument in arguments]
                    return [] if self.may_return(callee, given) else None
        self.may_raise = True
        return None if isinstance(term, Raise) else []

    def _loop(self, loop: Loop) -> None:
        state, turn = [self._value(value) for value in loop.initial], 0
        while True:
            self._bind(loop.parameters, state)
            gives = self._run(loop.body)
            if gives is None:
                return
            following = [*gives, *[None] * len(state)][: len(state)]
            if (wider := _widened(state, following)) == state:
                return
            state, turn = wider if turn >= _EXACT_TURNS else following, turn + 1


def _are_in_order(call: Call, callee: Function) -> bool:
    return len(call.arguments) == len(callee.parameters) and all(
        argument.keyword is None and parameter.kind in ("positional", "either")
        for argument, parameter in zip(call.arguments, callee.parameters, strict=True)
    )


def _exactly(value: object) -> Abstract:
    if type(value) is int or type(value) is bool:
        return Range(value, value) if abs(value) < _LARGEST else None
    return None


def _joined(first: Gives, second: Gives) -> Gives:
    if first is None or second is None:
        return second if first is None else first
    pairs = zip(first, second, strict=False)
    return [a and b and Range(min(a.low, b.low), max(a.high, b.high)) for a, b in pairs]


def _widened(old: list[Abstract], new: list[Abstract]) -> list[Abstract]:
    """Covers both. An end that has moved goes all the way, so this cannot go on for ever."""
    return [
        a
        and b
        and Range(a.low if a.low <= b.low else -math.inf, a.high if a.high >= b.high else math.inf)
        for a, b in zip(old, new, strict=True)
    ]


def _truth(is_certain: bool, is_impossible: bool) -> Range:
    return Range(int(is_certain), int(not is_impossible))


def _operation(name: str, operands: list[Abstract]) -> Abstract:
    known = [operand for operand in operands if operand]
    if not known or len(known) < len(operands):
        return None
    a, b = known[0], known[-1] if len(known) > 1 else Range(0, 0)
    if name in ("gt", "ge"):
        a, b = b, a
    is_same, is_apart = a == b and a.low == a.high, a.high < b.low or b.high < a.low
    match name:
        case "add" | "iadd":
            return _bounded(a.low + b.low, a.high + b.high)
        case "sub" | "isub":
            return _bounded(a.low - b.high, a.high - b.low)
        case "mul" | "imul":
            corners = [x * y if x and y else 0 for x in a for y in b]
            return _bounded(min(corners), max(corners))
        case "mod" | "imod" if b.low > 0:
            return Range(0, b.high - 1)
        case "lt" | "gt":
            return _truth(a.high < b.low, a.low >= b.high)
        case "le" | "ge":
            return _truth(a.high <= b.low, a.low > b.high)
        case "eq" | "not":
            return _truth(is_same, is_apart)
        case "ne" | "truth":
            return _truth(is_apart, is_same)
    return None


def _bounded(low: float, high: float) -> Range:
    """Keeps the ends small enough to mix with infinities."""
    return Range(
        min(low, _LARGEST) if low > -_LARGEST else -math.inf,
        max(high, -_LARGEST) if high < _LARGEST else math.inf,
    )
