"""The values of polynomials and formulas at a point."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping

from decalf_analyzer.logic.formula import Formula, satisfies
from decalf_analyzer.logic.functions import EXPLOSIVE, LARGEST_FOLDED, MEANINGS
from decalf_analyzer.logic.poly import Atom, Number, Poly, atom_at


class Valuation(ABC):
    @abstractmethod
    def poly(self, poly: Poly) -> Number: ...

    def holds(self, formula: Formula) -> bool:
        if formula.op == "and":
            return all(map(self.holds, formula.parts))
        if formula.op == "or":
            return any(map(self.holds, formula.parts))
        return satisfies(self.poly(formula.poly), formula.op)


class Model(Valuation):
    """A solver's value for each atom. Any atom that it did not see is 0.

    The solver knows `lg` and the like only by lemmas, and may treat a product as a symbol, so a
    model is a hint and not a counterexample.
    """

    def __init__(self, values: Mapping[Atom, Number]) -> None:
        self.values = values

    def poly(self, poly: Poly) -> Number:
        result: Number = 0
        for monomial, product in poly.terms.items():
            for index in monomial:
                product *= self.values.get(atom_at(index), 0)
            result += product
        return result

    def is_coherent(self) -> bool:
        """Whether each function has the value that its arguments give it."""
        for atom, value in self.values.items():
            args = [self.poly(arg) for arg in atom.args]
            if atom.test is not None and value != args[not self.holds(atom.test)]:
                return False
            if atom.op in MEANINGS and not (atom.op in EXPLOSIVE and max(args) > LARGEST_FOLDED):
                if value != MEANINGS[atom.op](*args):
                    return False
        return True
