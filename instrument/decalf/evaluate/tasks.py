"""`await`, and the tasks of `asyncio`, which take turns in the order of its event loop.

A coroutine that no task runs is an ordinary call. Where it is suspended it runs the loop itself,
until its own turn comes again. A task runs the resumable form of a coroutine, which is a generator.

Time is virtual: computing takes none. Where the real order would depend on the speed of the
machine, the run is stuck.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any, NamedTuple

from decalf.evaluate.externals import External
from decalf.evaluate.frames import transparent
from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.structural import caught
from decalf.evaluate.values import CancelledError, Coroutine, Instance, Resumable, defines, plain

# In seconds. Timers that are closer than this may fire in either order.
_RESOLUTION = 0.001
# How many passes the loop is sure to make before its next timer is due.
_QUICK_PASSES = 16
_DEPENDS_ON_SPEED = "the order of these tasks depends on the speed of the machine"
# A caller that cancels does so after the first of these, and well before the second.
CANCELS_AFTER, _SURELY_ASLEEP = 0.001, 0.01


class Future:
    """A result that may not be there yet."""

    def __init__(self, loop: Loop) -> None:
        self.loop = loop
        self.is_done = False
        self.value: object = None
        self.error: BaseException | None = None
        self.callbacks: list[Callable[[], None]] = []

    def finish(self, value: object = None, error: BaseException | None = None) -> None:
        self.is_done, self.value, self.error = True, value, error
        self.loop.ready += self.callbacks


class Task(Future):
    def __init__(self, loop: Loop, coroutine: Coroutine | External) -> None:
        super().__init__(loop)
        self._steps = suspend(coroutine)
        # One that is started inside a call with a price is part of that call.
        self._context = meter.muted if meter.is_muted else nullcontext
        loop.tasks += 1
        loop.ready.append(self._step)

    def _step(self) -> None:
        self.loop.is_in_task = True
        try:
            with self._context():
                self.loop.call_after(self._steps.send(None), self._step)
            return
        except StopIteration as end:
            self.finish(end.value)
        except BaseException as error:
            if not isinstance(caught(error), Exception):
                raise Stuck(
                    f"a task that raises `{type(error).__name__}` is not modelled"
                ) from None
            self.finish(error=error)
        finally:
            self.loop.is_in_task = False
        self.loop.tasks -= 1


class _Timer(NamedTuple):
    start: float
    delay: float

    @property
    def due(self) -> float:
        return self.start + self.delay


class Loop:
    """`cancels` says that the caller cancels the outermost coroutine when it is first suspended."""

    def __init__(self, *, cancels: bool) -> None:
        self.cancels = cancels
        self.ready: deque[Callable[[], None]] = deque()
        # How many are unfinished.
        self.tasks = 0
        self.is_in_task = False
        self._timers: dict[_Timer, list[Future]] = {}
        self._now = 0.0
        self._left_in_pass = 0
        self._passes = 0

    def call_after(self, awaited: Future | None, callback: Callable[[], None]) -> None:
        """With no future, the callback goes to the back of the queue."""
        (self.ready if awaited is None else awaited.callbacks).append(callback)

    def timer(self, delay: float) -> Future:
        if delay < _RESOLUTION and self.tasks:
            raise Stuck(_DEPENDS_ON_SPEED)
        future = Future(self)
        self._timers.setdefault(_Timer(self._now, delay), []).append(future)
        return future

    def block(self, awaited: Future | None) -> None:
        """Suspends code that is running as an ordinary call."""
        if self.is_in_task:
            raise Stuck("an async generator that is suspended inside a task is not modelled")
        if self.cancels:
            self._cancel()
        woken: list[None] = []
        self.call_after(awaited, partial(woken.append, None))
        while not woken:
            if not self._left_in_pass:
                self._start_pass()
            self._left_in_pass -= 1
            meter.burn(8)
            self.ready.popleft()()

    def _cancel(self) -> None:
        if self.tasks or not any(timer.delay >= _SURELY_ASLEEP for timer in self._timers):
            raise Stuck("cancelling anything but a `sleep` is not modelled")
        self.cancels = False
        self._timers.clear()
        raise CancelledError

    def _start_pass(self) -> None:
        self._passes = self._passes + 1 if self._timers else 0
        if self._passes > _QUICK_PASSES:
            raise Stuck(_DEPENDS_ON_SPEED)
        if not self.ready:
            self._fire()
        self._left_in_pass = len(self.ready)

    def _fire(self) -> None:
        if not self._timers:
            raise Stuck("every task waits for another")
        meter.burn(len(self._timers))
        first, *later = sorted(self._timers, key=lambda timer: timer.due)
        if later and later[0].due - first.due < _RESOLUTION:
            raise Stuck(_DEPENDS_ON_SPEED)
        self._now, self._passes = first.due, 0
        self.ready += (future.finish for future in self._timers.pop(first))


def _running_loop() -> Loop:
    if meter.loop is None:
        raise Stuck("`asyncio` is used with no event loop running")
    return meter.loop


def _coroutine_of(awaitable: Any) -> Any:
    """In decalf's own models, `__await__` gives a coroutine."""
    model = awaitable.__definition__.model if isinstance(awaitable, Instance) else None
    is_awaitable = model and model.is_own and defines(awaitable, "__await__")
    return awaitable.__await__() if is_awaitable else awaitable


def suspend(awaitable: Any) -> Resumable:
    """`await`, inside a task."""
    awaitable = _coroutine_of(awaitable)
    if isinstance(awaitable, Coroutine) and awaitable.resumable is not None:
        awaitable.start()
        return (yield from awaitable.resumable(*awaitable.arguments))
    if isinstance(awaitable, External):
        # The other tasks go on while a library waits.
        yield None
    if not isinstance(awaitable, Future):
        return wait(awaitable)
    if not awaitable.is_done:
        yield awaitable
    return wait(awaitable)


@transparent
def wait(awaitable: Any) -> object:
    """`await`, as an ordinary call."""
    awaitable = _coroutine_of(awaitable)
    if isinstance(awaitable, External):
        return awaitable.use("__await__")
    if isinstance(awaitable, Coroutine):
        if awaitable.resumable and (loop := meter.loop) and loop.tasks and not loop.is_in_task:
            return _among_tasks(loop, suspend(awaitable))
        return awaitable.start()(*awaitable.arguments)
    if not isinstance(awaitable, Future):
        raise Stuck("awaiting anything but a coroutine or a task is not modelled")
    if not awaitable.is_done:
        awaitable.loop.block(awaitable)
    if awaitable.error is not None:
        raise awaitable.error
    return awaitable.value


def _among_tasks(loop: Loop, steps: Resumable) -> object:
    """Keeps the turns of other tasks out of the coroutine's frames, which may mute the meter."""
    while True:
        try:
            awaited = steps.send(None)
        except StopIteration as end:
            return end.value
        loop.block(awaited)


@transparent
def run(main: object, /) -> object:
    """`asyncio.run`."""
    if meter.loop is not None:
        raise RuntimeError("asyncio.run() cannot be called from a running event loop")
    return in_new_loop(partial(wait, main))


@transparent
def in_new_loop(action: Callable[[], object], *, cancels: bool = False) -> object:
    loop = meter.loop = Loop(cancels=cancels)
    try:
        result = action()
    except Exception:
        _check_finished(loop)
        raise
    finally:
        meter.loop = None
    _check_finished(loop)
    return result


def _check_finished(loop: Loop) -> None:
    if loop.tasks:
        raise Stuck("a task is still running when the call ends")


def sleep(delay: Any, result: object = None) -> Coroutine:
    return Coroutine(_sleep, _sleep_resumably, plain(delay), result)


def _sleep_resumably(delay: object, result: object) -> Resumable:
    if not isinstance(delay, int | float) or not abs(delay) < 1e9:
        raise Stuck("`asyncio.sleep` is not modelled for this delay")
    yield _running_loop().timer(delay) if delay > 0 else None
    return result


def _sleep(delay: object, result: object) -> object:
    for awaited in _sleep_resumably(delay, result):
        _running_loop().block(awaited)
    return result


def create_task(coro: object, *, name: object = None) -> Future:
    if not isinstance(coro, Coroutine | External):
        raise Stuck("a task of anything but a coroutine is not modelled")
    return Task(_running_loop(), coro)


def ensure_future(awaitable: object, /) -> Future:
    return awaitable if isinstance(awaitable, Future) else create_task(_coroutine_of(awaitable))


def gather(*awaitables: object, return_exceptions: object = False) -> Future:
    meter.copy_items(len(awaitables))
    outer = Future(_running_loop())
    distinct = {id(one): one for one in awaitables}
    children = {key: ensure_future(one) for key, one in distinct.items()}
    if any(child.is_done for child in children.values()):
        raise Stuck("when `gather` sees a task that is done depends on the version of Python")
    left = len(children)

    def note_done(child: Future) -> None:
        nonlocal left
        left -= 1
        if outer.is_done:
            return
        if child.error is not None and not return_exceptions:
            outer.finish(error=child.error)
        elif not left:
            ordered = (children[id(one)] for one in awaitables)
            outer.finish([one.value if one.error is None else one.error for one in ordered])

    for child in children.values():
        child.callbacks.append(partial(note_done, child))
    if not children:
        outer.finish([])
    return outer


MODELS: dict[str, Callable[..., object]] = {
    f"asyncio.{model.__name__}": model for model in (run, sleep, gather, create_task, ensure_future)
}
