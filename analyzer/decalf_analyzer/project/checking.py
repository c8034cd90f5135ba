"""Decides every claim in a workspace."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from decalf.core.program import Module, Problem, Program
from decalf.core.terms import Span
from decalf_analyzer.decide import Verdict, decide, undecided
from decalf_analyzer.project.analysis import Settled
from decalf_analyzer.project.cache import digest
from decalf_analyzer.project.files import read_source
from decalf_analyzer.project.running import Findings, Settings, run
from decalf_analyzer.project.screening import Screen, is_plainly_python
from decalf_analyzer.project.workspace import Project, Workspace
from decalf_analyzer.results import Witness


def check(workspace: Workspace, settings: Settings, *, strict: bool = False) -> Findings[Verdict]:
    findings = Findings[Verdict].before_any(workspace)
    for project in workspace.projects:
        found = run(Checking(), project, _worth_parsing(project, settings), settings)
        # This comes after the cache, whose records therefore serve both kinds of run.
        if strict or project.config.strict:
            found.outcomes = list(map(strictly, found.outcomes))
        findings.extend(found)
        findings.problems += (
            Problem(Span(path, 1, 1), f"cannot load models: {reason}")
            for path, reason in project.sources().catalog.faults
        )
    return findings


def strictly(verdict: Verdict) -> Verdict:
    """The verdict where a proof may assume nothing."""
    if verdict.verdict != "proved" or not verdict.assumes:
        return verdict
    return replace(verdict, verdict="unknown", message="strict checking allows no assumption")


def _worth_parsing(project: Project, settings: Settings) -> list[str]:
    """The targets that may hold a claim or a syntax error."""
    cache, screen = settings.cache_for(project), Screen(project.files)
    record = f"syntax {project.root}"
    before: dict[str, str] = cache.read(record) or {}
    cleared = {path: before[path] for path in project.files if path in before}
    paths = []
    for path in project.targets:
        text = read_source(path)
        if text is None or screen.may_hold_claims(text):
            paths.append(path)
        elif cleared.get(path) != (content := digest(text)):
            if is_plainly_python(text):
                cleared[path] = content
            else:
                paths.append(path)
    if cleared != before:
        cache.write(record, cleared)
    return paths


class Checking:
    """The `Analysis` whose items are claims."""

    name = "check"
    batch_size = 1
    engines = ("decalf_analyzer.refute", "decalf_analyzer.prove.claims")

    def blanks(self, module: Module) -> list[Verdict]:
        return [undecided(claim) for claim in module.claims]

    def settle(self, program: Program, module: Module, index: int, effort: int) -> Settled[Verdict]:
        decision = decide(program, module.claims[index], effort)
        return Settled(decision.verdict, decision.faulty)

    def subject(self, module: Module, index: int) -> object:
        return module.claims[index]

    def identity(self, outcome: Verdict) -> Hashable:
        return outcome.function, outcome.kind, outcome.count, outcome.text

    def carry_over(self, outcome: Verdict, blank: Verdict) -> Verdict | None:
        return replace(outcome, span=blank.span) if outcome.verdict == "proved" else None

    def abandon(self, blank: Verdict, reason: str) -> Verdict:
        return replace(blank, message=reason)

    def revive(self, data: dict[str, Any]) -> Verdict:
        witness = data["witness"]
        return replace(
            Verdict(**data),
            span=Span(*data["span"]),
            details=tuple(data["details"]),
            assumes=tuple(data["assumes"]),
            cause=data["cause"] and Span(*data["cause"]),
            witness=witness and Witness(**witness | {"choices": tuple(witness["choices"])}),
        )
