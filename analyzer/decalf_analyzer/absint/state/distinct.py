"""How many distinct values a container gives, as in `len({post.author for post in posts})`."""

from __future__ import annotations

from typing import NamedTuple

from decalf_analyzer.absint.state import heap, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Shape
from decalf_analyzer.absint.state.tables import Sets, Tables
from decalf_analyzer.absint.state.values import Sym, Value, code_of
from decalf_analyzer.absint.state.weights import Weight
from decalf_analyzer.logic.formula import ge, implies, le
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ONE, ZERO, Poly
from decalf_analyzer.logic.rewrite import atoms_in

# Whether two of these are equal never changes.
_VALUES = frozenset({"int", "str", "bytes", "None", "product"})


class Source(NamedTuple):
    """The values of `formula`, in terms of `hole()`, on the items of an argument."""

    formula: Poly
    content: Poly

    def size(self, m: Machine) -> Poly:
        name = f"distinct{m.tables.number(self.formula)}"
        m.out.weights[name] = self.formula
        return apply(name, self.content, natural=True)

    def weigh(self, key: Value) -> Poly:
        """1 if the key is evidently one of the values."""
        code, weight = code_of(key), Weight(self.formula, frozenset())
        items = [a for a in atoms_in([code]) if a.name == "item" and a.args[:1] == (self.content,)]
        return ONE if any(weight.at(item.poly) == code for item in items) else ZERO


class _Learnt:
    def __init__(self, tables: Tables) -> None:
        self.claimed: Sets[Source] = Sets(tables)


def claimed(m: Machine) -> list[Source]:
    return m.learnt(_Learnt).claimed.members()


def count(m: Machine, container: Sym, formula: Poly, shape: Shape) -> Poly | None:
    """The size of the set of the values of `formula`, which have this shape."""
    if not container.sites or any(
        kind.family.name not in _VALUES for kind in shapes.kinds_in(shape)
    ):
        return None
    source, size = Source(formula, heap.content(m, container)), heap.size(m, container)
    if max(formula.newest, source.content.newest) >= 0:
        return None
    if m.exact:
        m.learnt(_Learnt).claimed.note(source)
    elif source not in claimed(m):
        return None
    found = source.size(m)
    m.assume(le(found, size) & implies(ge(size, 1), ge(found, 1)))
    return found
