"""A pool of processes in which a task that crashes or hangs costs that task alone.

`multiprocessing.Pool` and `concurrent.futures` can neither stop one task nor tell which one
killed a worker.
"""

from __future__ import annotations

import contextlib
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

from decalf_analyzer.faults import describe_fault
from decalf_analyzer.stack import on_big_stack

Task = TypeVar("Task")
Result = TypeVar("Result")

# Elsewhere, forking is unsafe or missing, and each worker starts as a new interpreter.
FORKS = sys.platform == "linux"
# A worker that has grown past this is replaced, which frees all that it has lowered.
RETIRE_AT_BYTES = 350 * 2**20
# A fork starts as large as its parent. Unless it has grown by this much, a new one is no smaller.
LEAST_GROWTH_BYTES = 100 * 2**20
# The limit is on processor time, so that a busy machine changes nothing. A worker that waits for
# ever uses none, and is stopped after this many times the limit on the clock.
PATIENCE = 10
_TICK_SECONDS = 0.1
# The exit status of a worker that stops itself, where no signal can.
_OUT_OF_TIME = 124
# About the mean size of a Python object.
_BYTES_A_BLOCK = 100


@dataclass(frozen=True, slots=True)
class Lost:
    """Stands in for the result of a task that did not finish."""

    reason: str


class WorkerProcess(Generic[Task, Result]):
    """A process that runs `work(task)` for one task after another."""

    def __init__(self, work: Callable[[Task], Result], start_method: str) -> None:
        context: Any = multiprocessing.get_context(start_method)
        ours, theirs = context.Pipe()
        self.connection: Connection = ours
        self.process = context.Process(target=_serve, args=(work, theirs), daemon=True)
        self._seconds = 0.0
        self.process.start()
        theirs.close()

    def send(self, task: Task, seconds: float) -> None:
        self._seconds = seconds
        # If the worker has died, the closed pipe is noticed when its result is due.
        with contextlib.suppress(OSError):
            self.connection.send((task, seconds))

    def collect(self) -> tuple[Result | Lost, bool]:
        """The result that is due, and whether the process is now to be stopped."""
        too_slow = Lost(f"stopped at the time limit of {self._seconds:g} s (`timeout`)")
        try:
            return self.connection.recv() if self.connection.poll() else (too_slow, True)
        except (EOFError, OSError):
            self.process.join(1)
            code = self.process.exitcode or 0
            timed_out = code == (-signal.SIGPROF if hasattr(signal, "setitimer") else _OUT_OF_TIME)
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            return too_slow if timed_out else Lost(f"the worker crashed ({how})"), True

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


@dataclass(slots=True, eq=False)
class _Worker(Generic[Task]):
    process: WorkerProcess[Task, Any]
    topic: str | None = None
    task: Task | None = None
    waited: float = 0.0


class Pool(Generic[Task, Result]):
    """Runs `work(task)` for each task, in up to `size` processes that start as they are needed.

    A worker keeps to the tasks of one topic (a file that it has parsed) while there are any, then
    takes a topic that no one has, and only then joins another worker's.
    """

    def __init__(self, work: Callable[[Task], Result], size: int, seconds: float) -> None:
        self._work, self._size, self._seconds = work, size, seconds
        self._waiting: dict[str, deque[Task]] = {}
        self._workers: list[_Worker[Task]] = []

    def submit(self, topic: str, task: Task) -> None:
        self._waiting.setdefault(topic, deque()).append(task)

    def results(self, on_tick: Callable[[], None]) -> Generator[tuple[Task, Result | Lost]]:
        """Each task with its result, as they finish. More may be submitted meanwhile."""
        try:
            while busy := self._dispatch():
                started = time.monotonic()
                ready = wait([worker.process.connection for worker in busy], _TICK_SECONDS)
                # Capped, so that time spent suspended is not held against a worker.
                elapsed = min(time.monotonic() - started, 2 * _TICK_SECONDS)
                for worker in busy:
                    worker.waited += elapsed
                    overdue = worker.waited > PATIENCE * self._seconds
                    if worker.process.connection in ready or overdue:
                        task, worker.task = worker.task, None
                        assert task is not None
                        yield task, self._collect(worker)
                on_tick()
        finally:
            for worker in list(self._workers):
                self._stop(worker)

    def _dispatch(self) -> list[_Worker[Task]]:
        """Gives out waiting tasks, and returns the workers that have one."""
        idle = [worker for worker in self._workers if worker.task is None]
        idle.sort(key=lambda worker: worker.topic in self._waiting)
        while self._waiting and (idle or len(self._workers) < self._size):
            worker = idle.pop() if idle else self._start()
            if worker.topic not in self._waiting:
                worker.topic = self._fresh_topic()
            assert worker.topic is not None
            worker.task, worker.waited = self._waiting[worker.topic].popleft(), 0.0
            if not self._waiting[worker.topic]:
                del self._waiting[worker.topic]
            worker.process.send(worker.task, self._seconds)
        return [worker for worker in self._workers if worker.task is not None]

    def _fresh_topic(self) -> str:
        taken = {worker.topic for worker in self._workers}
        free = next((topic for topic in self._waiting if topic not in taken), None)
        return free or max(self._waiting, key=lambda topic: len(self._waiting[topic]))

    def _start(self) -> _Worker[Task]:
        # A new interpreter looks for its first imports in the current folder, among the checked
        # files. PYTHONSAFEPATH would not stop it under `python -E`, which is how pipx starts us.
        harmless = os.path.dirname(os.__file__)
        with _interrupts_held(), contextlib.nullcontext() if FORKS else contextlib.chdir(harmless):
            worker = _Worker[Task](WorkerProcess(self._work, "fork" if FORKS else "spawn"))
            self._workers.append(worker)
        return worker

    def _collect(self, worker: _Worker[Task]) -> Result | Lost:
        result: Result | Lost
        result, retires = worker.process.collect()
        if retires:
            self._stop(worker)
        return result

    def _stop(self, worker: _Worker[Task]) -> None:
        worker.process.stop()
        self._workers.remove(worker)


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C is the parent's to handle, also in the moment before a new worker ignores it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(work: Callable[[Any], object], connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # Whatever a solver prints must not end up in the report.
    os.dup2(2, 1)
    timer = _ProcessorTimer()
    most_bytes = max(RETIRE_AT_BYTES, _peak_bytes() + LEAST_GROWTH_BYTES)

    def serve() -> None:
        while True:
            task, seconds = connection.recv()
            timer.start(seconds)
            try:
                answer = work(task), _peak_bytes() > most_bytes
            except Exception as fault:
                answer = Lost(describe_fault(fault, "the analyzer")), True
            connection.send(answer)

    with contextlib.suppress(EOFError, OSError):
        on_big_stack(serve)


def _end_with_parent() -> None:
    """A parent that is killed outright cannot stop its workers."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


class _ProcessorTimer:
    """Ends the process once it has used so much more processor time."""

    def __init__(self) -> None:
        self._deadline = math.inf
        if not hasattr(signal, "setitimer"):
            threading.Thread(target=self._watch, daemon=True).start()

    def start(self, seconds: float) -> None:
        self._deadline = time.process_time() + seconds
        if hasattr(signal, "setitimer"):
            # The signal's default action works even in the middle of a solver's C code.
            signal.setitimer(signal.ITIMER_PROF, seconds)

    def _watch(self) -> None:
        while time.process_time() < self._deadline:
            time.sleep(_TICK_SECONDS)
        os._exit(_OUT_OF_TIME)


def _peak_bytes() -> int:
    try:
        import resource
    except ImportError:
        return sys.getallocatedblocks() * _BYTES_A_BLOCK
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
