"""SARIF 2.1.0, for code scanning services and editors.

It has each field that GitHub's "SARIF support for code scanning" calls required. GitHub does not
read `suppressions`, so a result that a comment silences is left out.
"""

from __future__ import annotations

import os
import re
from array import array
from collections import Counter
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from decalf.core.terms import Span
from decalf_analyzer.project.files import decoded, read_bytes, shown
from decalf_analyzer.report.codes import BY_NAME, Code
from decalf_analyzer.report.formats.json import dumps
from decalf_analyzer.report.model import Diagnostic, Report
from decalf_analyzer.report.places import in_file, with_cell

_HASHED_UNITS, _HASH_BASE = 100, 37


def render(report: Report) -> str:
    rules, file = [_rule(code) for code in BY_NAME.values()], cache(_File)
    run = {
        "tool": {"driver": {"name": "decalf", "version": version("decalf"), "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_result(each, file) for each in report.diagnostics if not each.ignored],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return dumps({"$schema": schema, "version": "2.1.0", "runs": [run]})


def _rule(code: Code) -> dict[str, object]:
    return {
        "id": code.id,
        "name": code.name,
        "shortDescription": {"text": code.meaning},
        "fullDescription": {"text": f"{code.meaning} {code.advice}"},
        "help": {"text": code.advice},
        "defaultConfiguration": {"level": code.level},
    }


def _result(diagnostic: Diagnostic, file: Callable[[str], _File]) -> dict[str, object]:
    span = in_file(diagnostic.span)
    result: dict[str, object] = {
        "ruleId": diagnostic.code.id,
        "level": diagnostic.code.level,
        "message": _message(with_cell(diagnostic.full_text, diagnostic.span)),
        "locations": [file(span.path).location(span)],
        "partialFingerprints": {"primaryLocationLineHash": file(span.path).line_hash(span.line)},
    }
    if (cause := diagnostic.cause) is not None:
        label = _message(with_cell(diagnostic.cause_label, cause))
        result["relatedLocations"] = [
            {**file(cause.path).location(in_file(cause)), "message": label}
        ]
    return result


def _message(text: str) -> dict[str, str]:
    """Even in plain text, SARIF reads `{0}` as a placeholder and `[a](b)` as a link."""
    text = text.replace("{", "{{").replace("}", "}}")
    if "](" in text:
        text = text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return {"text": text}


class _File:
    def __init__(self, path: str) -> None:
        name = shown(path)
        self._uri = Path(name).as_uri() if os.path.isabs(name) else quote(os.fsencode(name))
        text = decoded(read_bytes(path) or b"") or ""
        self._lines = text.split("\n")
        packed, seen = re.sub("[ \t]", "", text) + "\uffff", Counter[str]()
        # For each line, the text from there on, and how many lines so far have started so.
        self._windows = []
        for start in re.finditer("^", packed, re.MULTILINE):
            seen[window := packed[start.start() : start.start() + _HASHED_UNITS]] += 1
            self._windows.append((window, seen[window]))

    def location(self, span: Span) -> dict[str, object]:
        """The region runs to the end of the line."""
        line, column = max(1, span.line), max(1, span.column)
        end = max(column, len("".join(self._lines[line - 1 : line]).rstrip()) + 1)
        region = {"startLine": line, "startColumn": column, "endLine": line, "endColumn": end}
        return {"physicalLocation": {"artifactLocation": {"uri": self._uri}, "region": region}}

    def line_hash(self, line: int) -> str:
        """As GitHub's upload action has it, so that alerts raised without one are still known."""
        window, count = self._windows[min(max(1, line), len(self._windows)) - 1]
        units = array("H", window.ljust(_HASHED_UNITS, "\0").encode("utf-16"))[1:]
        total = 0
        for unit in units[:_HASHED_UNITS]:
            total = (total * _HASH_BASE + unit) % 2**64
        return f"{total:x}:{count}"
