"""The kernel's solver, told the lemmas on sequences along with each formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from decalf_analyzer.behaviour.theory.flags import broken, flag_in
from decalf_analyzer.behaviour.theory.folds import Theory
from decalf_analyzer.behaviour.theory.instances import Instances
from decalf_analyzer.kernel.smt import Answer, Query, Solver
from decalf_analyzer.logic.formula import FALSE, Formula, all_of, any_of, eq
from decalf_analyzer.logic.poly import Number, symbol


class SequenceSolver(Solver):
    """Make it after the clauses: no clause may mention the symbols that it keeps for itself."""

    def __init__(self, theory: Theory, allowance: int) -> None:
        super().__init__(allowance)
        self._theory = theory
        self._i, self._j = symbol("i"), symbol("j")
        self.completed: dict[Formula, Formula] = {}

    @contextmanager
    def query(self, *, products: bool = False) -> Iterator[Query]:
        with super().query(products=products):
            yield _SequenceQuery(self, products)

    def complete(self, formula: Formula) -> Formula:
        """A formula that has a model if this one is true of some real sequences."""
        if formula not in self.completed:
            *others, last = formula.conjuncts or (formula,)
            pointed = all_of([*others, self.point_out(last)]) if last.op == "or" else formula
            found = Instances(self._theory, pointed).found
            self.completed[formula] = all_of([pointed, *found])
        return self.completed[formula]

    def point_out(self, formula: Formula) -> Formula:
        """Says where each denied flag fails.

        Only one side of an `or` need be true, so all sides can share the two positions. That keeps
        the lemmas few when many invariants are checked at once.
        """
        if formula.op == "or":
            return any_of(map(self.point_out, formula.parts))
        parts = list(formula.conjuncts)
        for at, part in enumerate(parts):
            if (found := flag_in(part)) and not found[1]:
                flag = found[0]
                parts[at] = eq(flag.poly, 0) & broken(flag, self._i, self._j)
                break
        return all_of(parts)


class _SequenceQuery(Query):
    """Completes the first formula. Those that follow are the kernel's own lemmas."""

    def __init__(self, solver: SequenceSolver, products: bool) -> None:
        super().__init__(solver, products)
        self._owner = solver
        self._first: Formula | None = None

    def add(self, formula: Formula) -> None:
        if self._first is None:
            self._first, formula = formula, self._owner.complete(formula)
        super().add(formula)

    def solve(
        self, limit: int, wanted: Sequence[str], *, also: str = "", tactic: str = ""
    ) -> tuple[Answer, list[Number]]:
        answer, values = super().solve(limit, wanted, also=also, tactic=tactic)
        if answer == "unsat" and self._first is not None and not also:
            # The search and then the kernel ask the same question.
            self._owner.completed[self._first] = FALSE
        return answer, values
