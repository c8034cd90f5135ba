"""From text to an astroid tree, in which a claim in a comment is a decorator like any other."""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from typing import Any, TypeAlias

from astroid import MANAGER, nodes
from astroid.rebuilder import TreeRebuilder

from decalf.lower import concrete, directives
from decalf.lower.concrete import headroom
from decalf.lower.text import BadSource

__all__ = ["Node", "Tree", "headroom", "mangled"]

Node: TypeAlias = Any

_PRIVATE = re.compile(r"\b__\w+\b(?<!__)")
_INDEXED = (
    *(nodes.FunctionDef, nodes.ClassDef, nodes.Lambda, nodes.Import, nodes.ImportFrom),
    *(nodes.Global, nodes.Nonlocal, nodes.AssignAttr, nodes.DelAttr, nodes.Call),
)


class Tree(TreeRebuilder):  # type: ignore[misc]
    """An astroid tree with its scopes' tables of names, and an index of some kinds of node.

    astroid's own builder goes on to infer, which imports compiled modules and takes longer than
    all the rest of lowering. Only its first half is used.
    """

    def __init__(self, text: str, name: str, path: str) -> None:
        super().__init__(MANAGER)
        self.index: dict[type, list[Node]] = defaultdict(list)
        parsed, self.generics, layout = concrete.parse_module(text)
        concrete.validate(parsed)
        self.directives = directives.read(layout)
        for written in reversed(self.directives.decorators):
            written.definition.decorator_list.insert(written.above, written.call)
        if _PRIVATE.search(text) or not text.isascii():
            _mangle(parsed)
        with headroom():
            self.root = self.visit_module(parsed, name, path, package=False)
        for node in self.index[nodes.ImportFrom]:
            for imported, alias in node.names:
                node.frame().set_local(alias or imported, node)

    def expression(self, text: str, parent: Node) -> Node | None:
        """The tree of a string annotation, as if it were written under `parent`."""
        try:
            parsed = concrete.parse_expression(f"({text}\n)", parent.lineno or 1)
        except BadSource:
            return None
        if any(isinstance(node, ast.NamedExpr | ast.Lambda) for node in ast.walk(parsed)):
            return None
        return self.visit(parsed, parent)

    def visit(self, node: Any, parent: Node) -> Node:
        built = super().visit(node, parent)
        if isinstance(built, _INDEXED):
            is_def = isinstance(built, nodes.FunctionDef)
            self.index[nodes.FunctionDef if is_def else type(built)].append(built)
            # astroid moves a definition up to its first decorator.
            built.lineno = node.lineno
        return built


def _mangle(module: ast.Module) -> None:
    """Spells each `__private` name in a class as the compiler does."""
    pending: list[tuple[ast.AST, str]] = [(module, "")]
    while pending:
        node, owner = pending.pop()
        if owner and not isinstance(node, ast.keyword | ast.alias):
            for field in ("id", "attr", "name", "arg", "rest"):
                if isinstance(name := getattr(node, field, None), str):
                    setattr(node, field, mangled(name, owner))
            if isinstance(node, ast.Global | ast.Nonlocal):
                node.names = [mangled(name, owner) for name in node.names]
        for child in ast.iter_child_nodes(node):
            if isinstance(node, ast.ClassDef) and isinstance(child, ast.stmt):
                pending.append((child, node.name))
            else:
                pending.append((child, owner))


def mangled(name: str, owner: str) -> str:
    if name.startswith("__") and not name.endswith("__") and owner.strip("_"):
        return f"_{owner.lstrip('_')}{name}"
    return name
