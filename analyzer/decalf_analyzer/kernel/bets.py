"""Turns a bound on every run into a bound on the mean, by placing a bet at each draw.

A bet adds to the cost the mean of some payoff, less the payoff. On average that adds nothing.
So if cost and bets together are within a bound at each ending, and at each point from which a run
may go on for ever, then the mean cost is within it too.
"""

from __future__ import annotations

from collections.abc import Mapping

from decalf_analyzer.kernel.averages import Average, NoClosedForm
from decalf_analyzer.kernel.ledger import Ledger
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import Formula, all_of, eq
from decalf_analyzer.logic.functions import UNKNOWN
from decalf_analyzer.logic.poly import ZERO, Poly
from decalf_analyzer.logic.rewrite import atoms_in


class UnfairBet(Exception):
    """A payoff depends on something that is not settled by its draw, or its mean is not known."""


def is_settled(poly: Poly, draw: Draw) -> bool:
    """Whether its value is fixed once the draw is made."""
    for atom in atoms_in([poly]):
        if atom.op == "symbol" and atom.index > draw.outcome.index and atom is not draw.rank:
            return False
        if atom.op in UNKNOWN and not draw.unsettled.isdisjoint(atom.args):
            return False
    return True


class WithBets(Ledger):
    """Goes on from what another ledger has admitted, which is true whatever is paid.

    A draw with no payoff pays nothing.
    """

    def __init__(self, base: Ledger, payoffs: Mapping[Draw, Poly]) -> None:
        if isinstance(base, WithBets):
            raise UnfairBet("a draw has only one bet")
        vars(self).update(vars(base), _layers=list(base.layers), _met=set())
        bets = {eq(d.payment.poly, _bet(base, d, f)): d.payment for d, f in payoffs.items()}
        self._definitions = {**self._definitions, **bets}
        self._bets = all_of(bets)


def _bet(ledger: Ledger, draw: Draw, payoff: Poly) -> Poly:
    def holds(formula: Formula) -> bool:
        return ledger.check(Clause(draw.path, formula, draw.span)) is None

    if payoff == ZERO:
        return ZERO
    if not is_settled(payoff, draw):
        raise UnfairBet("the payoff depends on what happens later")
    average = Average(draw, holds)
    try:
        mean = average.of(payoff)
    except NoClosedForm:
        raise UnfairBet("the mean of the payoff is not known") from None
    if not all(map(holds, average.conditions)):
        raise UnfairBet("the mean of the payoff may be understated")
    return mean - payoff
