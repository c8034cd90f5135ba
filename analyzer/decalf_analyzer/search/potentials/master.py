"""Small templates for divide and conquer, in the shapes that the master theorem gives.

T(n) = a * T(n / b) + f(n) is bounded by one leading term, give or take lower powers of n. Where the
calls are made by loops of fixed length, or the degree is 3, the full templates are too wide for the
samples to pin that down.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod

from decalf_analyzer.absint.state.output import Cut
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.functions import lg, pos, power
from decalf_analyzer.logic.poly import Poly, Term, lift
from decalf_analyzer.search.fitting.unknowns import Unknown
from decalf_analyzer.search.potentials import counted
from decalf_analyzer.search.potentials.templates import Template
from decalf_analyzer.search.problem import HornProblem, in_scope, varies

HIGHEST_POWER, MOST_SIZES = 3, 2


def unknowns(problem: HornProblem, group: Sequence[Cut]) -> Iterator[list[Unknown]]:
    """One leading term at a time, the slowest first."""
    calls = [cut for cut in group if cut.kind == "returns"]
    lengths = {cut: _fixed_length(problem, cut) for cut in group if cut not in calls}
    if len(calls) != 1 or not all(lengths.values()):
        return
    template = Template(problem, calls[0], (), ())
    repeats = problem.repeats(template.head)
    fanout = sum(
        prod(length for cut, length in lengths.items() if cut.predicate in around)
        for around in ({one.predicate for one in clause.premises} for clause in repeats)
    )
    for size in dict.fromkeys([*template.own, *template.guards][:MOST_SIZES]):
        parts = [template.head.predicate.at(clause.head.args).poly(size) for clause in repeats]
        if not any(atom.op == "div" for atom in problem.sources(parts)):
            continue
        own, below = _shapes(size, fanout), [_shapes(part, fanout) for part in parts]
        rates = list(map(growth.of_product, own))
        for top in sorted(range(1, len(own)), key=rates.__getitem__):
            lower = [at for at in range(HIGHEST_POWER + 1) if rates[at] < rates[top]]
            yield [
                _of_call(cut, own, top, lower) if cut in calls else _of_loop(cut, below, top, lower)
                for cut in group
            ]


def _fixed_length(problem: HornProblem, cut: Cut) -> int:
    """0 unless it is a loop with a constant number of turns."""
    is_simple = cut.kind == "loop" and len(problem.repeats(cut)) == 1
    left = counted.turns_left(problem, cut) if is_simple else None
    return 0 if left is None else max(0, int(cut.start.poly(left).constant or 0))


def _shapes(size: Poly, fanout: int) -> list[Term]:
    """The powers of the size from 0 up, and then the other leading terms."""
    powers: list[Term] = [(pos(size),) * k for k in range(HIGHEST_POWER + 1)]
    leaves = [(power(lift(fanout), lg(size)),)] if fanout & (fanout - 1) else []
    return [*powers, *((*term, lg(size)) for term in powers[1:]), *leaves]


def _of_call(cut: Cut, shapes: Sequence[Term], top: int, lower: Sequence[int]) -> Unknown:
    assert cut.cost is not None
    either = [shapes[at] for at in lower]
    return Unknown(cut, cut.cost.poly, [*either, shapes[top]], either)


def _of_loop(cut: Cut, below: Sequence[list[Term]], top: int, lower: Sequence[int]) -> Unknown:
    """Each turn pays for its calls, and what a loop's potential loses is what it has cost."""
    assert cut.cost is not None
    turns = cut.predicate.parameters[-2].poly

    def per_turn(places: Sequence[int]) -> list[Term]:
        terms = dict.fromkeys(shapes[at] for shapes in below for at in places)
        steady = (t for t in terms if all(in_scope(f, cut) and not varies(f, cut) for f in t))
        return [(turns, *term) for term in steady]

    return Unknown(cut, cut.cost.poly, per_turn(lower), per_turn([*lower, top]))
