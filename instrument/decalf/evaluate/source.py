"""Writes Python source in which any block can be left from any depth.

Python has no `goto`, and `break` leaves one loop. A jump across several scopes therefore goes
one scope at a time: it leaves its number and its values in a variable, and is taken up again
just after the scope.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from decalf.core.terms import Span

# CPython compiles at most 20 nested loops and `try`s, and 100 levels of indentation.
MOST_LEVELS = 50
MOST_BLOCKS = 14


class Line(NamedTuple):
    text: str
    span: Span


@dataclass(frozen=True, eq=False)
class Target:
    """Where the values of a computation go. With no `jump`, control falls through."""

    names: tuple[str, ...] = ()
    jump: Literal["", "pass", "return", "break", "continue"] = ""
    # How many scopes are open where the jump is a single statement.
    depth: int = 0


@dataclass(eq=False)
class Scope:
    """A `return` leaves a "loop" at once, but must stop after a "barrier" or a "function"."""

    kind: Literal["loop", "barrier", "function"]
    variable: str
    # The targets of the jumps that leave it, with how many values each carries.
    escapes: dict[Target, int] = field(default_factory=dict)


class Writer:
    def __init__(self, span: Span) -> None:
        self.span = span
        self.finished: list[Line] = []
        self.scopes: list[Scope] = []
        self._lines: list[Line] = []
        self._level = 0
        self._blocks = 0
        self._names = 0

    def fresh(self, letter: str = "v") -> str:
        self._names += 1
        return f"_{letter}{self._names}"

    @property
    def too_deep(self) -> bool:
        return self._level >= MOST_LEVELS or self._blocks >= MOST_BLOCKS

    def line(self, text: str) -> None:
        self._lines.append(Line(" " * self._level + text, self.span))

    @contextmanager
    def suite(self, header: str) -> Iterator[None]:
        is_block = header.startswith(("while", "for", "try"))
        self.line(header + ":")
        start = len(self._lines)
        self._level += 1
        self._blocks += is_block
        yield
        if len(self._lines) == start:
            self.line("pass")
        self._level -= 1
        self._blocks -= is_block

    @contextmanager
    def top_level(self) -> Iterator[None]:
        """Sets the current function aside while another is written."""
        outer = self._lines, self._level, self._blocks
        self._lines, self._level, self._blocks = [], 0, 0
        yield
        self.finished += self._lines
        self._lines, self._level, self._blocks = outer

    @contextmanager
    def scope(self, kind: Literal["loop", "barrier", "function"]) -> Iterator[Scope]:
        """Follow it with `resume`."""
        scope = Scope(kind, self.fresh("x"))
        if kind != "function":
            self.line(f"{scope.variable} = None")
        self.scopes.append(scope)
        yield scope
        self.scopes.pop()

    def resume(self, scope: Scope) -> None:
        """Takes up the jumps that left `scope`."""
        name = scope.variable
        for number, (target, count) in enumerate(scope.escapes.items()):
            with self.suite(f"if {name} and {name}[0] == {number}"):
                self.deliver(target, [f"{name}[{at + 1}]" for at in range(count)])

    def deliver(self, target: Target, values: Sequence[str]) -> None:
        """Sends expressions to a target. Each is evaluated once, even if it is dropped."""
        crossed = self.scopes[target.depth :] if target.jump else []
        if target.jump == "return" and all(scope.kind == "loop" for scope in crossed):
            self.line(f"return {', '.join(values)}")
        elif crossed:
            scope = crossed[-1]
            scope.escapes[target] = min(len(values), scope.escapes.get(target, len(values)))
            parcel = f"({list(scope.escapes).index(target)}, {', '.join(values)})"
            if scope.kind == "function":
                self.line(f"return {parcel}")
            else:
                self.line(f"{scope.variable} = {parcel}")
                self.line("break")
        else:
            if target.names:
                self.line(f"{', '.join(target.names)} = {', '.join(values)}")
            elif not all(value.isidentifier() for value in values):
                self.line(", ".join(values))
            if target.jump:
                self.line(target.jump)
