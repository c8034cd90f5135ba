"""Changed copies of code: a program with small constants, and a bound as `O` reads it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import Any

from decalf.core.program import Definition, Entry, Program, Variable
from decalf.core.terms import (
    Argument,
    Bind,
    Call,
    Computation,
    Extern,
    Function,
    Global,
    Lit,
    Op,
    Ret,
    Step,
    Thunk,
    Value,
    Var,
)
from decalf.core.walk import map_children, map_operands
from decalf_analyzer.refute.inputs.code import fold, is_built_in

Rule = Callable[[Computation, Computation], Computation]
_SIZES = frozenset({"len", "lg", "harmonic"})
_LOGARITHMS = frozenset({"math.log", "math.log2", "math.log10"})


def rewritten(function: Function, rule_for: Callable[[Function], Rule]) -> Function:
    """Applies a rule to each term of `function` and of its thunks, innermost first.

    The rule gets the term as it was, and the term with its parts rewritten.
    """
    rule = rule_for(function)

    def value(old: Value) -> Value:
        if isinstance(old, Thunk):
            return replace(old, function=rewritten(old.function, rule_for))
        return old

    def term(old: Computation) -> Computation:
        return rule(old, map_operands(map_children(old, term), value))

    return replace(function, body=term(function.body))


def with_sizes_from_one(statement: Function) -> Function:
    """A bound in which no length, logarithm or factor is less than 1."""
    names = (f"#at least 1: {n}" for n in count())

    def rule(old: Computation, term: Computation) -> Computation:
        steps: list[Step] = []

        def bind(computation: Computation) -> Value:
            steps.append(Step((name := next(names),), computation))
            return Var(name)

        def at_least(value: Value, least: int = 1) -> Value:
            arguments = (Argument(value), Argument(Lit(least)))
            return bind(Call(Extern("builtins.max"), arguments, term.span))

        match term:
            case Op(name="mul" | "pow", operands=operands):
                # A literal is a constant factor or an exponent, and not a size.
                raised = tuple(v if isinstance(v, Lit) else at_least(v) for v in operands)
                result = bind(replace(term, operands=raised))
            case Call(callee=Extern(name=name), arguments=(first, *rest)) if name in _LOGARITHMS:
                argument = Argument(at_least(first.value, 2))
                result = at_least(bind(replace(term, arguments=(argument, *rest))))
            case Call(callee=Extern(name=name)) if name.rpartition(".")[2] in _SIZES:
                result = at_least(bind(term))
            case _:
                return term
        return Bind(tuple(steps), Ret((result,), term.span), term.span)

    return rewritten(statement, lambda function: rule)


class ScaledDown:
    """A program in which no constant is above `limit`. In all else it is `program`.

    Growth that stops at a large constant is out of reach of any run that can be afforded. Here it
    stops within sight.
    """

    def __init__(self, program: Program, limit: int, cuts_text: bool) -> None:
        self._program = program
        self._limit = limit
        self._cuts_text = cuts_text
        self._functions: dict[Function, Function] = {}
        self._definitions: dict[Global, Definition] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._program, name)

    def definition(self, name: Global) -> Definition:
        if name not in self._definitions:
            found = self._program.definition(name)
            if is_built_in(found):
                # The length of a day is no cap that a program has chosen.
                pass
            elif isinstance(found, Function):
                found = self.function(found)
            elif isinstance(found, Variable) and found.initializer:
                found = replace(found, initializer=self.function(found.initializer))
            self._definitions[name] = found
        return self._definitions[name]

    def entry(self, entry: Entry) -> Entry:
        target = entry.target and self.function(entry.target)
        return replace(entry, function=self.function(entry.function), target=target)

    def function(self, function: Function) -> Function:
        if function not in self._functions:
            self._functions[function] = replace(
                rewritten(function, self._rule),
                requires=tuple(map(self.function, function.requires)),
                costs={name: self.function(cost) for name, cost in function.costs.items()},
            )
        return self._functions[function]

    def _rule(self, function: Function) -> Rule:
        folded = fold(self._program, function)

        def rule(old: Computation, term: Computation) -> Computation:
            if old in folded:
                return Ret((self._scaled(Lit(folded[old])),), term.span)
            return map_operands(term, self._scaled)

        return rule

    def _scaled(self, value: Value) -> Value:
        if isinstance(value, Thunk):
            return replace(value, defaults=tuple(map(self._scaled, value.defaults)))
        constant, limit = value.value if isinstance(value, Lit) else None, self._limit
        if type(constant) is int or type(constant) is float:
            sign, size = (-1 if constant < 0 else 1), abs(constant)
            if limit < size < float("inf"):
                return Lit(type(constant)(sign * limit))
            # A tiny step, or a factor next to 1, is a large constant in disguise.
            for centre in (0, 1):
                if 0 < abs(size - centre) < 1 / limit:
                    return Lit(sign * (centre + (1 if size > centre else -1) / limit))
        if self._cuts_text and isinstance(constant, str | bytes):
            return Lit(constant[:limit])
        return value
