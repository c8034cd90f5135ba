"""Turns the claims on a recursive helper into guesses for the search. Nothing is assumed."""

from __future__ import annotations

from collections.abc import Sequence

from decalf.core.terms import Function
from decalf_analyzer.absint.interp.control import statements
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Value
from decalf_analyzer.logic.formula import Formula
from decalf_analyzer.logic.poly import Poly


def from_claims(
    m: Machine, function: Function, inputs: Sequence[Value], result: Value | None
) -> tuple[list[Formula], list[Poly]]:
    """Formulas that may hold on return, and amounts that may bound the cost."""
    args = inputs[len(function.captures) :]
    named = {p.name: arg for p, arg in zip(function.parameters, args, strict=True)}
    formulas: list[Formula] = []
    bounds: list[Poly] = []
    for claim in m.program.claims_on(function):
        wanted = {parameter.name for parameter in claim.statement.parameters}
        if claim.unsupported or "after" in wanted:
            continue
        with m.dry_run():
            if claim.kind == "ensures" and result is not None:
                condition = statements.condition(m, claim.statement, {**named, "result": result})
                formulas += condition.conjuncts
            elif claim.kind in ("at_most", "at_least", "exactly", "expected"):
                if claim.count == m.options.count and not claim.asymptotic:
                    bounds.append(statements.number(m, claim.statement, named))
    return formulas, bounds
