"""Gathers the many points at which a run may stop into few clauses."""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.absint.state.machine import State
from decalf_analyzer.absint.state.path import Path, either
from decalf_analyzer.logic.poly import Poly


def group(states: Sequence[State], *, forgetful: bool = False) -> list[tuple[Path, Poly]]:
    """One path for each cost. If `forgetful`, the dearest of those that differ by a constant."""
    by_cost: dict[Poly, list[State]] = {}
    for state in states:
        cost = state.cost - state.cost.offset if forgetful else state.cost
        by_cost.setdefault(cost, []).append(state)
    return [
        (
            either([state.path for state in alike], forgetful=forgetful),
            max((state.cost for state in alike), key=lambda cost: cost.offset),
        )
        for alike in by_cost.values()
    ]
