"""Builds the body of one function as straight-line code, in which each name is bound once.

The builder knows which value each Python variable holds at the current point. Where control
merges, it gives a new name to every variable that may differ. `tidy` removes the needless ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count

from decalf.core.terms import (
    Argument,
    Bind,
    Block,
    Call,
    Computation,
    Each,
    Exit,
    Extern,
    If,
    Lit,
    Loop,
    Missing,
    NewCell,
    Op,
    Opaque,
    Read,
    Ret,
    Span,
    Step,
    Value,
    Var,
    Write,
)
from decalf.lower.scopes import Local

NONE, TRUE, FALSE, UNBOUND = Lit(None), Lit(True), Lit(False), Lit(Missing.UNBOUND)

# Deeper terms would overflow the stack of whatever walks them next.
MAX_TERM_DEPTH = 120

# Emits some code, and gives the values that it results in, if any.
Emitter = Callable[[], Sequence[Value] | None]


class TooDeep(Exception):
    """The function's branches and loops are nested past `MAX_TERM_DEPTH`."""


@dataclass
class Arm:
    """One way through a branch. `end` is None if it runs on to the code after the branch."""

    steps: list[Step]
    end: Computation | None
    changes: dict[Local, Value]
    results: tuple[Value, ...]

    def close(self, values: Sequence[Value], span: Span) -> Computation:
        return Bind(tuple(self.steps), self.end or Ret(tuple(values), span), span)


@dataclass
class Target:
    """A `Block` under construction. An exit gives its results, then the carried variables."""

    label: str
    carried: Sequence[Local]
    exits: list[tuple[Value, ...]] = field(default_factory=list)


class Builder:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.end: Computation | None = None
        self.cells: dict[Local, Value] = {}
        # Names that may hold `Missing.UNBOUND`, and names that surely hold a bool.
        self.doubtful: set[str] = set()
        self.booleans: set[str] = set()
        # The user's name for each temporary that was assigned to a variable.
        self.renamed: dict[str, str] = {}
        # Stand-ins for variables that an exception may have left with any of several values.
        self.stale: dict[str, Local] = {}
        # For a variable in a cell, the value only says whether it is bound.
        self._values: dict[Local, Value] = {}
        self._trail: list[tuple[Local, Value]] = []
        self._numbers = count(1)
        self._depth = 0

    # Straight-line code

    def fresh(self, hint: str = "") -> str:
        return f"{hint}#{next(self._numbers)}"

    def _add(self, names: tuple[str, ...], term: Computation) -> None:
        if self.end is None:
            self.steps.append(Step(names, term))

    def emit(self, term: Computation, *, boolean: bool = False) -> Var:
        name = self.fresh()
        self._add((name,), term)
        if boolean:
            self.booleans.add(name)
        return Var(name)

    def emit_many(self, term: Computation, size: int) -> list[Var]:
        names = tuple(self.fresh() for _ in range(size))
        self._add(names, term)
        return [Var(name) for name in names]

    def do(self, term: Computation) -> None:
        self._add((), term)

    def stop(self, term: Computation) -> None:
        """Emits a term that never runs on."""
        self.end = self.end or term

    def op(self, name: str, span: Span, *operands: Value, detail: str | None = None) -> Var:
        return self.emit(Op(name, operands, span, detail))

    def check(self, name: str, span: Span, *operands: Value) -> Var:
        """An operation that gives a real bool."""
        return self.emit(Op(name, operands, span), boolean=True)

    def call(self, callee: Value | str, span: Span, *arguments: Value) -> Var:
        """Calls a value, or the builtin with the given name."""
        value = Extern(f"builtins.{callee}") if isinstance(callee, str) else callee
        return self.emit(Call(value, tuple(map(Argument, arguments)), span))

    def call_method(self, receiver: Value, name: str, span: Span, *arguments: Value) -> Var:
        return self.call(self.op("getattr", span, receiver, detail=name), span, *arguments)

    def opaque(self, reason: str, span: Span, harmless: bool = False) -> Var:
        return self.emit(Opaque(reason, span, harmless))

    def truth(self, value: Value, span: Span) -> Value:
        if isinstance(value, Lit):
            return TRUE if value.value else FALSE
        return value if self._is_boolean(value) else self.check("truth", span, value)

    def _is_boolean(self, value: Value) -> bool:
        if isinstance(value, Lit):
            return isinstance(value.value, bool)
        return isinstance(value, Var) and value.name in self.booleans

    # Variables

    def current(self, local: Local) -> Value:
        return self._values.get(local, UNBOUND)

    def is_doubtful(self, value: Value) -> bool:
        return value is UNBOUND or (isinstance(value, Var) and value.name in self.doubtful)

    def note(self, local: Local, value: Value) -> None:
        """Records what a variable holds, and emits nothing."""
        self._trail.append((local, self.current(local)))
        self._values[local] = value

    def declare(self, local: Local, value: Value, span: Span) -> None:
        self.note(local, value)
        if local.in_cell:
            name = self.fresh(local.name)
            self._add((name,), NewCell(value, span))
            self.cells[local] = Var(name)

    def assign(self, local: Local, value: Value, span: Span) -> None:
        if local in self.cells:
            self.do(Write(self.cells[local], value, span))
        elif isinstance(value, Var) and value.name[0] == "#":
            self.renamed.setdefault(value.name, local.name + value.name)
        self.note(local, value)

    def content(self, local: Local, span: Span) -> Value:
        """What a variable holds, which may be `Missing.UNBOUND`."""
        if local in self.cells:
            return self.emit(Read(self.cells[local], span))
        return self.current(local)

    def may_be_unbound(self, local: Local) -> bool:
        return self.is_doubtful(self.current(local)) or (local in self.cells and local.deleted)

    def read(self, local: Local, span: Span) -> Value:
        value = self.content(local, span)
        return self.op("bound", span, value) if self.may_be_unbound(local) else value

    def spoil(self, assigned: Sequence[Local]) -> None:
        """Marks variables that were being assigned when an exception came."""
        for local in assigned:
            name = self.fresh("stale")
            self.stale[name] = local
            if local.deleted or self.is_doubtful(self.current(local)):
                self.doubtful.add(name)
            self.note(local, Var(name))

    # Control

    def arm(self, emitter: Emitter) -> Arm:
        """Lowers some code on the side, and leaves the builder as it was."""
        if self._depth >= MAX_TERM_DEPTH:
            raise TooDeep
        outer, mark = (self.steps, self.end), len(self._trail)
        self.steps, self.end = [], None
        self._depth += 1
        results = tuple(emitter() or ())
        self._depth -= 1
        changes = {local: self._values[local] for local, _ in self._trail[mark:]}
        while len(self._trail) > mark:
            local, value = self._trail.pop()
            self._values[local] = value
        made = Arm(self.steps, self.end, changes, results)
        self.steps, self.end = outer
        return made

    def join(
        self, arms: Sequence[Arm], build: Callable[..., Computation], span: Span
    ) -> Sequence[Value]:
        """Emits `build` of the arms' terms, and merges what they give and what they assign."""
        running = [arm for arm in arms if arm.end is None]
        changed = list({local: None for arm in running for local in arm.changes})

        def given(arm: Arm) -> tuple[Value, ...]:
            return (*arm.results, *(arm.changes.get(one, self.current(one)) for one in changed))

        term = build(*(arm.close(given(arm), span) for arm in arms))
        return self._merge(term, [given(arm) for arm in running], changed)

    def _merge(
        self, term: Computation, ways: Sequence[tuple[Value, ...]], carried: Sequence[Local]
    ) -> Sequence[Value]:
        if not ways:
            self.stop(term)
            return ()
        results = len(ways[0]) - len(carried)
        names = [self.fresh() for _ in range(results)] + [self.fresh(c.name) for c in carried]
        for name, incoming in zip(names, zip(*ways, strict=True), strict=True):
            if any(map(self.is_doubtful, incoming)):
                self.doubtful.add(name)
            if all(map(self._is_boolean, incoming)):
                self.booleans.add(name)
        self._add(tuple(names), term)
        for local, name in zip(carried, names[results:], strict=True):
            self.note(local, Var(name))
        return [Var(name) for name in names[:results]]

    def branch(self, test: Value, then: Emitter, otherwise: Emitter, span: Span) -> Sequence[Value]:
        if isinstance(test, Lit):
            return (then if test.value else otherwise)() or ()
        arms = [self.arm(then), self.arm(otherwise)]
        return self.join(arms, lambda yes, no: If(test, yes, no, span), span)

    def block(
        self,
        hint: str,
        carried: Sequence[Local],
        body: Callable[[Target], Sequence[Value] | None],
        span: Span,
    ) -> Sequence[Value]:
        """Emits code that may `jump` to its own end. It assigns no variable but the carried."""
        target = Target(self.fresh(hint), carried)
        arm = self.arm(lambda: self.jump(target, span, *(body(target) or ())))
        return self._merge(Block(target.label, arm.close((), span), span), target.exits, carried)

    def jump(self, target: Target, span: Span, *results: Value) -> None:
        if self.end is None:
            values = (*results, *map(self.current, target.carried))
            target.exits.append(values)
            self.stop(Exit(target.label, values, span))

    def jump_unless(self, test: Value, target: Target, span: Span, *results: Value) -> None:
        self.branch(test, lambda: None, lambda: self.jump(target, span, *results), span)

    def loop(self, carried: Sequence[Local], body: Callable[[], object], span: Span) -> None:
        initial = tuple(map(self.current, carried))
        parameters, turn = self._turn(carried, body, span)
        self.stop(Loop(parameters, initial, turn, span))

    def each(
        self,
        iterable: Value,
        carried: Sequence[Local],
        body: Callable[[Var], object],
        span: Span,
        *,
        is_async: bool = False,
    ) -> None:
        item, initial = self.fresh(), tuple(map(self.current, carried))
        parameters, turn = self._turn(carried, lambda: body(Var(item)), span)
        term = Each(iterable, item, parameters, initial, turn, span, is_async)
        self._merge(term, [tuple(map(Var, parameters))], carried)

    def _turn(
        self, carried: Sequence[Local], body: Callable[[], object], span: Span
    ) -> tuple[tuple[str, ...], Computation]:
        parameters = tuple(self.fresh(local.name) for local in carried)

        def turn() -> list[Value]:
            for local, name in zip(carried, parameters, strict=True):
                if local.deleted or self.is_doubtful(self.current(local)):
                    self.doubtful.add(name)
                self.note(local, Var(name))
            body()
            return [self.current(local) for local in carried]

        arm = self.arm(turn)
        return parameters, arm.close(arm.results, span)
