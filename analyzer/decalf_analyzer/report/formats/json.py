"""One JSON document. Keys may be added within a `version`, and are never changed or removed."""

from __future__ import annotations

import json
import re

from decalf_analyzer.report.codes import BY_NAME
from decalf_analyzer.report.model import Report
from decalf_analyzer.report.places import position


def render(report: Report) -> str:
    errors = [{**position(each.span), "message": each.message} for each in report.problems]
    warnings = [
        {**position(span), "code": BY_NAME[kind].id, "message": message}
        for span, kind, message in report.cautions
    ]
    lists = {report.section: report.rows, **report.more, "errors": errors, "warnings": warnings}
    return dumps({"version": 1, **lists})


def dumps(document: object) -> str:
    """A CI runner obeys `##[` anywhere in a log. It can only be in a string, so it is escaped."""
    return re.sub(r"#(?=#(?:vso)?\[)", r"\\u0023", json.dumps(document, indent=2))
