"""What the operations and the external calls need of the interpreter's control flow."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NoReturn, Protocol

from decalf.core.program import Variable
from decalf.core.terms import Function, Global
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Shape
from decalf_analyzer.absint.state.values import Sym, Value

# Ends a search with its result.
Stop = Callable[[Value], NoReturn]


class Interpreter(Protocol):
    def call(
        self,
        m: Machine,
        callee: Value,
        args: Sequence[Value] = (),
        keywords: Mapping[str, Value] = ...,
    ) -> Value: ...

    def call_method(self, m: Machine, receiver: Sym, name: str, *args: Value) -> Value:
        """Calls a special method, which Python looks up on the class."""

    def enter(
        self, m: Machine, function: Function, captured: Sequence[Value], args: Sequence[Value]
    ) -> Value:
        """Calls a function with a value for each capture and parameter."""

    def finish(self, m: Machine, value: Value) -> Value:
        """Runs a generator or a coroutine to its end."""

    def catching(
        self,
        m: Machine,
        error: type[BaseException],
        action: Callable[[], Value],
        instead: Callable[[], Value],
    ) -> Value:
        """`try: action() except error: instead()`."""

    def global_value(self, m: Machine, name: Global) -> Value: ...

    def write_variable(self, m: Machine, name: Global, value: Value) -> None: ...

    def reachable(self, m: Machine, variable: Variable) -> Shape:
        """What code that names a variable can change."""

    def consume(self, m: Machine, iterable: Value, use: Callable[[Value], object]) -> None: ...

    def search(
        self,
        m: Machine,
        iterable: Sym,
        look: Callable[[Value, Stop], object],
        otherwise: Callable[[], Value],
    ) -> Value:
        """Shows each item to `look` until it stops with a result."""

    def drain(self, m: Machine, iterable: Sym, *, may_stop: bool = False) -> Sym:
        """A new list of all the items or, if it `may_stop`, of the first few."""

    def take_exactly(self, m: Machine, iterable: Sym, count: int) -> Sym:
        """As `drain`, but raises on the first item too many."""
