"""Counters that the program does not have. They live in the heap, so loops and calls carry them."""

from __future__ import annotations

from collections.abc import Hashable

from decalf_analyzer.absint.state import heap
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CURSOR, Site
from decalf_analyzer.absint.state.values import Sym, code_of, integer
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ZERO, Poly


def _counter(m: Machine, name: Hashable) -> Sym:
    site = m.tables.site(("ghost", name), lambda index: Site(index, CURSOR, "local", "count"))
    return Sym(CURSOR, apply(f"ghost{site.index}"), sites=frozenset({site}))


def declare(m: Machine, name: Hashable) -> None:
    m.tables.ghosts.note(name)


def start(m: Machine) -> None:
    """Each counter is 0 when the function starts."""
    for name in m.tables.ghosts.members():
        heap.remember(m, _counter(m, name), "position", integer(ZERO))


def read(m: Machine, name: Hashable) -> Poly:
    return code_of(heap.read(m, _counter(m, name), "position"))


def add(m: Machine, name: Hashable, amount: Poly) -> None:
    if amount != ZERO:
        heap.write(m, _counter(m, name), "position", integer(read(m, name) + amount))


def name_of(m: Machine, ref: Sym) -> Hashable | None:
    names = m.tables.ghosts.members() if ref.family == CURSOR else ()
    return next((name for name in names if _counter(m, name).code == ref.code), None)
