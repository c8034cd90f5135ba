"""Backward slices of the clauses, for a function with many loops or recursions in a row.

Each clause has the whole path to it for its body, so n loops make n * n premises, nearly all of no
use. Only conjuncts of bodies are dropped, so what is proved of the slices is true of the real ones.
"""

from __future__ import annotations

from dataclasses import replace

from decalf_analyzer.absint.driver import Abstraction
from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import Formula, all_of
from decalf_analyzer.logic.rewrite import atoms_in, polys_in

# Up to this many conjuncts in all, or this many predicates, the real clauses are quick enough.
MOST_UNSLICED, FEW_CUTS = 1_500, 12
MOST_SEARCHED = 40_000


def is_too_large(abstraction: Abstraction, effort: int) -> bool:
    """Whether a search of the real clauses, or of richer ones, would only use up its effort."""
    return _size(abstraction) > MOST_SEARCHED * effort


def _size(abstraction: Abstraction) -> int:
    return sum(len(clause.body.conjuncts) for clause in abstraction.out.clauses)


def sliced(whole: Abstraction) -> Abstraction | None:
    """None if there is too little to drop."""
    if len(whole.out.cuts) <= FEW_CUTS or _size(whole) <= MOST_UNSLICED:
        return None
    slicer = _Slicer(whole.out.cuts)
    clauses = [slicer.slice(clause) for clause in whole.out.clauses]
    return replace(whole, out=replace(whole.out, clauses=clauses))


class _Slicer:
    def __init__(self, cuts: list[Cut]) -> None:
        self._cuts = cuts
        self._symbols: dict[Formula, frozenset[int]] = {}

    def slice(self, clause: Clause) -> Clause:
        """Keeps all that is inside the outermost loop round the head, and whatever gives a value
        to a symbol that is kept."""
        if clause.head.predicate is None:
            return clause
        at = clause.head.predicate.horizon
        around = (cut for cut in self._cuts if cut.predicate.horizon <= at < cut.end)
        start = min((cut.predicate.horizon for cut in around), default=at)
        needed, kept = set(self._symbols_in(clause.head)), []
        for part in reversed(clause.body.conjuncts):
            symbols = self._symbols_in(part)
            gives = symbols if part.op in ("holds", "or") else (part.newest,)
            if not 0 <= part.newest < start or not needed.isdisjoint(gives):
                kept.append(part)
                needed |= symbols
        return Clause(all_of(reversed(kept)), clause.head, clause.span)

    def _symbols_in(self, formula: Formula) -> frozenset[int]:
        if formula not in self._symbols:
            inside = atoms_in(polys_in(formula))
            self._symbols[formula] = frozenset(a.index for a in inside if a.op == "symbol")
        return self._symbols[formula]
