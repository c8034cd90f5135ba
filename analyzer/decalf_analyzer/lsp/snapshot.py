"""The open files at one moment, and all the work that is about them as they were then."""

from __future__ import annotations

import asyncio
import itertools
from collections.abc import Callable, Coroutine, Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeAlias, TypeVar

from decalf.core.program import Problem
from decalf_analyzer.lsp import jobs
from decalf_analyzer.lsp.documents import Document
from decalf_analyzer.lsp.pool import Priority, WarmPool
from decalf_analyzer.lsp.survey import Survey, survey
from decalf_analyzer.project.analysis import Analysis, Outcome, Task
from decalf_analyzer.project.checking import Checking, strictly
from decalf_analyzer.project.progress import FileProgress
from decalf_analyzer.project.workers import Lost
from decalf_analyzer.project.workspace import Project

T = TypeVar("T")

# The latest progress on each open file, by its path and the name of the analysis.
Memory: TypeAlias = dict[tuple[str, str], tuple[Project, FileProgress[Any]]]

# Lets a burst of keystrokes, or an edit to several files, arrive whole.
_SETTLING_SECONDS = 0.02
_numbers = itertools.count()
# One thread, so that reading for snapshots that are gone is dropped, and does not pile up.
_reader = ThreadPoolExecutor(1)


class Snapshot:
    """Cancelling it ends all its work. What was finished stays in `memory`, for the next one."""

    def __init__(self, documents: Mapping[str, Document], pool: WarmPool, memory: Memory) -> None:
        # By path, from the one that was edited longest ago.
        self.documents = documents
        self.number = next(_numbers)
        self._pool, self._memory = pool, memory
        self._running: set[asyncio.Task[Any]] = set()
        self._shared: dict[Hashable, asyncio.Task[Any]] = {}
        self._inquiries: dict[tuple[str, str], Inquiry[Any]] = {}
        self._is_cancelled = False

    def start(self, work: Coroutine[Any, Any, T]) -> asyncio.Task[T]:
        task = asyncio.create_task(work)
        self._running.add(task)
        task.add_done_callback(self._running.discard)
        if self._is_cancelled:
            task.cancel()
        return task

    async def once(self, key: Hashable, work: Callable[[], Coroutine[Any, Any, T]]) -> T:
        """Shares work among all who ask for it. It goes on even if they give up."""
        if key not in self._shared:
            self._shared[key] = self.start(work())
        shared: asyncio.Task[T] = self._shared[key]
        return await asyncio.shield(shared)

    def cancel(self) -> None:
        self._is_cancelled = True
        for task in self._running:
            task.cancel()
        self._shared.clear()
        self._inquiries.clear()

    async def run(self, job: Callable[[], T], project: Project, priority: Priority) -> T | Lost:
        return await self._pool.run(job, project.config.timeout, priority)

    async def survey(self) -> Survey:
        async def take() -> Survey:
            await asyncio.sleep(_SETTLING_SECONDS)
            return await _read(self._survey)

        return await self.once("survey", take)

    async def inquiry(
        self, path: str, analysis: Analysis[Outcome], priority: Priority
    ) -> Inquiry[Outcome] | None:
        """With its items listed. None for a file that is excluded, or has a bad configuration."""
        key = path, analysis.name
        return await self.once(key, partial(self._inquire, path, analysis, priority))

    def known(self, path: str, analysis: Analysis[Outcome]) -> list[Outcome]:
        """The outcomes so far."""
        inquiry = self._inquiries.get((path, analysis.name))
        return list(inquiry.settled().values()) if inquiry else []

    async def is_outdated(self) -> bool:
        """Whether the disk has changed in a way that bears on an answer."""
        then = await self.survey()
        facts = [
            (inquiry.project.root, answer.facts)
            for inquiry in self._inquiries.values()
            for answer in inquiry.progress.answers.values()
        ]

        def compare() -> bool:
            now = self._survey()
            return now != then or not all(now.sources[root].holds(f or {}) for root, f in facts)

        return await _read(compare)

    def _survey(self) -> Survey:
        return survey({path: document.content for path, document in self.documents.items()})

    async def _inquire(
        self, path: str, analysis: Analysis[Outcome], priority: Priority
    ) -> Inquiry[Outcome] | None:
        found = await self.survey()
        if (project := found.projects.get(path)) is None:
            return None
        older, before = self._memory.get((path, analysis.name), (project, None))
        if (older.config, older.import_roots) != (project.config, project.import_roots):
            before = None
        stored, holds = dict(before.answers) if before else {}, found.sources[project.root].holds
        durable = jobs.durable(analysis)
        progress = await _read(partial(FileProgress, analysis, durable, path, stored, holds))
        # A proof may be of use again once the text parses, or after several quick edits.
        progress.earlier = (before.earlier if before else {}) | progress.earlier
        self._memory[path, analysis.name] = project, progress
        inquiry = Inquiry(self, project, progress)
        await inquiry.list_items(priority)
        self._inquiries[path, analysis.name] = inquiry
        return inquiry


async def _read(work: Callable[[], T]) -> T:
    return await asyncio.get_running_loop().run_in_executor(_reader, work)


@dataclass(frozen=True)
class Inquiry(Generic[Outcome]):
    """One analysis of one file, whose items are settled as they are asked for."""

    snapshot: Snapshot
    project: Project
    progress: FileProgress[Outcome]

    @property
    def problems(self) -> list[Problem]:
        return list(self.progress.answers[None].problems)

    @property
    def blanks(self) -> list[Outcome]:
        return list(self.progress.answers[None].outcomes)

    def settled(self) -> dict[int, Outcome]:
        """By index, in the order of the source."""
        found: dict[int, Any] = {}
        for items, answer in self.progress.answers.items():
            found.update(zip(items or (), answer.outcomes, strict=False))
        if self.project.config.strict and isinstance(self.progress.analysis, Checking):
            found = {index: strictly(verdict) for index, verdict in found.items()}
        return dict(sorted(found.items()))

    def pending(self) -> list[Outcome]:
        settled = self.settled()
        return [blank for index, blank in enumerate(self.blanks) if index not in settled]

    async def list_items(self, priority: Priority) -> None:
        progress = self.progress
        if None not in progress.answers:
            await self._carry_out(Task(progress.path), priority)
        if progress.durable and (self.blanks or not self.problems):
            # Or else every claim that was ever typed would be remembered.
            listed = set(map(progress.durable.identity, self.blanks))
            progress.earlier = {key: one for key, one in progress.earlier.items() if key in listed}

    async def settle(self, priority: Callable[[Outcome], Priority | None]) -> None:
        """Settles the items that have a priority, and the others of their batches."""
        blanks, due = self.blanks, []
        for task in self.progress.missing():
            if wishes := [p for index in task.items or () if (p := priority(blanks[index]))]:
                due.append((min(wishes), task))
        # An idle worker takes the first that comes.
        due.sort(key=lambda pair: pair[0])
        await asyncio.gather(*(self._share(task, first) for first, task in due))

    async def _share(self, task: Task, priority: Priority) -> None:
        key = task.path, self.progress.analysis.name, task.items
        await self.snapshot.once(key, partial(self._carry_out, task, priority))

    async def _carry_out(self, task: Task, priority: Priority) -> None:
        job = partial(jobs.answer, self.snapshot.number, self.project, self.progress.analysis, task)
        result = await self.snapshot.run(job, self.project, priority)
        following = self.progress.take(task, result.reason if isinstance(result, Lost) else result)
        # A batch that was lost is tried again item by item.
        for part in following if task.items else ():
            await self._carry_out(part, priority)
