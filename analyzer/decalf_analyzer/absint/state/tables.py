"""What one pass over the program learns for the next: shapes, write sets, recursion.

A pass assumes what the tables say and records what it finds. They only grow, and the clauses of
a pass are kept only if nothing that it looked up grew afterwards. What is stored in the heap can
reach an earlier lookup only round a loop, and tables that are `in_order` make use of that.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, NamedTuple, TypeVar, TypeVarTuple

from decalf.core.terms import Function, Span
from decalf_analyzer.absint.state.shapes import CONTAINERS, Family, Origin, Shape, Site, depth, join
from decalf_analyzer.absint.state.values import Sym
from decalf_analyzer.absint.state.weights import Weight

T = TypeVar("T")
Key = TypeVarTuple("Key")
DEEPEST_SHAPE = 9


class TooComplex(Exception):
    """The abstraction gives up on the whole claim."""

    def __init__(self, reason: str, span: Span | None = None) -> None:
        super().__init__(reason)
        self.span = span


class OutOfFuel(TooComplex):
    """It has run as many terms as it may."""


class Write(NamedTuple):
    """A change to a field (`*` for any) of some object of a site."""

    field: str
    site: Site
    # Whether no other name could reach the object at the time.
    private: bool


class _Table:
    """Something that only grows. A pass that looked at a key before it grew is out of date."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def _look(self, key: Hashable) -> None:
        self._tables.consulted[self, key] = self._tables.time

    def _grew(self, key: Hashable, by_a_store: bool = False) -> None:
        self._tables.note_growth((self, key), by_a_store=by_a_store)


class Flags(_Table, Generic[*Key]):
    """For each key, something that may turn out to be so."""

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._marked: set[Hashable] = set()

    def has(self, *key: *Key) -> bool:
        self._look(key)
        return key in self._marked

    def mark(self, *key: *Key) -> None:
        if key not in self._marked:
            self._marked.add(key)
            self._grew(key)


class Sets(_Table, Generic[*Key, T]):
    """For each key, a set in the order of discovery."""

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._sets: dict[Hashable, dict[T, None]] = {}

    def members(self, *key: *Key) -> list[T]:
        self._look(key)
        return list(self._sets.get(key, ()))

    def note(self, *entry: *tuple[*Key, T], by_a_store: bool = False) -> None:
        members = self._sets.setdefault(entry[:-1], {})
        if entry[-1] not in members:
            members[entry[-1]] = None
            self._grew(entry[:-1], by_a_store)

    def lend(self, *entry: *tuple[*Key, T]) -> None:
        """Notes a member for the rest of this pass, where what came before does not need it."""
        members = self._sets.setdefault(entry[:-1], {})
        members[entry[-1]] = None
        self._tables.at_the_next_pass.append(lambda: members.pop(entry[-1], None))


class Shapes(_Table, Generic[*Key]):
    """For each key, the join of the shapes that have been seen."""

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._shapes: dict[Hashable, Shape] = {}

    def shape(self, *key: *Key) -> Shape:
        self._look(key)
        return self._shapes.get(key, ())

    def widen(self, *entry: *tuple[*Key, Shape], by_a_store: bool = False) -> None:
        old = self._shapes.get(key := entry[:-1], ())
        new = join(old, entry[-1])
        if new != old:
            if depth(new) > DEEPEST_SHAPE:
                raise TooComplex("tuples or closures nest without limit")
            self._shapes[key] = new
            self._grew(key, by_a_store)


class Tables:
    """The tables about the heap and the calls. A module keeps its own in a class, by `owned_by`."""

    def __init__(self, *, in_order: bool = False) -> None:
        self.stale = False
        self.spent = 0
        # How often a store has added something that earlier lookups were allowed to miss.
        self.late_stores = 0
        # When each key was last looked up, in a time that moves on as an outermost loop starts.
        self.consulted: dict[Hashable, int] = {}
        self.time = 0
        self.at_the_next_pass: list[Callable[[], object]] = []
        self._in_order = in_order
        self._open_loops = 0
        self._sites: dict[Hashable, Site] = {}
        self._numbers: dict[Hashable, int] = {}
        self._owned: dict[object, Any] = {}

        self.objects: Sets[Origin, Site] = Sets(self)
        # What is stored in each field of each site, and the sites that store to a field.
        self.held: Shapes[Site, str] = Shapes(self)
        self.writers: Sets[str, Site] = Sets(self)
        self.resized: Sets[Site] = Sets(self)
        # The fields of each class that are used.
        self.attributes: Sets[Family, str] = Sets(self)
        self.stored_on_unknowns: Flags[str] = Flags(self)
        self.changed_globals: Sets[Sym] = Sets(self)
        self.ghosts: Sets[Hashable] = Sets(self)
        # What is summed over the items of containers.
        self.weights: Sets[Weight] = Sets(self)

        # What unseen code has been given, the sites that it can reach, and the cells it can set.
        self.handed: Shapes[()] = Shapes(self)
        self.escaped: Flags[Site] = Flags(self)
        self.rebound: Flags[Site] = Flags(self)
        self.has_handed_out_code: Flags[()] = Flags(self)

        self.recursive_functions: Flags[Function] = Flags(self)
        # By context: the calls that start a recursion, and those that are run apart from one.
        self.recursive_calls: Flags[int] = Flags(self)
        self.calls_apart: Flags[int] = Flags(self)
        # Whether some generator is run before its items are asked for.
        self.runs_ahead: Flags[()] = Flags(self)
        self.has_fractional_cost: Flags[()] = Flags(self)
        # Whether only a rich pass can succeed.
        self.needs_items: Flags[()] = Flags(self)

    def owned_by(self, owner: Callable[[Tables], T]) -> T:
        """The one instance of a class that holds tables."""
        if owner not in self._owned:
            self._owned[owner] = owner(self)
        found: T = self._owned[owner]
        return found

    def begin_pass(self) -> None:
        self.stale = False
        self.consulted.clear()
        while self.at_the_next_pass:
            self.at_the_next_pass.pop()()

    @contextmanager
    def looping(self) -> Iterator[None]:
        """The block stands for code that may run again and again."""
        self.time += not self._open_loops
        self._open_loops += 1
        try:
            yield
        finally:
            self._open_loops -= 1

    def note_growth(self, key: Hashable, *, by_a_store: bool) -> None:
        if key in self.consulted:
            comes_round = self._open_loops and self.consulted[key] == self.time
            if by_a_store and self._in_order and not comes_round:
                self.late_stores += 1
            else:
                self.stale = True

    def number(self, key: Hashable) -> int:
        """A small integer that names `key` in every pass."""
        return self._numbers.setdefault(key, len(self._numbers))

    def tag(self, family: Family) -> int:
        return self.number(family)

    def site(self, key: Hashable, make: Callable[[int], Site]) -> Site:
        if key not in self._sites:
            site = self._sites[key] = make(len(self._sites))
            if site.family.name in CONTAINERS or site.family.name == "instance":
                self.objects.note(site.origin, site)
        return self._sites[key]
