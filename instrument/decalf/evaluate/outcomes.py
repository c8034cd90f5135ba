"""What goes into a run besides its arguments, and what comes out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from decalf.core.terms import Span
from decalf.core.types import Type

Cost: TypeAlias = int | Fraction
Status: TypeAlias = Literal[
    "returned", "raised", "out of fuel", "over ceiling", "never ends", "stuck"
]


@dataclass(frozen=True, slots=True)
class Limits:
    """All limits are counts, so a run stops at the same place on every machine."""

    # One unit for each call and loop turn, and for each eight items that a builtin handles.
    fuel: int = 100_000
    # The most items in one container or string, and the most bits in one number.
    memory: int = 1_000_000
    # The run stops once its cost is above this.
    ceiling: Cost | None = None


class Choice(NamedTuple):
    """One random outcome: a bool for a flip, an int for a uniform draw."""

    value: bool | int
    # How many outcomes there were. A flip has two.
    options: int
    # For a flip, the probability of True.
    bias: Fraction | None

    @property
    def probability(self) -> Fraction:
        if self.bias is None:
            return Fraction(1, self.options)
        return self.bias if self.value else 1 - self.bias


class Unrunnable(NamedTuple):
    """A call that has a declared cost but cannot be run."""

    name: str
    arguments: tuple[object, ...]
    returns: Type
    span: Span | None
    # Whether a model asks, for a call that leaves the process.
    is_service: bool = False


class Supposition(NamedTuple):
    """What an `Unrunnable` call was taken to return or raise."""

    call: Unrunnable
    value: object
    raised: bool


# Gives the result to suppose, or raises the exception to suppose, or raises `Stuck`.
Suppose: TypeAlias = Callable[[Unrunnable], object]


@dataclass(slots=True)
class Run:
    """How one call ended. `cost` is what it had spent by then, whatever the status."""

    status: Status
    # The result, or the exception.
    value: object
    cost: Cost
    # Why it stopped, for a run that neither returned nor raised.
    reason: str = ""
    # Where it stopped or raised.
    span: Span | None = None
    choices: tuple[Choice, ...] = ()
    # False if it used chance with no known probability. Real Python can still make this run.
    has_probability: bool = True
    suppositions: tuple[Supposition, ...] = ()
    # Cost by line (column 1), if it was asked for.
    lines: Mapping[Span, Cost] | None = None
    fuel_used: int = 0

    @property
    def ended(self) -> bool:
        return self.status in ("returned", "raised")


class Outcome(NamedTuple):
    """What a caller can tell of a run that ended. Equal outcomes have equal keys."""

    status: Status
    # `freeze` of the result, or the name of the exception's class.
    key: object


@dataclass(slots=True)
class Distribution:
    """The exact probabilities of a call's outcomes. `ended` and `unfinished` sum to 1."""

    ended: dict[tuple[Cost, Outcome], Fraction]
    # Runs that were not followed to their end, or got stuck, by their cost so far.
    unfinished: dict[Cost, Fraction]
    # For each outcome, one result or exception that gives it.
    examples: dict[Outcome, object]
    # The first run that got stuck or ran out of fuel, if any did.
    obstacle: Run | None = None
    suppositions: tuple[Supposition, ...] = ()
    fuel_used: int = 0

    @property
    def unexplored(self) -> Fraction:
        return sum(self.unfinished.values(), Fraction(0))

    @property
    def mean(self) -> Fraction:
        """The mean cost if nothing is unexplored, and otherwise a lower bound on it."""
        ended = sum((cost * mass for (cost, _), mass in self.ended.items()), Fraction(0))
        return ended + sum(cost * mass for cost, mass in self.unfinished.items())


class Halt(BaseException):
    """Ends a run. The checked code cannot catch it, and its `finally` clauses do not run."""

    status: Status


class Stuck(Halt):
    """What CPython would do next is not known."""

    status = "stuck"


class OutOfFuel(Halt):
    status = "out of fuel"


class OverCeiling(Halt):
    status = "over ceiling"


class NeverEnds(Halt):
    status = "never ends"
