"""Sums over the keys that have been marked in a table, each with a cap.

A tally is a function of the table's content. It stands for some set of keys that are marked, in
distinct slots. Marking a new key adds its weight. After any other change the set may be taken to be
empty, so nothing is said of the tally but that it is within its cap.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import NamedTuple

from decalf_analyzer.absint.domains.marking import grids, marks
from decalf_analyzer.absint.domains.marking.history import Markings
from decalf_analyzer.absint.state import advice, distinct, heap, totals
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import MAPPINGS, SETS, in_order
from decalf_analyzer.absint.state.values import Sym, Value, code_of
from decalf_analyzer.logic.formula import TRUE, Formula, eq, implies, le
from decalf_analyzer.logic.functions import apply, indicator
from decalf_analyzer.logic.poly import ONE, ZERO, Poly


class Tally(NamedTuple):
    name: Hashable
    # None if a key is marked by being there.
    marking: marks.Marking | None
    weigh: Callable[[Value], Poly]
    caps: list[Poly]

    def at(self, m: Machine, content: Poly) -> Poly:
        name = f"marked{m.tables.number((self.name, self.marking))}"
        value = apply(name, content, natural=True)
        totals.state_caps(m, value, self.caps)
        return value


def _tallies(m: Machine, table: Sym) -> Iterator[Tally]:
    if not marks.are_followed(m) or not m.options.upper or m.exact:
        return
    weights = [w for w in m.tables.weights.members() if w.families == totals.KEYS]
    counted = any(m.learnt(Markings).counted.has(site) for site in in_order(table.sites))
    counted &= m.options.rich or not weights
    counted &= not any(m.learnt(Markings).paid_for.has(site) for site in in_order(table.sites))
    if (marking := marks.marking_of(m, table)) is not None:
        for weight in weights:
            if caps := totals.caps(m, weight, table):
                yield Tally(weight, marking, partial(totals.weigh, m, weight), caps)
        if counted and not grids.is_row(m, table):
            yield Tally("slots", marking, lambda _: ONE, [heap.size(m, table)])
    elif table.name in SETS | MAPPINGS:
        for source in distinct.claimed(m):
            yield Tally(source, None, source.weigh, [source.size(m)])
        if counted and (tally := _boxed(m, table)):
            yield tally


def _boxed(m: Machine, table: Sym) -> Tally | None:
    for dimensions in m.learnt(Markings).dimensions.members(table.sites)[:1]:
        if box := advice.box(m, (table.sites, dimensions), dimensions):

            def weigh(key: Value, box: advice.Box = box) -> Poly:
                point = grids.point_of(key)
                if point is None or len(point) != len(box.sides):
                    return ZERO
                m.out.tests.update((inside := box.contains(point)).literals())
                return indicator(m.decide(inside))

            return Tally(box, None, weigh, [box.volume])
    return None


def of_container(m: Machine, table: Sym) -> list[Poly]:
    return [tally.at(m, heap.content(m, table)) for tally in _tallies(m, table)]


def _tallies_at_index(m: Machine, table: Sym) -> list[Tally]:
    found = list(_tallies(m, table))
    if table.name == "list" and any(tally.name == "slots" for tally in found):
        # A run whose index is out of range ends here. The count of slots would rule it out.
        m.halt()
    return found


def note_lookup(m: Machine, table: Sym, key: Value) -> None:
    """There is still room for a key that is not marked."""
    for site in in_order(table.sites):
        m.learnt(Markings).is_asked.mark(site)
    for tally in _tallies_at_index(m, table):
        content = heap.content(m, table)
        marked = marks.slot(m, table, content, code_of(key), tally.marking)
        # A mapping's slots are counted by its size, which a new key changes.
        if tally.name != "slots" or table.name not in MAPPINGS:
            for cap in tally.caps:
                m.assume(marked | le(tally.at(m, content) + tally.weigh(key), cap))


def note_mark(m: Machine, table: Sym, before: Poly, key: Value, value: Value | None) -> None:
    """Called after a key is added, with any value. `before` is the content that the table had."""
    asked = any(m.learnt(Markings).is_asked.has(site) for site in in_order(table.sites))
    if m.options.upper and not m.exact and asked and marks.is_walking(m):
        m.learnt(Markings).follows_marks.mark()
        for site in in_order(table.sites):
            m.learnt(Markings).counted.mark(site)
        _ask_for_box(m, table, key)
    for tally in _tallies_at_index(m, table):
        was = marks.slot(m, table, before, code_of(key), tally.marking)
        now: Formula = TRUE
        if tally.marking is not None:
            now = ~TRUE if value is None else tally.marking.of_value(m, value)
            marks.note_doubt(m, tally.marking, now)
        gain = m.choose(~was & now, tally.weigh(key), ZERO)
        step = eq(tally.at(m, heap.content(m, table)), tally.at(m, before) + gain)
        m.assume(implies(m.decide(now | ~was), step))


def _ask_for_box(m: Machine, table: Sym, key: Value) -> None:
    point = grids.point_of(key)
    if point is None or table.name == "list" or not advice.is_available(m):
        return
    weights = [w for w in m.tables.weights.members() if w.families == totals.KEYS]
    if (m.options.rich or not weights) and marks.marking_of(m, table) is None:
        m.learnt(Markings).dimensions.note(table.sites, len(point))
        advice.ask_box(m, (table.sites, len(point)), m.state.path.formula(), point, must=True)
