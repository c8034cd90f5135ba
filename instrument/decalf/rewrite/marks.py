"""Turns each `# decalf: charge` comment into `counted(...)` round the comparisons on its line."""

from __future__ import annotations

from collections.abc import Callable

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider

from decalf.lower.text import CHARGE_COMMENT
from decalf.rewrite.syntax import call


def write_marks(module: cst.Module, counted: Callable[[], cst.BaseExpression]) -> cst.Module:
    """The directive goes, since it would charge a second time. The rest of its comment stays."""
    if not CHARGE_COMMENT.search(module.code):
        return module
    wrapper = MetadataWrapper(module)
    marked, compared = set(), set()
    positions = wrapper.resolve(PositionProvider)
    for node, position in positions.items():
        if isinstance(node, cst.Comment) and CHARGE_COMMENT.search(node.value):
            marked.add(position.start.line)
        elif isinstance(node, cst.Comparison):
            compared.add(position.start.line)
    return wrapper.visit(_Marks(marked & compared, counted))


class _Marks(cst.CSTTransformer):
    METADATA_DEPENDENCIES = (PositionProvider,)

    def __init__(self, lines: set[int], counted: Callable[[], cst.BaseExpression]) -> None:
        self._lines = lines
        self._counted = counted

    def _is_marked(self, node: cst.CSTNode) -> bool:
        return self.get_metadata(PositionProvider, node).start.line in self._lines

    def leave_Comparison(
        self, original_node: cst.Comparison, updated_node: cst.Comparison
    ) -> cst.BaseExpression:
        if not self._is_marked(original_node):
            return updated_node
        wrapped = call(self._counted(), updated_node.with_changes(lpar=[], rpar=[]))
        return wrapped.with_changes(lpar=updated_node.lpar, rpar=updated_node.rpar)

    def leave_TrailingWhitespace(
        self, original_node: cst.TrailingWhitespace, updated_node: cst.TrailingWhitespace
    ) -> cst.TrailingWhitespace:
        comment = original_node.comment
        if comment is None or not self._is_marked(comment):
            return updated_node
        rest = CHARGE_COMMENT.sub("", comment.value).strip()
        if not rest:
            return updated_node.with_changes(comment=None, whitespace=cst.SimpleWhitespace(""))
        text = rest if rest.startswith("#") else f"# {rest}"
        return updated_node.with_changes(comment=cst.Comment(text))
