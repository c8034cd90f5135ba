"""Marks in the rows of a grid, as in `seen[r][c] = True`.

A counter follows how many points of a box have been marked. While the grid keeps its rows and no
mark is lost, no point is marked twice, so the counter stays within the volume of the box.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from decalf_analyzer.absint.domains.marking import accounts, marks
from decalf_analyzer.absint.domains.marking.history import Ask, Markings
from decalf_analyzer.absint.state import advice, ghosts, totals
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Site
from decalf_analyzer.absint.state.values import Sym, Value, code_of
from decalf_analyzer.logic.functions import indicator
from decalf_analyzer.logic.poly import Poly


class Grid(NamedTuple):
    rows: frozenset[Site]


def point_of(key: Value) -> list[Poly] | None:
    """The coordinates of an integer, or of a tuple of them."""
    parts = key.parts if isinstance(key, Sym) and key.name == "product" else (key,)
    if not parts or not all(isinstance(part, Sym) and part.name == "int" for part in parts):
        return None
    return [code_of(part) for part in parts]


def is_row(m: Machine, table: Sym) -> bool:
    return m.learnt(Markings).is_row.has(table.sites)


def _box(m: Machine, grid: Grid) -> advice.Box | None:
    if m.learnt(Markings).closed.has(grid) or advice.is_refused(m, (grid, Ask.KEPT)):
        return None
    return advice.box(m, grid, 2)


def note_mark(m: Machine, row: Sym, before: Poly, column: Poly, value: Value) -> None:
    """Called after `row[column] = value`."""
    source = code_of(row).atom
    if source is None or (source.op, source.name) != ("apply", "item"):
        return
    m.learnt(Markings).is_row.mark(row.sites)
    if not advice.is_available(m) or not marks.is_walking(m):
        return
    assert m.outermost is not None
    (rows, index), marking, grid = source.args, marks.marking_of(m, row), Grid(row.sites)
    if marking is None or rows.newest >= m.outermost:
        return
    marks.note_doubt(m, marking, marking.of_value(m, value))
    accounts.keep_marks(m, grid, row, (rows,), m.outermost_time)
    advice.ask_box(m, grid, m.state.path.formula(), [index, column], must=True)
    if box := _box(m, grid):
        ghosts.declare(m, grid)
        m.out.tests.update((inside := box.contains([index, column])).literals())
        new = ~marks.slot(m, row, before, column, marking) & marking.of_value(m, value)
        ghosts.add(m, grid, indicator(m.decide(new & inside)))
        state_cap(m, grid)


def state_cap(m: Machine, name: Hashable) -> None:
    if isinstance(name, Grid) and (box := _box(m, name)):
        m.out.watched.append(count := ghosts.read(m, name))
        totals.state_caps(m, count, [box.volume])
