"""What every kind of claim offers to the search."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from decalf.core.program import Claim
from decalf.evaluate import Cost, Run, enclose
from decalf_analyzer.refute.bench import Bench, Unusable
from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.words import Number, brief, quotient
from decalf_analyzer.results import Refutation


class StatementFails(Exception):
    """The claim's own statement raises on an allowed input. The argument is the message."""


class Finding(NamedTuple):
    """`nearness` rises as an input comes nearer to breaking the claim."""

    nearness: float
    # Set if the input breaks the claim. It is only called for the input that is reported.
    refutation: Callable[[], Refutation] | None = None


class Judge(ABC):
    def __init__(self, bench: Bench, claim: Claim) -> None:
        self.bench = bench
        self.claim = claim
        # How many runs of one input may go to finding unlucky choices.
        self.tries = 3
        # The first run that could not be followed to its end.
        self.obstacle: Run | None = None

    @abstractmethod
    def assess(self, values: Input, fuel: int) -> Finding:
        """Raises `Unusable` for an input that says nothing about the claim."""

    def screen(self, values: Input) -> None:
        """Checks the preconditions, and that the statement can be evaluated, without a run."""
        self.bench.admit(values)

    def note(self, run: Run | None) -> None:
        if run and run.status == "stuck" and self.obstacle is None:
            self.obstacle = run

    def is_misguessed(self, error: object) -> bool:
        """Whether an exception more likely comes from a wrongly guessed type than from a fault."""
        return (
            isinstance(error, TypeError | AttributeError) and self.bench.space.catalog.has_guessed
        )

    def give_up(self, statement: Run, values: Input) -> NoReturn:
        """Handles a statement that gave no value."""
        self.note(statement)
        if statement.status != "raised" or self.is_misguessed(statement.value):
            raise Unusable
        error, call = type(statement.value).__name__, brief(self.bench.spell(values))
        raise StatementFails(f"`{self.claim.text}` raises {error} for the allowed call {call}")

    def number(self, statement: Run, values: Input) -> tuple[Number, Number]:
        """The least and the most that a bound's value can be. Below zero reads as zero."""
        if statement.status != "returned":
            self.give_up(statement, values)
        try:
            low, high = enclose(statement.value)
        except TypeError:
            if self.bench.space.catalog.has_guessed:
                raise Unusable from None
            call = brief(self.bench.spell(values))
            message = f"`{self.claim.text}` is not a number for the allowed call {call}"
            raise StatementFails(message) from None
        return max(low, 0), max(high, 0)


class BoundJudge(Judge):
    """A judge of a claim whose statement is a number."""

    def bound(self, values: Input) -> tuple[Number, Number]:
        call = self.bench.admit(values)
        return self.number(self.bench.statement(self.claim.statement, call), values)

    def screen(self, values: Input) -> None:
        self.bound(values)


def ratio(cost: Number, bound: Number) -> float:
    """Cost over bound, kept finite at zero."""
    return quotient(cost + 1, bound + 1)


def ceiling(bound: Number) -> Cost | None:
    return None if isinstance(bound, float) else bound
