"""What the parts of this domain share."""

from __future__ import annotations

from collections.abc import Hashable
from enum import Enum, auto
from typing import TYPE_CHECKING

from decalf_analyzer.absint.state.shapes import Site
from decalf_analyzer.absint.state.tables import Flags, Sets, Tables
from decalf_analyzer.logic.poly import Atom, Poly

if TYPE_CHECKING:
    from decalf_analyzer.absint.domains.marking.accounts import Account, Misses
    from decalf_analyzer.absint.domains.marking.marks import Store


class Ask(Enum):
    """What the search is asked about an account or a grid, besides its box."""

    ORDER = auto()
    KEPT = auto()
    ALLOWANCE = auto()


class Marks:
    """What one pass has done to the tables."""

    def __init__(self) -> None:
        # The table that each slot was read from.
        self.slots: dict[Atom | None, frozenset[Site]] = {}
        self.stores: dict[int, Store] = {}
        # When each table last changed in a way that may have lost a mark.
        self.losses: dict[Site, int] = {}
        # The recursions that are running, outermost first.
        self.recursions: dict[object, Misses] = {}


class Markings:
    """What the passes have learnt of how each table is used."""

    def __init__(self, tables: Tables) -> None:
        self.follows_marks: Flags[()] = Flags(tables)
        self.has_worklist: Flags[()] = Flags(tables)
        # The accounts and grids that turned out to lose marks.
        self.closed: Flags[Hashable] = Flags(tables)
        self.counted: Flags[Site] = Flags(tables)
        self.is_asked: Flags[Site] = Flags(tables)
        self.paid_for: Flags[Site] = Flags(tables)
        self.is_row: Flags[frozenset[Site]] = Flags(tables)
        self.may_revisit: Flags[Hashable] = Flags(tables)
        self.paid_at_the_start: Sets[Account] = Sets(tables)
        self.dimensions: Sets[frozenset[Site], int] = Sets(tables)
        # The constants that each table is filled with, set to and compared with.
        self.filled_with: Sets[Site, Poly] = Sets(tables)
        self.set_to: Sets[Site, Poly] = Sets(tables)
        self.compared_with: Sets[Site, Poly] = Sets(tables)
        self.has_slots_set: Flags[Site] = Flags(tables)
        self.is_counted_down: Flags[Site] = Flags(tables)
