"""Makes one metered call, and reports how it ended."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FrameType

from decalf.evaluate.choosers import Chooser
from decalf.evaluate.frames import raised_at, stack, translation_of
from decalf.evaluate.meter import Session, meter
from decalf.evaluate.outcomes import Halt, Limits, NeverEnds, Run, Status
from decalf.evaluate.snapshots import Hidden, frame_parts, is_generator, snapshot
from decalf.evaluate.structural import caught
from decalf.evaluate.world import World


def metered(
    world: World,
    action: Callable[[], object],
    limits: Limits,
    chooser: Chooser | None = None,
    *,
    lines: bool = False,
    watch: bool = False,
) -> Run:
    with Session(world, limits, chooser):
        if lines:
            meter.attribute_to_lines()
        if watch:
            meter.watcher = _Watcher().look
        status: Status = "returned"
        value, reason, span = None, "", None
        try:
            try:
                value = action()
            except BaseException as error:
                status, value, span = "raised", caught(error), raised_at(error.__traceback__)
                error.__traceback__ = None
        except Halt as halt:
            status, reason, span = halt.status, str(halt), raised_at(halt.__traceback__)
        if meter.suspensions and status in ("returned", "raised"):
            status, reason = "stuck", "a generator is left suspended inside a `try` or `with`"
            meter.cost = min(meter.cost, *meter.suspensions.values())
        if meter.doubt and status in ("returned", "raised"):
            status, reason = "stuck", meter.doubt
        return Run(
            status,
            value,
            meter.cost,
            reason,
            span,
            tuple(meter.choices),
            meter.has_probability,
            tuple(meter.suppositions),
            meter.lines,
            limits.fuel - meter.reserve - meter.fuel,
        )


class _Watcher:
    """Notices that a frame, or a call under it, has come back to a state that the frame was in.

    What led from the one to the other then happens again, for ever.
    """

    def __init__(self) -> None:
        self._seen: dict[object, FrameType] = {}

    def look(self) -> None:
        frame = sys._getframe(2)
        # A generator hands control back between its turns.
        if translation_of(frame) is None or is_generator(frame):
            return
        try:
            parts = frame_parts(frame, with_operands=True)
            state = snapshot([*parts, meter.world.globals.state()])
        except Hidden:
            return
        key = (len(meter.choices), len(meter.suppositions), state)
        earlier = self._seen.get(key)
        if earlier is not None and any(earlier is other for other in stack()):
            raise NeverEnds("the run comes back to a state that it was in")
        self._seen[key] = frame
