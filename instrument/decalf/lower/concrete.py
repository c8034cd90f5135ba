"""What needs libcst: comments, and syntax that is newer than the running Python."""

from __future__ import annotations

import re

import libcst as cst
from libcst.metadata import CodeRange, MetadataWrapper, PositionProvider

from decalf.lower.text import BadSource


def _positions(text: str) -> dict[cst.CSTNode, CodeRange]:
    module = cst.parse_module(text)
    return dict(MetadataWrapper(module, unsafe_skip_copy=True).resolve(PositionProvider))


def comment_lines(text: str, pattern: re.Pattern[str]) -> frozenset[int]:
    return frozenset(
        where.start.line
        for node, where in _positions(text).items()
        if isinstance(node, cst.Comment) and pattern.search(node.value)
    )


def to_older_syntax(text, error):
    raise error
