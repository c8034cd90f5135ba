"""SARIF 2.1.0, for code scanning services and editors."""

from __future__ import annotations

import json
import os
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from decalf.core.terms import Span
from decalf_analyzer.project.files import shown
from decalf_analyzer.report.codes import BY_NAME, Code
from decalf_analyzer.report.model import Diagnostic, Report


def render(report: Report) -> str:
    rules = [_rule(code) for code in BY_NAME.values()]
    run = {
        "tool": {"driver": {"name": "decalf", "version": version("decalf"), "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_result(each) for each in report.diagnostics],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return json.dumps({"$schema": schema, "version": "2.1.0", "runs": [run]}, indent=2)


def _rule(code: Code) -> dict[str, object]:
    return {
        "id": code.id,
        "name": code.name,
        "shortDescription": {"text": code.meaning},
        "defaultConfiguration": {"level": code.level},
    }


def _result(diagnostic: Diagnostic) -> dict[str, object]:
    result: dict[str, object] = {
        "ruleId": diagnostic.code.id,
        "level": diagnostic.code.level,
        "message": _message(diagnostic.full_text),
        "locations": [_location(diagnostic.span)],
    }
    if diagnostic.cause is not None:
        related = {**_location(diagnostic.cause), "message": _message(diagnostic.cause_label)}
        result["relatedLocations"] = [related]
    if diagnostic.ignored:
        result["suppressions"] = [{"kind": "inSource"}]
    return result


def _message(text: str) -> dict[str, str]:
    """Even in plain text, SARIF reads `{0}` as a placeholder and `[a](b)` as a link."""
    text = text.replace("{", "{{").replace("}", "}}")
    if "](" in text:
        text = text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return {"text": text}


def _location(span: Span) -> dict[str, object]:
    path = shown(span.path)
    uri = Path(path).as_uri() if os.path.isabs(path) else quote(os.fsencode(path))
    region = {"startLine": max(1, span.line), "startColumn": max(1, span.column)}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
