"""A decorator that cannot be seen through must not hide the function that is under it."""

from __future__ import annotations

from decalf.core import walk
from decalf.core.program import Variable
from decalf.core.terms import Function, Global
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Value, pack, syms_in
from decalf_analyzer.infer.policy import assumptions


class _Hidden:
    def __init__(self) -> None:
        self.functions: dict[Function, None] = {}


def uncovered(m: Machine, variable: Variable, value: Value) -> Value:
    """The value of a decorated `def`, or the bare `def` if that is nowhere in it."""
    function = _under(m, variable)
    if function is None:
        return value
    hidden = m.current(_Hidden).functions
    if function not in hidden and any(sym.family.detail is function for sym in syms_in(value)):
        return value
    hidden[function] = None
    m.meet(assumptions.FREE_DECORATORS, function.name)
    return pack("closure", function)


def _under(m: Machine, variable: Variable) -> Function | None:
    name, _, role = variable.name.name.partition("@")
    if variable.initializer is None or not role:
        return None
    for value in walk.values(variable.initializer.body):
        if isinstance(value, Global) and value.name.partition("@")[0] == name:
            definition = m.program.definition(value)
            if isinstance(definition, Function):
                return definition
            if isinstance(definition, Variable) and definition is not variable:
                return _under(m, definition)
    return None
