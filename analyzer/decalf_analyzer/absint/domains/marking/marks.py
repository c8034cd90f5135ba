"""Tables in which a key, once marked, stays so.

A set or a mapping marks a key by holding it. Other tables mark a slot by its value: anything but
the `None` or `-1` that they were filled with, say, or a count that has run down to 0. Which
values are marks is only a guess, since any choice is sound.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from decalf_analyzer.absint.domains.marking.history import Markings, Marks
from decalf_analyzer.absint.state import (
    advice,
    aliasing,
    distinct,
    elements,
    fresh,
    heap,
    shapes,
    totals,
)
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import MAPPINGS, TEXTS, Site, in_order
from decalf_analyzer.absint.state.tables import Sets
from decalf_analyzer.absint.state.values import Sym, Value, code_of, options
from decalf_analyzer.absint.state.weights import hole
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, any_of, eq, ge, implies, le, truth
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift


class Marking(NamedTuple):
    """How the code of a marked slot compares with `value`. With `some` it is anything but None."""

    how: Literal["is", "is not", "at least", "at most", "some"]
    value: Poly = ZERO

    def of_code(self, m: Machine, code: Poly) -> Formula:
        if self.how == "some":
            return ~eq(fresh.family_of((), code), m.tables.tag(shapes.NONE))
        if self.how in ("is", "is not"):
            return eq(code, self.value) if self.how == "is" else ~eq(code, self.value)
        return (ge if self.how == "at least" else le)(code, self.value)

    def of_value(self, m: Machine, value: Value) -> Formula:
        """When a value is certainly a mark."""
        return any_of(condition & self._of_sym(m, sym) for condition, sym in options(value))

    def _of_sym(self, m: Machine, sym: Sym) -> Formula:
        if self.how == "some":
            return truth(sym.family not in (shapes.NONE, shapes.UNKNOWN))
        if self.value.constant is None:
            same = code_of(sym) == self.value
            return truth(sym.literal is not None and same == (self.how == "is"))
        return self.of_code(m, code_of(sym)) if sym.name == "int" else FALSE


class Store(NamedTuple):
    """A write to one slot. It loses no mark if `keeps` holds."""

    sites: frozenset[Site]
    time: int
    path: Formula
    marking: Marking | None
    keeps: Formula


def _constant(value: Value) -> Poly | None:
    if isinstance(value, Sym) and (value.name == "int" or value.literal is not None):
        code = code_of(value)
        return code if code.constant is not None or value.literal is not None else None
    return None


def _note(constants: Sets[Site, Poly], sites: Iterable[Site], value: Poly | None) -> None:
    if value is not None:
        for site in in_order(sites):
            constants.note(site, value)


def _noted(constants: Sets[Site, Poly], table: Sym) -> list[Poly]:
    found = (value for site in in_order(table.sites) for value in constants.members(site))
    return list(dict.fromkeys(found))


def are_followed(m: Machine) -> bool:
    return m.learnt(Markings).follows_marks.has() or bool(distinct.claimed(m))


def is_walking(m: Machine) -> bool:
    """Whether a mark made here may be what ends a loop or a recursion."""
    if m.outermost is None:
        return False
    ahead = any(not misses.has_called for misses in m.current(Marks).recursions.values())
    return ahead or m.options.rich or m.learnt(Markings).has_worklist.has()


def note_filling(m: Machine, table: Sym, value: Value) -> None:
    _note(m.learnt(Markings).filled_with, table.sites, _constant(value))


def note_repetition(m: Machine, source: Sym, table: Sym) -> None:
    """`table` is `source * n`."""
    items = m.displays.get(heap.content(m, source), ())
    if len(items) == 1:
        note_filling(m, table, items[0])
        if (code := _constant(items[0])) is not None:
            elements.state_of_each(m, table, TRUE, eq(hole(), code))
            elements.instantiate(
                m, content := heap.content(m, table), "item", totals.item_at(content, ZERO)
            )


def note_load(m: Machine, table: Sym, code: Poly) -> None:
    m.current(Marks).slots[code.atom] = table.sites


def note_tests(m: Machine) -> None:
    """At the end of a pass, notes the constants with which each table's slots were compared."""
    slots = m.current(Marks).slots
    for test in sorted(m.out.tests, key=repr) if slots else ():
        for atom in test.poly.atoms() if test.op in ("==", "!=") else ():
            if atom in slots and abs(share := test.poly.coefficient(atom)) == 1:
                other = atom.poly - test.poly * share
                literal = other.atom is not None and other.atom.name.startswith("text ")
                if other.constant is not None or literal:
                    _note(m.learnt(Markings).compared_with, slots[atom], other)


def marking_of(m: Machine, table: Sym) -> Marking | None:
    """None if only the keys count, or nothing."""
    if table.name != "list" and table.name not in MAPPINGS:
        return None
    if not any(m.learnt(Markings).has_slots_set.has(site) for site in in_order(table.sites)):
        return None
    shape = heap.held(m, table.sites, "item" if table.name == "list" else "value")
    names = {kind.family.name for kind in shape}
    if table.name == "list" and "None" in names and "unknown" not in names:
        return Marking("some")
    if len(names) != 1 or not names <= TEXTS | {"int"}:
        return None
    stored, tested = (
        _noted(m.learnt(Markings).set_to, table),
        _noted(m.learnt(Markings).compared_with, table),
    )
    if any(map(m.learnt(Markings).is_counted_down.has, table.sites)) and ZERO in tested:
        return Marking("at most", ZERO)
    blanks = [
        one
        for one in (*_noted(m.learnt(Markings).filled_with, table), *tested)
        if one not in stored
    ]
    if table.name in MAPPINGS and not (
        shape[0].boolean and _noted(m.learnt(Markings).filled_with, table)
    ):
        blanks = [one for one in blanks if one in tested]
        return Marking("is not", blanks[0]) if blanks else None
    if shape[0].boolean:
        return Marking("at most", ZERO) if stored == [ZERO] else Marking("at least", ONE)
    if blanks:
        return Marking("is not", blanks[0])
    return Marking("is", stored[0]) if len(stored) == 1 else None


def slot(m: Machine, table: Sym, content: Poly, key: Poly, marking: Marking | None) -> Formula:
    """Whether a key is marked, when the table has this content."""
    if table.name == "list" and marking is not None:
        code = totals.item_at(content, key)
        elements.instantiate(m, content, "item", code, ge(heap.size(m, table), 1))
        return marking.of_code(m, code)
    present = ge(totals.has(content, key), 1)
    return present & marking.of_code(m, totals.value_at(content, key)) if marking else present


def is_marked(m: Machine, table: Sym, key: Poly) -> Formula:
    return slot(m, table, heap.content(m, table), key, marking_of(m, table))


def note_store(m: Machine, table: Sym, before: Poly, key: Poly, value: Value) -> None:
    """Called after `table[key] = value`. `before` is the content that it had."""
    content = heap.content(m, table)
    code_at = totals.item_at if table.name == "list" else totals.value_at
    if isinstance(value, Sym) and value.name == "int":
        m.assume(eq(code_at(content, key), code_of(value)))
    _classify(m, table, code_at(before, key), value)
    if not advice.is_available(m) or not are_followed(m):
        note_loss(m, table.sites, m.clock)
        return
    marking, keeps = marking_of(m, table), truth(table.name != "list")
    if marking is not None:
        marks = marking.of_value(m, value)
        m.assume(implies(marks, slot(m, table, content, key, marking)))
        keeps = marks | ~slot(m, table, before, key, marking)
    stores = m.current(Marks).stores
    stores[len(stores)] = Store(table.sites, m.clock, m.state.path.formula(), marking, keeps)


def _classify(m: Machine, table: Sym, old: Poly, value: Value) -> None:
    unread = table.sites not in m.current(Marks).slots.values() and not m.current(Marks).recursions
    if unread and m.outermost is not None:
        note_filling(m, table, value)
        return
    for site in in_order(table.sites):
        m.learnt(Markings).has_slots_set.mark(site)
    _note(m.learnt(Markings).set_to, table.sites, _constant(value))
    if isinstance(value, Sym) and value.name == "int" and code_of(value) - old == lift(-1):
        for site in in_order(table.sites):
            m.learnt(Markings).is_counted_down.mark(site)


def note_doubt(m: Machine, marking: Marking, marks: Formula) -> None:
    """That `found[u] + 1` is no blank can only follow from what is true of every item."""
    if marking.how == "is not" and m.decide(marks) not in (TRUE, FALSE):
        m.tables.needs_items.mark()


def note_loss(m: Machine, sites: Iterable[Site], time: int) -> None:
    """The objects of these sites change at this time in a way that may lose a mark."""
    m.current(Marks).losses.update(dict.fromkeys(in_order(sites), time))


def conditions_to_keep(m: Machine, table: Sym, since: int) -> list[tuple[Formula, Formula]] | None:
    """What must hold, and where, if no mark is lost after a time. None if one evidently may be.

    It is for the end of a pass.
    """
    losses = list(m.current(Marks).losses.items())
    losses += [(w.site, time) for (w, _), time in m.writes.items() if w.field == "*"]
    if any(time > since and aliasing.changes(m, site, table) for site, time in losses):
        return None
    stores: list[Store] = [
        store
        for store in m.current(Marks).stores.values()
        if store.time > since and any(aliasing.changes(m, site, table) for site in store.sites)
    ]
    marking = marking_of(m, table)
    if any(store.marking != marking or store.keeps is FALSE for store in stores):
        return None
    return [(store.path, store.keeps) for store in stores if store.keeps is not TRUE]
