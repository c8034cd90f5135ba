"""A temporary copy of a project with some files changed, so that the real one is left alone."""

from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from decalf_analyzer.project.files import read_bytes
from decalf_analyzer.project.workspace import Project, build_project


@dataclass(frozen=True, slots=True)
class Mirror:
    project: Project
    # The real path of each copy.
    originals: Mapping[str, str]


@contextlib.contextmanager
def mirrored(
    project: Project,
    changes: Mapping[str, bytes | None],
    targets: Iterable[str],
    consulted: Iterable[set[str] | None],
) -> Iterator[Mirror]:
    """`changes` gives new contents, or None to leave a file out.

    `consulted` has the paths that an analysis of the real project looked at. It brings in modules
    that are imported but are not among the project's files, such as generated ones.
    """
    imported = {path for paths in consulted for path in paths or () if os.path.isabs(path)}
    with tempfile.TemporaryDirectory(prefix="decalf-") as folder:
        base = os.path.realpath(folder)

        def moved(path: str) -> str:
            return os.path.normpath(base + os.path.splitdrive(path)[1])

        originals = {}
        for path in {*project.files, *imported, *changes}:
            content = changes[path] if path in changes else read_bytes(path)
            if content is not None:
                os.makedirs(os.path.dirname(moved(path)), exist_ok=True)
                Path(moved(path)).write_bytes(content)
                originals[moved(path)] = path
        files = originals.keys() & map(moved, {*project.files, *changes})
        source_roots = tuple(map(moved, project.config.source_roots))
        config = replace(project.config, source_roots=source_roots)
        copy = build_project(moved(project.root), config, files, files & set(map(moved, targets)))
        yield Mirror(copy, originals)
