"""Turns what the builder emits into the term that a person would write.

It drops the merged names and loop parameters that are never read or never change, moves the code
after an early exit into the other branch, and removes the blocks that this leaves with no exit.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

from decalf.core.terms import (
    Bind,
    Block,
    Computation,
    Each,
    Exit,
    Finally,
    If,
    Loop,
    Raise,
    Ret,
    Span,
    Step,
    Thunk,
    Try,
    Value,
    Var,
)
from decalf.core.walk import map_operands, operands, parts

T = TypeVar("T")
Names = tuple[str, ...]

_MERGING = (If, Block, Try, Finally)
_RESULT = "result"
# Each early exit that is folded nests the rest one level deeper.
_MAX_FOLDS = 12


class Tidier:
    """The builder ends every branch in a `Ret`, or in a term that never runs on."""

    def __init__(self, body: Computation, renamed: Mapping[str, str]) -> None:
        self._body, self._renamed = body, renamed
        self._incoming: dict[str, list[Value]] = defaultdict(list)
        self._used = {_RESULT}
        self._labels: dict[str, Names] = {}
        # The order of binding, and for each merged name the place where its term starts.
        self._order: dict[str, int] = {}
        self._starts: dict[str, int] = {}
        self._same: dict[str, Value] = {}
        self._exits: Counter[str] = Counter()
        self._trace(body, (_RESULT,))
        self._find_unchanged()
        self.live = self._find_live()

    def term(self) -> Computation:
        return self._rebuild(self._body, (_RESULT,), _MAX_FOLDS)

    # Which names are needed

    def _flow(self, values: Sequence[Value], names: Names) -> None:
        for name, value in zip(names, values, strict=True):
            self._incoming[name].append(value)

    def _bind(self, names: Names, start: int | None = None) -> None:
        for name in names:
            self._order[name] = len(self._order)
            if start is not None:
                self._starts[name] = start

    def _use(self, value: Value) -> None:
        self._used.update(part.name for part in parts(value) if isinstance(part, Var))

    def _trace(self, term: Computation, into: Names) -> None:
        match term:
            case Bind():
                for names, computation in term.steps:
                    start = len(self._order)
                    if isinstance(computation, (*_MERGING, Each)):
                        self._trace(computation, names)
                        self._bind(names, start)
                    else:
                        for operand in operands(computation):
                            self._use(operand)
                        self._bind(names)
                self._trace(term.last, into)
            case Ret():
                self._flow(term.values, into)
            case Exit():
                self._flow(term.values, self._labels[term.label])
            case If():
                self._use(term.test)
                self._trace(term.then, into)
                self._trace(term.otherwise, into)
            case Block():
                self._labels[term.label] = into
                self._trace(term.body, into)
            case Try():
                self._trace(term.body, into)
                self._bind((term.name,))
                self._trace(term.handler, into)
            case Finally():
                self._trace(term.body, into)
                self._trace(term.cleanup, ())
            case Loop() | Each():
                self._bind(term.parameters, len(self._order))
                self._flow(term.initial, term.parameters)
                if isinstance(term, Each):
                    self._use(term.iterable)
                    self._bind((term.item,))
                    self._flow([Var(name) for name in term.parameters], into)
                self._trace(term.body, term.parameters)
            case _:
                for operand in operands(term):
                    self._use(operand)

    def _resolve(self, value: Value) -> Value:
        while isinstance(value, Var) and value.name in self._same:
            value = self._same[value.name]
        return value

    def _find_unchanged(self) -> None:
        """Finds the merged names that can only be one value, bound before their term starts."""
        progress = True
        while progress:
            progress = False
            for name, start in self._starts.items():
                if name in self._same:
                    continue
                sources = {self._resolve(value) for value in self._incoming[name]} - {Var(name)}
                if len(sources) == 1:
                    only = sources.pop()
                    if not isinstance(only, Var) or self._order.get(only.name, -1) < start:
                        self._same[name] = only
                        progress = True

    def _find_live(self) -> set[str]:
        live: set[str] = set()
        pending: list[Value] = [Var(name) for name in self._used]
        while pending:
            value = self._resolve(pending.pop())
            if isinstance(value, Var) and value.name not in live:
                live.add(value.name)
                pending += self._incoming.get(value.name, ())
        return live

    # The new term

    def _value(self, value: Value) -> Value:
        value = self._resolve(value)
        if isinstance(value, Var):
            return Var(self._renamed[value.name]) if value.name in self._renamed else value
        if isinstance(value, Thunk):
            captured, defaults = (
                tuple(map(self._value, values)) for values in (value.captured, value.defaults)
            )
            return Thunk(value.function, captured, defaults)
        return value

    def _name(self, name: str) -> str:
        return self._renamed.get(name, name)

    def _kept(self, items: Sequence[T], names: Names) -> list[T]:
        return [item for item, name in zip(items, names, strict=True) if name in self.live]

    def _values(self, values: Sequence[Value], names: Names) -> tuple[Value, ...]:
        return tuple(map(self._value, self._kept(values, names)))

    def _rebuild(self, term: Computation, into: Names, folds: int) -> Computation:
        span = term.span
        match term:
            case Bind():
                return self._sequence(term, into, folds)
            case Ret():
                return Ret(self._values(term.values, into), span)
            case Exit():
                self._exits[term.label] += 1
                return Exit(term.label, self._values(term.values, self._labels[term.label]), span)
            case If():
                then, otherwise = (
                    self._rebuild(arm, into, folds // 2) for arm in (term.then, term.otherwise)
                )
                return If(self._value(term.test), then, otherwise, span)
            case Block():
                body = self._fall_out(self._rebuild(term.body, into, folds), term.label)
                return Block(term.label, body, span) if self._exits[term.label] else body
            case Try():
                body, handler = (self._rebuild(t, into, folds) for t in (term.body, term.handler))
                return Try(body, self._name(term.name), handler, span)
            case Finally():
                body = self._rebuild(term.body, into, folds)
                return Finally(body, self._rebuild(term.cleanup, (), folds), span)
            case Loop() | Each():
                parameters = tuple(self._kept(term.parameters, term.parameters))
                initial = self._values(term.initial, term.parameters)
                body = self._rebuild(term.body, term.parameters, folds)
                if isinstance(term, Loop):
                    return Loop(parameters, initial, body, span)
                iterable = self._value(term.iterable)
                item = self._name(term.item)
                return Each(iterable, item, parameters, initial, body, span, term.is_async)
        return map_operands(term, self._value)

    def _sequence(self, term: Bind, into: Names, folds: int) -> Computation:
        steps: list[Step] = []
        for names, computation in term.steps:
            if isinstance(computation, Each):
                kept = self._kept(names, computation.parameters)
                rebuilt = self._rebuild(computation, names, folds)
            elif isinstance(computation, _MERGING):
                kept, rebuilt = self._kept(names, names), self._rebuild(computation, names, folds)
                if isinstance(rebuilt, Bind):
                    steps += rebuilt.steps
                    rebuilt = rebuilt.last
                if isinstance(rebuilt, Ret) and not any(
                    isinstance(value, Thunk) for value in rebuilt.values
                ):
                    self._same.update(zip(kept, rebuilt.values, strict=True))
                    continue
            else:
                kept = list(names) if names[1:] or self._kept(names, names) else []
                rebuilt = map_operands(computation, self._value)
            steps.append(Step(tuple(map(self._name, kept)), rebuilt))
        return _fold(steps, self._rebuild(term.last, into, folds), term.span, folds)

    def _fall_out(self, term: Computation, label: str) -> Computation:
        """Replaces each exit to `label` that is the last thing its block does."""
        match term:
            case Exit() if term.label == label:
                self._exits[label] -= 1
                return Ret(term.values, term.span)
            case Bind():
                return _join(list(term.steps), self._fall_out(term.last, label), term.span)
            case If():
                then, otherwise = (self._fall_out(t, label) for t in (term.then, term.otherwise))
                return If(term.test, then, otherwise, term.span)
            case Block():
                return Block(term.label, self._fall_out(term.body, label), term.span)
            case Try():
                body, handler = (self._fall_out(t, label) for t in (term.body, term.handler))
                return Try(body, term.name, handler, term.span)
            case Finally():
                return Finally(self._fall_out(term.body, label), term.cleanup, term.span)
        return term


def _join(steps: list[Step], last: Computation, span: Span) -> Computation:
    """A flat run of binds, in which `x <- e; ret x` is `e`."""
    if isinstance(last, Bind):
        steps, last = [*steps, *last.steps], last.last
    if steps and isinstance(last, Ret) and last.values == tuple(map(Var, steps[-1].names)):
        if last.values or isinstance(steps[-1].computation, (*_MERGING, Each)):
            steps, last = steps[:-1], steps[-1].computation
    return Bind(tuple(steps), last, span) if steps else last


def _never_runs_on(term: Computation) -> bool:
    if isinstance(term, Bind):
        return _never_runs_on(term.last)
    if isinstance(term, If):
        return _never_runs_on(term.then) and _never_runs_on(term.otherwise)
    return isinstance(term, Exit | Raise | Loop)


def _fold(steps: list[Step], last: Computation, span: Span, folds: int) -> Computation:
    """Rewrites `if c: exit` and what follows it as `if c: exit, else: what follows`."""
    for at, (names, guard) in enumerate(steps if folds else ()):
        if isinstance(guard, If) and _never_runs_on(guard.then) != _never_runs_on(guard.otherwise):
            then_leaves = _never_runs_on(guard.then)
            staying = guard.otherwise if then_leaves else guard.then
            before = list(staying.steps) if isinstance(staying, Bind) else []
            final = staying.last if isinstance(staying, Bind) else staying
            if names or not isinstance(final, Ret):
                before.append(Step(names, final))
            rest = _fold([*before, *steps[at + 1 :]], last, span, folds - 1)
            arms = (guard.then, rest) if then_leaves else (rest, guard.otherwise)
            return _join(steps[:at], If(guard.test, *arms, guard.span), span)
    return _join(steps, last, span)
