"""A bound whose terms are chosen and whose coefficients are not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.formula import Formula, ge, le
from decalf_analyzer.logic.poly import ZERO, Poly, Term, product, total
from decalf_analyzer.logic.rewrite import Substitution

MOST_RATES = 6


@dataclass(eq=False)
class Unknown:
    """A bound on one quantity of a predicate: `base` plus multiples of `terms` less `refunds`.

    For a loop, each term stands for its value at the start less its value now.
    """

    cut: Cut
    quantity: Poly
    terms: list[Term]
    refunds: list[Term] = field(default_factory=list)
    # The terms of inner potentials, which may go on falling from one turn to the next.
    inherited: list[Term] = field(default_factory=list)

    @property
    def base(self) -> Poly:
        return self.start.poly(self.quantity) if self.cut.kind == "loop" else ZERO

    @property
    def start(self) -> Substitution:
        return self.cut.start

    @property
    def upper(self) -> bool:
        return self.cut.upper or self.quantity.atom is not self.cut.cost

    @property
    def width(self) -> int:
        return len(self.terms) + len(self.refunds)

    def bound(self, coefficients: Sequence[Fraction]) -> Poly:
        signs = [1] * len(self.terms) + [-1] * len(self.refunds)
        chosen = zip([*self.terms, *self.refunds], coefficients, signs, strict=True)
        potential = total(product(term) * (c * sign) for term, c, sign in chosen if c)
        if self.cut.kind == "loop":
            return self.base + self.start.poly(potential) - potential
        return potential

    def claim(self, bound: Poly) -> Formula:
        return le(self.quantity, bound) if self.upper else ge(self.quantity, bound)


def slowest_first(unknowns: Sequence[Unknown], level: int) -> Iterator[list[Unknown]]:
    """The unknowns with only their slower terms, then with more and more.

    On finite samples a tiny multiple of a fast term is always a bargain, so none is offered until
    the slow ones have failed.
    """
    rates = {term: growth.of_product(term) for unknown in unknowns for term in unknown.terms}
    new = {rate for term, rate in rates.items() if level == 1 or len(term) > 1 or rate.exponential}
    limits = sorted(new)[-MOST_RATES:]
    for limit in limits or [growth.Growth()]:
        yield [replace(u, terms=[t for t in u.terms if rates[t] <= limit]) for u in unknowns]
