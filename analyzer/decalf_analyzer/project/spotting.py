"""Finds the hotspots of a workspace, and ranks them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any, cast

from decalf.core.program import Module, Program
from decalf.core.terms import Span
from decalf_analyzer.faults import describe_fault
from decalf_analyzer.hotspots.causes import Cause, Diagnosis
from decalf_analyzer.hotspots.evidence import Evidence, Probe
from decalf_analyzer.hotspots.judging import Judgement, judge
from decalf_analyzer.project.analysis import Settled
from decalf_analyzer.project.files import decoded
from decalf_analyzer.project.running import Findings, Settings, run
from decalf_analyzer.project.workspace import Workspace

if TYPE_CHECKING:
    from decalf.lower.program import LoweredProgram


@dataclass(frozen=True, slots=True)
class Spot:
    """A function, and what makes it a hotspot if it is one."""

    span: Span
    function: str
    count: str
    is_bounded: bool = False
    assumes: tuple[str, ...] = ()
    judgement: Judgement | None = None
    # Why it could not be analysed at all.
    failure: str | None = None


def spot_all(workspace: Workspace, count: str, settings: Settings) -> Findings[Spot]:
    findings = Findings[Spot].before_any(workspace)
    for project in workspace.projects:
        findings.extend(run(Spotting(count), project, project.targets, settings))
    return findings


def ranked(spots: Iterable[Spot]) -> list[tuple[Spot, Judgement]]:
    """Worst first, less those that only hand on the cost of a callee that is listed."""
    hot = [(spot, spot.judgement) for spot in spots if spot.judgement]
    by_name = defaultdict(list)
    for at, (spot, _) in enumerate(hot):
        *owners, name = spot.function.split(".")
        by_name[owners[-1] if owners and name == "__init__" else name].append(at)
    by_cause = {
        one.diagnosis.causes[0].span: at for at, (_, one) in enumerate(hot) if one.diagnosis.is_own
    }
    callers, derived = defaultdict(list), set()
    for at, (_, judgement) in enumerate(hot):
        callees = [callee for name in judgement.calls for callee in by_name.get(name, ())]
        callees += [by_cause.get(judgement.diagnosis.causes[0].span, at)]
        for callee in callees if not judgement.diagnosis.is_own else ():
            if callee != at and _explains(hot[callee][1], judgement):
                callers[callee].append(at)
                derived.add(at)
    # Functions that only blame one another all stay.
    pending, dropped = [at for at in range(len(hot)) if at not in derived], set[int]()
    while pending:
        fresh = set(callers[pending.pop()]) - dropped
        dropped |= fresh
        pending += fresh
    return sorted((each for at, each in enumerate(hot) if at not in dropped), key=_rank)


def _explains(callee: Judgement, caller: Judgement) -> bool:
    """A method that is only linear explains no caller: the loop round it is the caller's own."""
    return not callee.is_per_item and callee.degree >= int(caller.degree)


def _rank(hotspot: tuple[Spot, Judgement]) -> tuple[object, ...]:
    spot, judgement = hotspot
    counted = judgement.evidence is not None
    doubt = 0 if counted else len(spot.assumes)
    return not counted, not judgement.diagnosis.is_avoidable, -judgement.degree, doubt, spot.span


@dataclass(frozen=True, slots=True)
class Spotting:
    """The `Analysis` that judges each function."""

    count: str
    name_prefix: str = "hotspots"
    batch_size: int = 16
    engines = ("decalf_analyzer.infer", "decalf_analyzer.hotspots.probing")

    @property
    def name(self) -> str:
        return f"{self.name_prefix} {self.count}"

    def blanks(self, module: Module) -> list[Spot]:
        entries = (*module.entries, *module.script)
        return [Spot(entry.function.span, entry.name, self.count) for entry in entries]

    def settle(self, program: Program, module: Module, index: int, effort: int) -> Settled[Spot]:
        from decalf_analyzer.hotspots.probing import probe
        from decalf_analyzer.infer import infer

        entry, sources = module.entry_or_script(index), cast("LoweredProgram", program).sources
        blank = Spot(entry.function.span, entry.name, self.count)

        def counted() -> Probe:
            return Probe() if entry in module.script else probe(program, entry, self.count, effort)

        try:
            found = infer(program, entry, self.count, effort=effort)
            read = cache(lambda path: decoded(sources.content(path)) or "")
            judgement = judge(blank.span, self.count, found, read, counted)
        except Exception as fault:
            return Settled(self.abandon(blank, describe_fault(fault, "the analyzer")), faulty=True)
        is_inferred = judgement and judgement.order in (found.order, found.partial)
        assumes = found.assumes if is_inferred else ()
        spot = replace(blank, is_bounded=bool(found.order), assumes=assumes, judgement=judgement)
        return Settled(spot, faulty=False)

    def abandon(self, blank: Spot, reason: str) -> Spot:
        return replace(blank, failure=reason)

    def revive(self, data: dict[str, Any]) -> Spot:
        return replace(
            Spot(**data),
            span=Span(*data["span"]),
            assumes=tuple(data["assumes"]),
            judgement=data["judgement"] and _judgement(data["judgement"]),
        )


def _judgement(data: dict[str, Any]) -> Judgement:
    causes, *rest = data["diagnosis"]
    evidence = data["evidence"]
    return replace(
        Judgement(**data),
        diagnosis=Diagnosis(tuple(Cause(Span(*span), text) for span, text in causes), *rest),
        evidence=evidence
        and Evidence(**evidence | {"counts": tuple(map(tuple, evidence["counts"]))}),
        calls=tuple(data["calls"]),
    )
