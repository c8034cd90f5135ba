"""What a worker does for the server. It keeps its lowered code for as long as a snapshot lasts."""

from __future__ import annotations

import gc
from typing import Any

from decalf_analyzer.project.analysis import Analysis, Answer, Durable, Outcome, Task, Worker
from decalf_analyzer.project.workspace import Project

# By the number of the snapshot, the root of the project, and the name of the analysis.
_workers: dict[tuple[int, str, str], Worker[Any]] = {}


def answer(
    snapshot: int, project: Project, analysis: Analysis[Outcome], task: Task
) -> Answer[Outcome]:
    if any(number != snapshot for number, _, _ in _workers):
        _forget()
    key = snapshot, project.root, analysis.name
    if key not in _workers:
        _workers[key] = Worker(project, analysis, durable(analysis))
    return _workers[key](task)


def _forget() -> None:
    """The evaluator's caches would keep thousands of old versions of a function."""
    from decalf.evaluate.liveness import live_by_line
    from decalf.evaluate.translate import translate

    _workers.clear()
    translate.cache_clear()
    live_by_line.cache_clear()
    gc.collect()


def durable(analysis: Analysis[Outcome]) -> Durable[Outcome] | None:
    return analysis if isinstance(analysis, Durable) else None
