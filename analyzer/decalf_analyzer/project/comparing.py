"""Compares each function's inferred order with the one that it had at a git revision."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from decalf.core.program import Problem
from decalf_analyzer.expressions import respell
from decalf_analyzer.project.cautions import Caution
from decalf_analyzer.project.inferring import Estimate, Inferring, Locating
from decalf_analyzer.project.mirror import mirrored
from decalf_analyzer.project.reach import reached_by
from decalf_analyzer.project.revision import Revision, find_revision
from decalf_analyzer.project.running import Findings, Settings, run
from decalf_analyzer.project.workspace import Project, Workspace


@dataclass(frozen=True, slots=True)
class Change:
    kind: Literal["grew", "shrank", "unclear", "lost"]
    old: Estimate
    new: Estimate


@dataclass(slots=True)
class Comparison:
    changes: list[Change] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)


def compare_with(name: str, workspace: Workspace, count: str, settings: Settings) -> Comparison:
    """Raises `GitError` if there is no such revision."""
    start = Findings[Estimate].before_any(workspace)
    comparison = Comparison(problems=start.problems, cautions=start.cautions)
    if not workspace.projects and not workspace.errors:
        find_revision(name, os.getcwd())
    for project in workspace.projects:
        found = _compare(find_revision(name, project.root), project, Inferring(count), settings)
        comparison.changes += found.changes
        comparison.problems += found.problems
    return comparison


def _compare(
    revision: Revision, project: Project, analysis: Inferring, settings: Settings
) -> Comparison:
    differences = revision.differences(project)
    if not differences or revision.tree is None:
        return Comparison()
    reached = reached_by(differences, project.files)
    # Not even the cache goes into the work tree.
    cache_folder = settings.cache_folder or os.path.join(revision.git_folder, "decalf")
    paths = [path for path in project.targets if path in reached]
    now = run(analysis, project, paths, replace(settings, cache_folder=cache_folder))
    affected = {
        path
        for path, consulted in now.consulted.items()
        if consulted is None or not consulted.isdisjoint(differences)
    }
    deleted = {path for path in differences if not os.path.exists(path)}
    with mirrored(project, differences, affected | deleted, now.consulted.values()) as mirror:
        past = mirror.project
        before = run(analysis, past, past.targets, replace(settings, use_cache=False))
    old = (
        replace(each, span=each.span._replace(path=mirror.originals[each.span.path]))
        for each in before.outcomes
    )
    new = (each for each in now.outcomes if each.span.path in affected)
    changes = (_change(*pair) for pair in _pairs(_by_key(old), _by_key(new)))
    return Comparison(_located(list(filter(None, changes)), project, settings), now.problems)


def _located(changes: list[Change], project: Project, settings: Settings) -> list[Change]:
    """Counting finds the line that grew, where the prover may only name the loop round it."""
    grown = [change.new for change in changes if change.kind == "grew"]
    if not grown:
        return changes
    analysis = Locating(grown[0].count, frozenset(each.span for each in grown))
    paths = sorted({each.span.path for each in grown})
    found = run(analysis, project, paths, replace(settings, use_cache=False)).outcomes
    causes = {each.span: each.cause for each in found if each.cause}
    return [
        replace(c, new=replace(c.new, cause=causes.get(c.new.span, c.new.cause))) for c in changes
    ]


class _Key(NamedTuple):
    path: str
    function: str
    # Tells a setter from its getter.
    occurrence: int


def _by_key(estimates: Iterable[Estimate]) -> dict[_Key, Estimate]:
    seen, keyed = Counter[tuple[str, str]](), {}
    for each in estimates:
        seen[each.span.path, each.function] += 1
        keyed[_Key(each.span.path, each.function, seen[each.span.path, each.function])] = each
    return keyed


def _pairs(
    old: dict[_Key, Estimate], new: dict[_Key, Estimate]
) -> Iterator[tuple[Estimate, Estimate]]:
    """Each function with its former self: in the same file, or else in the one that it left."""
    departed = defaultdict(list)
    for key in sorted(old.keys() - new.keys()):
        departed[key[1:]].append(key)
    arrived = sorted(new.keys() - old.keys())
    moves = Counter((source.path, key.path) for key in arrived for source in departed[key[1:]])

    def likeness(source: _Key, key: _Key) -> int:
        same_file_name = os.path.basename(source.path) == os.path.basename(key.path)
        same_parameters = old[source].parameters == new[key].parameters
        return moves[source.path, key.path] - 1 + same_file_name + same_parameters

    yield from ((old[key], new[key]) for key in new if key in old)
    for key in arrived:
        scores = {source: likeness(source, key) for source in departed[key[1:]]}
        if any(scores.values()):
            yield old[max(scores, key=scores.__getitem__)], new[key]


def _change(old: Estimate, new: Estimate) -> Change | None:
    if old.order is None:
        return None
    if new.order is None:
        return Change("lost", old, new)
    names = _renamings(old.parameters, new.parameters)
    order = respell(old.order, lambda name, is_called: name if is_called else names.get(name, name))
    if order == new.order:
        return None
    from decalf_analyzer.orders import trend

    kind = trend(order, new.order)
    return None if kind == "same" else Change(kind, old, new)


def _renamings(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """Pairs the parameters that went with those that came: in order, or else by position."""
    went = [name for name in old if name not in new]
    came = [name for name in new if name not in old]
    if len(went) == len(came):
        return dict(zip(went, came, strict=True))
    return {a: b for a, b in zip(old, new, strict=False) if a in went and b in came}
