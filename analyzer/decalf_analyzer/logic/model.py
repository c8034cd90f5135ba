"""The values of polynomials and formulas at a point."""

from __future__ import annotations

from collections.abc import Mapping

from decalf_analyzer.logic.formula import Formula, satisfies
from decalf_analyzer.logic.poly import ATOMS, Atom, Number, Poly


class Model:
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
                product *= self.values.get(ATOMS[index], 0)
            result += product
        return result

    def holds(self, formula: Formula) -> bool:
        if formula.op == "and":
            return all(map(self.holds, formula.parts))
        if formula.op == "or":
            return any(map(self.holds, formula.parts))
        return satisfies(self.poly(formula.poly), formula.op)
