"""The meter of one run. Meters form a chain, so an outer one sees what an inner one is charged."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cached_property
from types import FunctionType
from typing import TYPE_CHECKING, Any

from decalf import effects
from decalf.effects import current_meter
from decalf.meter.errors import Stopped
from decalf.meter.exact import Exact, exact, probability

if TYPE_CHECKING:
    from decalf.meter.choices import Script
    from decalf.meter.sessions import Session
    from decalf.primitives import Fronts

STEPS = "steps"
COMPARISONS = "comparisons"
SERVICES = frozenset({"queries", "requests"})
# What a muted step becomes: it is no part of any cost, but a runaway must still stop.
_FUEL = "<fuel>"


class Meter:
    """Adds up one resource. With a `script`, it also decides the run's random choices."""

    def __init__(
        self,
        count: str | None,
        session: Session | None = None,
        script: Script | None = None,
        *,
        ceiling: Exact = math.inf,
        fuel: float = math.inf,
    ) -> None:
        self.parent: effects.Meter | None = current_meter.get()
        outer = self.parent if isinstance(self.parent, Meter) else None
        self.session: Session | None = session or (outer.session if outer else None)
        self.script: Script | None = script or (outer.script if outer else None)
        self.counts: frozenset[str | None] = frozenset({count}).union(outer.counts if outer else ())
        self.counts_steps = STEPS in self.counts
        self.count = count
        self.cost: Exact = 0
        self.ceiling = ceiling
        self.fuel = fuel
        # The digits in the f-string that is being made which are not to be charged for.
        self.free_characters = 0
        # Threads that were handed this context, as by `asyncio.to_thread`, charge it too.
        # Re-entrant, since a finalizer or a signal handler may charge at any moment.
        self._lock = threading.RLock()

    @cached_property
    def fronts(self) -> Fronts:
        # The registry loads only when steps are counted.
        from decalf.primitives import Fronts

        return self.parent.fronts if isinstance(self.parent, Meter) else Fronts()

    @property
    def stopped(self) -> bool:
        return self.fuel < 0 or self.cost > self.ceiling

    def charge(self, amount: Any, resource: str) -> None:
        if resource == self.count:
            if type(amount) is not int:
                amount = exact(amount)
            with self._lock:
                self.cost += amount
            if self.cost > self.ceiling:
                raise Stopped
        if resource == STEPS or resource == _FUEL:
            self.fuel -= amount
            if self.fuel < 0:
                raise Stopped
        if self.parent is not None:
            self.parent.charge(amount, resource)

    def flip(self, chance: Any, /) -> bool:
        if self.script is not None:
            return self.script.flip(probability(chance))
        return effects.toss(chance) if self.parent is None else self.parent.flip(chance)

    def reprice(self, function: FunctionType) -> None:
        """Called when `@costs` is applied during the run, to a nested `def`."""
        if self.session is not None:
            self.session.reprice(function)


class _Muted(Meter):
    def __init__(self, resources: tuple[str, ...]) -> None:
        super().__init__(None)
        self._resources = resources

    def charge(self, amount: Any, resource: str) -> None:
        assert self.parent is not None
        if resource == _FUEL or (self._resources and resource not in self._resources):
            self.parent.charge(amount, resource)
        elif resource == STEPS:
            self.parent.charge(amount, _FUEL)


@contextmanager
def metering(meter: effects.Meter | None) -> Iterator[None]:
    token = current_meter.set(meter)
    try:
        yield
    finally:
        current_meter.reset(token)


def uncharged(*resources: str) -> AbstractContextManager[None]:
    """Nothing in the block charges these resources or, if none is named, any.

    Its flips are still decided by the meter.
    """
    return nullcontext() if current_meter.get() is None else metering(_Muted(resources))


def active_meter() -> Meter | None:
    meter = current_meter.get()
    return meter if isinstance(meter, Meter) else None
