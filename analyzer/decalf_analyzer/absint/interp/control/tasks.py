"""The coroutines of one `asyncio.gather`, which take turns wherever one of them is suspended.

They run one after another here. Round each `await`, all that any of them changes is forgotten,
which covers every order in which they may really run. Any `await` that suspends may be cancelled,
and the other tasks of a `gather` that has raised run on.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import NamedTuple

from decalf.core.terms import Function, Span
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.control import priced
from decalf_analyzer.absint.interp.external import callbacks, escape, library
from decalf_analyzer.absint.state import aliasing, heap, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import Site
from decalf_analyzer.absint.state.tables import Flags, Sets, Tables, Write
from decalf_analyzer.absint.state.values import Sym, Value
from decalf_analyzer.logic.poly import Poly, horizon


class Cancelled(BaseException):
    """Stands for the exception that a cancelled task gets."""


class _Orphans(NamedTuple):
    """The tasks of a `gather` whose failure may be caught."""

    # The fields that they read and do not change themselves.
    reads: list[tuple[str, Site]]
    # Times from which they may be running, each with the horizon of the objects that they can see.
    lives: list[tuple[int, int]]
    span: Span

    def is_disturbed(self, m: Machine) -> bool:
        return any(
            _hits(m, change, *read)
            for start, scope in self.lives
            for change in m.writes_since(start, scope)
            for read in self.reads
        )


class _Tasks:
    def __init__(self) -> None:
        self.unawaited: dict[Poly | None, tuple[Path, int, Poly, Span]] = {}
        # The horizon at which each running `gather` started.
        self.running: dict[Hashable, int] = {}
        self.orphans: dict[Hashable, _Orphans] = {}


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.suspends: Flags[Hashable] = Flags(tables)
        self.changes: Sets[Hashable, Write] = Sets(tables)
        # The calls of `gather` whose failure may be caught.
        self.orphaned: Sets[Hashable] = Sets(tables)


def _hits(m: Machine, change: Write, field: str, site: Site) -> bool:
    is_data = change.site.family != shapes.CURSOR
    return is_data and change.field in (field, "*") and aliasing.overlap(m, change.site, site)


def _is_gather(function: Function | None) -> bool:
    return function is not None and function.in_prelude and function.name == "gather"


def note_made(m: Machine, function: Function, cursor: Sym) -> None:
    """The tasks of a `gather` start whether or not it is awaited, so it must be, and at once."""
    if _is_gather(function) and not m.in_a_dry_run:
        m.current(_Tasks).unawaited[cursor.code] = (m.state.path, m.clock, m.state.cost, m.span)


def finish(m: Machine) -> None:
    """Called at the end of a pass."""
    for orphans in m.current(_Tasks).orphans.values():
        if orphans.is_disturbed(m):
            with m.aside():
                m.span = orphans.span
                m.meet(gaps.ORPHANED_TASKS)
    for path, *_, span in m.current(_Tasks).unawaited.values():
        with m.aside():
            m.state.path, m.span = path, span
            m.meet(gaps.LATE_GATHER)


def awaiting(m: Machine, awaited: Sym, run: Callable[[], Value]) -> Value:
    function = awaited.family.function if awaited.name == "coroutine" else None
    if _is_gather(function):
        code, now = awaited.parts[0].code, (m.state.path, m.clock, m.state.cost)
        if m.current(_Tasks).unawaited.get(code, ())[:3] == now:
            del m.current(_Tasks).unawaited[code]
        return _gather(m, run)
    running = m.current(_Tasks).running
    suspends = function is None or function.in_prelude or function.costs or priced.is_stub(function)
    if suspends:
        for key in running:
            m.learnt(_Learnt).suspends.mark(key)
        callbacks.note_other_code(m, "each other task")
        if m.tables.has_handed_out_code.has():
            # What a library was handed, such as a new task, may run whenever this one waits.
            escape.havoc(m, "another task", [])
        m.may_throw(Cancelled)
    time = m.clock
    _give_way(m)
    try:
        result = run()
    finally:
        for key, scope in running.items():
            for change in m.writes_since(time, scope):
                if change.site.family != shapes.CURSOR:
                    m.learnt(_Learnt).changes.note(key, change)
    _give_way(m)
    if suspends:
        m.may_throw(Cancelled)
    return result


def _gather(m: Machine, run: Callable[[], Value]) -> Value:
    if not m.options.upper:
        # It raises as soon as one task does, when the others may have charged nothing yet.
        library.may_fail(m)
    key = m.key("gather")
    scope = m.current(_Tasks).running[key] = horizon()
    start, span, is_caught = m.clock, m.span, m.catching
    try:
        with m.noting_reads() as reads:
            return run()
    finally:
        m.current(_Tasks).running.pop(key, None)
        if is_caught and m.learnt(_Learnt).suspends.has(key):
            m.learnt(_Learnt).orphaned.note(key)
            # What the tasks themselves change is forgotten round each `await`.
            own = m.learnt(_Learnt).changes.members(key)
            others = [one for one in reads if not any(_hits(m, change, *one) for change in own)]
            in_a_loop = [] if m.outermost is None else [(m.outermost_time, m.outermost)]
            m.current(_Tasks).orphans[key] = _Orphans(others, [(start, scope), *in_a_loop], span)


def _give_way(m: Machine) -> None:
    for key in (*m.current(_Tasks).running, *m.learnt(_Learnt).orphaned.members()):
        if m.learnt(_Learnt).suspends.has(key):
            heap.forget(m, m.learnt(_Learnt).changes.members(key))
