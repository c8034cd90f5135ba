"""Starts the workers with the engines already loaded."""

from __future__ import annotations

import contextlib
import gc
import os
import sys
from importlib import import_module

from decalf_analyzer.project.analysis import Answer, Outcome, Task, Worker
from decalf_analyzer.project.workers import FORKS, Pool

_LOWERING = "decalf.lower.program"
# It can wait on no more than 63 pipes at once.
_MOST_ON_WINDOWS = 60


def start_pool(
    worker: Worker[Outcome], jobs: int | None, seconds: float, *, mostly_confirming: bool
) -> Pool[Task, Answer[Outcome]]:
    """If most tasks only confirm an earlier answer, a worker that needs the engines loads them."""
    # The workers take a core each. Threads in numpy, which HiGHS loads, would only compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if FORKS:
        # Importing makes little garbage, and looking for it would take a tenth of the time.
        gc.disable()
        for name in (_LOWERING,) if mostly_confirming else (_LOWERING, *worker.analysis.engines):
            # The worker that needs a broken engine reports it.
            with contextlib.suppress(Exception):
                import_module(name)
        # Otherwise each worker's collector walks, and so copies, all that was just imported.
        gc.freeze()
        # What survives the young collections is mostly lowered code, which stays. A worker that
        # grows large is replaced, so full collections are all but turned off.
        gc.set_threshold(20_000, 100, 1_000)
        gc.enable()
    size = jobs or _cores()
    return Pool(worker, min(size, _MOST_ON_WINDOWS) if sys.platform == "win32" else size, seconds)


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
