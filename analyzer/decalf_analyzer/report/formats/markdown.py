"""GitHub Flavored Markdown, for the summary of a CI job or a comment on a pull request."""

from __future__ import annotations

import re

from decalf_analyzer.report.model import Diagnostic, Report
from decalf_analyzer.report.places import file_and_line
from decalf_analyzer.report.terminal import inert, printable

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


def render(report: Report) -> str:
    blocks = [_item(each) for each in report.diagnostics if not each.ignored]
    summary = _PUNCTUATION.sub(lambda mark: _escaped(mark[0]), printable(report.summary))
    return inert("\n\n".join([f"**decalf:** {summary}", *blocks]))


def _item(diagnostic: Diagnostic) -> str:
    """All that may come from the checked code is set as code, where nothing is a link or a tag."""
    code, where = diagnostic.code, printable(file_and_line(diagnostic.span))
    lines = list(map(printable, (diagnostic.message, *diagnostic.details)))
    ticks, fence = _longer_run(where, 1), _longer_run("\n".join(lines), 3)
    heading = f"- **{code.level}** {code.id} ({code.name}) in {ticks} {where} {ticks}"
    return "\n  ".join([heading, f"{fence}text", *lines, fence])


def _longer_run(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def _escaped(mark: str) -> str:
    return mark if mark in ".,:;/-%" else f"\\{mark}"
