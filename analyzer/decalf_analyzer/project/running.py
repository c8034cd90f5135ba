"""Runs an analysis over files: from the cache where that is still right, else in workers."""

from __future__ import annotations

import contextlib
import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic

from decalf.core.program import Problem
from decalf_analyzer.project.analysis import Analysis, Answer, Durable, Outcome, Task, Worker
from decalf_analyzer.project.cache import FOLDER_NAME, Cache
from decalf_analyzer.project.cautions import Caution
from decalf_analyzer.project.files import mentions_decalf
from decalf_analyzer.project.notebooks import is_notebook
from decalf_analyzer.project.prices import unused_prices
from decalf_analyzer.project.progress import FileProgress
from decalf_analyzer.project.records import from_record, to_record
from decalf_analyzer.project.workspace import Project, Workspace


@dataclass(frozen=True, slots=True)
class Settings:
    """How a run is carried out. None of this changes an outcome."""

    # None means one for each core.
    jobs: int | None = None
    use_cache: bool = True
    # None means a folder in each project's root.
    cache_folder: str | None = None
    # Told, now and then, how many of how many files are done.
    on_progress: Callable[[int, int], None] = lambda done, total: None

    def cache_for(self, project: Project) -> Cache:
        folder = self.cache_folder or os.path.join(project.root, FOLDER_NAME)
        config = project.config
        context = project.import_roots, config.costs, config.models, config.effort
        return Cache(folder if self.use_cache else None, context)


@dataclass(slots=True)
class Findings(Generic[Outcome]):
    outcomes: list[Outcome] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)

    @classmethod
    def before_any(cls, workspace: Workspace) -> Findings[Outcome]:
        """What there is to say of a workspace before any of it is analysed."""
        prices = (each for project in workspace.projects for each in unused_prices(project))
        return cls(problems=list(workspace.errors), cautions=[*workspace.cautions, *prices])

    def extend(self, more: Findings[Outcome]) -> None:
        self.outcomes += more.outcomes
        self.problems += more.problems
        self.cautions += more.cautions


def run(
    analysis: Analysis[Outcome],
    project: Project,
    paths: Sequence[str],
    settings: Settings,
    wanted: Callable[[Outcome], bool] = lambda blank: True,
) -> Findings[Outcome]:
    """The outcome of each item in the files, in the order of `paths` and then of the source.

    An item whose blank is not `wanted` is left blank.
    """
    findings = Findings[Outcome]()
    if paths:
        running = _Run(analysis, project, settings)
        running.work_through(running.recall(paths, wanted))
        for path in paths:
            findings.extend(running.done[path])
    return findings


class _Run(Generic[Outcome]):
    def __init__(self, analysis: Analysis[Outcome], project: Project, settings: Settings) -> None:
        self.analysis, self.project, self.settings = analysis, project, settings
        self.cache = settings.cache_for(project)
        self.durable: Durable[Outcome] | None = None
        if settings.use_cache and isinstance(analysis, Durable):
            self.durable = analysis
        # A file moves from the first to the second, which drops its facts: they are bulky.
        self.open: dict[str, FileProgress[Outcome]] = {}
        self.done: dict[str, Findings[Outcome]] = {}

    def recall(self, paths: Sequence[str], wanted: Callable[[Outcome], bool]) -> list[Task]:
        """Takes what it can from the cache, and gives the tasks that remain."""
        holds, tasks = self.project.sources().holds, []
        for path in paths:
            stored = from_record(self.cache.read(self.record_name(path)), self.analysis)
            self.open[path] = FileProgress(self.analysis, self.durable, path, stored, holds, wanted)
            if missing := list(self.open[path].missing()):
                tasks += missing
            else:
                self.close(path)
        return tasks

    def work_through(self, tasks: list[Task]) -> None:
        if not tasks:
            return
        from decalf_analyzer.project.engines import start_pool

        worker = Worker(self.project, self.analysis, self.durable)
        jobs, seconds = self.settings.jobs, self.project.config.timeout
        confirming = any(progress.earlier for progress in self.open.values())
        pool = start_pool(worker, jobs, seconds, mostly_confirming=confirming)
        outstanding = Counter[str]()

        def submit(tasks: list[Task]) -> None:
            for task in tasks:
                outstanding[task.path] += 1
                pool.submit(task.path, task)

        # Long files go first, so that none is left to run alone at the end.
        submit(sorted(tasks, key=lambda task: -_size(task.path)))
        with contextlib.closing(pool.results(self.report_progress)) as results:
            for task, result in results:
                progress = self.open[task.path]
                submit(progress.take(task, result if isinstance(result, Answer) else result.reason))
                outstanding[task.path] -= 1
                if not outstanding[task.path]:
                    self.cache.write(self.record_name(task.path), to_record(progress.answers))
                    self.close(task.path)

    def close(self, path: str) -> None:
        progress = self.open.pop(path)
        problems = list(progress.answers[None].problems)
        found = self.done[path] = Findings(progress.selection(), problems)
        # Many a notebook is scratch paper. One that makes no claim does not fail a folder's check.
        if problems and is_notebook(path) and path not in self.project.named:
            if not mentions_decalf(path):
                found.cautions = [Caution(p.span, "not-checked", p.message) for p in problems]
                found.problems = []

    def record_name(self, path: str) -> str:
        return f"{self.analysis.name} {path}"

    def report_progress(self) -> None:
        self.settings.on_progress(len(self.done), len(self.done) + len(self.open))


def _size(path: str) -> int:
    try:
        return os.path.getsize(path)
    except OSError:
        return 0
