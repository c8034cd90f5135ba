"""The locks of `threading`. A proof allows for other threads, and a run has none."""

from typing import Any

from decalf.decorators import models
from decalf.primitives import native


@models("threading.Lock")
class Lock:
    def __init__(self) -> None:
        self._is_held: bool = False

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        if _gives_up(blocking, timeout):
            return False
        if self._is_held and not blocking and not native.perhaps():
            return False
        if self._is_held:
            native.beyond_runs()
        self._is_held = True
        return True

    def release(self) -> None:
        if not self.locked():
            raise RuntimeError("release unlocked lock")
        self._is_held = False

    def locked(self) -> bool:
        return self._is_held != native.perhaps()

    def __enter__(self) -> bool:
        return self.acquire()

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        if not self._is_held:
            self.release()
        self._is_held = False


@models("threading.RLock")
class RLock:
    def __init__(self) -> None:
        self._depth: int = 0

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        if _gives_up(blocking, timeout):
            return False
        self._depth = max(self._depth, 0) + 1
        return True

    def release(self) -> None:
        if self._depth <= 0:
            raise RuntimeError("cannot release un-acquired lock")
        self._depth -= 1

    def locked(self) -> bool:
        # Only Python 3.14 has this.
        return native.some_integer() > 0

    def __enter__(self) -> bool:
        return self.acquire()

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.release()


def _gives_up(blocking: bool, timeout: float) -> bool:
    """Whether another thread holds the lock for longer than the caller will wait."""
    if timeout != -1 and (not blocking or not timeout >= 0):
        raise ValueError("the timeout is not allowed")
    return (not blocking or timeout != -1) and native.perhaps()
