"""Loops. The body runs once, from a state that stands for the start of any turn."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import NoReturn

from decalf_analyzer.absint.state import heap, labels, layout, merge
from decalf_analyzer.absint.state.machine import Dead, Machine
from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.absint.state.shapes import Shape, Site
from decalf_analyzer.absint.state.tables import Sets, Shapes, Tables, Write
from decalf_analyzer.absint.state.values import Sym, Value, shape_of
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.poly import ZERO, Poly, horizon, symbol


class _Learnt:
    """By loop or recursion, and for a value by its position too."""

    def __init__(self, tables: Tables) -> None:
        self.shapes: Shapes[Hashable, int] = Shapes(tables)
        self.changing: Sets[Hashable, int] = Sets(tables)
        self.published: Sets[Hashable, Site] = Sets(tables)
        self.writes: Sets[Hashable, Write] = Sets(tables)


class Passing:
    """Values and fields that pass from one turn, or one recursive call, to the next.

    What changes on the way is taken from the tables, and what is seen to change is put there.
    """

    def __init__(self, m: Machine, key: Hashable, initial: Sequence[Value], *, lazy: bool) -> None:
        """Unless `lazy`, any value but a lone object is expected to change."""
        self.m = m
        self.key = key
        learnt = self._learnt = m.learnt(_Learnt)
        self.initial = [merge.narrow(m, value) for value in initial]
        for at, value in enumerate(self.initial):
            learnt.shapes.widen(key, at, shape_of(value))
            if not lazy and not (isinstance(value, Sym) and value.sites):
                learnt.changing.note(key, at)
            layout.touch(m, value)
        changing = sorted(learnt.changing.members(key))
        self.shapes: dict[int, Shape] = {at: learnt.shapes.shape(key, at) for at in changing}
        for at in changing:
            heap.publish(m, self.initial[at])
        published = learnt.published.members(key)
        for code in sorted(m.state.private, key=lambda code: code.newest):
            if (site := m.allocated[code]) in published:
                heap.publish(m, Sym(site.family, code, sites=frozenset({site})))
        self.changes = learnt.writes.members(key)
        for container in m.tables.changed_globals.members() if self.changes else ():
            layout.touch(m, container)
        self.fields = heap.exposed(m, self.changes)
        self.start = self.arguments(self.initial)
        self.horizon = horizon()
        self.time = 0
        if m.outermost is None:
            m.outermost_time = m.clock
        self.private: frozenset[Poly] = frozenset()

    def generalize(self, names: Sequence[str], parameters: layout.Layout) -> list[Value]:
        """Forgets all that may change, and gives the values with parameters in their place."""
        heap.forget(self.m, self.changes)
        values = list(self.initial)
        for at, shape in self.shapes.items():
            values[at] = parameters.make(shape, names[at].partition("#")[0] or "value")
        parameters.make_fields(self.fields)
        self.time, self.private = self.m.clock, self.m.state.private
        return values

    def arguments(self, values: Sequence[Value]) -> list[Poly]:
        m = self.m
        found = [
            p for at, shape in self.shapes.items() for p in layout.flatten(m, shape, values[at])
        ]
        return found + layout.flatten_fields(m, self.fields)

    def again(self, values: Sequence[Value]) -> list[Poly] | None:
        """The arguments for the next turn or call. None if this pass is out of date."""
        m, key, learnt = self.m, self.key, self._learnt
        values = [merge.narrow(m, value) for value in values]
        for at, value in enumerate(values):
            if value != self.initial[at] or at in self.shapes:
                learnt.changing.note(key, at)
                learnt.shapes.widen(key, at, shape_of(value))
                heap.publish(m, value)
        self.note_changes(learnt.writes)
        return None if m.tables.stale else self.arguments(values)

    def note_changes(self, writes: Sets[Hashable, Write]) -> None:
        m = self.m
        for change in heap.changes_since(m, self.time, self.horizon):
            writes.note(self.key, change)
        for code in sorted(self.private - m.state.private, key=lambda code: code.newest):
            self._learnt.published.note(self.key, m.allocated[code])


def run(
    m: Machine,
    initial: Sequence[Value],
    names: Sequence[str],
    turn: Callable[[Poly, list[Value]], Sequence[Value]],
    *,
    reads: Iterable[Value] = (),
    tag: Hashable = None,
) -> NoReturn:
    """`turn` takes the number of turns so far and the carried values, and gives the next ones.

    It leaves the loop by recording an arrival somewhere else.
    """
    with m.tables.looping():
        for value in reads:
            layout.touch(m, value)
        passing = Passing(m, m.key("loop", tag), initial, lazy=False)
        entry, before, span = m.state.path, m.state.cost, m.span
        parameters = layout.Layout(m)
        values = passing.generalize(names, parameters)
        turns = parameters.add(symbol("turns", natural=True), "turns")
        cost = parameters.add(m.cost_symbol(), "cost")
        predicate = Predicate("loop", tuple(parameters.parameters), passing.horizon, span)
        start = (*passing.start, ZERO, ZERO)
        cut = Cut(
            predicate, "loop", tuple(parameters.roles), m.options.upper, parameters.features, start
        )
        if not m.tables.stale:
            m.emit(predicate(*start), entry)
        m.assume(predicate(*parameters.polys))
        m.state.cost = before + cost
        outermost = passing.horizon if m.outermost is None else m.outermost
        with m.setting(outermost=outermost), m.aside():
            arguments = passing.again(turn(turns, values))
            if arguments is not None and not m.tables.stale:
                m.emit(predicate(*arguments, turns + 1, m.state.cost - before))
        cut.end = horizon()
        cut.labels = partial(labels.of, m.frame.variables, m.state)
        m.out.cuts.append(cut)
        raise Dead
