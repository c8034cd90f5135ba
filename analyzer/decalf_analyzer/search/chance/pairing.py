"""Guesses the trials of two programs, and which of them to pair."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, product

from decalf_analyzer.absint.state.output import Ending
from decalf_analyzer.kernel.couplings import Coupling, Trial, is_below
from decalf_analyzer.kernel.entail import LINEAR_LIMIT
from decalf_analyzer.kernel.smt import Query
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.draws import Draw
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, all_of, eq, ge, le
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift
from decalf_analyzer.logic.rewrite import Substitution, replace_holds
from decalf_analyzer.search import vocabulary
from decalf_analyzer.search.chance.payoffs import events_of
from decalf_analyzer.search.problem import HornProblem

MOST_CASES = 36
Cases = list[tuple[Formula, Poly]]


class Guesser:
    def __init__(self, problem: HornProblem, ends: Sequence[Ending], start: int) -> None:
        """`ends` has the whole cost of each program. Our symbols are those from `start` on."""
        self._problem = problem
        self._start = start
        self._draws = problem.out.draws or []
        turns = (
            c for cut in problem.cuts if cut.kind in ("loop", "returns") for c in problem.into(cut)
        )
        self._ends = [*(Ending(clause.body, clause.head.args[-1]) for clause in turns), *ends]
        self._cases: dict[tuple[Draw, ...], Cases] = {}

    def couplings(self) -> Iterator[list[Coupling]]:
        ours = [draw for draw in self._draws if draw.outcome.index >= self._start]
        theirs = [draw for draw in self._draws if draw.outcome.index < self._start]
        for bare, mine, other in product(
            (True, False), self._groupings(ours), self._groupings(theirs)
        ):
            yield from self._classes(self._trials(mine, bare), self._trials(other, bare))

    def _groupings(self, draws: Sequence[Draw]) -> list[list[tuple[Draw, ...]]]:
        """Each draw by itself, or all those of one turn together."""

        def scope(draw: Draw) -> list[bool]:
            return [
                cut.predicate.horizon <= draw.outcome.index < cut.end for cut in self._problem.cuts
            ]

        alone: list[tuple[Draw, ...]] = [(draw,) for draw in draws]
        together = [tuple(group) for _, group in groupby(sorted(draws, key=scope), scope)]
        nested = any(
            test.newest == group[0].outcome.index and test in self._problem.out.tests
            for group in together
            for test in group[-1].path.conjuncts
        )
        if len(together) == len(alone):
            return [alone]
        return [together, alone] if nested else [alone, together]

    def _trials(self, groups: Sequence[tuple[Draw, ...]], bare: bool) -> list[Trial]:
        """If `bare`, what a turn costs whatever it draws is left out of the credit."""
        found = []
        for group in groups:
            if group not in self._cases:
                self._cases[group] = self._price(group)
            amounts = [amount for _, amount in self._cases[group]]
            least = (a for a in amounts if all(_is_above(other, a) for other in amounts))
            floor = next(least, ZERO) if bare else ZERO
            cases = tuple((e, a - floor) for e, a in self._cases[group] if a != floor)
            if cases and len(set(amounts)) > 1 and all(a.newest < 0 for _, a in cases):
                found.append(Trial(group, cases))
        return found

    def _price(self, group: tuple[Draw, ...]) -> Cases:
        """What the turn or call of these draws costs for each outcome, apart from inner ones."""
        problem, first = self._problem, group[0]
        ends = [end for end in self._ends if first.payment in problem.sources([end.cost])]
        cells = [all_of(parts) for parts in product(*map(self._cells, group))]
        if not ends or len(cells) > MOST_CASES:
            return []
        path, cost = min(ends, key=lambda end: -len(_paid(problem, end.cost, group)))
        unknown = [
            a for a in problem.sources([cost]) if a.op == "symbol" and a not in problem.out.joined
        ]
        free = {a: ZERO for a in unknown if vocabulary.is_cost(a) or vocabulary.is_payment(a)}
        plain = Substitution(free | {atom: ONE for atom in problem.out.price.atoms()})
        choices = list(dict.fromkeys(map(plain.poly, problem.choices(cost, 0, most=16))))
        found: Cases = []
        with problem.solver.query() as query:
            query.add(plain.formula(replace_holds(path & first.path, lambda _: TRUE)))
            for cell in cells:
                ours = first.outcome.index >= self._start
                amount = _extreme(query, cell, plain.poly(cost), choices, highest=ours)
                found += [(cell, amount)] if amount is not None else []
        return found

    def _cells(self, draw: Draw) -> list[Formula]:
        count, events = draw.size.constant, events_of(self._problem, draw)
        if draw.kind == "integer" and not events and count is not None and count <= MOST_CASES:
            events = [eq(draw.outcome.poly, at) for at in range(int(count))]
        if all(event.op == "==" for event in events) and len(events) == count:
            return events
        cells = [TRUE]
        for event in events[:4]:
            cells = [cell & side for cell in cells for side in (event, ~event)]
        checker, bounds = self._problem.checker, ge(draw.outcome.poly, 0)
        return [cell for cell in cells if checker.check(Clause(cell & bounds, FALSE, draw.span))]

    def _classes(self, ours: Sequence[Trial], theirs: Sequence[Trial]) -> Iterator[list[Coupling]]:
        """All in one class, or else each of ours with the first of theirs that is not taken."""
        checker = self._problem.checker
        above = {mine: [t for t in theirs if is_below(checker, mine, t)] for mine in ours}
        above = {mine: found for mine, found in above.items() if found}
        common = [other for other in theirs if all(other in found for found in above.values())]
        if above and common:
            yield [Coupling(tuple(above), tuple(common))]
        partners: dict[Trial, list[Trial]] = {}
        for mine in sorted(above, key=lambda mine: len(above[mine])):
            partner = next((one for one in above[mine] if one not in partners), above[mine][0])
            partners.setdefault(partner, []).append(mine)
        if len(partners) > 1:
            yield [Coupling(tuple(mine), (other,)) for other, mine in partners.items()]


def _paid(problem: HornProblem, cost: Poly, group: Sequence[Draw]) -> list[Draw]:
    sources = problem.sources([cost])
    return [draw for draw in group if draw.payment in sources]


def _is_above(amount: Poly, other: Poly) -> bool:
    return amount == other or (amount - other).is_natural


def _extreme(
    query: Query, cell: Formula, cost: Poly, choices: Sequence[Poly], *, highest: bool
) -> Poly | None:
    """The most, or the least, that `cost` may be in a cell. None if that is not among `choices`."""
    inside = query.formula(cell)
    answer, values = query.solve(LINEAR_LIMIT, [query.poly(cost)], also=inside)
    if answer != "sat":
        return None

    def is_within(amount: Poly, limit: Poly) -> bool:
        failure = query.formula(~(le if highest else ge)(amount, limit))
        return query.check(LINEAR_LIMIT, also=f"(and {inside} {failure})") == "unsat"

    best = None
    for choice in dict.fromkeys([lift(values[0]), *choices]):
        if is_within(cost, choice) and (best is None or not is_within(best, choice)):
            best = choice
    return best
