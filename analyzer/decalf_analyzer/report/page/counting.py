"""Counted runs for each claim, made by the evaluator in workers and cached like verdicts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from decalf.core.program import Module, Program
from decalf.core.terms import Span
from decalf_analyzer.decide import Verdict
from decalf_analyzer.project.analysis import Settled
from decalf_analyzer.project.running import Settings, run
from decalf_analyzer.project.workspace import Workspace

# Beyond this a number cannot be placed on an axis.
_LARGEST = 1e300


class Point(NamedTuple):
    size: int
    call: str
    worst: float
    mean: float
    bound: float | None


class Bar(NamedTuple):
    cost: float
    probability: float
    # The exact probability.
    fraction: str


@dataclass(frozen=True, slots=True)
class Counts:
    """What there is to plot for one claim. It is empty if the function cannot be run."""

    span: Span
    kind: str
    asymptotic: bool
    points: tuple[Point, ...] = ()
    # For a random function: the distribution of the cost of one call.
    random_call: str = ""
    bars: tuple[Bar, ...] = ()
    # The dearest lines on one call.
    worst_call: str = ""
    lines: tuple[tuple[Span, float], ...] = ()
    failure: str = ""


def count_claims(
    workspace: Workspace, verdicts: Sequence[Verdict], settings: Settings
) -> list[Counts]:
    with_claims = {verdict.span.path for verdict in verdicts}
    return [
        counts
        for project in workspace.projects
        for counts in run(
            Counting(), project, sorted(with_claims.intersection(project.targets)), settings
        ).outcomes
    ]


class Counting:
    """The `Analysis` that profiles each claim."""

    name = "report"
    batch_size = 1
    engines = ("decalf_analyzer.refute",)

    def blanks(self, module: Module) -> list[Counts]:
        return [Counts(claim.span, claim.kind, claim.asymptotic) for claim in module.claims]

    def settle(self, program: Program, module: Module, index: int, effort: int) -> Settled[Counts]:
        from decalf_analyzer.refute import profile

        claim, blank = module.claims[index], self.blanks(module)[index]
        if claim.unsupported is not None or claim.kind in ("returns", "ensures", "amortized"):
            return Settled(blank, False)
        found = profile(program, claim)
        points = tuple(
            Point(size, call, worst, mean, bound if bound is None or bound < _LARGEST else None)
            for size, call, worst, mean, bound in found.points
            if worst < _LARGEST
        )
        counts = replace(blank, points=points, worst_call=found.worst_call or "", lines=found.lines)
        if found.distribution is not None:
            rows = found.distribution.probabilities
            bars = tuple(Bar(cost, float(p), str(p)) for cost, p in rows if cost < _LARGEST)
            counts = replace(counts, random_call=found.distribution.call, bars=bars)
        return Settled(counts, False)

    def abandon(self, blank: Counts, reason: str) -> Counts:
        return replace(blank, failure=reason)

    def revive(self, data: dict[str, Any]) -> Counts:
        return replace(
            Counts(**data),
            span=Span(*data["span"]),
            points=tuple(Point(*point) for point in data["points"]),
            bars=tuple(Bar(*bar) for bar in data["bars"]),
            lines=tuple((Span(*span), cost) for span, cost in data["lines"]),
        )
