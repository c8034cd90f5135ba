"""The cost of a loop: a sum over its items, or less where it shares a budget with loops inside."""

from __future__ import annotations

from math import ceil
from typing import TYPE_CHECKING

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.absint.state.weights import hole
from decalf_analyzer.infer import maxima, ranking
from decalf_analyzer.infer.elimination import Scope, Unlimited
from decalf_analyzer.infer.maxima import Maximum
from decalf_analyzer.infer.repetition import Repetition
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.functions import lg
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, atom_at, total
from decalf_analyzer.logic.rewrite import Substitution, atoms_in

if TYPE_CHECKING:
    from decalf_analyzer.infer.calculator import Calculator


class Loop(Repetition):
    def __init__(self, calculator: Calculator, cut: Cut) -> None:
        super().__init__(calculator, cut, cut.predicate.parameters[-2])

    def carries(self, atom: Atom) -> bool:
        return super().carries(atom) or self._counts_digits(atom)

    def _counts_digits(self, atom: Atom) -> bool:
        number = (atom.args[0] - 1).atom if atom.op == "lg" else None
        return number is not None and ranking.is_divided(self, number)

    def _find_limit(self, atom: Atom, sign: int) -> Maximum:
        if self._counts_digits(atom):
            return [self.start(atom.poly) - self.turns.poly] if sign > 0 else [ZERO]
        found = super()._find_limit(atom, sign)
        if max(one.degree for one in found) < 2:
            return found
        if sign > 0 and self._is_tally(atom) and (potential := self._potential()).terms:
            try:
                if atom in atoms_in([potential]):
                    return found
                shared = [self.start(atom.poly) + self._amortized(atom, potential)]
                if self._rate_of(shared) < self._rate_of(found):
                    return shared
            except Unlimited:
                pass
        return found

    def _is_tally(self, atom: Atom) -> bool:
        """Whether it is the cost, or a size that the loops inside may add to at each turn."""
        roles = dict(zip(self.parameters, self.cut.roles, strict=True))
        return roles.get(atom) in ("cost", "size")

    def _rate_of(self, limit: Maximum) -> growth.Growth:
        return growth.of(self.calculator.size(maxima.covering(limit), Scope(), self.on_entry))

    def _potential(self) -> Poly:
        """What the `while` loops inside use up, in this loop's terms. Any choice is sound."""
        namesakes = {atom.name: atom.poly for atom in self.parameters[:-2]}
        found: dict[Poly, None] = {}
        for inner in self.calculator.loops:
            measure = inner.rank and inner.rank.measure
            if measure and inner is not self and inner.horizon in self.span:
                self.calculator.may_amortize = True
                renamed = {atom: namesakes.get(atom.name, ZERO) for atom in inner.parameters}
                terms = Substitution(renamed).poly(measure).terms.items()
                own = [Poly({m: c}) for m, c in terms if len(m) == 1]
                found.update((term, None) for term in own if self._changes(term))
        return total(found)

    def _changes(self, term: Poly) -> bool:
        return term.newest >= self.horizon and all(map(self.holds, term.atoms()))

    def _amortized(self, tally: Atom, potential: Poly) -> Poly:
        """Each turn pays for what it adds to the potential, and is paid for what it takes."""
        calculator, (step,) = self.calculator, self.steps
        potential *= ceil(sum(amount.norm for amount, _ in calculator.out.charges))
        paid = step.change(tally.poly + potential)
        with calculator.cancelling():
            gain = calculator.size(paid, Scope(self.horizon, self._is_summable), step.facts)
        turning = Scope(self.horizon, lambda one: one is self.turns)
        left = calculator.above(self.start(potential) - potential, turning, self.on_entry)
        return self._summed(gain) + maxima.as_size(left)

    def _is_summable(self, atom: Atom) -> bool:
        return self._series(atom) is not None or self._weight(atom) is not None

    def _series(self, atom: Atom) -> Poly | None:
        """At least the sum of `2 ** turn`, or of `n // (turn + 1)`, over all earlier turns."""
        turns = self.turns.poly
        if atom.op == "power" and (atom.args[0].constant or 0) >= 2 and atom.args[1] == turns:
            return atom.poly
        if atom.op == "div" and atom.args[1] == turns + 1 and atom.natural:
            return atom.args[0] * (lg(turns) + 1) if atom.args[0].newest < self.horizon else None
        return None

    def _weight(self, atom: Atom) -> tuple[Poly, Poly] | None:
        """For a size of the item that each turn takes from a container: that, and the content."""
        if not atom.natural or atom.op != "apply" or atom.newest != self.turns.index:
            return None
        for item in atoms_in([atom.poly]):
            if item.op == "apply" and item.name == "item" and item.args[0].newest < self.horizon:
                offset = (item.args[1] - self.turns.poly).constant
                weight = Substitution({item: hole()}).atom(atom)
                if offset is not None and offset >= 0 and weight.newest < 0:
                    return weight, item.args[0]
        return None

    def _summed(self, gain: Poly) -> Poly:
        calculator, found = self.calculator, ZERO
        for monomial, coefficient in gain.terms.items():
            term, times = ZERO + coefficient, self.turns.poly
            for atom in (atom_at(index) for index in monomial):
                if atom.newest < self.horizon:
                    term *= atom.poly
                    continue
                weight = self._weight(atom)
                whole = calculator.limits.total(*weight) if weight else self._series(atom)
                if whole is not None and times == self.turns.poly:
                    times = whole
                    if calculator.limits.is_text(atom.args[0]):
                        calculator.limits.sums_of_texts.add(whole.atom)
                else:
                    term *= calculator.size(atom.poly, Scope(self.horizon), self.steps[0].facts)
            found += term * times
        return found
