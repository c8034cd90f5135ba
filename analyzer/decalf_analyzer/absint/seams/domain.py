"""What the interpreter tells its abstract domains, and what it asks of them.

A *table* is a list, a set or a mapping, and a *slot* is its place for one index or key. The
*content* of a container is a code for its items at one moment.
"""

# The events that change nothing may be ignored.
# ruff: noqa: B027

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from decalf.core import terms
from decalf.core.terms import Function
from decalf_analyzer.absint.state.machine import Machine, State
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.tables import Write
from decalf_analyzer.absint.state.values import Sym, Value
from decalf_analyzer.absint.state.weights import Weight
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import Substitution

# Takes an item and the values that a loop carries, and gives those values.
Body = Callable[[Value, Sequence[Value]], Sequence[Value]]


class Recursion(NamedTuple):
    """A recursion whose body is about to run, from the state at the start of any call."""

    function: Function
    # Names it in every pass.
    key: Hashable
    inputs: Sequence[Atom]
    entry: State
    # What may change from one call to the next.
    changes: Sequence[Write]
    # The symbols below `horizon`, and the writes up to `time`, come before the first call.
    horizon: int
    time: int
    # The horizon of the outermost loop round the first call, if there is one.
    outer: int | None


class Accountant:
    """Follows one recursion, and may pay in advance for some of its calls. This one does not."""

    def on_call(self, arguments: Sequence[Poly] | None) -> None:
        """At each recursive call. There are no arguments if the pass is out of date."""

    def after_body(self, first: tuple[State, Substitution] | None, *, caught: bool) -> None:
        """`first` is the state and the arguments of the first call."""

    def settle(self, path: Path, cost: Poly, *, returned: bool) -> list[tuple[Path, Poly]]:
        """The ways in which a call ends, each with the cost that is left for its caller."""
        return [(path, cost)]

    def tables(self) -> list[Sym]:
        """Those that the recursion both consults and changes."""
        return []

    def pay(self) -> None:
        """Just before the first call."""


class Domain(ABC):
    """Its state is in classes that it gets by `Machine.current` and `Machine.learnt`."""

    # Changes to the heap. A domain that missed one would keep a stale fact, so each is abstract.

    @abstractmethod
    def on_write(self, m: Machine, ref: Sym) -> None:
        """A field has been written, of an object that other names may reach."""

    @abstractmethod
    def on_resize(self, m: Machine, container: Sym, size: Poly | None, *, by_slot: bool) -> None:
        """The content is about to change, and the size unless that is None.

        If `by_slot`, only a key is added or a slot set, and `on_store` will say which.
        """

    @abstractmethod
    def on_keep(self, m: Machine, container: Sym, field: str, value: Value) -> None:
        """A value is about to become one of its items, or of its values."""

    @abstractmethod
    def on_store(
        self, m: Machine, table: Sym, before: Poly, key: Value, value: Value | None
    ) -> None:
        """A slot has been set, or a key added to a set. `before` is the content that it had."""

    @abstractmethod
    def on_move(self, m: Machine, container: Sym) -> None:
        """Its items have been copied in or moved about, in a way that is not followed."""

    # Other events

    def start(self, m: Machine, arguments: Iterable[Value]) -> None:
        """The function whose cost is wanted is about to run."""

    def finish(self, m: Machine) -> None:
        """The pass has ended."""

    def on_read(self, m: Machine, ref: Sym, field: str, value: Value, *, is_changed: bool) -> None:
        """A field has been read afresh. Unless it `is_changed`, it is as it was on entry."""

    def on_index(self, m: Machine, sequence: Sym, index: Poly) -> None:
        """The item at an index is about to be read."""

    def on_load(self, m: Machine, table: Sym, key: Poly, code: Poly, value: Value) -> None:
        """A slot has been read, and `code` is that of its value."""

    def on_lookup(self, m: Machine, table: Sym, key: Value) -> None:
        """The program asks for a key."""

    def before_store(self, m: Machine, table: Sym, key: Value) -> None:
        """Nothing of the store has happened yet."""

    def on_fill(self, m: Machine, table: Sym, value: Value) -> None:
        """A value has been put in new slots."""

    def on_repeat(self, m: Machine, source: Sym, made: Sym) -> None:
        """`made` is `source * n`."""

    def on_gather(self, m: Machine, made: Sym, source: Sym) -> None:
        """`made` is the set of the items of `source`."""

    def on_take(self, m: Machine, container: Sym) -> None:
        """An item has been taken out of it."""

    def on_compare(self, m: Machine, a: Sym, b: Sym, less: Callable[[Sym, Sym], Formula]) -> None:
        """Two values of a total order are compared."""

    def on_turn(
        self, m: Machine, loop: terms.Loop, before: Sequence[Value], after: Sequence[Value]
    ) -> None:
        """The body of a `while` loop has run."""

    def on_counter(self, m: Machine, name: Hashable) -> None:
        """A ghost counter has become a parameter of a predicate."""

    def on_recursive_statement(self, m: Machine, function: Function) -> None:
        """A function that a bound or a condition calls has called itself."""

    # Queries. None, or nothing, leaves the answer to the others.

    def quantities(self, m: Machine, value: Value) -> list[Poly]:
        """Numbers that go with a value, after stating what is known of them."""
        return []

    def sums(self, m: Machine, container: Sym) -> list[Poly]:
        """The same for a container, as it is now."""
        return []

    def weight_of_row(self, m: Machine, row: Poly) -> Weight | None:
        """Something depends on the length of a row. A weight on keys that bounds it."""
        return None

    def cap(self, m: Machine, weight: Weight, *, signed: bool) -> Poly | None:
        """The most that distinct keys weigh together. If `signed`, an index may be negative."""
        return None

    def has_slots_that_mark(self, m: Machine, table: Sym) -> bool:
        return False

    def items_at(self, m: Machine, sequence: Sym, index: Poly) -> Sequence[Value]:
        """All the items, if the one at `index` is to be found by a branch for each."""
        return ()

    def accountant(self, m: Machine, recursion: Recursion) -> Accountant | None:
        return None

    # These may run something in the interpreter's place.

    def run_loop(self, m: Machine, source: Sym, body: Body) -> bool:
        return False

    def add_key(self, m: Machine, table: Sym, key: Value) -> bool:
        return False

    def call_function(
        self, m: Machine, function: Function, inputs: Sequence[Value]
    ) -> Value | None:
        return None

    def call_builtin(
        self, m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value | None:
        return None


class HeapIndependentDomain(Domain):
    """A domain none of whose facts a change to the heap can make stale."""

    def on_write(self, m: Machine, ref: Sym) -> None:
        pass

    def on_resize(self, m: Machine, container: Sym, size: Poly | None, *, by_slot: bool) -> None:
        pass

    def on_keep(self, m: Machine, container: Sym, field: str, value: Value) -> None:
        pass

    def on_store(
        self, m: Machine, table: Sym, before: Poly, key: Value, value: Value | None
    ) -> None:
        pass

    def on_move(self, m: Machine, container: Sym) -> None:
        pass
