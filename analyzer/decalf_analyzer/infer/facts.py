"""The inequalities that hold at one point of the code, by the atom that each may limit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from decalf_analyzer.absint.state.output import IN_RANGE
from decalf_analyzer.kernel.checker import Layer, meaning
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Atom, Poly


class Facts:
    def __init__(self, known: Callable[[], Formula], layers: Sequence[Layer]) -> None:
        """`layers` are what the kernel has admitted of the predicates."""
        self._known = known
        self._layers = layers

    @cached_property
    def _relations(self) -> list[Formula]:
        """The latest first."""
        return [one for part in self._known().conjuncts for one in self._spelled_out(part)][::-1]

    def _spelled_out(self, formula: Formula) -> Iterator[Formula]:
        if formula.op != "holds" or formula.predicate is IN_RANGE:
            yield formula
        elif self._layers:
            yield from meaning(formula, self._layers).conjuncts

    @cached_property
    def forms(self) -> list[Poly]:
        """Polynomials that are never negative here."""
        found = []
        for one in self._relations:
            found += [-one.poly] * (one.op == "==") + [one.poly] * (one.op in (">=", ">", "=="))
        sides = (side for form in self.unequal if form.is_integer for side in (form, -form))
        return [side - 1 for side in sides if side in found] + found

    @cached_property
    def unequal(self) -> list[Poly]:
        """Polynomials that are not 0 here."""
        return [one.poly for one in self._relations if one.op == "!="]

    @cached_property
    def in_range(self) -> list[Poly]:
        """Polynomials that are not negative unless an index has raised."""
        pairs = (one.args for one in self._relations if one.predicate is IN_RANGE)
        return [form for index, size in pairs for form in (size - 1 - index, size + index)]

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
