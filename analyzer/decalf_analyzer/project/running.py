"""Runs an analysis over files: from the cache where that is still right, else in workers."""

from __future__ import annotations

import contextlib
import os
import sys
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.project.analysis import Analysis, Answer, Durable, Outcome, Task, Worker
from decalf_analyzer.project.cache import FOLDER_NAME, Cache
from decalf_analyzer.project.cautions import Caution
from decalf_analyzer.project.prices import unused_prices
from decalf_analyzer.project.records import Answers, from_record, to_record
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
        context = project.import_roots, project.config.costs, project.config.effort
        return Cache(folder if self.use_cache else None, context)


@dataclass(slots=True)
class Findings(Generic[Outcome]):
    outcomes: list[Outcome] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # For each file, the Python files, present or not, that its outcomes depend on. None if unknown.
    consulted: dict[str, set[str] | None] = field(default_factory=dict)
    cautions: list[Caution] = field(default_factory=list)

    @classmethod
    def before_any(cls, workspace: Workspace) -> Findings[Outcome]:
        """What there is to say of a workspace before any of it is analysed."""
        prices = (each for project in workspace.projects for each in unused_prices(project))
        return cls(problems=list(workspace.errors), cautions=[*workspace.cautions, *prices])

    def extend(self, more: Findings[Outcome]) -> None:
        self.outcomes += more.outcomes
        self.problems += more.problems
        self.consulted |= more.consulted
        self.cautions += more.cautions


def run(
    analysis: Analysis[Outcome], project: Project, paths: Sequence[str], settings: Settings
) -> Findings[Outcome]:
    """The outcome of each item in the files, in the order of `paths` and then of the source."""
    findings = Findings[Outcome]()
    if paths:
        running = _Run(analysis, project, settings)
        running.work_through(running.recall(paths))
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
        self.answers: dict[str, Answers[Outcome]] = {}
        # The stored answers that may have outlived an edit, by the identity of their item.
        self.earlier: dict[str, dict[Hashable, Answer[Outcome]]] = {}
        self.done: dict[str, Findings[Outcome]] = {}

    def recall(self, paths: Sequence[str]) -> list[Task]:
        """Takes what it can from the cache, and gives the tasks that remain."""
        holds, tasks = self.project.sources().holds, []
        for path in paths:
            stored = from_record(self.cache.read(self.record_name(path)), self.analysis)
            answers = {items: one for items, one in stored.items() if holds(one.facts or {})}
            self.earlier[path] = {
                self.durable.identity(one.outcomes[0]): one
                for one in stored.values()
                if self.durable and one.grounds
            }
            # Items are known by their place in the list, so they are only as good as it is.
            self.answers[path] = answers if None in answers else {}
            if missing := list(self.missing(path)):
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
        pool = start_pool(worker, jobs, seconds, mostly_confirming=any(self.earlier.values()))
        outstanding = Counter[str]()

        def submit(tasks: list[Task]) -> None:
            for task in tasks:
                outstanding[task.path] += 1
                pool.submit(task.path, task)

        # Long files go first, so that none is left to run alone at the end.
        submit(sorted(tasks, key=lambda task: -_size(task.path)))
        with contextlib.closing(pool.results(self.report_progress)) as results:
            for task, result in results:
                submit(self.take(task, result if isinstance(result, Answer) else result.reason))
                outstanding[task.path] -= 1
                if not outstanding[task.path]:
                    record = to_record(self.answers[task.path])
                    self.cache.write(self.record_name(task.path), record)
                    self.close(task.path)

    def close(self, path: str) -> None:
        answers = self.answers.pop(path)
        del self.earlier[path]
        batches = sorted(filter(None, answers), key=lambda items: items.start)
        outcomes = [outcome for items in batches for outcome in answers[items].outcomes]
        problems = list(answers[None].problems)
        self.done[path] = Findings(outcomes, problems, {path: _consulted(answers)})

    def missing(self, path: str) -> Iterator[Task]:
        answers = self.answers[path]
        if None not in answers:
            yield Task(path)
            return
        items, size = range(len(answers[None].outcomes)), self.analysis.batch_size
        batches = (items[start : start + size] for start in items[::size])
        for batch in (batch for batch in batches if batch not in answers):
            yield Task(path, batch, self.precedent(path, answers[None].outcomes[batch.start]))

    def precedent(self, path: str, blank: Outcome) -> Answer[Outcome] | None:
        """What the item's answer will be if its grounds still hold."""
        if self.durable is None:
            return None
        if (earlier := self.earlier[path].get(self.durable.identity(blank))) is None:
            return None
        outcome = self.durable.carry_over(earlier.outcomes[0], blank)
        return None if outcome is None else replace(earlier, outcomes=[outcome], facts=None)

    def take(self, task: Task, result: Answer[Outcome] | str) -> list[Task]:
        """Files an answer, or the reason why there is none. Gives the tasks that follow from it."""
        answers = self.answers[task.path]
        if task.items is None:
            if isinstance(result, str):
                result = Answer([], [Problem(Span(task.path, 1, 1), f"cannot be read: {result}")])
            answers[None] = result
            return list(self.missing(task.path))
        if isinstance(result, str):
            if len(task.items) > 1:
                return [Task(task.path, range(index, index + 1)) for index in task.items]
            blank = answers[None].outcomes[task.items.start]
            result = Answer([self.analysis.abandon(blank, result)])
        if not self.is_batch(task.path, task.items):
            result.facts = None
        answers[task.items] = result
        return []

    def is_batch(self, path: str, items: range) -> bool:
        """False for a part of a batch, which would overlap the whole batch on the next run."""
        total, size = len(self.answers[path][None].outcomes), self.analysis.batch_size
        return items.start % size == 0 and items.stop == min(items.start + size, total)

    def record_name(self, path: str) -> str:
        return f"{self.analysis.name} {path}"

    def report_progress(self) -> None:
        self.settings.on_progress(len(self.done), len(self.done) + len(self.answers))


def _consulted(answers: Answers[Outcome]) -> set[str] | None:
    questions: set[str] = set()
    for answer in answers.values():
        if answer.facts is None:
            return None
        questions.update(answer.facts)
    subjects = (question.partition(" ")[2] for question in questions)
    return {sys.intern(subject) for subject in subjects if subject.endswith(".py")}


def _size(path: str) -> int:
    try:
        return os.path.getsize(path)
    except OSError:
        return 0
