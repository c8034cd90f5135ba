"""Compares each function's inferred order with the one that it had at a git revision."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf.lower.facts import Overlay
from decalf.lower.text import MAX_FILE_BYTES, BadSource
from decalf_analyzer import partials
from decalf_analyzer.degrees import degree, usual_degree
from decalf_analyzer.hotspots.judging import Judgement
from decalf_analyzer.project import pairing
from decalf_analyzer.project.cautions import Caution
from decalf_analyzer.project.files import decoded, is_within, read_source
from decalf_analyzer.project.impact import Function, Impact
from decalf_analyzer.project.inferring import Estimate, Inferring, Locating
from decalf_analyzer.project.notebooks import as_module, is_notebook, parse_notebook
from decalf_analyzer.project.revision import Revision, find_revision
from decalf_analyzer.project.running import Findings, Settings, run
from decalf_analyzer.project.spotting import Spot, Spotting, ranked
from decalf_analyzer.project.workspace import Project, Workspace, build_project

Pair = tuple[Estimate | None, Estimate | None]


@dataclass(frozen=True, slots=True)
class Question:
    revision: str
    count: str
    # An order in `n`, in place of the project's `tolerate`.
    tolerate: str | None = None
    # Whether to look for new hotspots, for which new functions too must be analysed.
    hotspots: bool = False


@dataclass(frozen=True, slots=True)
class Change:
    kind: Literal["grew", "shrank", "unclear", "lost", "new"]
    # None if there was no such function.
    old: Estimate | None
    new: Estimate
    # The order that is tolerated, if the new one is within it.
    tolerated: str | None = None
    # What makes it a hotspot, if it was none before and those were asked for.
    hotspot: Judgement | None = None


@dataclass(slots=True)
class Comparison:
    changes: list[Change] = field(default_factory=list)
    # The functions that were edited, but had no bound to compare with. Each has the old reason.
    uncompared: list[Estimate] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)


def compare(question: Question, workspace: Workspace, settings: Settings) -> Comparison:
    """Raises `GitError` if there is no such revision."""
    start = Findings[Estimate].before_any(workspace)
    comparison = Comparison(problems=start.problems, cautions=start.cautions)
    if not workspace.projects and not workspace.errors:
        find_revision(question.revision, os.getcwd())
    for project in workspace.projects:
        revision = find_revision(question.revision, project.root)
        if revision.tree is None and not question.hotspots:
            continue
        if differences := revision.differences(project):
            _Comparer(question, project, revision, differences, settings).add_to(comparison)
    return comparison


@dataclass(frozen=True, slots=True)
class _Side(Inferring):
    """Takes one function at a time, since few of a file's are wanted."""

    side: Literal["before", "after"]
    batch_size = 1

    @property
    def name(self) -> str:
        return f"{self.side} {self.count}"


class _Comparer:
    def __init__(
        self,
        question: Question,
        project: Project,
        revision: Revision,
        differences: Mapping[str, bytes | None],
        settings: Settings,
    ) -> None:
        self.question, self.project = question, project
        # Not even the cache goes into the work tree.
        cache_folder = settings.cache_folder or os.path.join(revision.git_folder, "decalf")
        self.settings = replace(settings, cache_folder=cache_folder)
        overlay = {path: _as_module(path, content) for path, content in differences.items()}
        self.past = _past(project, overlay)
        old = {path: decoded(c) if isinstance(c, bytes) else None for path, c in overlay.items()}
        new = {path: read_source(path) for path in {*project.files, *overlay}}
        self.impact = Impact(
            {path: text or "" for path, text in old.items()},
            {path: text or "" for path, text in new.items()},
        )
        # A model's users call it by a library's name, not by its own.
        if any(
            is_within(path, model) for path in self.impact.files for model in project.config.models
        ):
            self.impact.take_all()
        # These have an error to report, whatever else has changed.
        self.unreadable = {path for path in overlay if new[path] is None}
        self.old, self.new = Findings[Estimate](), Findings[Estimate]()

    def add_to(self, comparison: Comparison) -> None:
        pairs = self.analyse()
        while self.impact.widen(_unchanged(pairs).__contains__):
            pairs = self.analyse()
        changes = [change for pair in pairs if (change := self.change(*pair))]
        changes = self.located(changes)
        if self.question.hotspots:
            # A function that grew into a hotspot has one change, which is both.
            new = {each.new.span: each for each in self.new_hotspots(pairs)}
            both = {
                each.new.span: new.pop(each.new.span).hotspot
                for each in changes
                if each.kind != "shrank" and each.new.span in new
            }
            changes = [replace(each, hotspot=both.get(each.new.span)) for each in changes]
            changes += new.values()
        comparison.changes += changes
        reported = {change.new.span for change in changes}
        comparison.uncompared += [
            replace(new, reason=old.reason)
            for old, new in pairs
            if old and new and old.order is None and _function(new) in self.impact.edited
            if new.span not in reported or old.partial is None
        ]
        comparison.problems += self.new.problems
        comparison.cautions += self.new.cautions

    def analyse(self) -> list[Pair]:
        """The past goes first. What had not even a partial order then cannot be compared."""
        impact = self.impact
        paths = [path for path in self.past.targets if path in impact.files]
        self.old = self.infer("before", paths, self.is_reached)
        bounded = {each.function for each in self.old.outcomes if each.order or each.partial}

        def is_wanted(blank: Estimate) -> bool:
            return self.is_reached(blank) and blank.function in bounded

        paths = [path for path in self.project.targets if path in impact.files | self.unreadable]
        self.new = self.infer("after", paths, is_wanted)
        before = filter(self.is_reached, self.old.outcomes)
        return list(pairing.pairs(before, filter(self.is_reached, self.new.outcomes)))

    def infer(
        self, side: Literal["before", "after"], paths: list[str], wanted: Callable[[Estimate], bool]
    ) -> Findings[Estimate]:
        """Does not repeat the work of an earlier, narrower round."""
        project, earlier = (self.past, self.old) if side == "before" else (self.project, self.new)
        known = {each.span: each for each in earlier.outcomes if each.order or each.reason}
        analysis = _Side(self.question.count, side)
        found = run(
            analysis, project, paths, self.settings, lambda b: b.span not in known and wanted(b)
        )
        found.outcomes = [known.get(each.span, each) for each in found.outcomes]
        return found

    def is_reached(self, item: Estimate | Spot) -> bool:
        return self.impact.covers(item.span.path, item.function)

    def change(self, old: Estimate | None, new: Estimate | None) -> Change | None:
        if old is None or new is None:
            return None
        if old.order is None or new.order is None:
            return self.partial_change(old, new)
        if (kind := self.trend(old, new)) == "same":
            return None
        return Change(
            kind, old, new, None if kind == "shrank" else self.tolerated(degree(new.order))
        )

    def partial_change(self, old: Estimate, new: Estimate) -> Change | None:
        """Unknowns cannot be matched across revisions, so only the powers are compared."""
        before, after = old.order or old.partial, new.order or new.partial
        lost = Change("lost", old, new) if old.order else None
        if before is None or after is None:
            return lost
        rate = partials.evident_degree(after)
        # Work that was in a callee with no bound may only have come into view.
        was_hidden = len(partials.unknowns(before, "cost")) > len(partials.unknowns(after, "cost"))
        if rate > max(partials.evident_degree(before), usual_degree(new.count)):
            is_plain = rate > partials.most_degree(before) and not was_hidden
            kind: Literal["grew", "unclear"] = "grew" if is_plain and not new.order else "unclear"
            return Change(kind, old, new, self.tolerated(rate))
        is_hidden = len(partials.unknowns(after, "cost")) > len(partials.unknowns(before, "cost"))
        if partials.most_degree(after) < partials.evident_degree(before) and not is_hidden:
            return lost or Change("shrank", old, new)
        return lost

    def trend(self, old: Estimate, new: Estimate) -> Literal["grew", "shrank", "same", "unclear"]:
        """By the kindest reading of what was renamed."""
        assert new.order is not None
        readings = list(pairing.readings(old, new, self.impact.departed_names))
        if new.order in readings:
            return "same"
        from decalf_analyzer.orders import trend

        trends = (trend(reading, new.order) for reading in readings)
        return min(trends, key=("same", "shrank", "unclear", "grew").index)

    def new_hotspots(self, pairs: list[Pair]) -> Iterator[Change]:
        """Code that was only renamed, or extracted from its caller, is not new."""
        before, after = (self.hotspots(side) for side in ("before", "after"))
        origins = [
            (before[old.span].degree, self.impact.edited.get(_function(new), ()) if new else None)
            for old, new in pairs
            if old and old.span in before
        ]
        for old, new in pairs:
            if new is None or new.span not in after or old and old.span in before:
                continue
            hotspot, name = after[new.span], new.function.rpartition(".")[2]
            moved = (rate for rate, uses in origins if uses is None or name in uses)
            if old is not None or max(moved, default=0) < hotspot.degree:
                yield Change("new", old, new, self.tolerated(hotspot.degree), hotspot)

    def hotspots(self, side: Literal["before", "after"]) -> dict[Span, Judgement]:
        """Today's are those that `hotspots` would list. In the past, their callers count too."""
        project = self.past if side == "before" else self.project
        paths = [path for path in project.targets if path in self.impact.files]
        analysis = Spotting(self.question.count, f"hotspots {side}", batch_size=1)
        found = run(analysis, project, paths, self.settings, self.is_reached).outcomes
        listed = ranked(found) if side == "after" else [(each, each.judgement) for each in found]
        return {spot.span: judgement for spot, judgement in listed if judgement}

    def tolerated(self, rate: float) -> str | None:
        limit = self.question.tolerate or self.project.config.tolerate
        return limit if limit and rate <= degree(limit) else None

    def located(self, changes: list[Change]) -> list[Change]:
        """Counting finds the line that grew, where the prover may only name the loop round it."""
        grown = {change.new.span for change in changes if change.kind == "grew"}
        paths = sorted({span.path for span in grown})
        analysis = Locating(self.question.count)
        found = run(analysis, self.project, paths, self.settings, lambda each: each.span in grown)
        causes = {each.span: each.cause for each in found.outcomes if each.cause}
        return [
            replace(c, new=replace(c.new, cause=causes.get(c.new.span, c.new.cause)))
            for c in changes
        ]


def _as_module(path: str, content: bytes | None) -> bytes | BadSource | None:
    if content is not None and is_notebook(path):
        return as_module(parse_notebook(content))
    return BadSource("too large") if content and len(content) > MAX_FILE_BYTES else content


def _past(project: Project, overlay: Overlay) -> Project:
    """Today's configuration, on the files as they were."""
    new = {path for path, content in overlay.items() if content is None}
    deleted = {path for path in overlay if not os.path.lexists(path)}
    files, targets = {*project.files, *deleted} - new, {*project.targets, *deleted} - new
    return replace(build_project(project.root, project.config, files, targets), past=overlay)


def _unchanged(pairs: list[Pair]) -> set[Function]:
    """The functions that have the bound that they had, or had none."""
    verdicts = defaultdict(list)
    for old, new in pairs:
        is_same = old is not None and new is not None and _cost(old) in (None, _cost(new))
        for each in filter(None, (old, new)):
            verdicts[_function(each)].append(is_same)
    return {function for function, each in verdicts.items() if all(each)}


def _cost(estimate: Estimate) -> str | None:
    """The same wherever its lines have moved."""
    partial = estimate.partial
    return estimate.bound or (partial and partials.expression(partial, get_args(partials.Kind)))


def _function(estimate: Estimate) -> Function:
    return estimate.span.path, estimate.function
