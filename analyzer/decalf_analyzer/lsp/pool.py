"""Worker processes that stay warm between edits, and drop work that nobody waits for any more."""

from __future__ import annotations

import asyncio
import itertools
import multiprocessing
import operator
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from multiprocessing.connection import wait
from typing import Any, TypeAlias, TypeVar

from decalf_analyzer.project import workers
from decalf_analyzer.project.workers import PATIENCE, Lost, WorkerProcess

T = TypeVar("T")

# Lower goes first. Each starts with one of these ranks.
Priority: TypeAlias = tuple[int, ...]
IN_FOCUS, REQUESTED, IN_BACKGROUND = range(3)

_PRELOAD = "decalf_analyzer.lsp.preload"
_LOADING_SECONDS = 60.0
# How long a job that is no longer wanted may go on: about what it costs to replace its process.
_GRACE_SECONDS = {"forkserver": 0.1, "spawn": 1.0}


@dataclass(frozen=True, order=True)
class _Request:
    priority: Priority
    job: Callable[[], object] = field(compare=False)
    seconds: float = field(compare=False)
    result: asyncio.Future[Any] = field(compare=False)


class WarmPool:
    def __init__(self) -> None:
        self._queue: asyncio.PriorityQueue[_Request] = asyncio.PriorityQueue()
        self._arrivals = itertools.count()
        self._size = min(max(os.cpu_count() or 1, 2), 4)
        # A job that has begun is not set aside, so one worker is kept for the higher ranks.
        self._background = asyncio.Semaphore(self._size - 1)

    async def run(self, job: Callable[[], T], seconds: float, priority: Priority) -> T | Lost:
        """The result of a job, within `seconds` of processor time. Cancelling this stops it."""
        result: asyncio.Future[T | Lost] = asyncio.get_running_loop().create_future()
        request = _Request((*priority, next(self._arrivals)), job, seconds, result)
        async with self._background if priority[0] == IN_BACKGROUND else nullcontext():
            self._queue.put_nowait(request)
            return await result

    async def serve(self) -> None:
        """Keeps the workers going, until it is cancelled."""
        # The workers take a core each. Threads in numpy, which HiGHS loads, would only compete.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # A new interpreter would look for its first imports among the files in the current folder.
        os.environ["PYTHONSAFEPATH"] = "1"
        if sys.flags.ignore_environment:
            # As under pipx. The standard library's own folder is harmless on the path.
            os.chdir(os.path.dirname(os.__file__))
        multiprocessing.set_forkserver_preload([_PRELOAD])
        await asyncio.gather(*(self._keep_busy(_Slot()) for _ in range(self._size)))

    async def _keep_busy(self, slot: _Slot) -> None:
        thread = ThreadPoolExecutor(1)
        in_thread = partial(asyncio.get_running_loop().run_in_executor, thread)
        try:
            while True:
                if slot.is_empty:
                    await in_thread(slot.fill)
                request = await self._queue.get()
                if request.result.cancelled():
                    continue
                reply = in_thread(slot.run, request.job, request.seconds)
                await asyncio.wait([reply, request.result], return_when=asyncio.FIRST_COMPLETED)
                await asyncio.wait([reply], timeout=_GRACE_SECONDS[slot.start_method])
                if not reply.done():
                    slot.kill()
                result = await reply
                if not request.result.cancelled():
                    request.result.set_result(result)
        finally:
            slot.kill()
            thread.shutdown(wait=False)


class _Slot:
    """Holds one process at a time. `fill` and `run` block, and `kill` ends their wait."""

    def __init__(self) -> None:
        # The server has threads, so it must not fork. A fork server does that for it.
        self.start_method = "forkserver" if workers.FORKS else "spawn"
        self._worker: WorkerProcess[Callable[[], object], object] | None = None

    @property
    def is_empty(self) -> bool:
        return self._worker is None

    def fill(self) -> None:
        self.run(_load_engines, _LOADING_SECONDS)

    def run(self, job: Callable[[], object], seconds: float) -> object:
        if self._worker and not self._worker.process.is_alive():
            self._empty(self._worker)
        try:
            worker = self._worker = self._worker or WorkerProcess(operator.call, self.start_method)
        except (OSError, EOFError) as error:
            # A fork server needs a socket, which a sandbox or a long TMPDIR can rule out.
            self.start_method = "spawn"
            return Lost(f"no worker could be started ({error})")
        worker.send(job, seconds)
        wait([worker.connection], PATIENCE * seconds)
        result, retires = worker.collect()
        if retires:
            self._empty(worker)
        return result

    def kill(self) -> None:
        if worker := self._worker:
            worker.process.kill()

    def _empty(self, worker: WorkerProcess[Any, Any]) -> None:
        self._worker = None
        worker.stop()


def _load_engines() -> None:
    import_module(_PRELOAD)
