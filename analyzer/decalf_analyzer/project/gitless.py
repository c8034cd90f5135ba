"""What git would ignore and what it tracks, read from its files for when it cannot be asked.

The formats are those of gitignore(5) and gitformat-index(5).
"""

from __future__ import annotations

import contextlib
import os
import re
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from decalf_analyzer.project.git import GitError

# An entry of the index starts with ten numbers, a SHA-1 and two bytes of flags.
_FLAGS_OFFSET, _EXTENDED, _LENGTH_MASK = 60, 0x4000, 0xFFF


@dataclass(frozen=True, slots=True)
class Rule:
    """A line of an ignore file. It matches a path itself, and not what lies beneath that."""

    folder: str
    # One test for each level of the path. None stands for any number of levels.
    levels: tuple[Callable[[str], bool] | None, ...]
    folders_only: bool
    ignores: bool

    def matches(self, path: str, is_folder: bool) -> bool:
        if self.folders_only and not is_folder:
            return False
        names = path.removeprefix(os.path.join(self.folder, "")).split(os.sep)
        reached = {0}
        for test in self.levels:
            if test is None:
                reached = set(range(min(reached), len(names) + 1))
            else:
                reached = {at + 1 for at in reached if at < len(names) and test(names[at])}
            if not reached:
                return False
        return len(names) in reached


def is_ignored(path: str, rules: Sequence[Rule], *, is_folder: bool) -> bool:
    return next((rule.ignores for rule in reversed(rules) if rule.matches(path, is_folder)), False)


def rules_in(folder: str) -> list[Rule]:
    """Those of a folder's `.gitignore`, after those of its repository if it is the top of one."""
    files = [os.path.join(folder, ".gitignore")]
    if own := _git_folder(folder):
        # A linked worktree shares `info` with the repository that it came from.
        common = os.path.join(own, _text(os.path.join(own, "commondir")).strip())
        files.insert(0, os.path.join(common, "info", "exclude"))
    rules = []
    for line in (line for file in files for line in re.split(r"\r\n?|\n", _text(file))):
        # As in git, a malformed pattern matches nothing.
        with contextlib.suppress(ValueError, re.error):
            if line.strip() and not line.startswith("#"):
                rules.append(_rule(folder, line))
    return rules


def _rule(folder: str, line: str) -> Rule:
    pattern = re.sub(r"(?<!\\) +$", "", line.removeprefix("!"))
    body = pattern.removesuffix("/")
    names = body.removeprefix("/").split("/") if "/" in body else ["**", body]
    if names[-1] == "**":
        names.append("*")
    levels = tuple(None if name == "**" else _glob(name) for name in names)
    return Rule(folder, levels, pattern.endswith("/"), not line.startswith("!"))


def _glob(pattern: str) -> Callable[[str], bool]:
    from pathspec import GitIgnoreSpec

    if not pattern:
        raise ValueError("an empty name")
    return GitIgnoreSpec.from_lines([f"/{pattern}"]).match_file


def tracked_paths(top: str) -> list[str]:
    """The files and submodules in a repository's index. Raises `GitError` for a form not known."""
    try:
        index = Path(_git_folder(top) or top, "index").read_bytes()
        names = _names_in(index)
    except FileNotFoundError:
        return []
    except (OSError, ValueError, IndexError, struct.error):
        raise GitError("its index cannot be read") from None
    return [os.path.normpath(os.path.join(top, os.fsdecode(name))) for name in names]


def _names_in(index: bytes) -> list[bytes]:
    signature, version, count = struct.unpack_from(">4sII", index)
    if signature != b"DIRC" or version not in (2, 3, 4):
        raise ValueError("not an index")
    names, name, at = [], b"", 12
    for _ in range(count):
        (flags,) = struct.unpack_from(">H", index, at + _FLAGS_OFFSET)
        start, kept = at + _FLAGS_OFFSET + (4 if flags & _EXTENDED else 2), b""
        if version == 4:
            dropped, start = _variable_width_number(index, start)
            kept = name[: len(name) - dropped]
        end = index.index(b"\0", start)
        name = kept + index[start:end]
        if not name or min(len(name), _LENGTH_MASK) != flags & _LENGTH_MASK:
            raise ValueError("another hash function")
        names.append(name)
        at = end + 1 if version == 4 else end + 8 - (end - at) % 8
    if index.startswith(b"link", at):
        raise ValueError("a split index")
    return names


def _variable_width_number(data: bytes, at: int) -> tuple[int, int]:
    """The number, and where it ends."""
    number = data[at] & 0x7F
    while data[at] & 0x80:
        at += 1
        number = (number + 1) << 7 | data[at] & 0x7F
    return number, at + 1


def _git_folder(top: str) -> str | None:
    """In a submodule or a linked worktree, `.git` is a file that says where the folder is."""
    path = os.path.join(top, ".git")
    if os.path.isdir(path):
        return path
    pointer = _text(path).removeprefix("gitdir:").strip()
    return os.path.join(top, pointer) if pointer else None


def _text(path: str) -> str:
    try:
        data = Path(path).read_bytes() if os.path.isfile(path) else b""
    except OSError:
        return ""
    return data.decode("utf-8-sig", "surrogateescape")
