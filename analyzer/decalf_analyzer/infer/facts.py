"""The inequalities that hold at one point of the code, by the atom that each may limit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from decalf_analyzer.kernel.ledger import Layer, meaning
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Atom, Poly


class Facts:
    def __init__(self, known: Callable[[], Formula], layers: Sequence[Layer]) -> None:
        """`layers` are what the kernel has admitted of the predicates."""
        self._known = known
        self._layers = layers

    @cached_property
    def forms(self) -> list[Poly]:
        """Polynomials that are never negative here, the latest first."""
        return [form for part in self._known().conjuncts for form in self._forms(part)][::-1]

    def _forms(self, formula: Formula) -> Iterator[Poly]:
        if formula.op == "holds":
            for part in meaning(formula, self._layers).conjuncts if self._layers else ():
                yield from self._forms(part)
        elif formula.op in (">=", ">", "=="):
            yield formula.poly
            if formula.op == "==":
                yield -formula.poly

    @cached_property
    def _by_atom(self) -> dict[tuple[int, bool], list[Poly]]:
        found: dict[tuple[int, bool], list[Poly]] = {}
        for form in self.forms:
            for monomial, coefficient in form.terms.items():
                if len(monomial) == 1:
                    found.setdefault((monomial[0], coefficient < 0), []).append(form)
        return found

    def limiting(self, atom: Atom, sign: int) -> list[Poly]:
        """The forms that limit `sign * atom` from above."""
        return self._by_atom.get((atom.index, sign > 0), [])
