"""A recursive function of one integer, such as `fib(n)`, in a statement.

It is an unknown function whose definition is unfolded at the integers that the code carries. Each
recursive call must be on a smaller integer. Below 0 that is no proof that it ends, so there the
definition is only used where it makes no call.
"""

from __future__ import annotations

from decalf.core.terms import Function
from decalf_analyzer.absint.domains.measuring import measures
from decalf_analyzer.absint.domains.measuring.unfolding import Measures, Unfolding
from decalf_analyzer.absint.interp.control import statements
from decalf_analyzer.absint.state.machine import Control, Machine
from decalf_analyzer.absint.state.output import Obstacle
from decalf_analyzer.absint.state.values import Value, integer
from decalf_analyzer.logic.formula import Formula, any_of, eq, ge, implies
from decalf_analyzer.logic.poly import Poly, symbol


def apply_to(m: Machine, function: Function, argument: Poly) -> Value:
    running = m.current(Unfolding).running
    if function in running:
        with m.aside():
            m.take(ge(argument, running[function]))
            m.give_up(f"`{function.name}` may not end")
        start, recursing = m.current(Unfolding).recursing[function]
        recursing.append(m.state.path.decisions(start))
    elif running:
        m.give_up(f"`{function.name}` is recursive, and is called by another such function")
    else:
        m.learnt(Measures).recurrences.note(
            (function, argument.offset if argument.constant is None else 0)
        )
        _check(m, function)
        _unfold(m, function, argument)
    return integer(measures.of(m, function, argument))


def _definition(m: Machine, function: Function, argument: Poly) -> tuple[Poly, Formula]:
    """The value, and when it makes a recursive call."""
    recursing: list[Formula] = []
    m.current(Unfolding).recursing[function] = m.state.path, recursing
    value = measures.run_definition(m, function, integer(argument), {function: argument})
    return value, any_of(recursing)


def _check(m: Machine, function: Function) -> None:
    if function not in m.current(Unfolding).checked:
        m.current(Unfolding).checked[function] = None
        control = Control()
        with m.aside(), m.setting(control=control):
            if not _definition(m, function, symbol("n"))[0].is_natural:
                m.learnt(Measures).may_be_negative.mark(function)
        for state in control.stops:
            obstacle = Obstacle(state.path.formula(), statements.MAY_RAISE, function.span)
            m.out.obstacles.append(obstacle)


def _unfold(m: Machine, function: Function, argument: Poly) -> None:
    found = None
    with m.dry_run() as (out, _):
        found = _definition(m, function, argument)
    if found is not None and not out.cuts:
        value, recurses = found
        m.assume(
            implies(ge(argument, 0) | ~recurses, eq(measures.of(m, function, argument), value))
        )


def unfold(m: Machine, number: Poly) -> list[Poly]:
    """States each recurrence near an integer, and gives its values there."""
    found = []
    for function, offset in m.learnt(Measures).recurrences.members():
        for near in dict.fromkeys((0, offset)):
            _unfold(m, function, number + near)
        found.append(measures.of(m, function, number + offset))
    return found
