"""Recursions that are only called on a key that is not marked, and start by marking it."""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.absint.domains.marking import accounts, marks
from decalf_analyzer.absint.domains.marking.history import Markings, Marks
from decalf_analyzer.absint.state import advice, containers
from decalf_analyzer.absint.state.machine import Machine, State
from decalf_analyzer.absint.state.values import Sym, Value, code_of
from decalf_analyzer.logic.formula import FALSE
from decalf_analyzer.logic.rewrite import Substitution, atoms_in


def assume_unmarked(m: Machine, table: Sym, key: Value) -> None:
    """Called before a mark is made. `check` holds each call to what is assumed here."""
    for misses in list(m.current(Marks).recursions.values())[-1:]:
        if (
            misses.has_called
            or m.learnt(Markings).may_revisit.has(misses.recursion.key)
            or not m.options.upper
        ):
            return
        horizon, codes = misses.recursion.horizon, [code_of(table), code_of(key)]
        own = [atom for atom in atoms_in(codes) if atom.op == "symbol" and atom.index >= horizon]
        if not own or not set(own) <= set(misses.recursion.inputs):
            return
        m.learnt(Markings).follows_marks.mark()
        if table.name == "list" and marks.marking_of(m, table) is None:
            return
        if m.decide(marks.is_marked(m, table, codes[1])) is not FALSE:
            with m.setting(state=misses.recursion.entry):
                marked = marks.is_marked(m, table, codes[1])
            m.assume(~marked)
            misses.unmarked.append((table, key))


def check(m: Machine, misses: accounts.Misses, first: tuple[State, Substitution]) -> None:
    """If only the first call may find its key marked, it is run apart from the others."""
    if not all(_is_unmarked(m, misses.unmarked, *call) for call in misses.calls):
        advice.withdraw(m, m.learnt(Markings).may_revisit, misses.recursion.key)
    elif not _is_unmarked(m, misses.unmarked, *first):
        caller = m.frame.caller
        if caller is not None and m.tables.calls_apart.has(caller.context):
            advice.withdraw(m, m.learnt(Markings).may_revisit, misses.recursion.key)
        else:
            advice.withdraw(m, m.tables.calls_apart, m.frame.context)


def _is_unmarked(
    m: Machine, keys: Sequence[tuple[Sym, Value]], state: State, at: Substitution
) -> bool:
    for table, key in keys:
        with m.setting(state=state.fork()):
            there = table._replace(code=at.poly(code_of(table)))
            marked = marks.is_marked(m, there, at.poly(code_of(key)))
            if m.decide(marked) is not FALSE and not containers.is_empty(m, there):
                return False
    return True
