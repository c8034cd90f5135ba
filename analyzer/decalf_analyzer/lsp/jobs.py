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
        _workers.clear()
        gc.collect()
    key = snapshot, project.root, analysis.name
    if key not in _workers:
        _workers[key] = Worker(project, analysis, durable(analysis))
    return _workers[key](task)


def durable(analysis: Analysis[Outcome]) -> Durable[Outcome] | None:
    return analysis if isinstance(analysis, Durable) else None
