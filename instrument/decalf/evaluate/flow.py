"""Pushes probability through a graph of random choices that is discovered on the way."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from decalf.evaluate.outcomes import Cost

# Probability by cost.
Mass: TypeAlias = dict[Cost, Fraction]


class End(NamedTuple):
    """Where probability comes to rest. Every other vertex of the graph is a choice."""

    key: Hashable


UNFINISHED = End(None)
# Each edge has the probability of taking it, by what it costs.
Edges: TypeAlias = Sequence[tuple[Hashable, Mass]]


def add_product(total: Mass, first: Mass, second: Mass) -> None:
    """Adds the mass of one thing followed by another."""
    for cost, probability in first.items():
        for more, share in second.items():
            known = total.get(cost + more)
            product = probability * share
            total[cost + more] = product if known is None else known + product


def _add(total: Mass, mass: Mass) -> None:
    for cost, probability in mass.items():
        total[cost] = total.get(cost, 0) + probability


def flow(
    start: Edges, edges_from: Callable[[Hashable, Mass], Edges | None], tolerance: float
) -> dict[End, Mass]:
    """Moves all the mass one choice at a time, so that what meets in a vertex moves on as one.

    Mass waits in a vertex while it is below `tolerance`, or while `edges_from` gives None. What
    is still waiting at the end is `UNFINISHED`.
    """
    ends: dict[End, Mass] = {}
    waiting: dict[Hashable, Mass] = {}
    moving: list[tuple[Mass, Edges]] = [({0: Fraction(1)}, start)]
    while moving:
        arrived: dict[Hashable, Mass] = {}
        for mass, edges in moving:
            for target, step in edges:
                if isinstance(target, End):
                    add_product(ends.setdefault(target, {}), mass, step)
                else:
                    if target not in arrived:
                        arrived[target] = waiting.pop(target, {})
                    add_product(arrived[target], mass, step)
        moving = []
        # The likeliest go first, in case the budget ends.
        weights = {vertex: sum(map(float, mass.values())) for vertex, mass in arrived.items()}
        for vertex in sorted(arrived, key=weights.__getitem__, reverse=True):
            onward = edges_from(vertex, arrived[vertex]) if weights[vertex] >= tolerance else None
            if onward is None:
                waiting[vertex] = arrived[vertex]
            else:
                moving.append((arrived[vertex], onward))
    for mass in waiting.values():
        _add(ends.setdefault(UNFINISHED, {}), mass)
    return ends
