"""The same tree and layout from `ast` and `tokenize`, for the valid files that libcst refuses."""

from __future__ import annotations

import ast
import tokenize
import warnings
from bisect import bisect_right
from typing import Any

from decalf.lower.concrete.layout import Definition, Layout
from decalf.lower.concrete.nesting import headroom
from decalf.lower.concrete.statements import Generics
from decalf.lower.concrete.strings import template
from decalf.lower.text import MAX_SYNTAX_DEPTH, TOO_DEEP, BadSource


def parse_module(text: str) -> tuple[ast.Module, Generics, Layout] | None:
    """None if the running Python refuses the text too. Raises `BadSource` if it is too deep."""
    layout = Layout()
    with warnings.catch_warnings(action="ignore"), headroom():
        try:
            tree = ast.parse(text)
            starts = _read_tokens(text, layout)
        except (SyntaxError, ValueError, RecursionError, MemoryError, tokenize.TokenError):
            return None
        reader = _TreeReader(layout, starts)
        return reader.visit(tree), reader.generics, layout


def _read_tokens(text: str, layout: Layout) -> list[int]:
    """Adds the comments and continuations. Gives the line on which each logical line starts."""
    lines = text.split("\n")
    # After a lone backslash, `tokenize` of 3.11 measures indentation otherwise than the compiler.
    unindented = (line.lstrip(" \t\f") + "\n" for line in lines)
    starts: list[int] = []
    brackets: list[int] = []
    previous = None
    for token in tokenize.generate_tokens(lambda: next(unindented, "")):
        line = token.start[0]
        if token.type == tokenize.COMMENT:
            before = lines[line - 1].removesuffix(token.string)
            layout.add_comment(line, before, token.string)
            continue
        if previous is None or previous.type == tokenize.NEWLINE:
            if token.type == tokenize.NL:
                continue
            starts.append(line)
        elif tokenize.NL not in (previous.type, token.type):
            layout.add_continuation(previous.end[0], line)
        if token.type == tokenize.OP and token.string in "([{":
            brackets.append(line)
        elif token.type == tokenize.OP and token.string in ")]}":
            layout.add_continuation(brackets.pop(), line)
        previous = token
    return starts


class _TreeReader(ast.NodeTransformer):
    """Adds the comparisons and headers, and spells what is newer than 3.11 in older nodes."""

    def __init__(self, layout: Layout, starts: list[int]) -> None:
        self.generics: Generics = {}
        self._layout, self._starts = layout, starts
        self._owners: list[str] = []
        self._depth = 0

    def visit(self, node: Any) -> Any:
        nests = isinstance(node, ast.stmt | ast.expr | ast.pattern)
        self._depth += nests
        if self._depth > MAX_SYNTAX_DEPTH:
            raise BadSource(TOO_DEEP, node.lineno)
        node = self._in_older_nodes(node)
        if isinstance(node, ast.Compare):
            self._layout.comparisons.add(node.lineno)
        if isinstance(node, Definition):
            self._definition(node)
        else:
            self.generic_visit(node)
        self._depth -= nests
        return node

    def _definition(self, node: Definition) -> None:
        # A decorator's expression may start on a later line than its `@`.
        starts = self._starts
        signs = [starts[bisect_right(starts, one.lineno) - 1] for one in node.decorator_list]
        self._layout.add_header(node, self._owners, [*signs, node.lineno])
        self._owners.append(node.name)
        self.generic_visit(node)
        self._owners.pop()

    def _in_older_nodes(self, node: Any) -> Any:
        if getattr(node, "type_params", None):
            self.generics[node.lineno] = {
                one.name: ast.unparse(one.bound) if getattr(one, "bound", None) else None
                for one in node.type_params
            }
            node.type_params = []
        match type(node).__name__:
            case "TypeAlias":
                return ast.copy_location(ast.Assign([node.name], node.value), node)
            case "TemplateStr":
                return ast.copy_location(template(node), node)
        return node
