"""Calls that build rows out of rows, which the prelude does not model."""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.absint.interp.control import iteration
from decalf_analyzer.absint.interp.operations import primitives
from decalf_analyzer.absint.state import containers, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Sym, Value, pack
from decalf_analyzer.infer.policy import assumptions
from decalf_analyzer.logic.formula import le
from decalf_analyzer.logic.poly import ZERO

DEEPEST_COPY = 3


def call(m: Machine, name: str, args: Sequence[Value]) -> Value | None:
    """None if it is no such call."""
    only = args[0] if len(args) == 1 else None
    if not (isinstance(only, Sym) and m.counts("steps")):
        return None
    if name == "copy.deepcopy" and only.name in ("list", "dict"):
        m.meet(assumptions.DEEP_COPY)
        return _copied(m, only, DEEPEST_COPY)
    if name == "builtins.zip" and only.family == shapes.Family("spread", "*"):
        rows = containers.part(only, 0)
        if rows.name in shapes.SEQUENCES:
            m.meet(assumptions.EVEN_ROWS)
            return _columns(m, rows)
    return None


def _copied(m: Machine, sym: Sym, depth: int) -> Value:
    def copy(item: Value) -> Value:
        m.steps()
        return merge.dispatch(m, item, lambda part: _copied(m, part, depth - 1))

    if sym.name not in ("list", "dict") or not depth:
        return sym
    if sym.name == "dict":
        iteration.consume(m, pack("view", "values", sym), copy)
        return primitives.call(m, "dict.copy", [sym], {})
    made = containers.new(m, "list", ZERO, ("copy", depth))
    with m.setting(term=(m.term, depth)):
        iteration.consume(m, sym, lambda item: containers.append(m, made, copy(item)))
    return made


def _columns(m: Machine, rows: Sym) -> Value:
    height = heap.size(m, rows)

    def by(row: Sym) -> Value:
        row = m.policy.collection(m, row)
        if row.name not in shapes.INDEXED:
            m.give_up("`zip(*rows)` is given rows that have no length")
        width = containers.size_of(m, row)
        m.steps(width * height)
        column = containers.new(m, "tuple", height, "column")
        heap.hold(m, column, "item", containers.item_shape(m, row))
        made = containers.new(m, "list", width, "columns")
        containers.keep(m, made, "item", None, column)
        return iteration.iterator_for(m, made)

    def none() -> Value:
        return iteration.iterator_for(m, containers.new(m, "list", ZERO, "no columns"))

    return merge.split(
        m, le(height, 0), none, lambda: merge.dispatch(m, containers.item(m, rows, ZERO), by)
    )
