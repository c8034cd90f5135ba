"""Counted runs of a function, for explanations, plots and tests. They prove nothing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from decalf.core.program import Claim, Entry, Program
from decalf.core.terms import Function, Span
from decalf.evaluate import Cost, Run
from decalf_analyzer.refute.bench import Bench, Unusable, bench_for
from decalf_analyzer.refute.inputs.recipes import Input
from decalf_analyzer.refute.inputs.space import Family
from decalf_analyzer.refute.judges.costs import unluckiest
from decalf_analyzer.refute.judges.judge import BoundJudge, StatementFails
from decalf_analyzer.refute.luck import fair, replay
from decalf_analyzer.refute.refuting import judge_of
from decalf_analyzer.refute.words import plain

_SIZES = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
# Large enough for the line of the highest order to stand out.
_SHOWN_SIZE = 64
_RUN_FUEL = 20_000
_SAMPLES = 12


class SizePoint(NamedTuple):
    """`worst` and `bound` are those of `call`, the dearest input of this size that was found.

    `mean` is over the random choices on that input. With no such choices it is over the inputs
    that were tried, one from each of a fixed set of families.
    """

    size: int
    call: str
    worst: int | float
    mean: int | float
    bound: int | float | None


class CostDistribution(NamedTuple):
    """The exact probability of each cost of one call. The rest of the runs are `unexplored`."""

    call: str
    probabilities: tuple[tuple[int | float, Fraction], ...]
    unexplored: Fraction


@dataclass(frozen=True, slots=True)
class Profile:
    """All fields are empty if the function cannot be run."""

    points: tuple[SizePoint, ...] = ()
    # Only for a function that makes random choices.
    distribution: CostDistribution | None = None
    # The cost of each line on `worst_call`, the dearest first.
    lines: tuple[tuple[Span, int | float], ...] = ()
    worst_call: str | None = None


def profile(program: Program, subject: Entry | Claim, count: str | None = None) -> Profile:
    """`count` defaults to a claim's own, and to `steps` for an entry."""
    judge = None
    if isinstance(subject, Claim) and count in (None, subject.count):
        judge = judge_of(program, subject)
        bench = judge.bench
    else:
        entry = subject.entry if isinstance(subject, Claim) else subject
        bench = bench_for(program, entry, count or "steps")
    if bench.space.without_values():
        return Profile()
    families = _dearest_families(bench)
    points, worst_runs = [], []
    for size in bench.within(300_000, _SIZES):
        members = [family.at(size) for family in families]
        if not families and size == 0:
            members = list(bench.space.small(8))
        runs = [(values, run) for values in members if values and (run := _worst(bench, values))]
        if not runs:
            continue
        values, run = max(runs, key=lambda pair: _rank(pair[1]))
        if not run.ended:
            break
        costs = [other.cost for _, other in runs]
        if run.choices:
            costs = [bench.run(values, _RUN_FUEL, fair(seed)).cost for seed in range(_SAMPLES)]
        mean, bound = plain(Fraction(sum(costs), len(costs))), None
        if isinstance(judge, BoundJudge):
            with suppress(Unusable, StatementFails):
                bound = plain(judge.bound(values)[1])
        points.append(SizePoint(size, bench.spell(values), plain(run.cost), mean, bound))
        worst_runs.append((size, values, run))
    if not points:
        return Profile()
    _, values, run = [worst_runs[0], *(entry for entry in worst_runs if entry[0] <= _SHOWN_SIZE)][
        -1
    ]
    lines = bench.run(values, _RUN_FUEL, replay(run.choices), lines=True).lines or {}
    shares = sorted(((span, plain(cost)) for span, cost in lines.items()), key=lambda s: -s[1])
    random = [values for size, values, run in worst_runs if run.choices and size <= 8]
    return Profile(tuple(points), _distribution(bench, random), tuple(shares), bench.spell(values))


def _rank(run: Run) -> tuple[bool, Cost]:
    """An input on which the code raises is seldom one that its author had in mind."""
    return run.status == "returned", run.cost


def _worst(bench: Bench, values: Input) -> Run | None:
    with suppress(Unusable):
        bench.admit(values)
        run = unluckiest(
            lambda luck: bench.run(values, _RUN_FUEL, luck), lambda run: (False, run.cost), 4, 100
        )
        return None if run.status == "stuck" else run
    return None


def _dearest_families(bench: Bench) -> list[Family]:
    """The plainest few, and the dearest. Size n means at most n for a number, too."""
    costs: dict[Family, tuple[bool, Cost]] = {}
    for family in bench.within(60_000, bench.space.families(120)):
        values = family.at(8)
        if values is None or any(type(value) is int and abs(value) > 8 for value in values):
            continue
        if (run := _worst(bench, values)) and run.ended:
            costs[family] = _rank(run)
    return list(
        dict.fromkeys([*sorted(costs, key=costs.__getitem__, reverse=True)[:3], *list(costs)[:5]])
    )


def _distribution(bench: Bench, inputs: list[Input]) -> CostDistribution | None:
    """That of the largest input whose runs can all but be exhausted."""
    for values in reversed(inputs):
        found = bench.distribution(values, 2 * _RUN_FUEL)
        if found.unexplored < Fraction(1, 100):
            masses: dict[Cost, Fraction] = {}
            for (cost, _), mass in found.ended.items():
                masses[cost] = masses.get(cost, Fraction(0)) + mass
            rows = tuple((plain(cost), masses[cost]) for cost in sorted(masses))
            return CostDistribution(bench.spell(values), rows, found.unexplored)
    return None


class Sample(NamedTuple):
    """One counted run. `values` has what each of the statements gave on entry, or None."""

    call: str
    cost: Cost
    returned: bool
    values: tuple[object, ...]
    # Fresh arguments by name. Instances and callables belong to the evaluator.
    arguments: dict[str, object]


def sample_calls(
    program: Program,
    entry: Entry,
    count: str,
    statements: Sequence[Function] = (),
    sizes: Sequence[int] = (3, 8, 17),
) -> Iterator[Sample]:
    """Allowed calls, small ones and then families, each with its unluckiest run that is found."""
    bench = bench_for(program, entry, count)
    members = (family.at(size) for family in bench.space.families(40) for size in sizes)
    for values in filter(None, (*bench.space.small(40), *members)):
        if run := _worst(bench, values):
            runs = (bench.statement(statement, bench.build(values)) for statement in statements)
            given = tuple(r.value if r.status == "returned" else None for r in runs)
            arguments = bench.named(bench.build(values))
            yield Sample(bench.spell(values), run.cost, run.status == "returned", given, arguments)
