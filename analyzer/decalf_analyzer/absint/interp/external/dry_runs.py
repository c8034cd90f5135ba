"""Dry runs: what code would change and cost, where it is not followed for real."""

from __future__ import annotations

from collections.abc import Callable

from decalf_analyzer import gaps
from decalf_analyzer.absint.state.machine import Frame, Machine
from decalf_analyzer.absint.state.tables import Write
from decalf_analyzer.logic.poly import Number, horizon


def effects_of(m: Machine, run: Callable[[], object]) -> tuple[list[Write], Number | None] | None:
    """The changes that `run` may make and a constant bound on its cost. None if it gives up."""
    time, scope, spent = m.clock, horizon(), m.spent
    with m.dry_run() as (out, control):
        run()
        m.halt()
    if out.obstacles:
        return None
    m.keep_gaps(out)
    is_free = not out.charges and not _has_recurred(m, spent)
    ceilings = [0] if is_free else [out.ceiling(state.cost) for state in control.stops]
    most = None if None in ceilings else max((c for c in ceilings if c is not None), default=0)
    return m.writes_since(time, scope), most


def _has_recurred(m: Machine, since: int) -> bool:
    """Whether a function that is still running has been called again, at a cost of its own."""
    frame: Frame | None = m.frame
    while frame is not None and m.recurred.get(frame.context, -1) < since:
        frame = frame.caller
    return frame is not None


def constant_cost(m: Machine, name: str, run: Callable[[], object]) -> Number:
    """The most that a call from inside a builtin costs."""
    found = effects_of(m, run)
    if found is None or found[0] or found[1] is None:
        m.meet(gaps.COSTLY_SPECIAL_METHOD, name)
        return 0
    return found[1]
