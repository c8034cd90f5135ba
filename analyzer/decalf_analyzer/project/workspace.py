"""From the paths on a command line to the projects that they belong to.

A file's project depends on where the file is, not on how it was named or where decalf was started,
so its verdicts are the same however it is checked.
"""

from __future__ import annotations

import contextlib
import os
import re
import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf.installation import is_installed
from decalf.lower import open_program
from decalf.lower.facts import Overlay, Sources
from decalf_analyzer.project.cautions import Caution, not_checked
from decalf_analyzer.project.config import FILE_NAME, BadConfig, Config, load_config
from decalf_analyzer.project.discovery import is_package, list_python_files
from decalf_analyzer.project.files import ancestors, is_within
from decalf_analyzer.project.git import repository_root
from decalf_analyzer.project.notebooks import as_module, is_notebook, read_notebook

if TYPE_CHECKING:
    from decalf.lower.program import LoweredProgram

_PROJECT_MARKERS = (FILE_NAME, "setup.py", "setup.cfg")


@dataclass(frozen=True, slots=True)
class Project:
    """Files that may import one another, under one configuration. All paths are absolute."""

    root: str
    config: Config
    # Where absolute imports are looked up, in order.
    import_roots: tuple[str, ...]
    # Every Python file. Excluded ones are here too, as their subclasses still count.
    files: tuple[str, ...]
    # The files to report on.
    targets: tuple[str, ...]
    # The bytes to read in place of a file's own, such as an editor's unsaved text.
    overlay: Mapping[str, bytes] = field(default_factory=dict)
    # For a project as it was at a git revision, the files that differed.
    past: Overlay = field(default_factory=dict)
    # The targets that were named, and not just found in a folder.
    named: frozenset[str] = frozenset()

    def open(self) -> LoweredProgram:
        costs, models = self.config.costs, self.config.models
        return open_program(self.import_roots, costs, self.files, self._contents(), models)

    def sources(self) -> Sources:
        return Sources(self.import_roots, self.files, self._contents(), self.config.models)

    def _contents(self) -> Overlay:
        notebooks = {p: as_module(read_notebook(p)) for p in filter(is_notebook, self.files)}
        return {**notebooks, **self.past, **self.overlay}


@dataclass(slots=True)
class Workspace:
    projects: list[Project] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)


def find_workspace(
    paths: Sequence[str], exclude: Sequence[str] = (), unsaved: Collection[str] = ()
) -> Workspace:
    """The projects of the given files and folders; of the current folder if there are none.

    `exclude` adds to each project's own patterns. The `unsaved` files need not exist, and may be
    excluded.
    """
    return _Finder(exclude, unsaved).workspace(paths or ["."])


def build_project(
    root: str, config: Config, files: Iterable[str], targets: Iterable[str]
) -> Project:
    targets = sorted(targets)
    files = sorted({*files, *targets})
    roots = _import_roots(root, config, files)
    return Project(root, config, roots, tuple(files), tuple(targets))


class _Finder:
    def __init__(self, exclude: Sequence[str], unsaved: Collection[str]) -> None:
        self.exclude, self.unsaved = exclude, unsaved
        self.errors: list[Problem] = []
        self.broken: set[str] = set()
        self.listing = cache(list_python_files)
        self.config_in = cache(self._config_in)
        self.home = cache(self._home)
        self.exclusion = cache(self._exclusion)
        self.members = cache(lambda folder: frozenset(self.listing(folder).files))

    def workspace(self, paths: Sequence[str]) -> Workspace:
        named: set[str] = set()
        found: dict[str, set[str]] = {}
        folders = []
        for path in dict.fromkeys(map(absolute, paths)):
            if os.path.isdir(path):
                folders.append(path)
                self.errors += self.listing(path).problems
                # Even with no Python file in the folder, a bad configuration is worth a word.
                self.home(path)
                start, files = path, self.listing(path).files
            elif os.path.isfile(path) or path in self.unsaved:
                named |= {path}.difference(self.unsaved)
                start, files = os.path.dirname(path), [path]
            else:
                reason = "not a regular file" if os.path.exists(path) else "no such file or folder"
                self.errors.append(Problem(Span(path, 1, 1), reason))
                continue
            loose = _above_package(start)
            for file in files:
                found.setdefault(self.root_of(file) or loose, set()).add(file)
        projects = [
            self.project(root, files, named)
            for root, files in sorted(found.items())
            if root not in self.broken
        ]
        return Workspace(projects, self.errors, self.cautions(folders, projects))

    def cautions(self, folders: list[str], projects: list[Project]) -> list[Caution]:
        cautions = []
        targets = {file for project in projects for file in project.targets}
        for folder in folders:
            listing = self.listing(folder)
            cautions += [each for each in listing.cautions if not self.is_excluded(each.span.path)]
            if targets.isdisjoint(listing.files) and not self.errors:
                reason = "they are all excluded" if listing.files else "there are none"
                cautions.append(not_checked(folder, f"no Python file is checked here: {reason}"))
        return cautions

    def is_excluded(self, file: str) -> bool:
        root = self.home(os.path.dirname(file))
        return root is not None and self.exclusion(root)(file)

    def _exclusion(self, root: str) -> Callable[[str], bool]:
        lines = [*(self.config_in(root) or Config()).exclude, *self.exclude]
        if not lines:
            return lambda file: False
        from pathspec import GitIgnoreSpec

        patterns: list[Any] = []
        for line in lines:
            # As in git, a malformed pattern matches nothing.
            with contextlib.suppress(ValueError, re.error):
                patterns += GitIgnoreSpec.from_lines([line]).patterns
        spec, prefix = GitIgnoreSpec(patterns), os.path.join(root, "")
        return lambda file: spec.match_file(file.removeprefix(prefix))

    def root_of(self, file: str) -> str | None:
        """None for a file of no project, and for one that a project only has installed in it."""
        home = self.home(os.path.dirname(file))
        if home is None or file in self.members(home) or not os.path.lexists(file):
            return home
        return None if self.config_in(home) is None or is_installed(file) else home

    def project(self, root: str, found: set[str], named: set[str]) -> Project:
        config = self.config_in(root) or Config()
        targets = {file for file in found if file in named or not self.exclusion(root)(file)}
        files = set(found)
        if self.home(root) == root:
            files.update(*map(self.members, {root, *config.source_roots}))
        elif not is_installed(root):
            # A script may lie in a folder, such as the home folder, that is mostly other things.
            files.update(self.listing(root, packages_only=True).files)
        return replace(build_project(root, config, files, targets), named=frozenset(named & found))

    def _home(self, folder: str) -> str | None:
        """The nearest folder with a `[tool.decalf]`; else the repository; else a distribution."""
        top = repository_root(folder)
        above = [each for each in ancestors(folder) if top is None or is_within(each, top)]
        for each in above:
            if self.config_in(each) is not None:
                return each
        return top or next(filter(_is_distribution, above), None)

    def _config_in(self, folder: str) -> Config | None:
        path = os.path.join(folder, FILE_NAME)
        try:
            return load_config(path) if os.path.isfile(path) else None
        except BadConfig as bad:
            self.errors.append(bad.problem)
            self.broken.add(folder)
            return Config()


def absolute(path: str) -> str:
    """Resolves links among the folders. A linked file keeps the name under which it is imported."""
    if os.path.isdir(path):
        return os.path.realpath(path)
    folder, name = os.path.split(path)
    return os.path.join(os.path.realpath(folder), name)


def _is_distribution(folder: str) -> bool:
    markers = (os.path.join(folder, name) for name in _PROJECT_MARKERS)
    return any(map(os.path.isfile, markers)) and not is_package(folder)


def _above_package(folder: str, packages: Collection[str] = ()) -> str:
    above = (each for each in ancestors(folder) if each not in packages and not is_package(each))
    return next(above, folder)


def _import_roots(root: str, config: Config, files: Sequence[str]) -> tuple[str, ...]:
    """The stated roots, or else `src` and the root; then each folder that holds a top package."""
    source = os.path.join(root, "src")
    usual = [source, root] if os.path.isdir(source) and not is_package(source) else [root]
    packages = {os.path.dirname(file) for file in files if os.path.basename(file) == "__init__.py"}
    others = sorted({_above_package(package, packages) for package in packages})
    guessed = [folder for folder in others if not _hides_standard_library(folder)]
    return tuple(dict.fromkeys([*(config.source_roots or usual), root, *guessed]))


def _hides_standard_library(folder: str) -> bool:
    """Such a folder is a namespace package, as a program that had it on its path would break."""
    try:
        return any(n.removesuffix(".py") in sys.stdlib_module_names for n in os.listdir(folder))
    except FileNotFoundError:
        # It is of a past revision.
        return False
    except OSError:
        return True
