"""The clauses of a flow, and the goals that say that it ends. Trusted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from decalf_analyzer.behaviour.flow import (
    Assume,
    Check,
    Draw,
    Finish,
    Flow,
    Fork,
    Head,
    Invoke,
    Jump,
    Resume,
    Return,
    Step,
)
from decalf_analyzer.behaviour.theory.terms import view
from decalf_analyzer.behaviour.translate.items import identical
from decalf_analyzer.behaviour.translate.path import TooLarge
from decalf_analyzer.behaviour.translate.values import BOOL, INT
from decalf_analyzer.logic.clauses import Clause, System
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, ge, le, lt
from decalf_analyzer.logic.poly import Atom, Poly
from decalf_analyzer.logic.rewrite import leaves_in

MOST_PAIRS = 5_000
Rank = tuple[Poly, ...]


class Descent(NamedTuple):
    """A step from one turn or call to the next, on a cycle of such steps."""

    source: Head
    step: Jump | Invoke


class Obligations:
    """`system` holds if every check passes, and wherever both programs end they agree."""

    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.system = System()
        self.checks: dict[Clause, Check] = {}
        self.facts = cache(self._facts)
        for step in flow.steps():
            self._add(step)
        self.cycles = _cycles(flow)

    def _facts(self, step: Step | None) -> Formula:
        """All that is known just after a step."""
        if step is None:
            return TRUE
        known = self.facts(step.parent)
        match step:
            case Assume() | Check() | Draw():
                return known & step.fact
            case Head():
                return known & step.predicate(*_polys(step.parameters))
            case Resume():
                return known & step.ending.predicate(*step.invoke.args, *_polys(step.results))
        return known

    def _add(self, step: Step) -> None:
        clauses = self.system.clauses
        match step:
            case Jump() | Invoke():
                clauses.append(Clause(self.facts(step), step.head.predicate(*step.args), step.span))
            case Return():
                start = step.ancestry()[0]
                assert isinstance(start, Head)
                ends = step.ending.predicate(*_polys(start.parameters), *step.values)
                clauses.append(Clause(self.facts(step), ends, step.span))
            case Check():
                clauses.append(Clause(self.facts(step.parent), step.fact, step.span))
                self.checks[clauses[-1]] = step
            case Fork():
                ours, theirs = (list(finishes(side)) for side in step.children.values())
                if len(ours) * len(theirs) > MOST_PAIRS:
                    raise TooLarge
                for one in ours:
                    for other in theirs:
                        both = self.facts(one) & self.facts(other)
                        clauses.append(Clause(both, agreement(one, other), one.span))

    def descends(self, cycle: Sequence[Descent], ranks: Mapping[Head, Rank]) -> list[Clause]:
        """Goals under which no run goes round a cycle for ever. A rank is read like a word in a
        dictionary: some part falls and is not negative, and none before it rises."""
        goals = []
        for source, step in cycle:
            before, after = ranks[source], ranks[step.head]
            falls, steady = FALSE, TRUE
            if self._is_rank(source, before) and len(before) == len(after):
                for old, new in zip(
                    before, map(step.head.predicate.at(step.args).poly, after), strict=True
                ):
                    falls |= steady & lt(new, old) & ge(old, 0)
                    steady &= le(new, old)
            goals.append(Clause(self.facts(step), falls, source.span))
        return goals

    def _is_rank(self, head: Head, rank: Rank) -> bool:
        """Only integers and lengths will do: the codes of strings could fall for ever."""

        def is_allowed(atom: Atom) -> bool:
            name, args = view(atom.poly)
            is_fixed = atom.newest < head.predicate.horizon
            if name == "len":
                return is_fixed or args[0].atom in head.parameters
            is_number = self.flow.shapes.get(atom) in (INT, BOOL)
            return (is_fixed or atom in head.parameters) and (is_number or name == "drawn")

        return all(part.is_integer for part in rank) and all(map(is_allowed, leaves_in(rank)))


def agreement(ours: Finish, theirs: Finish) -> Formula:
    return identical(ours.result, theirs.result) & le(ours.cost, theirs.cost)


def _polys(atoms: Sequence[Atom]) -> list[Poly]:
    return [atom.poly for atom in atoms]


def beneath(start: Step) -> Iterator[Step]:
    """Every step after this one in its tree, those of loops too."""
    for step in start.onward():
        yield step
        if isinstance(step, Jump) and step.head.opener is step:
            yield from beneath(step.head)


def finishes(start: Step) -> Iterator[Finish]:
    return (step for step in beneath(start) if isinstance(step, Finish))


def _cycles(flow: Flow) -> list[list[Descent]]:
    """A run that never ends stays in one loop, or makes calls without end."""
    edges = []
    for step in flow.steps():
        if isinstance(step, Jump | Invoke):
            # The heads of one loop share a parent, and those of functions have none.
            heads = [above for above in step.ancestry() if isinstance(above, Head)]
            edges += [Descent(head, step) for head in heads if head.parent is step.head.parent]
    reach = {head: {head} for head in flow.heads}
    while any(not reach[step.head] <= reach[source] for source, step in edges):
        for source, step in edges:
            reach[source] |= reach[step.head]
    groups: dict[frozenset[Head], list[Descent]] = {}
    for edge in edges:
        if edge.source in reach[edge.step.head]:
            groups.setdefault(frozenset(reach[edge.source]), []).append(edge)
    return list(groups.values())
