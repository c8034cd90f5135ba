"""What is summed over the items of a container."""

from __future__ import annotations

from typing import NamedTuple

from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.logic.rewrite import Substitution


class Weight(NamedTuple):
    """`formula` is in terms of `hole()`, the code of an item, and of the parameters."""

    formula: Poly
    # The families of items on which it means something.
    families: frozenset[str]

    def at(self, code: Poly) -> Poly:
        atom = hole().atom
        assert atom is not None
        return Substitution({atom: code}).poly(self.formula)


def hole() -> Poly:
    return apply("hole")
