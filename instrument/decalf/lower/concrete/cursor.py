"""Where in the text the nodes of a concrete tree are.

libcst's nodes hold no positions. Its `PositionProvider` prints the tree again to find them, which
takes over twice as long as parsing, and its ranges are not CPython's. So the conversion, which
meets the tree's tokens in order, moves a cursor over each of them.
"""

from __future__ import annotations

import ast
import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from decalf.lower.concrete.layout import Layout
from decalf.lower.text import MAX_SYNTAX_DEPTH, TOO_DEEP, BadSource

Placed = TypeVar("Placed", bound=ast.AST)


class Cursor:
    """Every token must be taken, in order, except for `,`, `:`, `=` and `.` between others."""

    def __init__(self, text: str, first_line: int = 1) -> None:
        self.text, self.layout = text, Layout()
        # The end of the last token, and the start of each.
        self.end = 0
        self.starts: list[int] = []
        self._lines = [0, *(match.end() for match in re.finditer("\n", text))]
        self._lines_above = first_line - 1
        self._is_ascii = text.isascii()
        self._open: list[int] = []
        self._depth = 0

    def take(self, token: str) -> int:
        """Moves past a token, and gives its number."""
        start = self.text.find(token, self.end)
        if start - self.end > 1 or (start > self.end and self.text[self.end] == "#"):
            start = self._skip_to(token, start)
        if start < 0:
            raise self.error("libcst's tree does not match the text")
        self.end = start + len(token)
        self.starts.append(start)
        return len(self.starts) - 1

    def open(self, bracket: str) -> None:
        self.take(bracket)
        self._open.append(self.end - 1)

    def close(self, bracket: str) -> None:
        self.take(bracket)
        self._note_continuation(self._open.pop(), self.end - 1)

    @property
    def next(self) -> int:
        """The number that the next token will have."""
        return len(self.starts)

    def place(self, node: Placed, first: int) -> Placed:
        """Gives a node the range from the token numbered `first` to the last one taken."""
        fields = vars(node)
        fields["lineno"], fields["col_offset"] = self._position(self.starts[first])
        fields["end_lineno"], fields["end_col_offset"] = self._position(self.end)
        return node

    def line_of(self, token: int) -> int:
        return self._line(self.starts[token])

    def text_from(self, token: int) -> str:
        return self.text[self.starts[token] : self.end]

    def descend(self) -> None:
        self._depth += 1
        if self._depth > MAX_SYNTAX_DEPTH:
            raise self.error(TOO_DEEP)

    def ascend(self) -> None:
        self._depth -= 1

    @contextmanager
    def brackets(self, pair: str) -> Iterator[None]:
        """Takes a pair of brackets round the block. An empty pair stands for none."""
        if pair:
            self.open(pair[0])
        yield
        if pair:
            self.close(pair[1])

    def error(self, message: str) -> BadSource:
        return BadSource(message, self._line(self.end))

    def finish(self) -> Layout:
        while (start := self.text.find("#", self.end)) >= 0:
            self._comment(start)
        return self.layout

    def _skip_to(self, token: str, start: int) -> int:
        """Where a token is, given its first occurrence, which may be in a comment."""
        while start >= 0 and (comment := self.text.find("#", self.end, start)) >= 0:
            self._comment(comment)
            if start < self.end:
                start = self.text.find(token, self.end)
        if self.text.find("\\\n", self.end, start) >= 0:
            self._note_continuation(self.end, start)
        return start

    def _comment(self, start: int) -> None:
        line = bisect_right(self._lines, start)
        self.end = self._lines[line] - 1 if line < len(self._lines) else len(self.text)
        before = self.text[self._lines[line - 1] : start]
        self.layout.add_comment(line + self._lines_above, before, self.text[start : self.end])

    def _note_continuation(self, start: int, end: int) -> None:
        if self.text.find("\n", start, end) >= 0:
            self.layout.add_continuation(self._line(start), self._line(end))

    def _line(self, offset: int) -> int:
        return bisect_right(self._lines, offset) + self._lines_above

    def _position(self, offset: int) -> tuple[int, int]:
        """The line, and the column in bytes of UTF-8."""
        line = bisect_right(self._lines, offset)
        start = self._lines[line - 1]
        column = offset - start if self._is_ascii else len(self.text[start:offset].encode())
        return line + self._lines_above, column
