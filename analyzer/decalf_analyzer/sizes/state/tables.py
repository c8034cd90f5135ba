"""What one pass over the program learns for the next: shapes, write sets, recursion.

A pass assumes what the tables say and records what it finds. They only grow, and the clauses of
a pass are kept only if nothing that it looked up grew afterwards. What is stored in the heap can
reach an earlier lookup only round a loop, and tables that are `in_order` make use of that.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from decalf.core.terms import Computation, Span
from decalf_analyzer.sizes.state.shapes import CONTAINERS, Family, Shape, Site, depth, join

DEEPEST_SHAPE = 9


class TooComplex(Exception):
    """The abstraction gives up on the whole claim."""

    def __init__(self, reason: str, span: Span | None = None) -> None:
        super().__init__(reason)
        self.span = span


class OutOfFuel(TooComplex):
    """It has run as many terms as it may."""


class Tables:
    def __init__(self, *, in_order: bool = False) -> None:
        self.stale = False
        self.spent = 0
        # How often a store has added something that earlier lookups were allowed to miss.
        self.late_stores = 0
        self._in_order = in_order
        self._open_loops = 0
        # When each key was last looked up, in a time that moves on as an outermost loop starts.
        self._consulted: dict[Hashable, int] = {}
        self._time = 0
        self._sites: dict[Hashable, Site] = {}
        self._shapes: dict[Hashable, Shape] = {}
        self._sets: dict[Hashable, dict[Any, None]] = {}
        self._numbers: dict[Hashable, int] = {}
        self._lent: list[tuple[Hashable, Hashable]] = []
        # The search's answers to `advice` questions. None says that there is no answer.
        self.advice: dict[Hashable, Any] = {}
        self.continuations: dict[Hashable, Computation | None] = {}
        self.followed: dict[Hashable, bool] = {}
        self.free_variables: dict[object, list[str]] = {}

    def begin_pass(self) -> None:
        self.stale = False
        self._consulted.clear()
        for key, member in self._lent:
            self._sets[key].pop(member, None)
        self._lent.clear()

    @contextmanager
    def looping(self) -> Iterator[None]:
        """The block stands for code that may run again and again."""
        self._time += not self._open_loops
        self._open_loops += 1
        try:
            yield
        finally:
            self._open_loops -= 1

    def _grew(self, key: Hashable, by_a_store: bool) -> None:
        if key in self._consulted:
            comes_round = self._open_loops and self._consulted[key] == self._time
            if by_a_store and self._in_order and not comes_round:
                self.late_stores += 1
            else:
                self.stale = True

    def number(self, key: Hashable) -> int:
        """A small integer that names `key` in every pass."""
        return self._numbers.setdefault(key, len(self._numbers))

    def tag(self, family: Family) -> int:
        return self.number(("tag", family))

    def site(self, key: Hashable, make: Callable[[int], Site]) -> Site:
        if key not in self._sites:
            site = self._sites[key] = make(len(self._sites))
            if site.family.name in CONTAINERS or site.family.name == "instance":
                self.note(("objects", site.origin), site)
        return self._sites[key]

    def shape(self, key: Hashable) -> Shape:
        self._consulted[key] = self._time
        return self._shapes.get(key, ())

    def widen(self, key: Hashable, shape: Shape, *, by_a_store: bool = False) -> None:
        old = self._shapes.get(key, ())
        new = join(old, shape)
        if new != old:
            if depth(new) > DEEPEST_SHAPE:
                raise TooComplex("tuples or closures nest without limit")
            self._shapes[key] = new
            self._grew(key, by_a_store)

    def members(self, key: Hashable) -> list[Any]:
        self._consulted[key] = self._time
        return list(self._sets.get(key, ()))

    def note(self, key: Hashable, member: Hashable, *, by_a_store: bool = False) -> None:
        members = self._sets.setdefault(key, {})
        if member not in members:
            members[member] = None
            self._grew(key, by_a_store)

    def lend(self, key: Hashable, member: Hashable) -> None:
        """Notes a member for the rest of this pass, where what came before does not need it."""
        self._sets.setdefault(key, {})[member] = None
        self._lent.append((key, member))

    def has(self, *key: Hashable) -> bool:
        self._consulted[key] = self._time
        return key in self._sets

    def mark(self, *key: Hashable) -> None:
        self.note(key, True)
