"""Which Python files a folder holds, leaving out what git ignores and what was installed."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, field

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.project import gitless, notebooks
from decalf_analyzer.project.cautions import Caution, not_checked
from decalf_analyzer.project.files import ancestors, is_within, mentions_decalf
from decalf_analyzer.project.git import Contents, GitError, contents_of, repository_root

SUFFIXES = (".py", notebooks.SUFFIX)
_NEVER_SOURCE = frozenset({"__pycache__", "__pypackages__", "node_modules", "site-packages"})
_ENVIRONMENT_MARKERS = ("pyvenv.cfg", "conda-meta")


@dataclass(slots=True)
class Listing:
    files: list[str] = field(default_factory=list)
    # Folders that could not be read.
    problems: list[Problem] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)


def list_python_files(start: str, *, packages_only: bool = False) -> Listing:
    """The Python files beneath a folder, sorted. The folder itself is taken even if ignored."""
    lister = _Lister(start, packages_only)
    lister.add(start)
    if (top := repository_root(start)) not in (None, start):
        assert top is not None
        rules, is_ignored = _inherited_rules(start, top)
        if is_ignored or not lister.files:
            lister.walk(start, rules)
    return Listing(sorted(lister.files), list(lister.problems), lister.cautions)


def is_package(folder: str) -> bool:
    return os.path.isfile(os.path.join(folder, "__init__.py"))


class _Lister:
    def __init__(self, start: str, packages_only: bool) -> None:
        self.start, self.packages_only = start, packages_only
        self.files: set[str] = set()
        self.problems: set[Problem] = set()
        self.cautions: list[Caution] = []
        self.entered = {start: True}

    def add(self, folder: str) -> None:
        top = repository_root(folder)
        if top is None:
            self.walk(folder, [])
            return
        try:
            self.take(contents_of(folder))
        except GitError as refusal:
            self.walk(folder, _inherited_rules(folder, top)[0])
            try:
                tracked = [path for path in gitless.tracked_paths(top) if is_within(path, folder)]
            except GitError as error:
                left_out = "tracked files that match an ignore pattern are not checked"
                self.cautions.append(not_checked(top, f"{left_out}: {refusal}, and {error}"))
            else:
                folders = set(filter(os.path.isdir, tracked))
                self.take(Contents(set(tracked) - folders, repositories=folders - {folder}))

    def take(self, contents: Contents) -> None:
        self.take_files(contents.tracked | contents.untracked)
        for folder in sorted(filter(self.enters, contents.repositories)):
            if repository_root(folder) == folder:
                self.add(folder)
            elif os.path.isdir(folder):
                self.walk(folder, [])
        for folder, reason in contents.unreadable.items():
            if self.enters(folder):
                self.cannot_read(folder, reason)
        for path in sorted(contents.tracked - self.files):
            if (
                path.endswith(SUFFIXES)
                and self.is_hidden(path)
                and _is_file(path)
                and mentions_decalf(path)
            ):
                advice = "it is hidden, so its claims are checked only if you name it"
                self.cautions.append(not_checked(path, advice))

    def take_files(self, paths: Iterable[str]) -> None:
        for path in paths:
            folder, name = os.path.split(path)
            if name.endswith(SUFFIXES) and name[0] != "." and self.enters(folder):
                self.files.update(filter(_is_file, [path]))

    def walk(self, start: str, inherited: list[gitless.Rule]) -> None:
        pending = [(start, inherited)]
        while pending:
            folder, rules = pending.pop()
            try:
                with os.scandir(folder) as scan:
                    entries = {entry.name: entry for entry in scan}
            except OSError as error:
                self.cannot_read(folder, error.strerror)
                continue
            if ".git" in entries and folder != start:
                self.add(folder)
                continue
            if ".gitignore" in entries or ".git" in entries:
                rules = [*rules, *gitless.rules_in(folder)]
            for name, entry in entries.items():
                is_folder = entry.is_dir(follow_symlinks=False)
                wanted = self.enters(entry.path) if is_folder else name.endswith(SUFFIXES)
                if wanted and not gitless.is_ignored(entry.path, rules, is_folder=is_folder):
                    if is_folder:
                        pending.append((entry.path, rules))
                    else:
                        self.take_files([entry.path])

    def enters(self, folder: str) -> bool:
        """Whether a folder may hold the project's own source, whatever git thinks of it."""
        if folder not in self.entered:
            parent, name = os.path.split(folder)
            self.entered[folder] = (
                is_within(folder, self.start)
                and self.enters(parent)
                and not (name.startswith(".") or name in _NEVER_SOURCE or os.path.islink(folder))
                and not any(os.path.exists(os.path.join(folder, m)) for m in _ENVIRONMENT_MARKERS)
                and (not self.packages_only or parent != self.start or is_package(folder))
            )
        return self.entered[folder]

    def is_hidden(self, path: str) -> bool:
        names = os.path.relpath(path, self.start).split(os.sep)
        return any(name[0] == "." for name in names) and _NEVER_SOURCE.isdisjoint(names)

    def cannot_read(self, folder: str, reason: str | None) -> None:
        self.problems.add(Problem(Span(folder, 1, 1), f"cannot read the folder: {reason}"))


def _is_file(path: str) -> bool:
    """What cannot be reached counts, so that it is reported. A pipe does not: it would block."""
    try:
        os.lstat(path)
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError:
        return True
    return os.path.isfile(path) or not os.path.exists(path)


def _inherited_rules(start: str, top: str) -> tuple[list[gitless.Rule], bool]:
    """The rules from above a folder, less those that ignore it whole, and whether any does."""
    folders = ancestors(start)
    folders = folders[folders.index(top) :: -1]
    rules: list[gitless.Rule] = []
    is_ignored = False
    for parent, folder in zip(folders, folders[1:], strict=False):
        rules += gitless.rules_in(parent)
        if gitless.is_ignored(folder, rules, is_folder=True):
            is_ignored = True
            rules = [rule for rule in rules if not rule.matches(folder, is_folder=True)]
    return rules, is_ignored
