"""The mean of a polynomial over the outcomes of one draw, in closed form."""

from __future__ import annotations

from fractions import Fraction

from decalf_analyzer.logic import functions
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import TRUE, Formula, ge, gt, le
from decalf_analyzer.logic.functions import harmonic, inverse
from decalf_analyzer.logic.poly import ONE, ZERO, Atom, Poly, atom_at, lift, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in
from decalf_analyzer.logic.simplify import Knowing, Oracle, cancel, without_divisors
from decalf_analyzer.logic.summation import sum_below

MOST_ENUMERATED = 128


class NoClosedForm(Exception):
    """No rule gives this mean."""


class Average:
    """`holds` may use whatever is true when the draw is made."""

    def __init__(self, draw: Draw, holds: Oracle) -> None:
        self._draw = draw
        self._outcome = draw.outcome
        self._holds = without_divisors(
            lambda one: one is TRUE or (one.newest < draw.outcome.index and holds(one))
        )
        self._knowing = Knowing(self._holds)
        # Each mean that was given is exact or, as long as these hold, too large.
        self.conditions: list[Formula] = []

    def of(self, payoff: Poly) -> Poly:
        draw, size = self._draw, self._draw.size
        if draw.kind == "flip":
            heads, tails = (self._at(payoff, outcome) for outcome in (ONE, ZERO))
            return cancel(tails + self._clamp(size, ZERO, ONE) * (heads - tails), self._holds)
        # Where the range is empty nothing is drawn, so any distribution will do.
        size = size if self._holds(ge(size, 1)) else functions.maximum(ONE, size)
        varying = self._varying(payoff, draw.outcomes)
        summed = ZERO
        if draw.rank is not None:
            ranked = self._varying(varying, (draw.rank,))
            if self._varying(ranked, (self._outcome,)) != ZERO:
                raise NoClosedForm
            summed = self._sum(Substitution({draw.rank: self._outcome.poly}).poly(ranked), size)
            payoff, varying = payoff - ranked, varying - ranked
        summed = _by_remainders(summed + self._sum(varying, size))
        return cancel(payoff - varying + summed * inverse(size), self._holds)

    def _at(self, term: Poly, outcome: Poly) -> Poly:
        return Substitution({self._outcome: outcome}).poly(term)

    def _varying(self, poly: Poly, outcomes: tuple[Atom, ...] = ()) -> Poly:
        """The terms that depend on an outcome."""
        wanted = set(outcomes or [self._outcome])
        terms = poly.terms.items()
        return Poly({m: c for m, c in terms if not wanted.isdisjoint(atoms_in([Poly({m: 1})]))})

    def _clamp(self, value: Poly, low: Poly, high: Poly) -> Poly:
        if not self._holds(ge(value, low)):
            value = self._knowing.poly(functions.maximum(low, value))
        if not self._holds(le(value, high)):
            value = self._knowing.poly(functions.minimum(value, high))
        return value

    def _sum(self, term: Poly, size: Poly) -> Poly:
        """Over all the outcomes."""
        found = ZERO
        for event, most in self._draw.scarce.items():
            gain = _supposing(event, term) - (term := _supposing(~event, term))
            if self._varying(gain) != ZERO:
                raise NoClosedForm
            self.conditions.append(ge(gain, 0))
            found += gain * most
        for atom, whole in self._draw.sums.items():
            factor = Substitution({atom: ONE}).poly(term) - Substitution({atom: ZERO}).poly(term)
            if self._varying(factor) == ZERO:
                found, term = found + factor * whole, term - factor * atom.poly
        return found + total(self._sum_or_list(Poly({m: c}), size) for m, c in term.terms.items())

    def _sum_or_list(self, term: Poly, size: Poly) -> Poly:
        try:
            return self._between(term, ZERO, size)
        except NoClosedForm:
            count = size.constant
            if self._draw.kind != "integer" or count is None or count > MOST_ENUMERATED:
                raise
            return total(self._at(term, lift(outcome)) for outcome in range(int(count)))

    def _between(self, term: Poly, low: Poly, high: Poly) -> Poly:
        """The sum, or for a real the integral, from `low` up to `high`, which is no less."""
        varying = self._varying(term)
        steady = (term - varying) * (high - low)
        if varying == ZERO or low == high:
            return steady
        for atom in atoms_in([varying]):
            tests = [ge(atom.args[0], 0)] if atom.op == "pos" else []
            for test in atom.test.literals() if atom.test else tests:
                if self._varying(test.poly) != ZERO:
                    return steady + self._split(varying, test, low, high)
        if self._draw.kind == "real":
            raise NoClosedForm
        parts = (self._smooth(Poly({m: c}), low, high) for m, c in varying.terms.items())
        return steady + total(parts)

    def _split(self, term: Poly, test: Formula, low: Poly, high: Poly) -> Poly:
        """Cuts the range where a relation that is linear in the outcome changes."""
        rest = self._at(test.poly, ZERO)
        slope = self._at(test.poly, ONE) - rest
        if test.poly != rest + slope * self._outcome.poly:
            raise NoClosedForm
        if test.op in (">=", ">") and not self._holds(gt(slope, 0)):
            test, rest, slope = ~test, -rest, -slope
            if not self._holds(gt(slope, 0)):
                raise NoClosedForm
            # Over the integers, a negation moves the constant.
            rest = self._at(test.poly, ZERO)
        root = cancel(-rest * inverse(slope), self._holds)
        if test.op in ("==", "!="):
            if self._draw.kind == "real" or slope.constant is None or not root.is_integer:
                raise NoClosedForm
            test, start, stop = test if test.op == "==" else ~test, root, root + 1
        elif self._draw.kind == "real":
            start, stop = root, high
        else:
            start = functions.ceiling(root) if test.op == ">=" else functions.floor(root) + 1
            stop = high
        start, stop = self._clamp(start, low, high), self._clamp(stop, low, high)
        inside, outside = _supposing(test, term), _supposing(~test, term)
        if term in (inside, outside):
            raise NoClosedForm
        ranges = ((outside, low, start), (inside, start, stop), (outside, stop, high))
        return total(self._between(*one) for one in ranges)

    def _smooth(self, term: Poly, low: Poly, high: Poly) -> Poly:
        """One monomial: a power of the outcome, perhaps times a harmonic number or a reciprocal."""
        outcome = self._outcome
        special = [a for a in term.atoms() if a is not outcome and self._varying(a.poly) != ZERO]
        if not special:
            return _below(term, outcome, high) - _below(term, outcome, low)
        atom, argument = special[0], special[0].args[-1]
        sign = argument.coefficient(outcome)
        shift = argument - outcome.poly * sign
        if len(special) > 1 or abs(sign) != 1 or self._varying(shift) != ZERO:
            raise NoClosedForm
        # From here on, the outcome's symbol stands for the argument.
        factor = self._at(Substitution({atom: ONE}).poly(term), (outcome.poly - shift) * sign)
        low, high = (shift + low, shift + high) if sign > 0 else (shift - high + 1, shift - low + 1)
        if shift.is_integer and atom.op == "harmonic" and self._holds(ge(low, 0)):
            return self._harmonics(factor, high) - self._harmonics(factor, low)
        if shift.is_integer and atom.op == "inverse" and self._holds(ge(low, 0)):
            if self._varying(factor) == ZERO:
                return factor * (harmonic(high - 1) - harmonic(low - 1))
        raise NoClosedForm

    def _harmonics(self, factor: Poly, count: Poly) -> Poly:
        """The sum of `factor(k) * harmonic(k)` for k below `count`, by parts."""
        k = self._outcome
        partial = _below(factor, k, k.poly)
        # It is 0 at 0, so each of its monomials has a k to lose.
        over_k = Poly({_without(m, k.index): Fraction(c) for m, c in partial.terms.items()})
        rest = _below(self._at(over_k, k.poly + 1), k, count)
        return self._at(partial, count) * harmonic(count) - rest


def _by_remainders(poly: Poly) -> Poly:
    """Writes a quotient that is squared by its remainder, which is small and seldom matters."""
    values = {}
    for monomial in poly.terms:
        for atom in (atom_at(index) for index in monomial if monomial.count(index) > 1):
            if atom.op == "div" and (divisor := atom.args[1].constant or 0) > 0:
                remainder = functions.pos(atom.args[0] - atom.poly * divisor)
                values[atom] = (atom.args[0] - remainder) * (1 / Fraction(divisor))
    return Substitution(values).poly(poly)


def _without(monomial: tuple[int, ...], index: int) -> tuple[int, ...]:
    at = monomial.index(index)
    return monomial[:at] + monomial[at + 1 :]


def _below(term: Poly, index: Atom, count: Poly) -> Poly:
    found = sum_below(term, index, count)
    if found is None:
        raise NoClosedForm
    return found


def _supposing(fact: Formula, term: Poly) -> Poly:
    """`term` where one relation holds."""
    # `x <= -1` settles `pos(x)`, which asks about `x <= 0`.
    weaker = ge(fact.poly + 1 - fact.poly.has_real, 0) if fact.op in (">=", ">") else fact
    return Knowing(lambda one: one in (fact, weaker)).poly(term)
