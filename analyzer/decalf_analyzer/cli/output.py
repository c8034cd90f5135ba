"""Standard output, the progress bar and the exit status."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import sys
import time
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NoReturn

from decalf.core.program import Problem
from decalf_analyzer.project.running import Settings
from decalf_analyzer.report import formats
from decalf_analyzer.report.codes import BAD_INPUT
from decalf_analyzer.report.model import Report
from decalf_analyzer.report.terminal import inert, place, printable

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 1.5
_REDRAW_SECONDS = 0.1


def write(text: str | bytes) -> None:
    """Prints to standard output. If its reader has left, as `head` does, that is no error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if isinstance(text, bytes):
            sys.stdout.buffer.write(text)
            sys.stdout.buffer.flush()
        else:
            print(text, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as a bad argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def finish(report: Report, output_format: str) -> NoReturn:
    text = formats.render(report, output_format)
    # Only text is for a console. The tools that read the others expect UTF-8 on any system.
    write(text if output_format == "text" else f"{text}\n".encode())
    sys.exit(report.exit_status)


def fail(problems: Sequence[Problem]) -> NoReturn:
    """For commands whose standard output is not a report."""
    for problem in problems:
        message = printable(problem.message)
        print(inert(f"{place(problem.span)}: {BAD_INPUT.id} {message}"), file=sys.stderr)
    sys.exit(2)


@contextlib.contextmanager
def settings_for(jobs: int | None, no_cache: bool) -> Iterator[Settings]:
    """The settings of a run, which shows a progress bar on a terminal once it proves long."""
    bar = _ProgressBar()
    try:
        yield Settings(jobs, not no_cache, os.environ.get("DECALF_CACHE_DIR"), bar.update)
    finally:
        bar.close()


class _ProgressBar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        self._progress: Progress | None = None

    def update(self, done: int, total: int) -> None:
        if time.monotonic() < self._due or not sys.stderr.isatty():
            return
        self._due = time.monotonic() + _REDRAW_SECONDS
        if self._progress is None:
            self._progress = _new_progress()
            self._progress.start()
        self._progress.update(self._progress.task_ids[0], completed=done, total=total, refresh=True)

    def close(self) -> None:
        if self._progress is not None:
            self._progress.stop()


def _new_progress() -> Progress:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.SpinnerColumn(),
        progress.BarColumn(),
        progress.TextColumn("{task.completed}/{task.total} files"),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        # Workers are forked while the bar is up, so it has no thread and leaves the streams alone.
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("files")
    return bar
