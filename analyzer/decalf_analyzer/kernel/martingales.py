"""Turns a bound on every run into a bound on the mean, by adding a martingale to the cost.

A *payoff* is any quantity that is settled once a draw is made. The draw adds to the cost the mean
of its payoff, less the payoff: a martingale difference, which on average is nothing. So if the cost
with these payments is within a bound at each ending, and at each point from which a run may go on
for ever, then the mean cost is within it too.
"""

from __future__ import annotations

from collections.abc import Mapping

from decalf_analyzer.kernel.averages import Average, NoClosedForm
from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import Formula, all_of, eq
from decalf_analyzer.logic.functions import UNKNOWN
from decalf_analyzer.logic.poly import ZERO, Poly
from decalf_analyzer.logic.rewrite import atoms_in


class NotAMartingale(Exception):
    """A payoff depends on something that is not settled by its draw, or its mean is not known."""


def is_settled(poly: Poly, draw: Draw) -> bool:
    """Whether its value is fixed once the draw is made."""
    for atom in atoms_in([poly]):
        if atom.op == "symbol" and atom.index > draw.outcome.index and atom is not draw.rank:
            return False
        if atom.op in UNKNOWN and not draw.unsettled.isdisjoint(atom.args):
            return False
    return True


class MartingaleChecker(Checker):
    """Goes on from what another checker has admitted, which is true whatever is paid.

    A draw with no payoff pays nothing.
    """

    def __init__(self, base: Checker, payoffs: Mapping[Draw, Poly]) -> None:
        if isinstance(base, MartingaleChecker):
            raise NotAMartingale("a draw has only one payoff")
        if not base.system.draws.issuperset(payoffs):
            raise NotAMartingale("the clauses have no such draw")
        vars(self).update(vars(base), _layers=list(base.layers), _met=set())
        paid = {eq(d.payment.poly, _difference(base, d, f)): d.payment for d, f in payoffs.items()}
        self._definitions = {**self._definitions, **paid}
        self._payments = all_of(paid)


def _difference(checker: Checker, draw: Draw, payoff: Poly) -> Poly:
    def holds(formula: Formula) -> bool:
        return checker.check(Clause(draw.path, formula, draw.span)) is None

    if payoff == ZERO:
        return ZERO
    if not is_settled(payoff, draw):
        raise NotAMartingale("the payoff depends on what happens later")
    average = Average(draw, holds)
    try:
        mean = average.of(payoff)
    except NoClosedForm:
        raise NotAMartingale("the mean of the payoff is not known") from None
    if not all(map(holds, average.conditions)):
        raise NotAMartingale("the mean of the payoff may be understated")
    return mean - payoff
