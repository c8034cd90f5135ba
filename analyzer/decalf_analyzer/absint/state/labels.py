"""The user's own names for the numbers that a loop can see. Only explanations use them."""

from __future__ import annotations

from collections.abc import Mapping

from decalf_analyzer.absint.state import shapes
from decalf_analyzer.absint.state.machine import State
from decalf_analyzer.absint.state.values import Sym, Value, code_of
from decalf_analyzer.logic.poly import Poly


def of(variables: Mapping[str, Value], state: State) -> list[tuple[str, Poly]]:
    """Each integer variable and each known length, in the order in which they were bound."""
    found = []
    for variable, value in variables.items():
        name = variable.partition("#")[0]
        if not (name.isidentifier() and isinstance(value, Sym) and value.code is not None):
            continue
        if value.family == shapes.INT:
            found.append((name, value.code))
        elif size := state.known.get(("size", value.code)):
            found.append((f"len({name})", code_of(size.value)))
    return found
