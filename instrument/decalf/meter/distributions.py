"""The exact distribution of a real function's cost and value."""

from __future__ import annotations

import random
import threading
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from types import MethodType
from typing import Any, TypeAlias

from decalf.meter.choices import UNREPEATABLE, Exploration, Script
from decalf.meter.errors import CannotMeasure
from decalf.meter.exact import Exact, whole
from decalf.meter.meters import Meter
from decalf.meter.runs import attempt, fresh, open_session
from decalf.meter.values import freeze

MOST_RUNS = 100_000
MOST_CHOICES = 300
# Over all the runs together.
MOST_STEPS = 4_000_000

Outcome: TypeAlias = tuple[Exact, Any]


@dataclass(frozen=True, slots=True)
class Raised:
    """The value of a run that ends in an exception of this class."""

    exception: type[BaseException]

    def __repr__(self) -> str:
        return f"Raised({self.exception.__name__})"


class Distribution(Mapping[Outcome, Fraction]):
    """The probability of each `(cost, value)`, cheapest first. Values need not be hashable."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[Outcome, Fraction]] = {}

    def add(self, key: Hashable, outcome: Outcome, probability: Fraction) -> None:
        first, before = self._entries.get(key, (outcome, Fraction(0)))
        self._entries[key] = first, before + probability

    def __getitem__(self, outcome: Outcome) -> Fraction:
        try:
            return self._entries[freeze(outcome)][1]
        except KeyError:
            raise KeyError(outcome) from None

    def __iter__(self) -> Iterator[Outcome]:
        return iter(sorted((outcome for outcome, _ in self._entries.values()), key=lambda o: o[0]))

    def __len__(self) -> int:
        return len(self._entries)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        mine = {key: probability for key, (_, probability) in self._entries.items()}
        return mine == {freeze(outcome): probability for outcome, probability in other.items()}

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{outcome!r}: {chance!r}" for outcome, chance in self.items()) + "}"

    @property
    def costs(self) -> dict[Exact, Fraction]:
        """The probability of each cost, whatever the value."""
        found: dict[Exact, Fraction] = {}
        for (cost, _), probability in self.items():
            found[cost] = found.get(cost, Fraction(0)) + probability
        return found

    @property
    def mean(self) -> Exact:
        """The mean cost."""
        return whole(sum((cost * chance for cost, chance in self.costs.items()), Fraction(0)))


def distribution(
    function: Callable[..., Any], /, *args: Any, count: str = "marks", **kwargs: Any
) -> Distribution:
    """The exact probability of each `(cost, value)` of a call, as a `Fraction`.

    The real function runs once for each series of random choices, on a copy of the arguments.
    Raises `CannotMeasure` if the runs are too many, or if some draw has no known probability.
    """
    found = Distribution()
    exploration = Exploration(MOST_CHOICES)
    # A library may draw from the global generator unseen. So may another thread, harmlessly.
    state = random.getstate() if threading.active_count() == 1 else None

    fuel: float = MOST_STEPS

    def refuse(reason: str) -> CannotMeasure:
        name = getattr(function, "__qualname__", None) or repr(function)
        return CannotMeasure(f"{name} has no exact distribution here: {reason}")

    def outcome_of(script: Script) -> tuple[Hashable, Outcome]:
        nonlocal fuel
        # A bound method is copied with its instance.
        callee = function if isinstance(function, MethodType) else None
        method, *copies = fresh([callee, *args, *kwargs.values()], session.seeded)
        named = dict(zip(kwargs, copies[len(args) :], strict=True))
        session.clear_caches()
        meter = Meter(count, session, script, fuel=fuel)
        run = attempt(method or function, copies[: len(args)], named, meter)
        fuel = meter.fuel
        if script.too_long:
            raise refuse(
                f"a run makes over {MOST_CHOICES} random choices, so they may be unbounded"
            )
        if fuel < 0:
            raise refuse(f"its runs take over {MOST_STEPS:,} steps in all, and may be unbounded")
        if run.status == "stopped":
            raise refuse("a run exhausts the stack or the memory")
        outcome = run.cost, Raised(type(run.value)) if run.status == "raised" else run.value
        key = freeze(outcome)
        if len(script.choices) < len(script.replay):
            script.lose_track(UNREPEATABLE)
        if script.inexact:
            raise refuse(script.inexact)
        return key, outcome

    with open_session(function, count) as session:
        for script in exploration:
            if exploration.known_runs > MOST_RUNS:
                raise refuse(
                    f"it has over {MOST_RUNS:,} different runs, and perhaps no end of them"
                )
            key, outcome = outcome_of(script)
            if not found and outcome_of(Script(script.choices, 0, MOST_CHOICES))[0] != key:
                raise refuse(UNREPEATABLE)
            found.add(key, outcome, script.probability)
    if state is not None and state != random.getstate():
        raise refuse(
            "it uses the global random generator through a library, "
            "or through code with no source file"
        )
    return found
