"""Gathers the many points at which a run may stop into few clauses."""

from __future__ import annotations

from collections.abc import Sequence

from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.sizes.state.machine import State
from decalf_analyzer.sizes.state.path import Path, either


def group(states: Sequence[State], *, forgetful: bool = False) -> list[tuple[Path, Poly]]:
    """One path for each cost."""
    by_cost: dict[Poly, list[Path]] = {}
    for state in states:
        by_cost.setdefault(state.cost, []).append(state.path)
    return [(either(paths, forgetful=forgetful), cost) for cost, paths in by_cost.items()]
