"""Functions for writing bounds."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from collections.abc import Callable
    from fractions import Fraction

Number = TypeVar("Number", bound="float | Fraction")


def lg(n: float | Fraction) -> int:
    """The base-2 logarithm of `n`, rounded up. It is 0 for `n <= 1`."""
    return (math.ceil(n) - 1).bit_length() if n > 1 else 0


def harmonic(n: int) -> Fraction:
    """1 + 1/2 + ... + 1/n, exactly. It is 0 for `n <= 0`."""
    from fractions import Fraction

    return sum((Fraction(1, k) for k in range(1, n + 1)), Fraction(0))


def O(order: Number, /) -> Number:  # noqa: E743
    """At most some constant times `order`. It goes round a whole bound.

    The checker reads `order`, and each size and logarithm in it, as at least 1. When it is run,
    this gives `order` back.
    """
    return order


def cost(function: Callable[..., object], /) -> float:
    """Any number that no call of a callable parameter exceeds.

    The checker proves the claim for every such number. When it is run, this gives the only one
    that is right for every function: infinity.
    """
    return math.inf
