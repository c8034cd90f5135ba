"""Which project each open file belongs to, as the disk stands now."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from decalf.core.program import Problem
from decalf.lower.facts import Sources
from decalf_analyzer.project.files import is_within
from decalf_analyzer.project.workspace import Project, find_workspace


@dataclass(slots=True)
class Survey:
    # By path. A file that is excluded, or has a bad configuration, has none.
    projects: dict[str, Project] = field(default_factory=dict)
    # By path, the faults of its configuration.
    errors: dict[str, list[Problem]] = field(default_factory=dict)
    # By the root of each project.
    sources: dict[str, Sources] = field(default_factory=dict, compare=False)


def survey(overlay: Mapping[str, bytes]) -> Survey:
    found = Survey()
    if not overlay:
        return found
    workspace = find_workspace(list(overlay), unsaved=overlay)
    for saved in workspace.projects:
        project = replace(saved, overlay=overlay)
        found.sources[project.root] = project.sources()
        found.projects |= dict.fromkeys(project.targets, project)
    for path in overlay.keys() - found.projects.keys():
        found.errors[path] = [
            error for error in workspace.errors if is_within(path, os.path.dirname(error.span.path))
        ]
    return found
