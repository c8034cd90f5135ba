"""The coroutines of one `asyncio.gather`, which take turns wherever one of them is suspended.

They run one after another here. Round each `await`, all that any of them changes is forgotten,
which covers every order in which they may really run.
"""

from __future__ import annotations

from collections.abc import Callable

from decalf_analyzer.logic.poly import horizon
from decalf_analyzer.sizes.state import heap, shapes
from decalf_analyzer.sizes.state.machine import Machine
from decalf_analyzer.sizes.state.values import Sym, Value
from decalf_analyzer.sizes.unseen import priced


def awaiting(m: Machine, awaited: Sym, run: Callable[[], Value]) -> Value:
    function = awaited.family.function if awaited.name == "coroutine" else None
    if function is not None and function.in_prelude and function.name == "gather":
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
