"""Records kept between runs, as JSON. One that is missing, damaged or out of date is a miss."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import sys
from functools import cache
from importlib.util import find_spec
from typing import Any

from decalf_analyzer.project.files import write_atomically

FOLDER_NAME = ".decalf_cache"
_OWN_PACKAGES = ("decalf", "decalf_analyzer")
_DEPENDENCIES = ("astroid", "highspy", "libcst", "z3")


class Cache:
    """Records in a folder, valid for one `context` and one build of decalf.

    With no folder, nothing is ever read or written. Each record is a file that is replaced in one
    step and starts with a checksum, so a kill, a second run or a bad disk cannot forge one.
    """

    def __init__(self, folder: str | None, context: object) -> None:
        self._folder = folder
        self._context = "" if folder is None else digest(repr((_build(), context)))

    def read(self, name: str) -> Any | None:
        if self._folder is None:
            return None
        try:
            with open(os.path.join(self._folder, _file_name(name)), encoding="ascii") as file:
                checksum, _, body = file.read().partition("\n")
            return json.loads(body) if checksum == self._checksum(name, body) else None
        except (OSError, ValueError):
            return None

    def write(self, name: str, record: object) -> None:
        if self._folder is None:
            return
        body = json.dumps(record, separators=(",", ":"))
        with contextlib.suppress(OSError):
            ignore = os.path.join(self._folder, ".gitignore")
            if not os.path.exists(ignore):
                os.makedirs(self._folder, exist_ok=True)
                write_atomically(ignore, b"*\n")
            data = f"{self._checksum(name, body)}\n{body}".encode("ascii")
            write_atomically(os.path.join(self._folder, _file_name(name)), data)

    def _checksum(self, name: str, body: str) -> str:
        return digest(f"{self._context}\0{name}\0{body}")


def digest(text: str) -> str:
    return hashlib.blake2b(text.encode("utf-8", "surrogatepass"), digest_size=16).hexdigest()


def _file_name(name: str) -> str:
    return f"{digest(name)}.record"


@cache
def _build() -> list[object]:
    """Tells one installation from another, even where the version number stays the same."""
    files = [spec.origin for spec in map(find_spec, _DEPENDENCIES) if spec and spec.origin]
    for spec in map(find_spec, _OWN_PACKAGES):
        assert spec is not None and spec.origin is not None
        for folder, _, names in os.walk(os.path.dirname(spec.origin)):
            files += [os.path.join(folder, name) for name in names if name.endswith(".py")]
    stats = [(file, os.stat(file)) for file in sorted(files)]
    return [sys.version, *((file, stat.st_size, stat.st_mtime_ns) for file, stat in stats)]
