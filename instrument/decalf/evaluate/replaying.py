"""One run of an exploration: along a script of outcomes, up to the first choice beyond it."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from types import FrameType
from typing import Any, NamedTuple, TypeAlias

from decalf.core.terms import Global
from decalf.evaluate.expressions import link_key
from decalf.evaluate.flow import End, Mass
from decalf.evaluate.frames import stack, translation_of, transparent
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Halt, Run
from decalf.evaluate.snapshots import Hidden, snapshot, stack_parts

# Each outcome of a choice: what a script says for it (None if it leads nowhere), and its mass.
Options: TypeAlias = Sequence[tuple[int | None, Mass]]


class Attempt(NamedTuple):
    """A call on fresh arguments, and how to tell its ends apart."""

    action: Callable[[], object]
    classify: Callable[[Run], End]
    # What `classify` will look at besides the result. It is part of every state on the way.
    watched: tuple[object, ...] = ()


class InnerCall(NamedTuple):
    """A call that is to be explored alone. Calls with equal keys behave alike."""

    name: str
    key: object
    inputs: tuple[Any, ...]


class Pause(Halt):
    status = "stuck"


class Replay:
    """The chooser of one run. At the end of its script it notes the state, and stops the run."""

    def __init__(self, attempt: Attempt, script: tuple[int, ...], most_options: int) -> None:
        self.attempt = attempt
        self.script = iter(script)
        self.most_options = most_options
        self.bottom: FrameType | None = None
        self.options: Options | None = None
        self.state: object = None
        self.recursive: list[str] = []
        self.needs: InnerCall | None = None

    def perform(self) -> object:
        self.bottom = sys._getframe()
        return self.attempt.action()

    @transparent
    def flip(self, probability: Fraction) -> bool:
        for value in self.script:
            return bool(value)
        raise self.pause([(0, {0: 1 - probability}), (1, {0: probability})])

    @transparent
    def uniform(self, count: int) -> int:
        for value in self.script:
            return value
        followed = min(count, self.most_options)
        share: Mass = {0: Fraction(1, count)}
        options: list[tuple[int | None, Mass]] = [(value, share) for value in range(followed)]
        if followed < count:
            options.append((None, {0: Fraction(count - followed, count)}))
        raise self.pause(options)

    @transparent
    def pause(self, options: Options) -> Pause:
        assert self.bottom is not None
        self.options = options
        try:
            frames = stack_parts(self.bottom)
            variables = meter.world.globals.state()
            self.state = (
                len(meter.suspensions),
                meter.doubt,
                snapshot([*frames, variables, *self.attempt.watched]),
            )
        except Hidden:
            self.state = self
        running = Counter(found.function for f in stack() if (found := translation_of(f)))
        self.recursive = [
            link_key(Global(function.module, function.name))
            for function, depth in running.items()
            if depth > 1 and function.kind == "plain"
        ]
        return Pause()
