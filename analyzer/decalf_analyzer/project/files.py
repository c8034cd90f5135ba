"""Reading and writing files as people save them."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterator
from functools import lru_cache

from decalf.lower import text
from decalf_analyzer.project.notebooks import Notebook, is_notebook, read_notebook


def read_bytes(path: str) -> bytes | None:
    """The content of a Python file, or None if it cannot be read. Lowering is what says why."""
    try:
        return text.read_bytes(path)
    except text.BadSource:
        return None


def read_source(path: str) -> str | None:
    """The text of a Python file with `\\n` for each line end, or None if it cannot be read."""
    if is_notebook(path):
        notebook = read_notebook(path)
        return notebook.text if isinstance(notebook, Notebook) else None
    data = read_bytes(path)
    return None if data is None else decoded(data)


def mentions_decalf(path: str) -> bool:
    """A file that cannot be read as code is judged by its bytes. With none to go by, it may."""
    if (source := read_source(path)) is not None:
        return "decalf" in source
    data = read_bytes(path)
    return data is None or b"decalf" in data.replace(b"\0", b"")


def decoded(data: bytes) -> str | None:
    try:
        return text.decode(data)
    except text.BadSource:
        return None


def write_atomically(path: str, data: bytes) -> None:
    """Leaves the old content or the new, never a part. Permissions and symbolic links are kept."""
    path = os.path.realpath(path)
    with _draft(path, data) as draft:
        os.replace(draft, path)


def rewrite(path: str, data: bytes) -> None:
    """As `write_atomically`, for a user's own file: its owner and its hard links are kept too.

    Where a new file cannot have those, the file is written in place, and put back if that fails.
    """
    path = os.path.realpath(path)
    old = os.stat(path)
    if old.st_nlink == 1:
        with _draft(path, data) as draft:
            if _take_owner(draft, old):
                return os.replace(draft, path)
    with open(path, "r+b", buffering=0) as file:
        before = file.readall()
        try:
            # The file grows first, so a full disk is met before any old byte is changed.
            _put(file, data[len(before) :], len(before))
            _put(file, data, 0)
            file.truncate(len(data))
        except BaseException:
            file.truncate(len(before))
            _put(file, before, 0)
            raise


def _put(file: io.FileIO, data: bytes, offset: int) -> None:
    file.seek(offset)
    while data:
        data = data[file.write(data) :]


def _take_owner(draft: str, old: os.stat_result) -> bool:
    new = os.stat(draft)
    if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        try:
            os.chown(draft, old.st_uid, old.st_gid)
        except OSError:
            return False
        # A change of owner clears the set-user-ID bit.
        os.chmod(draft, old.st_mode)
    return True


@contextlib.contextmanager
def _draft(path: str, data: bytes) -> Iterator[str]:
    """A new file beside `path`, with its permissions. It is removed unless it has been moved."""
    folder, name = os.path.split(path)
    draft = os.path.join(folder, f".{name}.{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
        with contextlib.suppress(FileNotFoundError):
            os.chmod(draft, os.stat(path).st_mode)
        yield draft
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


def shown(path: str) -> str:
    """A path as messages give it: from the current folder if it lies beneath, with `/`."""
    here = _resolved(os.getcwd())
    return ("." if os.path.join(path, "") == here else path.removeprefix(here)).replace(os.sep, "/")


@lru_cache(maxsize=1)
def _resolved(folder: str) -> str:
    """Windows keeps the current folder as it was typed: `c:`, a short name, or a junction."""
    return os.path.join(os.path.realpath(folder), "")


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(os.path.join(folder, ""))


def ancestors(folder: str) -> list[str]:
    """An absolute folder, then each folder above it."""
    folders = [folder]
    while (parent := os.path.dirname(folders[-1])) != folders[-1]:
        folders.append(parent)
    return folders
