"""Evaluates what a user states: bounds, preconditions and postconditions."""

from __future__ import annotations

from collections.abc import Mapping

from decalf.core.terms import Function
from decalf_analyzer.absint.interp.control import calls
from decalf_analyzer.absint.interp.operations import operators
from decalf_analyzer.absint.state import heap, merge
from decalf_analyzer.absint.state.machine import Control, Machine
from decalf_analyzer.absint.state.output import Obstacle
from decalf_analyzer.absint.state.values import Sym, Value, boolean, fraction, pack
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Poly, horizon

MAY_RAISE = "the statement may raise"


def _evaluate(m: Machine, statement: Function, named: Mapping[str, Value], *, test: bool) -> Sym:
    wanted = {p.name: named[p.name] for p in statement.parameters if p.name in named}
    time, scope, control = m.clock, horizon(), Control()
    try:
        with m.setting(exact=True, muted=True, control=control, span=m.span, term=m.term):
            m.term = (m.term, statement)
            value = calls.call(m, pack("closure", statement), (), wanted)
            result = (
                boolean(operators.test(m, value))
                if test
                else merge.dispatch(m, value, lambda s: _amount(m, s))
            )
            if heap.changes_since(m, time, scope):
                m.give_up("the statement changes something")
    finally:
        m.out.obstacles += [
            Obstacle(s.path.formula(), MAY_RAISE, statement.span) for s in control.stops
        ]
    assert isinstance(result, Sym)
    return result


def _amount(m: Machine, sym: Sym) -> Value:
    if sym.name not in ("int", "float", "Fraction"):
        m.give_up("the bound is not known to be a number")
    return fraction(sym.number if sym.ideal is None else sym.ideal)


def number(m: Machine, statement: Function, named: Mapping[str, Value]) -> Poly:
    return _evaluate(m, statement, named, test=False).amount


def condition(m: Machine, statement: Function, named: Mapping[str, Value]) -> Formula:
    test = _evaluate(m, statement, named, test=True).test
    assert test is not None
    return test


def assume(m: Machine, statement: Function, named: Mapping[str, Value]) -> None:
    """Goes on with the inputs that satisfy a precondition, or with all if it cannot be read."""
    with m.dry_run() as (out, _):
        condition(m, statement, named)
    if all(obstacle.reason == MAY_RAISE for obstacle in out.obstacles):
        before = len(m.out.obstacles)
        holds = condition(m, statement, named)
        # An input on which it raises is not allowed.
        del m.out.obstacles[before:]
        m.take(holds)
