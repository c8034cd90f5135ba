"""Makes each function count the comparisons of its arguments' items."""

from __future__ import annotations

import libcst as cst

from decalf.rewrite.imports import Imports


def write_counting(module: cst.Module, imports: Imports) -> cst.Module:
    """Items are counted wherever they travel, so the bodies need no edit."""
    return module.visit(_Counting(imports))


class _Counting(cst.CSTTransformer):
    def __init__(self, imports: Imports) -> None:
        self._imports = imports

    def visit_FunctionDef(self, node: cst.FunctionDef) -> bool:
        return False

    def leave_FunctionDef(
        self, original_node: cst.FunctionDef, updated_node: cst.FunctionDef
    ) -> cst.FunctionDef:
        decorator = cst.Decorator(self._imports.name("decalf.meter", "counting_comparisons"))
        return updated_node.with_changes(decorators=[*updated_node.decorators, decorator])
