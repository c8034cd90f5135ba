"""The eliminator, with the limits that loops and recursions give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from decalf_analyzer.infer.elimination import Eliminator
from decalf_analyzer.infer.facts import Facts
from decalf_analyzer.infer.limits import Limits
from decalf_analyzer.infer.loops import Loop
from decalf_analyzer.infer.maxima import Maximum
from decalf_analyzer.infer.recursions import Recursion
from decalf_analyzer.infer.repetition import Repetition
from decalf_analyzer.kernel.ledger import Layer
from decalf_analyzer.logic.clauses import Clause, Predicate
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.sizes.output import Cut, Output


class Calculator(Eliminator):
    def __init__(self, out: Output, limits: Limits, layers: Sequence[Layer] = ()) -> None:
        super().__init__(out, limits, layers)
        # Whether a `while` is inside another loop, with whose other turns it may share a budget.
        self.may_amortize = False
        # What has been assumed in order to limit some turns.
        self.supposed: dict[str, None] = {}
        self._clauses: dict[Predicate | None, list[Clause]] = {}
        for clause in out.clauses:
            self._clauses.setdefault(clause.head.predicate, []).append(clause)
        entered = [cut for cut in out.cuts if cut.predicate in self._clauses]
        self.loops = [Loop(self, cut) for cut in entered if cut.kind == "loop"]
        recursions = [Recursion(self, cut) for cut in entered if cut.kind == "entry"]
        self.repetitions: list[Repetition] = [*self.loops, *recursions]
        self._owners = {
            atom.index: one
            for one in self.repetitions
            for atom in (*one.parameters, one.turns, *one.cut.costs)
        }

    def clauses_into(self, cut: Cut) -> list[Clause]:
        """The first is the one that starts a loop or a recursion."""
        return self._clauses.get(cut.predicate, [])

    def endings_of(self, entry: Cut) -> list[Clause]:
        """Those that give the cost of a call of a recursive function."""
        return [clause for cut in entry.endings for clause in self.clauses_into(cut)]

    def in_clause(self, clause: Clause) -> Facts:
        return Facts(lambda: clause.body, self.layers)

    def inside(self, repetition: Repetition) -> Facts:
        """What holds at the start of each turn."""
        cut = repetition.cut
        holds = cut.predicate(*(atom.poly for atom in repetition.parameters))
        return Facts(lambda: self.clauses_into(cut)[0].body & holds, self.layers)

    def owner(self, atom: Atom) -> Repetition | None:
        one = self._owners.get(atom.newest)
        return one if one is not None and (atom in one.cut.costs or one.holds(atom)) else None

    def carried(self, atom: Atom, sign: int) -> Iterator[Maximum]:
        one = self.owner(atom)
        if one is not None and one.carries(atom) and (found := one.limit(atom, sign)):
            yield found

    def first_to_go(self, strangers: Sequence[Atom]) -> Atom:
        """The turns go after all else of their loop, as the limits on that may cancel them."""
        atom = super().first_to_go(strangers)
        loop = self._owners.get(atom.index)
        if loop is None or atom is not loop.turns:
            return atom
        others = [one for one in strangers if one is not atom and self.owner(one) is loop]
        return super().first_to_go(others) if others else atom

    def supposes(self, assumption: str) -> bool:
        self.supposed.update({assumption: None} if self.desperate else {})
        return self.desperate

    def supposes_natural(self, poly: Poly) -> bool:
        """For something that the arguments settle."""
        words = self.limits.in_words_natural(poly)
        return words is not None and self.supposes(words)
