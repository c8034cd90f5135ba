"""The coroutines of one `asyncio.gather`, which take turns wherever one of them is suspended.

They run one after another here. Round each `await`, all that any of them changes is forgotten,
which covers every order in which they may really run.
"""

from __future__ import annotations

from collections.abc import Callable

from decalf.core.terms import Function
from decalf_analyzer import gaps
from decalf_analyzer.logic.poly import horizon
from decalf_analyzer.sizes.state import heap, shapes
from decalf_analyzer.sizes.state.machine import Machine
from decalf_analyzer.sizes.state.values import Sym, Value
from decalf_analyzer.sizes.unseen import library, priced


def _is_gather(function: Function | None) -> bool:
    return function is not None and function.in_prelude and function.name == "gather"


def note_made(m: Machine, function: Function, cursor: Sym) -> None:
    """The tasks of a `gather` start whether or not it is awaited, so it must be, and at once."""
    if _is_gather(function) and not m.rehearsing:
        m.memo("gathers")[cursor.code] = (m.state.path, m.clock, m.state.cost, m.span)


def check_awaited(m: Machine) -> None:
    """Called at the end of a pass."""
    for path, *_, span in m.memo("gathers").values():
        with m.aside():
            m.state.path, m.span = path, span
            m.meet(gaps.LATE_GATHER)


def awaiting(m: Machine, awaited: Sym, run: Callable[[], Value]) -> Value:
    function = awaited.family.function if awaited.name == "coroutine" else None
    if _is_gather(function):
        code, now = awaited.parts[0].code, (m.state.path, m.clock, m.state.cost)
        if m.memo("gathers").get(code, ())[:3] == now:
            del m.memo("gathers")[code]
        return _gather(m, run)
    running = m.memo("gathering")
    if function is None or function.in_prelude or function.costs or priced.is_stub(function):
        for key in running:
            m.tables.mark("suspends", key)
    time = m.clock
    _give_way(m)
    try:
        result = run()
    finally:
        for key, scope in running.items():
            for (change, birth), when in m.memo("writes").items():
                if when > time and birth < scope and change.site.family != shapes.CURSOR:
                    m.tables.note(("changed by a task", key), change)
    _give_way(m)
    return result


def _gather(m: Machine, run: Callable[[], Value]) -> Value:
    if not m.options.upper:
        # It raises as soon as one task does, when the others may have charged nothing yet.
        library.may_fail(m)
    key = m.key("gather")
    m.memo("gathering")[key] = horizon()
    try:
        return run()
    finally:
        m.memo("gathering").pop(key, None)


def _give_way(m: Machine) -> None:
    for key in m.memo("gathering"):
        if m.tables.has("suspends", key):
            heap.forget(m, m.tables.members(("changed by a task", key)))
