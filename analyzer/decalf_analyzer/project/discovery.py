"""Which Python files a folder holds, leaving out what git ignores and what was installed."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.project.files import ancestors

_NEVER_SOURCE = frozenset({"__pycache__", "__pypackages__", "node_modules", "site-packages"})
_ENVIRONMENT_MARKERS = frozenset({"pyvenv.cfg", "conda-meta"})


class Patterns:
    """Lines in the syntax of `.gitignore`, which apply beneath a folder."""

    def __init__(self, folder: str, lines: Iterable[str]) -> None:
        from pathspec import GitIgnoreSpec

        self._prefix = os.path.join(folder, "")
        patterns: list[Any] = []
        for line in lines:
            # As in git, a malformed pattern matches nothing.
            with contextlib.suppress(ValueError):
                patterns += GitIgnoreSpec.from_lines([line]).patterns
        self._spec = GitIgnoreSpec(patterns)

    def verdict(self, path: str, *, is_folder: bool = False) -> bool | None:
        """True if the path is matched, False if a `!` line takes it back, else None."""
        relative = path.removeprefix(self._prefix) + ("/" if is_folder else "")
        return self._spec.check_file(relative).include


@dataclass(slots=True)
class Listing:
    files: list[str] = field(default_factory=list)
    # Folders that could not be read.
    problems: list[Problem] = field(default_factory=list)


def list_python_files(start: str, *, packages_only: bool = False) -> Listing:
    """The `.py` files beneath a folder, sorted. The folder itself is taken even if ignored."""
    listing = Listing()
    pending = [(start, _inherited_rules(start))]
    while pending:
        folder, rules = pending.pop()
        try:
            with os.scandir(folder) as scan:
                entries = {entry.name: entry for entry in scan}
        except OSError as error:
            message = f"cannot read the folder: {error.strerror}"
            listing.problems.append(Problem(Span(folder, 1, 1), message))
            continue
        if folder != start and not _ENVIRONMENT_MARKERS.isdisjoint(entries):
            continue
        if ".gitignore" in entries or ".git" in entries:
            rules = [*rules, *_rules_in(folder)]
        for name, entry in entries.items():
            if name.startswith(".") or name in _NEVER_SOURCE:
                continue
            if entry.is_dir(follow_symlinks=False):
                wanted = not packages_only or folder != start or is_package(entry.path)
                if wanted and not _is_ignored(entry.path, rules, is_folder=True):
                    pending.append((entry.path, rules))
            elif name.endswith(".py") and _is_file(entry) and not _is_ignored(entry.path, rules):
                listing.files.append(entry.path)
    listing.files.sort()
    return listing


def is_package(folder: str) -> bool:
    return os.path.isfile(os.path.join(folder, "__init__.py"))


def repository_root(folder: str) -> str | None:
    tops = (top for top in ancestors(folder) if os.path.exists(os.path.join(top, ".git")))
    return next(tops, None)


def _is_file(entry: os.DirEntry[str]) -> bool:
    """A broken link counts, so that it is reported. A pipe does not, as reading it would block."""
    return os.path.isfile(entry.path) or not os.path.exists(entry.path)


def _inherited_rules(start: str) -> list[Patterns]:
    top = repository_root(start)
    if top is None:
        return []
    above = ancestors(start)
    above = above[1 : above.index(top) + 1]
    rules = [rule for folder in reversed(above) for rule in _rules_in(folder)]
    return [rule for rule in rules if not rule.verdict(start, is_folder=True)]


def _rules_in(folder: str) -> list[Patterns]:
    rules = []
    for name in (os.path.join(".git", "info", "exclude"), ".gitignore"):
        path = os.path.join(folder, name)
        with contextlib.suppress(OSError), open(path, "rb") as file:
            lines = file.read().decode("utf-8-sig", "surrogateescape").splitlines()
            if lines := [line for line in lines if line.strip() and not line.startswith("#")]:
                rules.append(Patterns(folder, lines))
    return rules


def _is_ignored(path: str, rules: list[Patterns], *, is_folder: bool = False) -> bool:
    for rule in reversed(rules):
        if (verdict := rule.verdict(path, is_folder=is_folder)) is not None:
            return verdict
    return False
