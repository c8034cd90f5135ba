"""The policy for a partial order: where `Lenient` would stop, it charges a named unknown."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from decalf.core.terms import Function
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.tables import OutOfFuel, TooComplex
from decalf_analyzer.absint.state.values import Value
from decalf_analyzer.infer import unknowns
from decalf_analyzer.infer.policy import summaries
from decalf_analyzer.infer.policy.inputs import line_here
from decalf_analyzer.infer.policy.lenient import Lenient


@dataclass(frozen=True)
class Partial(Lenient):
    def before_giving_up(self, m: Machine, reason: str) -> None:
        if not m.in_a_dry_run:
            m.charge(unknowns.named(f"cost from {line_here(m)}"))
            m.halt()

    def call_function(
        self, m: Machine, function: Function, inputs: Sequence[Value]
    ) -> Value | None:
        try:
            return super().call_function(m, function, inputs)
        except OutOfFuel:
            raise
        except TooComplex:
            return summaries.call_unbounded(m, function, inputs)

    def on_recursion(self, m: Machine, function: Function) -> None:
        pass

    def on_descent(self, m: Machine, function: Function, inputs: Sequence[Value]) -> None:
        pass
