"""Colour and source excerpts, for output that a person is watching."""

from __future__ import annotations

import os
import re
import sys
import unicodedata
from functools import lru_cache

from decalf.core.terms import Span
from decalf_analyzer.project.files import read_source
from decalf_analyzer.report.places import file_and_line, locate

_STYLES = {"bold": "1", "faint": "2", "error": "1;31", "good": "1;32", "warning": "1;33"}
_LONGEST_EXCERPT = 160
# GitHub Actions obeys `::` after any indent and `##[` anywhere, and Azure Pipelines `##vso[`.
_CI_COMMAND = re.compile(r"^[^\S\n]*(?=::)|##(?:vso)?(?=\[)", re.MULTILINE)
# The old Windows console, which sets none of these, prints escape codes as they are.
_TERMINAL_VARIABLES = ("FORCE_COLOR", "TERM", "TERM_PROGRAM", "WT_SESSION")


def is_watched() -> bool:
    return sys.stdout.isatty() or bool(os.environ.get("FORCE_COLOR"))


def paint(text: str, style: str) -> str:
    if not is_watched() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return text
    if sys.platform == "win32" and not any(map(os.environ.get, _TERMINAL_VARIABLES)):
        return text
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m"


def printable(text: str) -> str:
    """Spells out control characters, so that checked code cannot add a line or move the cursor."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def inert(text: str) -> str:
    """Puts a backslash in whatever a CI runner that reads the log would take for a command."""
    return _CI_COMMAND.sub(r"\g<0>\\", text)


def place(span: Span) -> str:
    words = printable(f"{file_and_line(span)}:{span.column}")
    return f"./{words}" if words.lstrip().startswith("::") else words


def source_line(span: Span) -> str | None:
    lines = _lines(span.path)
    return lines[span.line - 1] if 1 <= span.line <= len(lines) else None


def excerpt(span: Span, style: str, label: str = "") -> list[str]:
    """The line, underlined from the column to its end."""
    line = source_line(span)
    if not line or not line.strip() or len(line) > _LONGEST_EXCERPT:
        return []
    whole = printable(line.rstrip().expandtabs(4))
    start = max(span.column - 1, len(line) - len(line.lstrip()))
    before = printable(line[:start].expandtabs(4))
    underline = " " * _width(before) + "^" * max(1, _width(whole) - _width(before))
    return [
        f"{paint(f'{locate(span).line:>5} |', 'faint')} {whole}",
        f"{paint('      |', 'faint')} {paint(f'{underline} {label}'.rstrip(), style)}",
    ]


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(each) in "WF" for each in text)
    return len(text) + wide - sum(bool(unicodedata.combining(each)) for each in text)


@lru_cache(maxsize=16)
def _lines(path: str) -> list[str]:
    return (read_source(path) or "").split("\n")
