"""`infer --write`: adds inferred bounds to the source, once a check of the new text proves them."""

from __future__ import annotations

import bisect
import os
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.project.annotating import Annotated, CannotAnnotate, Wish, annotate
from decalf_analyzer.project.checking import Checking
from decalf_analyzer.project.files import read_bytes, rewrite
from decalf_analyzer.project.inferring import Estimate
from decalf_analyzer.project.running import Findings, Settings, run
from decalf_analyzer.project.workspace import Project, Workspace
from decalf_analyzer.stack import on_big_stack


def write_bounds(
    workspace: Workspace, found: Findings[Estimate], settings: Settings, as_comments: bool = False
) -> tuple[Findings[Estimate], int]:
    """Gives the findings with their new line numbers, and how many bounds were written."""
    unreadable = {problem.span.path for problem in found.problems}
    candidates = defaultdict(list)
    for each in found.outcomes:
        is_new = each.bound and not each.assumes and not each.claimed
        if is_new and not each.span.path.endswith(".ipynb"):
            candidates[each.span.path].append(wishes_for(each, as_comments))
    written: dict[str, Annotated] = {}
    for project in workspace.projects:
        paths = [path for path in project.targets if path in candidates and path not in unreadable]
        contents = {path: content for path in paths if (content := read_bytes(path))}
        options = {path: candidates[path] for path in contents}
        for path, new in _proved_edits(project, contents, options, found, settings).items():
            if reason := _save(path, contents[path], new.content):
                found.problems.append(_unwritten(path, reason))
            else:
                written[path] = new

    def moved(span: Span) -> Span:
        insertions = written[span.path].insertions if span.path in written else []
        return span._replace(line=span.line + bisect.bisect_right(insertions, span.line))

    outcomes = [
        replace(each, span=moved(each.span), cause=each.cause and moved(each.cause))
        for each in found.outcomes
    ]
    return Findings(outcomes, found.problems), sum(len(new.decorators) for new in written.values())


def wishes_for(estimate: Estimate, as_comment: bool = False) -> list[Wish]:
    """The forms to try, best first. The constants in a count of steps mean little."""
    forms = [f"{estimate.bound}", f"O({estimate.order})"]
    if estimate.count == "steps":
        forms.reverse()
    line, parameters = estimate.span.line, estimate.parameters
    return [Wish(line, form, parameters, estimate.count, as_comment) for form in forms]


def _proved_edits(
    project: Project,
    contents: Mapping[str, bytes],
    options: Mapping[str, list[list[Wish]]],
    found: Findings[Estimate],
    settings: Settings,
) -> dict[str, Annotated]:
    """Checks the first option of each function, drops those that fail, and goes round again."""
    edits: dict[str, Annotated] = {}
    unsettled = set(options)
    while unsettled:
        for path in sorted(unsettled):
            wishes = [forms[0] for forms in options[path] if forms]
            try:
                edits[path] = on_big_stack(partial(annotate, contents[path], wishes))
            except CannotAnnotate as error:
                found.problems.append(_unwritten(path, str(error)))
                unsettled.remove(path)
                edits.pop(path, None)
        changes = {path: edit.content for path, edit in edits.items()}
        edited = replace(project, overlay={**project.overlay, **changes})
        checked = run(Checking(), edited, sorted(unsettled), replace(settings, use_cache=False))
        proved = {one.span[:2] for one in checked.outcomes if one.verdict == "proved"}
        for path in sorted(unsettled):
            decorators = edits[path].decorators.items()
            failed = {wish for line, wish in decorators if (path, line) not in proved}
            for forms in options[path]:
                if forms and forms[0] in failed:
                    del forms[0]
            if not failed:
                unsettled.remove(path)
    return {path: edit for path, edit in edits.items() if edit.decorators}


def _unwritten(path: str, reason: str) -> Problem:
    return Problem(Span(path, 1, 1), f"cannot add bounds to the file: {reason}")


def _save(path: str, old: bytes, new: bytes) -> str | None:
    """Gives the reason if the file was not written."""
    if read_bytes(path) != old:
        return "it changed during the run"
    if not os.access(path, os.W_OK):
        return "it is read-only"
    try:
        rewrite(path, new)
    except OSError as error:
        return error.strerror or str(error)
    return None
