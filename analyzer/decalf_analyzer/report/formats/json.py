"""One JSON document. Keys may be added within a `version`, and are never changed or removed."""

from __future__ import annotations

import json

from decalf_analyzer.project.files import shown
from decalf_analyzer.report.codes import BY_NAME
from decalf_analyzer.report.model import Report


def render(report: Report) -> str:
    errors = [
        {"path": shown(problem.span.path), "line": problem.span.line, "message": problem.message}
        for problem in report.problems
    ]
    warnings = [
        {"path": shown(span.path), "line": span.line, "code": BY_NAME[kind].id, "message": message}
        for span, kind, message in report.cautions
    ]
    document = {"version": 1, report.section: report.rows, "errors": errors, "warnings": warnings}
    return json.dumps(document, indent=2)
