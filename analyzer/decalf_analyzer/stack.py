"""Room for the engines, which recurse as deeply as the checked code nests."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# CPython on Windows refuses 256 MiB or more.
STACK_BYTES = 255 * 2**20
# Low enough that a RecursionError comes before the stack runs out.
RECURSION_LIMIT = 20_000
_FIRST_FRAME_WORDS = 2**17


def on_big_stack(work: Callable[[], T]) -> T:
    """Runs `work` on a thread with a big stack, and gives its result or raises its exception."""
    results: list[T] = []
    failures: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work())
        except BaseException as failure:
            failures.append(failure)

    # CPython frees a block of frames whenever the stack drops below it, which costs two system
    # calls each time. A huge first frame gets a block with room for all the others.
    run.__code__ = run.__code__.replace(co_stacksize=_FIRST_FRAME_WORDS)
    limit, size = sys.getrecursionlimit(), threading.stack_size(STACK_BYTES)
    sys.setrecursionlimit(max(limit, RECURSION_LIMIT))
    # A daemon, so that Ctrl-C on the main thread ends the process.
    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
    finally:
        threading.stack_size(size)
    while thread.is_alive():
        # On Windows, Ctrl-C cannot interrupt a wait that has no time limit.
        thread.join(1)
    sys.setrecursionlimit(limit)
    if failures:
        raise failures[0]
    return results[0]
