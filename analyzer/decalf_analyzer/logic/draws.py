"""A random choice with known probabilities, as the clauses see it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from decalf.core.terms import Span
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Atom, Poly


@dataclass(eq=False)
class Draw:
    """One place where a run draws. The clauses let `outcome` be anything that it may be.

    - A `flip` gives 1 with the probability `size`, clamped, and otherwise 0.
    - An `integer` is uniform in `range(size)`.
    - A `real` is uniform between 0 and `size`, which is 1.

    The draw adds `payment` to the cost. The clauses say nothing of that symbol, so the kernel is
    free to define it.
    """

    kind: Literal["flip", "integer", "real"]
    outcome: Atom
    size: Poly
    payment: Atom
    # What is true of each run that gets here.
    path: Formula
    span: Span
    # The codes of objects whose attributes are only fixed later, and so may depend on the outcome.
    unsettled: frozenset[Poly]
    # A permutation of the outcome: the rank of the item that it picks.
    rank: Atom | None = None
    # Relations on the outcome, each with the most outcomes that satisfy it.
    scarce: dict[Formula, Poly] = field(default_factory=dict)
    # Functions of the outcome, each with its sum over all outcomes.
    sums: dict[Atom, Poly] = field(default_factory=dict)

    @property
    def outcomes(self) -> tuple[Atom, ...]:
        return (self.outcome,) if self.rank is None else (self.outcome, self.rank)
