"""From text to an astroid tree, within the limits on nesting."""

from __future__ import annotations

import ast
import re
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from astroid import MANAGER, nodes
from astroid.rebuilder import TreeRebuilder

from decalf.lower.text import BadSource

Node: TypeAlias = Any
# The type parameters of the `def`, `class` or `type` on each line, with the text of their bounds.
Generics: TypeAlias = dict[int, dict[str, str | None]]

# CPython's own compiler gives up at about three times this depth.
MAX_SYNTAX_DEPTH = 1000
_TOO_DEEP = f"the code is nested more than {MAX_SYNTAX_DEPTH} levels deep, which is the limit"

_PRIVATE = re.compile(r"\b__\w+\b(?<!__)")
_MAYBE_NEWER = re.compile(r"\b(?:def|class)\s+\w+\s*\[|\btype\s+\w+\s*[=\[]|\b[rR]?[fF][rR]?['\"]")
_INDEXED = (
    *(nodes.FunctionDef, nodes.ClassDef, nodes.Lambda, nodes.Import, nodes.ImportFrom),
    *(nodes.Global, nodes.Nonlocal, nodes.AssignAttr, nodes.DelAttr),
)


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Makes room for walks over the deepest tree that is allowed."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 12 * MAX_SYNTAX_DEPTH))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


class Tree(TreeRebuilder):  # type: ignore[misc]
    """An astroid tree with its scopes' tables of names, and an index of some kinds of node.

    astroid's own builder goes on to infer, which imports compiled modules and takes longer than
    all the rest of lowering. Only its first half is used.
    """

    def __init__(self, text: str, name: str, path: str) -> None:
        super().__init__(MANAGER)
        self.index: dict[type, list[Node]] = defaultdict(list)
        self._depth = 0
        parsed, self.generics = _parse(text)
        if _PRIVATE.search(text) or not text.isascii():
            _mangle(parsed)
        with deep_recursion():
            self.root = self.visit_module(parsed, name, path, package=False)
        for node in self.index[nodes.ImportFrom]:
            for imported, alias in node.names:
                node.frame().set_local(alias or imported, node)

    def expression(self, text: str, parent: Node) -> Node | None:
        """The tree of a string annotation, as if it were written under `parent`."""
        try:
            parsed = _builtin_parse(f"({text}\n)", "eval")
            if any(isinstance(node, ast.NamedExpr | ast.Lambda) for node in ast.walk(parsed)):
                return None
            return self.visit(ast.increment_lineno(parsed.body, (parent.lineno or 1) - 1), parent)
        except (SyntaxError, ValueError, RecursionError, MemoryError, BadSource):
            return None

    def visit(self, node: Any, parent: Node) -> Node:
        if node is None:
            return None
        if self._depth >= MAX_SYNTAX_DEPTH:
            self._depth = 0
            raise BadSource(_TOO_DEEP, getattr(node, "lineno", None) or parent.lineno or 1)
        if isinstance(node, ast.stmt):
            node = self._without_generics(node)
        self._depth += 1
        built = super().visit(node, parent)
        self._depth -= 1
        if isinstance(built, _INDEXED):
            is_def = isinstance(built, nodes.FunctionDef)
            self.index[nodes.FunctionDef if is_def else type(built)].append(built)
            # astroid moves a definition up to its first decorator.
            built.lineno = node.lineno
        return built

    def _without_generics(self, node: Any) -> Any:
        """Does for a newer Python's tree what `concrete.to_older_syntax` does for text."""
        is_alias = type(node).__name__ == "TypeAlias"
        if is_alias or getattr(node, "type_params", None):
            self.generics[node.lineno] = {
                item.name: ast.unparse(item.bound) if getattr(item, "bound", None) else None
                for item in node.type_params
            }
            node.type_params = []
        return ast.copy_location(ast.Assign([node.name], node.value), node) if is_alias else node


def _builtin_parse(text: str, mode: str = "exec") -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse(text, mode=mode)


def _parse(text: str) -> tuple[ast.Module, Generics]:
    try:
        try:
            return _builtin_parse(text), {}
        except SyntaxError as error:
            if sys.version_info >= (3, 12) or not _MAYBE_NEWER.search(text):
                raise
            from decalf.lower.concrete import to_older_syntax

            older, generics = to_older_syntax(text, error)
            return _builtin_parse(older), generics
    except SyntaxError as error:
        line, column = error.lineno or 1, max(error.offset or 1, 1)
        raise BadSource(f"syntax error: {error.msg}", line, column) from None
    except (RecursionError, MemoryError):
        lines = text.split("\n")
        raise BadSource(_TOO_DEEP, lines.index(max(lines, key=len)) + 1) from None
    except ValueError as error:
        raise BadSource(f"syntax error: {error}") from None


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
