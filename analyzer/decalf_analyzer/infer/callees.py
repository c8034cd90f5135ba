"""Estimates how much code a call runs, to choose between following it and summarizing it."""

from __future__ import annotations

from decalf.core.program import Program
from decalf.core.terms import Function
from decalf_analyzer.usage.uses import uses_in

# A function is followed into all its callees if they have no more terms than this together.
MOST_FOLLOWED = 400
# Even then, a callee above this is first tried by itself, in case it is past hope.
MOST_FOLLOWED_BLINDLY = 100
# Any other is followed only into callees as small as this.
MOST_ALWAYS_FOLLOWED = 25


def weighs_at_most(program: Program, function: Function, most: int) -> bool:
    """Each call counts anew, as each is run anew. A recursive call does not."""
    waiting: list[tuple[Function, ...]] = [(function,)]
    while waiting and most >= 0:
        chain = waiting.pop()
        size, callees = _own(program, chain[-1])
        most -= size
        waiting += [(*chain, callee) for callee in callees if callee not in chain]
    return most >= 0


def has_any(program: Program, function: Function) -> bool:
    """Whether it may call something that can be summarized."""
    size, _ = _own(program, function)
    return not weighs_at_most(program, function, size + MOST_ALWAYS_FOLLOWED)


def _own(program: Program, function: Function) -> tuple[int, list[Function]]:
    def measure() -> tuple[int, list[Function]]:
        uses = uses_in(program, function, 0)
        return uses.size, uses.callees

    return program.remember(("weight", function), measure)
