"""The potential of an object: what its cheap calls save up for the dear ones.

It is sought together with the claim, since the least bound on a sequence of calls is of no use
unless the potential is never below its first value.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import Term
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.invariants import candidates
from decalf_analyzer.search.potentials.synthesis import Potentials

# How full a table may be when it has just grown or shrunk.
_LOADS = ((1, 1), (2, 1), (3, 2), (4, 1))
_MOST_SIZES = 4


def find(potentials: Potentials, between: Cut, whole: Unknown) -> bool:
    """`between` holds between the calls. True if the kernel admits that `whole` is at most 0."""
    if potentials.bound_all(but=between) is not None:
        return False
    if any(potentials.fitter.fit([one, whole]) for one in _templates(potentials, between)):
        return True
    # The least bound of a loop may be in the wrong terms, so all are sought together.
    inner = [cut for group in potentials.groups for cut in group if cut is not between]
    levels = {cut: potentials.levels.get(cut, 1) for cut in inner}
    others = potentials.unknowns(inner, levels, directed=True)
    *_, widest = _templates(potentials, between)
    return bool(inner) and potentials.fitter.fit([*others, widest, whole])


def _templates(potentials: Potentials, between: Cut) -> Iterator[Unknown]:
    """Linear potentials first, then those that are linear in pieces."""
    assert between.cost is not None
    turns = between.predicate.parameters[-2].poly
    own = [x for x in candidates.own_quantities(potentials.problem, between) if x != turns]
    linear: list[Term] = [(x,) for x in own]
    yield Unknown(between, between.cost.poly, linear, linear)
    (usual,) = potentials.unknowns([between], {between: 1})
    pairs = list(permutations(own[:_MOST_SIZES], 2))
    loads = [a * x - b * y for x, y in pairs for a, b in _LOADS]
    pieces: list[Term] = [(pos(sign * form),) for form in loads for sign in (1, -1)]
    yield replace(
        usual, terms=list(dict.fromkeys([*linear, *usual.terms, *pieces])), refunds=linear
    )
