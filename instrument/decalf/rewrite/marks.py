"""Turns each `# decalf: charge` comment into `counted(...)` round the comparisons that it marks."""

from __future__ import annotations

from collections.abc import Callable

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider

from decalf.lower.directives import Directives
from decalf.lower.text import CHARGE_COMMENT
from decalf.rewrite.syntax import call


def write_marks(
    module: cst.Module, directives: Directives, counted: Callable[[], cst.BaseExpression]
) -> cst.Module:
    """The directive goes, since it would charge a second time. The rest of its comment stays."""
    if not directives.marks:
        return module
    return MetadataWrapper(module).visit(_Marks(directives, counted))


class _Marks(cst.CSTTransformer):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, directives: Directives, counted: Callable[[], cst.BaseExpression]) -> None:
        self._directives = directives
        self._counted = counted

    def _line(self, node: cst.CSTNode) -> int:
        return self.get_metadata(PositionProvider, node).start.line

    def leave_Comparison(
        self, original_node: cst.Comparison, updated_node: cst.Comparison
    ) -> cst.BaseExpression:
        if self._line(original_node) not in self._directives.charged_lines:
            return updated_node
        wrapped = call(self._counted(), updated_node.with_changes(lpar=[], rpar=[]))
        return wrapped.with_changes(lpar=updated_node.lpar, rpar=updated_node.rpar)

    def leave_TrailingWhitespace(
        self, original_node: cst.TrailingWhitespace, updated_node: cst.TrailingWhitespace
    ) -> cst.TrailingWhitespace:
        comment = original_node.comment
        if comment is None or self._line(comment) not in self._directives.marks:
            return updated_node
        rest = CHARGE_COMMENT.sub("", comment.value).strip()
        if not rest:
            return updated_node.with_changes(comment=None, whitespace=cst.SimpleWhitespace(""))
        text = rest if rest.startswith("#") else f"# {rest}"
        return updated_node.with_changes(comment=cst.Comment(text))
