"""What the text of a file says beyond its abstract tree: comments, and what they stand beside."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef


class Comment(NamedTuple):
    text: str
    # In characters, from 0.
    column: int
    is_alone: bool


class Header(NamedTuple):
    definition: Definition
    # The dotted name of the classes and functions round it.
    owner: str
    # How many of its decorators are above this line.
    above: int


@dataclass(slots=True)
class Layout:
    """Every table is by line."""

    comments: dict[int, Comment] = field(default_factory=dict)
    # For a line that closes a bracket or follows a backslash, the line that it goes on from.
    continues: dict[int, int] = field(default_factory=dict)
    # The lines on which a comparison starts.
    comparisons: set[int] = field(default_factory=set)
    # For the line of each `@`, `def` and `class`.
    headers: dict[int, Header] = field(default_factory=dict)

    def add_comment(self, line: int, before: str, text: str) -> None:
        self.comments[line] = Comment(text, len(before), not before.strip())

    def add_continuation(self, first: int, last: int) -> None:
        if first < last:
            self.continues[last] = min(first, self.continues.get(last, first))

    def add_header(
        self, definition: Definition, owners: Sequence[str], lines: Iterable[int]
    ) -> None:
        """`lines` are those of each `@`, and then that of the `def` or `class`."""
        for above, line in enumerate(lines):
            self.headers[line] = Header(definition, ".".join(owners), above)
