"""The eliminator, with the limits that loops and recursions give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from decalf_analyzer.absint.state.output import Cut, Output
from decalf_analyzer.infer import maxima
from decalf_analyzer.infer.elimination import Eliminator, Scope, Unlimited
from decalf_analyzer.infer.facts import Facts
from decalf_analyzer.infer.limits import Limits
from decalf_analyzer.infer.loops import Loop
from decalf_analyzer.infer.maxima import Maximum
from decalf_analyzer.infer.recursions import Recursion
from decalf_analyzer.infer.repetition import Repetition
from decalf_analyzer.kernel.checker import Checker
from decalf_analyzer.kernel.smt import OutOfEffort
from decalf_analyzer.logic.clauses import Clause, Predicate
from decalf_analyzer.logic.functions import div
from decalf_analyzer.logic.poly import Atom, Poly


class Calculator(Eliminator):
    def __init__(self, out: Output, limits: Limits, checker: Checker | None = None) -> None:
        super().__init__(out, limits, checker.layers if checker else ())
        self.checker = checker
        # Whether a `while` is inside another loop, with whose other turns it may share a budget.
        self.may_amortize = self.out.has_scanner
        # Whether a turn multiplies a size by another, for which no search has a form.
        self.explodes = False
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

    def unknown_repeats(self, repetition: Repetition) -> Poly:
        """A name for the turns of a loop or the calls of a recursion, if an order may have one."""
        raise Unlimited(repetition.turns)

    def shows(self, goal: Clause) -> bool:
        """Whether the kernel does, if a search has been made."""
        try:
            return self.checker is not None and self.checker.check(goal) is None
        except OutOfEffort:
            return False

    def of_quotient(self, atom: Atom, scope: Scope, facts: Facts) -> list[Poly]:
        """Keeps a divisor that grows with the turns, so that the quotients sum to a logarithm."""
        loop = next((one for one in self.loops if one.horizon == scope.horizon), None)
        if loop is not None and scope.also is not None:
            turning = Scope(loop.horizon, lambda one: one is loop.turns)
            least = (
                -one - loop.turns.poly - 1 for one in self.above(-atom.args[1], turning, facts)
            )
            if all(one.is_natural for one in least):
                top = maxima.whole_numbers(self.size(atom.args[0], Scope(loop.horizon), facts))
                share = div(top, loop.turns.poly + 1)
                if all(self.allows(scope, one) for one in share.atoms()):
                    return [share]
        raise Unlimited(atom)

    def supposes(self, assumption: str) -> bool:
        if allowed := self.may_assume():
            self.supposed[assumption] = None
        return allowed

    def supposes_natural(self, poly: Poly) -> bool:
        """For something that the arguments settle."""
        words = self.limits.in_words_natural(poly)
        return words is not None and self.supposes(words)
