"""From text to an astroid tree, within the limits on nesting."""

from __future__ import annotations

import ast
import gc
import re
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias, TypeGuard

from astroid import MANAGER, nodes
from astroid.rebuilder import TreeRebuilder

from decalf.lower.text import MAX_SYNTAX_DEPTH, TOO_DEEP, BadSource, Generics

Node: TypeAlias = Any

_PRIVATE = re.compile(r"\b__\w+\b(?<!__)")
_GENERIC = re.compile(r"\b(?:def|class)\s+\w+\s*\[|\btype\s+\w+\s*[=\[]")
_F_STRING = re.compile(r"\b[rR]?[fF][rR]?['\"]")
_INDEXED = (
    *(nodes.FunctionDef, nodes.ClassDef, nodes.Lambda, nodes.Import, nodes.ImportFrom),
    *(nodes.Global, nodes.Nonlocal, nodes.AssignAttr, nodes.DelAttr, nodes.Call),
)


@contextmanager
def headroom() -> Iterator[None]:
    """Makes room for walks over the deepest tree that is allowed, and pauses the collector.

    Lowering makes many objects that all stay alive, and passes over them would double its time.
    """
    limit, was_collecting = sys.getrecursionlimit(), gc.isenabled()
    sys.setrecursionlimit(max(limit, 12 * MAX_SYNTAX_DEPTH))
    gc.disable()
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
        if was_collecting:
            gc.enable()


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
            raise BadSource(TOO_DEEP, getattr(node, "lineno", None) or parent.lineno or 1)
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
        """Does for a newer Python's tree what `concrete.parse_newer` does for text."""
        is_alias = type(node).__name__ == "TypeAlias"
        if is_alias or getattr(node, "type_params", None):
            self.generics[node.lineno] = {
                item.name: ast.unparse(item.bound) if getattr(item, "bound", None) else None
                for item in node.type_params
            }
            node.type_params = []
        return ast.copy_location(ast.Assign([node.name], node.value), node) if is_alias else node


def comment_lines(statements: str, first_line: int, pattern: re.Pattern[str]) -> set[int]:
    """The lines on which some top-level statements have a comment that `pattern` finds.

    `pattern` starts with `#`, so on a line that no string touches it can only find a comment. That
    is the usual case, and spares the import of libcst.
    """
    lines = {at for at, line in enumerate(statements.split("\n"), 1) if pattern.search(line)}
    with suppress(SyntaxError, RecursionError, MemoryError):
        if not any(
            node.lineno <= at <= node.end_lineno
            for node in ast.walk(_builtin_parse(statements))
            if _is_string(node)
            for at in lines
        ):
            return {first_line + at - 1 for at in lines}
    from decalf.lower import concrete

    return concrete.comment_lines(statements, first_line, pattern)


def _is_string(node: ast.AST) -> TypeGuard[Any]:
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str | bytes)
    return type(node).__name__ in ("JoinedStr", "TemplateStr")


def _builtin_parse(text: str, mode: str = "exec") -> Any:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text, mode=mode)


def _parse(text: str) -> tuple[ast.Module, Generics]:
    try:
        try:
            parsed, generics = _builtin_parse(text), Generics()
        except SyntaxError as error:
            parsed, generics = _parse_newer(text, error)
        # Only the compiler finds a stray `return`, a repeated parameter or an unbound `nonlocal`.
        with warnings.catch_warnings(action="ignore"):
            compile(parsed, "", "exec", dont_inherit=True)
    except SyntaxError as error:
        line, column = error.lineno or 1, max(error.offset or 1, 1)
        raise BadSource(f"syntax error: {error.msg}", line, column) from None
    except (RecursionError, MemoryError):
        lines = text.split("\n")
        raise BadSource(TOO_DEEP, lines.index(max(lines, key=len)) + 1) from None
    except ValueError as error:
        raise BadSource(f"syntax error: {error}") from None
    return parsed, generics


def _parse_newer(text: str, error: SyntaxError) -> tuple[ast.Module, Generics]:
    lines = text.split("\n")[: error.lineno or 1]
    is_generic = _GENERIC.search(lines[-1])
    may_be_f_string = "f-string" in error.msg or _F_STRING.search("\n".join(lines[-20:]))
    if sys.version_info >= (3, 12) or not (is_generic or may_be_f_string):
        raise error
    from decalf.lower.concrete import parse_newer

    try:
        return parse_newer(text, _builtin_parse)
    except BadSource as later:
        # Python's message is the better one, unless it is about syntax that is only new.
        if is_generic or later.line > len(lines) + 1:
            raise
        raise error from None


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
