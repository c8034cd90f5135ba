"""An editor's text as Python source: its lines, its bytes, and where the parts of a claim lie."""

from __future__ import annotations

import ast
import io
import re
import tokenize
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from decalf.core.terms import Span

# Python and the protocol agree on these. `str.splitlines` also breaks at a form feed, and others.
LINE_END = re.compile(r"\r\n|\r|\n")

_CLAIM_START = re.compile(r"@|#\s*decalf:")
_COMMENT_START = re.compile(r"\s*#")
_MOST_CLAIM_LINES = 50


class Place(NamedTuple):
    """As in a `Span`, both count from 1, and a column counts characters."""

    line: int
    column: int


class Extent(NamedTuple):
    start: Place
    end: Place


def encode(text: str) -> bytes:
    """The bytes of a file with this text, in the encoding that its `coding` comment names."""
    plain = text.encode("utf-8", "backslashreplace")
    try:
        encoding, _ = tokenize.detect_encoding(io.BytesIO(plain).readline)
        return text.encode(encoding, "backslashreplace")
    except (SyntaxError, LookupError, UnicodeError):
        # Lowering says what is wrong with the comment.
        return plain


def is_comment(lines: Sequence[str], span: Span) -> bool:
    """Whether the claim at `span` is written as a comment."""
    return lines[span.line - 1].startswith("#", span.column - 1)


def claim_extent(lines: Sequence[str], span: Span) -> Extent | None:
    """The whole of the decorator or comment that starts at `span`."""
    call = _claim_call(lines, span)
    return call and Extent(Place(span.line, span.column), call.extent(call.node).end)


def statement_extent(lines: Sequence[str], span: Span, kind: str) -> Extent | None:
    """The argument that states the claim of this kind. None if it is written elsewhere."""
    if (call := _claim_call(lines, span)) is None:
        return None
    found = [keyword.value for keyword in call.node.keywords if keyword.arg == kind]
    found += call.node.args[:1] if kind == "at_most" else []
    return call.extent(found[0]) if found else None


class _Call(NamedTuple):
    node: ast.Call
    first_line: int
    # As they were parsed: with spaces for all that is not part of the call.
    lines: list[str]

    def extent(self, node: ast.expr) -> Extent:
        assert node.end_lineno is not None and node.end_col_offset is not None
        start = self._place(node.lineno, node.col_offset)
        return Extent(start, self._place(node.end_lineno, node.end_col_offset))

    def _place(self, line: int, offset: int) -> Place:
        """`ast` counts bytes, and the line of the opening bracket that was added."""
        before = self.lines[line - 2].encode()[:offset].decode()
        return Place(self.first_line + line - 2, len(before) + 1)


def _claim_call(lines: Sequence[str], span: Span) -> _Call | None:
    """Takes line after line until they parse, so the rest of the file need not."""
    rest = lines[span.line - 1 : span.line - 1 + _MOST_CLAIM_LINES]
    if not rest or not (start := _CLAIM_START.match(rest[0], span.column - 1)):
        return None
    taken: list[str] = []
    for line in rest:
        prefix = start if not taken else None if start[0] == "@" else _COMMENT_START.match(line)
        width = prefix.end() if prefix else 0
        taken.append(" " * width + line[width:])
        try:
            with warnings.catch_warnings(action="ignore"):
                node = ast.parse("\n".join(["(", *taken, ")"]), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            continue
        return _Call(node, span.line, taken) if isinstance(node, ast.Call) else None
    return None
