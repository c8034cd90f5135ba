"""Tables of rows that the function builds, such as adjacency lists and groups.

A counter follows all that is put into the rows of a table. If each row was new when it was stored,
no two keys share one. So once the rows have stopped growing, the lengths at distinct keys add up to
no more than the counter. `degree(key)` is the most that the row at a key holds from then on.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from decalf_analyzer.absint.seams.domain import Domain
from decalf_analyzer.absint.state import advice, aliasing, ghosts, heap, totals
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, MAPPINGS, Site, in_order
from decalf_analyzer.absint.state.tables import Flags, Sets, Tables
from decalf_analyzer.absint.state.values import Sym, Value, code_of, options
from decalf_analyzer.absint.state.weights import Weight, hole
from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ZERO, Poly


class _Rows:
    def __init__(self) -> None:
        # The table that each row was read from.
        self.tables: dict[Poly, Site] = {}
        # The places that make rows grow, as far as this pass has got.
        self.passed: dict[tuple[Site, Hashable], None] = {}
        self.growing_in: dict[Site, int | None] = {}
        self.finished: dict[Site, None] = {}


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.tables: Sets[Site] = Sets(tables)
        self.shares_rows: Flags[Site] = Flags(tables)
        # The places at which the rows of each table grow.
        self.growth: Sets[Site, Hashable] = Sets(tables)


def _field(site: Site) -> str:
    return "value" if site.family.name in MAPPINGS else "item"


def _row_sites(m: Machine, table: Site) -> list[Site]:
    return [site for kind in heap.held(m, [table], _field(table)) for site in in_order(kind.sites)]


def _tables(m: Machine) -> list[Site]:
    """Those whose rows matter, and belong to them alone."""
    return [
        table
        for table in m.learnt(_Learnt).tables.members()
        if not m.learnt(_Learnt).shares_rows.has(table)
        and all(
            site.origin == "local" and not aliasing.has_escaped(m, site)
            for site in (table, *_row_sites(m, table))
        )
    ]


def degree(table: Site) -> Weight:
    return Weight(apply(f"degree{table.index}", hole(), natural=True), totals.KEYS)


def _note_demand(m: Machine, row: Poly) -> Weight | None:
    """Something depends on the length of a row. Gives its degree, if the function built it."""
    table: Site | None = m.current(_Rows).tables.get(row)
    if table is None or m.learnt(_Learnt).shares_rows.has(table) or m.exact:
        return None
    m.learnt(_Learnt).tables.note(table)
    ghosts.declare(m, table)
    return degree(table)


def _note_load(m: Machine, table: Sym, key: Poly, row: Value) -> None:
    if len(table.sites) != 1 or not isinstance(row, Sym) or row.name not in CONTAINERS:
        return
    (site,) = table.sites
    if site.origin == "local" and (table.name == "list" or table.name in MAPPINGS):
        m.current(_Rows).tables[code_of(row)] = site
        if site in _tables(m) and _is_finished(m, site):
            m.assume(le(heap.size(m, row), totals.weigh_code(m, degree(site), key)))


def _note_store(m: Machine, table: Sym, field: str, row: Value) -> None:
    """Called before `row` is stored."""
    syms = [sym for _, sym in options(row) if sym.name in CONTAINERS]
    sites = [site for site in in_order(table.sites) if field == _field(site)]
    if syms and not (isinstance(row, Sym) and row.code in m.state.private):
        _note_sharing(m, sites)
    for site in sites if syms else ():
        if site in _tables(m):
            size = heap.size(m, syms[0])
            # One more row in a list gives the negative indices other rows.
            if size != ZERO or site.family.name == "list":
                _grow(m, site, size)


def _note_sharing(m: Machine, tables: Iterable[Site]) -> None:
    """Rows have been copied or moved, so one may have been seen at two keys."""
    for site in in_order(tables):
        m.learnt(_Learnt).shares_rows.mark(site)


def _note_resize(m: Machine, row: Sym, size: Poly) -> None:
    """Called before the size of any container changes."""
    for table in _tables(m) if row.code not in m.state.private else ():
        if not row.sites.isdisjoint(_row_sites(m, table)):
            growth = m.pos(size - heap.size(m, row))
            if growth != ZERO:
                _grow(m, table, growth)


def _grow(m: Machine, table: Site, amount: Poly) -> None:
    ghosts.add(m, table, amount)
    m.learnt(_Learnt).growth.note(table, m.key())
    m.current(_Rows).passed[table, m.key()] = None
    m.current(_Rows).growing_in[table] = m.outermost
    if table in m.current(_Rows).finished:
        advice.withdraw(m, m.learnt(_Learnt).shares_rows, table)


def _is_finished(m: Machine, table: Site) -> bool:
    """Whether every place that makes the rows grow has been passed for good."""
    places = m.learnt(_Learnt).growth.members(table)
    if not places or any((table, place) not in m.current(_Rows).passed for place in places):
        return False
    if m.outermost is not None and m.current(_Rows).growing_in.get(table) == m.outermost:
        return False
    m.current(_Rows).finished[table] = None
    return True


class Rows(Domain):
    def on_write(self, m: Machine, ref: Sym) -> None:
        pass

    def on_resize(self, m: Machine, container: Sym, size: Poly | None, *, by_slot: bool) -> None:
        if size is not None:
            _note_resize(m, container, size)

    def on_keep(self, m: Machine, container: Sym, field: str, value: Value) -> None:
        _note_store(m, container, field, value)

    def on_store(
        self, m: Machine, table: Sym, before: Poly, key: Value, value: Value | None
    ) -> None:
        pass

    def on_move(self, m: Machine, container: Sym) -> None:
        _note_sharing(m, container.sites)

    def on_load(self, m: Machine, table: Sym, key: Poly, code: Poly, value: Value) -> None:
        _note_load(m, table, key, value)

    def weight_of_row(self, m: Machine, row: Poly) -> Weight | None:
        return _note_demand(m, row)

    def cap(self, m: Machine, weight: Weight, *, signed: bool) -> Poly | None:
        for table in _tables(m):
            if weight == degree(table) and _is_finished(m, table):
                m.out.watched.append(mass := ghosts.read(m, table))
                # A row of a list has two indices.
                return mass * (1 + (signed and table.family.name == "list"))
        return None
