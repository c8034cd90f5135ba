"""Follows links while the code changes them, as in reversing a list.

A counter holds the least measure of any node that has been written to. A node whose measure is
less than that is none of those, so it still has the links that it had on entry.
"""

from __future__ import annotations

from collections.abc import Iterable

from decalf_analyzer.absint.domains.measuring import measures
from decalf_analyzer.absint.domains.measuring.unfolding import Measures
from decalf_analyzer.absint.state import advice, ghosts
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.tables import Flags, Tables
from decalf_analyzer.absint.state.values import Sym, Value, code_of, options
from decalf_analyzer.logic.formula import eq, implies, lt
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly, total

LEAST = "least measure written"


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.relinks: Flags[()] = Flags(tables)
        self.by_unseen_code: Flags[()] = Flags(tables)


def _measure(m: Machine, node: Sym) -> Poly | None:
    known = m.learnt(Measures).used.members()
    if not known or node.name != "instance" or m.learnt(_Learnt).by_unseen_code.has():
        return None
    return measures.of(m, known[0], code_of(node))


def start(m: Machine, arguments: Iterable[Value]) -> None:
    """Any first value is sound. This one is above the measures of the arguments."""
    if m.learnt(_Learnt).relinks.has():
        nodes = (value for value in arguments if any(sym.sites for _, sym in options(value)))
        ghosts.add(m, LEAST, 1 + total(x for node in nodes for x in measures.unfold(m, node)))


def note_write(m: Machine, node: Sym) -> None:
    outside = any(site.origin != "local" for site in node.sites)
    if outside and m.learnt(_Learnt).relinks.has() and (measure := _measure(m, node)) is not None:
        least = ghosts.read(m, LEAST)
        ghosts.add(m, LEAST, m.minimum(least, measure) - least)


def note_read(m: Machine, node: Sym, field: str, value: Value) -> None:
    """Called for a field that a write may have hit."""
    link = any(sym.name == "instance" for _, sym in options(value))
    if link and all(site.origin == "outside" for site in node.sites) and not m.exact:
        if (measure := _measure(m, node)) is not None:
            m.learnt(_Learnt).relinks.mark()
            ghosts.declare(m, LEAST)
            m.out.watched.append(least := ghosts.read(m, LEAST))
            m.assume(implies(lt(measure, least), eq(code_of(value), apply(field, code_of(node)))))


def finish(m: Machine) -> None:
    """Called at the end of a pass."""
    if m.learnt(_Learnt).relinks.has() and not m.learnt(_Learnt).by_unseen_code.has():
        if any(change.field == "*" for change, _ in m.writes):
            advice.withdraw(m, m.learnt(_Learnt).by_unseen_code)
