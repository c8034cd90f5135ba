"""`# decalf: ignore[CODE]` comments."""

from __future__ import annotations

import contextlib
import io
import re
import tokenize

from decalf.core.terms import Span
from decalf_analyzer.project.files import read_source

_DIRECTIVE = re.compile(r"#\s*decalf:\s*ignore\b(?:\s*\[([^\]]*)\]?)?")
_EVERY_CODE = "*"


class Ignores:
    """A comment covers the decorator or `def` header on any of whose lines it stands."""

    def __init__(self) -> None:
        self._by_file: dict[str, dict[int, set[str]]] = {}

    def covers(self, span: Span, code: str) -> bool:
        if span.path not in self._by_file:
            self._by_file[span.path] = _codes_by_line(read_source(span.path) or "")
        return not self._by_file[span.path].get(span.line, set()).isdisjoint({code, _EVERY_CODE})


def _codes_by_line(text: str) -> dict[int, set[str]]:
    """Keyed by the first line of each logical line."""
    codes: dict[int, set[str]] = {}
    if not _DIRECTIVE.search(text):
        return codes
    start = None
    with contextlib.suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(io.StringIO(text).readline):
            if token.type == tokenize.COMMENT:
                if start is not None and (found := _DIRECTIVE.search(token.string)):
                    listed = _EVERY_CODE if found[1] is None else found[1].upper()
                    codes.setdefault(start, set()).update(listed.replace(",", " ").split())
            elif token.type == tokenize.NEWLINE:
                start = None
            elif start is None and token.string.strip():
                start = token.start[0]
    return codes
