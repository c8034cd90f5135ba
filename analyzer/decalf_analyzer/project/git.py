"""Runs git, and asks it which files a folder holds."""

from __future__ import annotations

import os
import re
import subprocess
import sys
from dataclasses import dataclass, field

from decalf_analyzer.project.files import ancestors

LINK, SUBMODULE = b"120000", b"160000"
# Git sets these for a hook. They describe its repository, which need not be the one asked about.
_HOOK_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR")
_STAGED = re.compile(rb"(\d{6}) [0-9a-f]{40,} \d\t(.*)", re.DOTALL)
_UNREADABLE = re.compile(rb"could not open directory '(.*)': (.*)")


class GitError(Exception):
    pass


@dataclass(slots=True)
class Contents:
    """What git does not ignore in a folder, by absolute path."""

    tracked: set[str] = field(default_factory=set)
    untracked: set[str] = field(default_factory=set)
    # Submodules and other repositories, into which git does not look.
    repositories: set[str] = field(default_factory=set)
    # Folders, each with the reason why it could not be read.
    unreadable: dict[str, str] = field(default_factory=dict)


def repository_root(folder: str) -> str | None:
    tops = (top for top in ancestors(folder) if os.path.exists(os.path.join(top, ".git")))
    return next(tops, None)


def contents_of(folder: str) -> Contents:
    def absolute(name: bytes) -> str:
        return os.path.normpath(os.path.join(folder, os.fsdecode(name)))

    top = repository_root(folder) or folder
    done = _run(folder, ("ls-files", "-z", "--stage", "--others", "--exclude-standard"))
    contents = Contents()
    for entry in filter(None, done.stdout.split(b"\0")):
        if staged := _STAGED.fullmatch(entry):
            kind = contents.repositories if staged[1] == SUBMODULE else contents.tracked
            kind.add(absolute(staged[2]))
        else:
            kind = contents.repositories if entry.endswith(b"/") else contents.untracked
            kind.add(absolute(entry))
    for name, reason in _UNREADABLE.findall(done.stderr):
        path = os.path.normpath(os.path.join(top, os.fsdecode(name)))
        contents.unreadable[path] = reason.decode(errors="replace").strip()
    return contents


def git(folder: str, *arguments: str, stdin: bytes = b"") -> bytes:
    return _run(folder, arguments, stdin).stdout


def _run(
    folder: str, arguments: tuple[str, ...], stdin: bytes = b""
) -> subprocess.CompletedProcess[bytes]:
    if sys.platform == "win32":
        # Otherwise a `git.exe` among the checked files would be found first.
        os.environ["NoDefaultCurrentDirectoryInExePath"] = "1"
    environment = {k: v for k, v in os.environ.items() if k not in _HOOK_VARIABLES}
    environment["LC_ALL"] = "C"
    # Were this `.git` damaged, git would go on upwards, and answer for another repository.
    environment["GIT_CEILING_DIRECTORIES"] = os.path.dirname(repository_root(folder) or folder)
    # A file system monitor is a program that the checked repository's configuration names.
    command = ["git", "-c", "core.fsmonitor=", *arguments]
    try:
        done = subprocess.run(
            command, cwd=folder, env=environment, input=stdin, capture_output=True
        )
    except OSError as error:
        raise GitError(f"cannot run git: {error.strerror}") from None
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise GitError(f"git {arguments[0]} failed: {reason.removeprefix('fatal: ')}")
    return done
