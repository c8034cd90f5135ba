"""Infers a bound for every function in a workspace."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from decalf.core.program import Entry, Module, Program
from decalf.core.terms import Span
from decalf_analyzer.faults import describe_fault
from decalf_analyzer.project.analysis import Settled
from decalf_analyzer.project.running import Findings, Settings, run
from decalf_analyzer.project.workspace import Workspace


@dataclass(frozen=True, slots=True)
class Estimate:
    """A function with its inferred bound, or with the reason why it has none."""

    span: Span
    function: str
    parameters: tuple[str, ...]
    count: str
    # It already has a claim of an upper bound on this count, or is a script and can have none.
    claimed: bool = False
    bound: str | None = None
    order: str | None = None
    assumes: tuple[str, ...] = ()
    reason: str | None = None
    # The line that gave the reason, or else the one that carries the order.
    cause: Span | None = None
    # Where there is no order, one over named unknowns.
    partial: str | None = None


def infer_all(workspace: Workspace, count: str, settings: Settings) -> Findings[Estimate]:
    findings = Findings[Estimate].before_any(workspace)
    for project in workspace.projects:
        findings.extend(run(Inferring(count), project, project.targets, settings))
    return findings


@dataclass(frozen=True, slots=True)
class Inferring:
    """The `Analysis` whose items are functions."""

    count: str
    batch_size = 16
    engines = ("decalf_analyzer.infer",)

    @property
    def name(self) -> str:
        return f"infer {self.count}"

    def blanks(self, module: Module) -> list[Estimate]:
        return [self._blank(module, entry) for entry in (*module.entries, *module.script)]

    def settle(
        self, program: Program, module: Module, index: int, effort: int
    ) -> Settled[Estimate]:
        entry = module.entry_or_script(index)
        blank = self._blank(module, entry)
        try:
            from decalf_analyzer.infer import infer

            found = infer(program, entry, self.count, effort=effort)
        except Exception as fault:
            return Settled(self.abandon(blank, describe_fault(fault, "the prover")), faulty=True)
        estimate = replace(
            blank,
            bound=found.bound,
            order=found.order,
            assumes=found.assumes,
            reason=found.reason,
            cause=found.span,
            partial=found.partial,
        )
        return Settled(estimate, faulty=False)

    def abandon(self, blank: Estimate, reason: str) -> Estimate:
        return replace(blank, reason=reason)

    def revive(self, data: dict[str, Any]) -> Estimate:
        return replace(
            Estimate(**data),
            span=Span(*data["span"]),
            parameters=tuple(data["parameters"]),
            assumes=tuple(data["assumes"]),
            cause=data["cause"] and Span(*data["cause"]),
        )

    def _blank(self, module: Module, entry: Entry) -> Estimate:
        span = entry.function.span
        parameters = tuple(parameter.name for parameter in entry.function.parameters)
        claimed = entry in module.script or any(
            claim.entry.function.span == span
            and claim.count == self.count
            and claim.kind in ("at_most", "exactly")
            for claim in module.claims
        )
        return Estimate(span, entry.name, parameters, self.count, claimed)


@dataclass(frozen=True, slots=True)
class Locating(Inferring):
    """Finds a function's dearest line by counting, and gives it as the cause."""

    batch_size = 1
    engines = ("decalf_analyzer.refute",)

    @property
    def name(self) -> str:
        return f"locate {self.count}"

    def settle(
        self, program: Program, module: Module, index: int, effort: int
    ) -> Settled[Estimate]:
        from decalf_analyzer.refute import profile

        entry = module.entry_or_script(index)
        blank = self._blank(module, entry)
        lines = profile(program, entry, self.count).lines
        return Settled(replace(blank, cause=lines[0][0] if lines else None), faulty=False)
