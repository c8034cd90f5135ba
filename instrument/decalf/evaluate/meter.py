"""The state of the run in progress: its fuel, cost and choices.

There is one meter, because CPython's own operators and containers call back into evaluated code
and cannot be handed one. A `Session` takes it over, and gives it back as it was.
"""

from __future__ import annotations

import math
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from decalf.core.terms import Span
from decalf.evaluate.choosers import Chooser, Seeded
from decalf.evaluate.frames import stack, transparent, user_position
from decalf.evaluate.outcomes import Choice, Cost, Limits, OutOfFuel, OverCeiling, Supposition
from decalf.primitives import Fronts

if TYPE_CHECKING:
    from decalf.evaluate.tasks import Loop
    from decalf.evaluate.world import World

# How many Python frames a run may stack up. They fit in the usual 8 MB of C stack, even if each
# one is entered from C.
MOST_FRAMES = 6000
# What the evaluator adds to that for its own work, which may come at the bottom of a deep run.
SPARE_FRAMES = 2000
# Fuel is handed out in portions, and the ceiling is checked between them.
PORTION = 64


class Meter:
    __slots__ = (
        "fuel",
        "reserve",
        "memory",
        "cost",
        "ceiling",
        "lines",
        "is_muted",
        "world",
        "steps",
        "exact",
        "chooser",
        "choices",
        "has_probability",
        "suppositions",
        "suspensions",
        "doubt",
        "fronts",
        "loop",
        "watcher",
    )

    def start(self, world: World, limits: Limits, chooser: Chooser | None) -> None:
        self.world = world
        self.fuel = 0
        self.reserve = limits.fuel
        self.memory = limits.memory
        self.cost: Cost = 0
        self.ceiling: Cost | float = math.inf if limits.ceiling is None else limits.ceiling
        self.lines: dict[Span, Cost] | None = None
        self.is_muted = False
        self.steps = world.count == "steps"
        # Whether arithmetic is that of statements, with no rounding.
        self.exact = False
        self.chooser = chooser or Seeded()
        self.choices: list[Choice] = []
        self.has_probability = True
        self.suppositions: list[Supposition] = []
        # For each generator that is suspended inside a `try`, the cost at the time. If it is never
        # resumed, CPython runs its handlers when it is dropped, and all that follows is in doubt.
        self.suspensions: dict[object, Cost] = {}
        # Why CPython's cost may be higher than this run's, if it may.
        self.doubt = ""
        self.fronts: Fronts | None = None
        self.loop: Loop | None = None
        # Called at each call and loop turn.
        self.watcher: Callable[[], None] | None = None

    def tick(self) -> None:
        """Called by translated code when its portion of fuel is used up."""
        self._refuel()
        if self.watcher is not None:
            self.watcher()

    def _refuel(self) -> None:
        self.reserve += self.fuel
        self.fuel = 0
        if self.cost > self.ceiling and not self.suspensions:
            raise OverCeiling("the cost is above the ceiling")
        if self.reserve < 0:
            self.reserve = 0
            raise OutOfFuel("the run is too long")
        if self.watcher is None:
            self.fuel = min(PORTION, self.reserve)
            self.reserve -= self.fuel

    def burn(self, items: int) -> None:
        """Pays for a builtin's work on so many items."""
        self.fuel -= items >> 3
        if self.fuel < 0:
            self._refuel()

    def allocate(self, size: int | Fraction) -> None:
        if size > self.memory:
            raise OutOfFuel("a value is too large")

    def copy_items(self, items: int) -> None:
        """Pays for copying that is part of the syntax, as in `[x, *rest]`."""
        self.allocate(items)
        self.burn(items)
        if self.steps:
            self.cost += items

    def spend(self, amount: Cost) -> None:
        self.cost += amount
        if self.cost > self.ceiling and not self.suspensions:
            raise OverCeiling("the cost is above the ceiling")

    @transparent
    def flip(self, probability: Fraction) -> bool:
        if not 0 < probability.numerator < probability.denominator:
            return probability.numerator > 0
        heads = bool(self.chooser.flip(probability))
        self.choices.append(Choice(heads, 2, probability))
        return heads

    @transparent
    def uniform(self, count: int) -> int:
        if count == 1:
            return 0
        value = self.chooser.uniform(count) % count
        self.choices.append(Choice(value, count, None))
        return value

    @contextmanager
    def muted(self) -> Iterator[None]:
        """Nothing that is charged inside counts."""
        cost, ceiling, was_muted = self.cost, self.ceiling, self.is_muted
        self.ceiling, self.is_muted = math.inf, True
        try:
            yield
        finally:
            self.cost = cost
            self.ceiling, self.is_muted = ceiling, was_muted

    def attribute_to_lines(self) -> None:
        """Changes the meter's class, so that other runs pay nothing for this."""
        self.lines = {}
        self.__class__ = _LineMeter


class _LineMeter(Meter):
    __slots__ = ()

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "cost" and self.lines is not None and not self.is_muted:
            if value != self.cost and (position := user_position()):
                line = position[1]._replace(column=1)
                self.lines[line] = self.lines.get(line, 0) + value - self.cost
        super().__setattr__(name, value)


@contextmanager
def headroom() -> Iterator[None]:
    """Room on the stack for the evaluator's own work."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + SPARE_FRAMES)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


meter = Meter()
# Tagged items count their comparisons even between runs.
meter.cost = 0
_STATE = ("__class__", *Meter.__slots__)
_read_state = attrgetter(*_STATE)


class Session:
    """Holds the meter for one run. Sessions nest, and threads take turns."""

    _lock = threading.RLock()
    _depth = 0

    def __init__(self, world: World, limits: Limits, chooser: Chooser | None = None) -> None:
        self._start = world, limits, chooser

    def __enter__(self) -> None:
        self._lock.acquire()
        self._limit = sys.getrecursionlimit()
        self._outer = _read_state(meter) if Session._depth else None
        Session._depth += 1
        if self._outer is None:
            sys.setrecursionlimit(len(list(stack())) + MOST_FRAMES)
        else:
            sys.setrecursionlimit(self._limit + SPARE_FRAMES)
        meter.__class__ = Meter
        meter.start(*self._start)

    def __exit__(self, *_: object) -> None:
        Session._depth -= 1
        sys.setrecursionlimit(self._limit)
        meter.__class__ = Meter
        if self._outer is not None:
            for name, value in zip(_STATE, self._outer, strict=True):
                object.__setattr__(meter, name, value)
        self._lock.release()

    @staticmethod
    def is_open() -> bool:
        return Session._depth > 0
