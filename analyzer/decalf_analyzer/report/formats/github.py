"""Workflow commands, which GitHub Actions shows as annotations on the lines of a pull request."""

from __future__ import annotations

from decalf_analyzer.project.files import shown
from decalf_analyzer.report.model import Diagnostic, Report
from decalf_analyzer.report.places import in_file, with_cell
from decalf_analyzer.report.terminal import inert, printable

_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def render(report: Report) -> str:
    lines = [_annotation(each) for each in report.diagnostics if not each.ignored]
    return "\n".join(map(printable, [*lines, inert(report.summary)]))


def _annotation(diagnostic: Diagnostic) -> str:
    span, code = in_file(diagnostic.span), diagnostic.code
    properties = {
        "file": shown(span.path),
        "line": span.line,
        "col": span.column,
        "title": f"decalf {code.id} ({code.name})",
    }
    listed = ",".join(f"{k}={str(v).translate(_IN_PROPERTY)}" for k, v in properties.items())
    message = with_cell(diagnostic.full_text, diagnostic.span)
    return f"::{_COMMANDS[code.level]} {listed}::{message.translate(_IN_MESSAGE)}"
