"""Work that is done once for each key, as under a `seen` set or a memo table.

It takes the stores and lookups of tables, and gives caps on how many keys are marked. A memoized
recursion is bounded by the accounting method: each key is paid for in advance.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from decalf_analyzer.absint.domains.marking import accounts, grids, marks, tallies, visits
from decalf_analyzer.absint.domains.marking.history import Markings, Marks
from decalf_analyzer.absint.seams.domain import Accountant, Domain, Recursion
from decalf_analyzer.absint.state.machine import Machine, State
from decalf_analyzer.absint.state.values import Sym, Value, code_of
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.logic.rewrite import Substitution


class MarkedKeys(Domain):
    def on_write(self, m: Machine, ref: Sym) -> None:
        pass

    def on_resize(self, m: Machine, container: Sym, size: Poly | None, *, by_slot: bool) -> None:
        if not by_slot:
            marks.note_loss(m, container.sites, m.clock + 1)

    def on_keep(self, m: Machine, container: Sym, field: str, value: Value) -> None:
        pass

    def on_store(
        self, m: Machine, table: Sym, before: Poly, key: Value, value: Value | None
    ) -> None:
        if value is not None:
            marks.note_store(m, table, before, code_of(key), value)
            if table.name == "list":
                grids.note_mark(m, table, before, code_of(key), value)
        tallies.note_mark(m, table, before, key, value)

    def on_move(self, m: Machine, container: Sym) -> None:
        pass

    def start(self, m: Machine, arguments: Iterable[Value]) -> None:
        accounts.pay_shared(m)

    def finish(self, m: Machine) -> None:
        accounts.finish(m)

    def on_load(self, m: Machine, table: Sym, key: Poly, code: Poly, value: Value) -> None:
        marks.note_load(m, table, code)

    def on_lookup(self, m: Machine, table: Sym, key: Value) -> None:
        accounts.note_lookup(m, table, key)
        tallies.note_lookup(m, table, key)

    def before_store(self, m: Machine, table: Sym, key: Value) -> None:
        visits.assume_unmarked(m, table, key)

    def on_fill(self, m: Machine, table: Sym, value: Value) -> None:
        marks.note_filling(m, table, value)

    def on_repeat(self, m: Machine, source: Sym, made: Sym) -> None:
        marks.note_repetition(m, source, made)

    def on_take(self, m: Machine, container: Sym) -> None:
        if m.outermost is not None:
            m.learnt(Markings).has_worklist.mark()

    def on_counter(self, m: Machine, name: Hashable) -> None:
        grids.state_cap(m, name)

    def sums(self, m: Machine, container: Sym) -> list[Poly]:
        return tallies.of_container(m, container)

    def has_slots_that_mark(self, m: Machine, table: Sym) -> bool:
        return marks.marking_of(m, table) is not None

    def accountant(self, m: Machine, recursion: Recursion) -> Accountant | None:
        misses = m.current(Marks).recursions[recursion.key] = _Visits(m, recursion)
        return misses


class _Visits(accounts.Misses):
    def after_body(self, first: tuple[State, Substitution] | None, *, caught: bool) -> None:
        del self.m.current(Marks).recursions[self.recursion.key]
        if first is not None:
            visits.check(self.m, self, first)
        self.open(caught=caught)
