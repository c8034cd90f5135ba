"""Reading and writing files as people save them."""

from __future__ import annotations

import contextlib
import os

from decalf.lower import text


def read_bytes(path: str) -> bytes | None:
    """The content of a Python file, or None if it cannot be read. Lowering is what says why."""
    try:
        return text.read_bytes(path)
    except text.BadSource:
        return None


def read_source(path: str) -> str | None:
    """The text of a Python file with `\\n` for each line end, or None if it cannot be read."""
    try:
        return text.decode(text.read_bytes(path))
    except text.BadSource:
        return None


def write_atomically(path: str, data: bytes) -> None:
    """Leaves the old content or the new, never a part. Permissions and symbolic links are kept."""
    path = os.path.realpath(path)
    folder, name = os.path.split(path)
    draft = os.path.join(folder, f".{name}.{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
        with contextlib.suppress(FileNotFoundError):
            os.chmod(draft, os.stat(path).st_mode)
        os.replace(draft, path)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


def shown(path: str) -> str:
    """A path as messages give it: from the current folder if it lies beneath, with `/`."""
    here = os.path.join(os.getcwd(), "")
    return ("." if os.path.join(path, "") == here else path.removeprefix(here)).replace(os.sep, "/")


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(os.path.join(folder, ""))


def ancestors(folder: str) -> list[str]:
    """An absolute folder, then each folder above it."""
    folders = [folder]
    while (parent := os.path.dirname(folders[-1])) != folders[-1]:
        folders.append(parent)
    return folders
