"""Tables in which a key, once marked, stays so: sets, mappings, and lists that start out blank.

A slot of a list is blank if it holds what the list was filled with, such as `None` or `-1`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from decalf_analyzer.logic.formula import FALSE, Formula, any_of, eq, ge, implies, ne
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.sizes import advice, aliasing, containers, fresh, heap, shapes, totals
from decalf_analyzer.sizes.machine import Machine
from decalf_analyzer.sizes.shapes import Site, in_order
from decalf_analyzer.sizes.values import Sym, Value, code_of, integer, options

# What a blank slot holds: an integer, or the one value of a family.
Blank = int | shapes.Family


class Store(NamedTuple):
    """A write to one slot of a list."""

    sites: frozenset[Site]
    time: int
    path: Formula
    value: Value


def note_filling(m: Machine, table: Sym, value: Value) -> None:
    """A list that may be all blank is made of this value."""
    if isinstance(value, Sym) and value.name == "int" and code_of(value).constant is not None:
        for site in in_order(table.sites):
            m.tables.note(("filled with", site), int(code_of(value).offset))


def copy_filling(m: Machine, source: Sym, table: Sym) -> None:
    for site in in_order(source.sites):
        for filling in m.tables.members(("filled with", site)):
            note_filling(m, table, integer(filling))


def blank_of(m: Machine, table: Sym) -> Blank | None:
    """Only a guess, since any choice is sound."""
    if table.name != "list":
        return None
    shape = heap.held(m, table.sites, "item")
    families = {kind.family for kind in shape}
    if shapes.NONE in families and len(families) > 1 and shapes.UNKNOWN not in families:
        return shapes.NONE
    if families != {shapes.INT}:
        return None
    fillings = {x for site in table.sites for x in m.tables.members(("filled with", site))}
    return min(fillings, default=0 if shape[0].boolean else None)


def is_mark(value: Value, blank: Blank) -> Formula:
    def one(sym: Sym) -> Formula:
        if isinstance(blank, int):
            return ne(code_of(sym), blank) if sym.name == "int" else FALSE
        return FALSE if sym.family in (blank, shapes.UNKNOWN) else ~FALSE

    return any_of(condition & one(sym) for condition, sym in options(value))


def slot_is_marked(m: Machine, content: Poly, index: Poly, blank: Blank) -> Formula:
    code = totals.item_at(content, index)
    if isinstance(blank, int):
        return ne(code, blank)
    return ne(fresh.family_of((), code), m.tables.tag(blank))


def is_marked(m: Machine, table: Sym, key: Poly) -> Formula:
    content, blank = heap.content(m, table), blank_of(m, table)
    if blank is None:
        return ge(containers.has(content, key), 1)
    return slot_is_marked(m, content, key, blank)


def note_store(m: Machine, table: Sym, index: Poly, value: Value) -> None:
    """Called after `table[index] = value`, on a list."""
    content = heap.content(m, table)
    if isinstance(value, Sym) and value.name == "int":
        m.assume(eq(totals.item_at(content, index), code_of(value)))
    blank = blank_of(m, table)
    if blank is None or not advice.is_available(m):
        note_loss(m, table.sites)
        return
    m.assume(implies(is_mark(value, blank), slot_is_marked(m, content, index, blank)))
    stores = m.memo("stores")
    stores[len(stores)] = Store(table.sites, m.clock, m.state.path.formula(), value)


def note_loss(m: Machine, sites: Iterable[Site]) -> None:
    """The objects of these sites have just changed in a way that may have lost a mark."""
    m.memo("losses").update(dict.fromkeys(in_order(sites), m.clock))


def conditions_to_keep(m: Machine, table: Sym, since: int) -> list[tuple[Formula, Formula]] | None:
    """What must hold, and where, if no mark is lost after a time. None if one evidently may be.

    It is for the end of a pass.
    """
    losses = list(m.memo("losses").items())
    losses += [(w.site, time) for (w, _), time in m.memo("writes").items() if w.field == "*"]
    if any(time > since and aliasing.changes(m, site, table) for site, time in losses):
        return None
    stores: list[Store] = [
        store
        for store in m.memo("stores").values()
        if store.time > since and any(aliasing.changes(m, site, table) for site in store.sites)
    ]
    blank = blank_of(m, table)
    if blank is None:
        return None if stores else []
    return [(store.path, is_mark(store.value, blank)) for store in stores]
