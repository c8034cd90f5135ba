"""`# decalf: ignore[CODE]` comments."""

from __future__ import annotations

import contextlib
import io
import re
import tokenize
from collections.abc import Callable

from decalf.core.terms import Span
from decalf_analyzer.project.files import read_source

_DIRECTIVE = re.compile(r"#\s*decalf:\s*ignore(?![\w-])(?:\s*\[([^\]]*)|([^#]*))")
_CODE = re.compile(r"\bDC\d+")
_CLAIM = re.compile(r"#\s*decalf:\s*(?!ignore\b)[\w.]+\s*\(")
_STRING_OR_COMMENT = re.compile(r"\"[^\"]*\"|'[^']*'|#.*")
_EVERY_CODE = "*"


class Ignores:
    """A comment covers the claim or `def` header on any of whose lines it stands."""

    def __init__(self, read: Callable[[str], str | None] = read_source) -> None:
        self._read = read
        self._by_file: dict[str, dict[int, set[str]]] = {}

    def covers(self, span: Span, code: str) -> bool:
        if span.path not in self._by_file:
            self._by_file[span.path] = _codes_by_line(self._read(span.path) or "")
        return not self._by_file[span.path].get(span.line, set()).isdisjoint({code, _EVERY_CODE})


def _codes_by_line(text: str) -> dict[int, set[str]]:
    """Keyed by the first line of each logical line, and of each claim in a comment."""
    codes: dict[int, set[str]] = {}
    if not _DIRECTIVE.search(text):
        return codes
    start, claim, open_brackets = None, None, 0
    with contextlib.suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(io.StringIO(text).readline):
            if token.type == tokenize.COMMENT:
                if start is None and _CLAIM.match(token.string):
                    claim, open_brackets = token.start[0], 0
                if (line := start or claim) and (found := _DIRECTIVE.search(token.string)):
                    codes.setdefault(line, set()).update(_listed(found))
                code = _STRING_OR_COMMENT.sub("", token.string[1:])
                open_brackets += code.count("(") - code.count(")")
                claim = claim if open_brackets > 0 else None
            elif token.type == tokenize.NEWLINE:
                start = None
            elif start is None and token.string.strip():
                start, claim = token.start[0], None
    return codes


def _listed(directive: re.Match[str]) -> list[str]:
    if directive[1] is not None:
        return directive[1].upper().replace(",", " ").split()
    # `ignore DC103` and `ignore(DC103)` must not silence a refutation as well.
    return _CODE.findall(directive[2].upper()) or [_EVERY_CODE]
