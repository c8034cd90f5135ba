"""The item that a random draw picks, and how many items lie on either side of a pivot.

It takes the reads and comparisons of items, and gives the rank statistics that quicksort needs. Its
facts are about contents, which never change, so no change to the heap concerns it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from decalf_analyzer.absint.domains.sampling import picks, pivots
from decalf_analyzer.absint.seams.domain import HeapIndependentDomain
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Sym, Value
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Poly


class Sampling(HeapIndependentDomain):
    def on_index(self, m: Machine, sequence: Sym, index: Poly) -> None:
        picks.note_item(m, sequence, index)

    def on_gather(self, m: Machine, made: Sym, source: Sym) -> None:
        picks.note_set(m, made, source)

    def on_compare(self, m: Machine, a: Sym, b: Sym, less: Callable[[Sym, Sym], Formula]) -> None:
        pivots.note_comparison(m, a, b, less)

    def items_at(self, m: Machine, sequence: Sym, index: Poly) -> Sequence[Value]:
        return picks.listed_items(m, sequence, index)
