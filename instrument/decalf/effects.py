"""The two effects, cost and chance. They report to the meter in force, if there is one."""

from __future__ import annotations

from contextvars import ContextVar
from typing import TYPE_CHECKING, Protocol, TypeVar

if TYPE_CHECKING:
    from fractions import Fraction

T = TypeVar("T")

# The functions of `random` whose draws are flips.
RANDOM_FORMS = ("random", "choice", "randrange", "randint", "getrandbits", "shuffle", "sample")


class Meter(Protocol):
    """What watches a run."""

    def charge(self, amount: float | Fraction, resource: str) -> None:
        """Adds a positive amount to a resource."""

    def flip(self, probability: float | Fraction) -> bool:
        """Decides a flip. The probability is as the program gave it, so it may exceed [0, 1]."""


# A context variable, so that threads and tasks never see one another's meter.
current_meter: ContextVar[Meter | None] = ContextVar("decalf_meter", default=None)


def charge(n: float | Fraction = 1, resource: str = "marks") -> None:
    """Charges `n` units of a resource. Below zero reads as zero."""
    meter = current_meter.get()
    # `+` gives the plain number of an item whose comparisons are being counted.
    if meter is not None and (amount := +n) > 0:
        meter.charge(amount, resource)


def counted(value: T, /) -> T:
    """Charges one mark and gives `value`: `if counted(x <= y): ...`."""
    meter = current_meter.get()
    if meter is not None:
        meter.charge(1, "marks")
    return value


def flip(p: float | Fraction) -> bool:
    """True with probability `p`, which is clamped to [0, 1]."""
    meter = current_meter.get()
    return toss(p) if meter is None else meter.flip(p)


def toss(probability: float | Fraction) -> bool:
    """A real flip. Proofs rely on its probability, so `random.seed` must not reach it."""
    from random import SystemRandom

    return SystemRandom().random() < probability
