"""Turns each `# decalf: costs(...)` comment into the decorator that it stands for."""

from __future__ import annotations

import ast

import libcst as cst

from decalf.lower.directives import IN_SCOPE, Decorator
from decalf.lower.parse import Tree
from decalf.lower.text import decode
from decalf.rewrite.imports import Imports
from decalf.rewrite.layout import parse, render


def write_price_comments(source: bytes, parsed: cst.Module, prices: list[Decorator]) -> bytes:
    imports, own = Imports(parsed), Tree(decode(source), "", "").root.locals
    lines = source.splitlines(keepends=True)
    encoding = parsed.encoding.removesuffix("-sig")
    for written in reversed(prices):
        nodes = list(ast.walk(written.call))
        bound = {*own, *(node.arg for node in nodes if isinstance(node, ast.arg))}
        for node in nodes:
            if isinstance(node, ast.Name) and node.id in IN_SCOPE and node.id not in bound:
                node.id = _spelling(IN_SCOPE[node.id], imports)
        written.call.func = ast.Name(imports.name("decalf", "costs").value)
        first, last = written.lines[0] - 1, written.lines[-1]
        # A comment may be indented in any way, and a decorator may not.
        header = lines[written.definition.lineno - 1]
        indent = header[: len(header) - len(header.lstrip())]
        ending = lines[first][len(lines[first].rstrip(b"\r\n")) :]
        text = f"@{ast.unparse(written.call)}".encode(encoding, "backslashreplace")
        lines[first:last] = [indent + text + ending]
    changed = b"".join(lines)
    reparsed = parse(changed)
    return render(imports.add_to(reparsed), reparsed, changed)


def _spelling(dotted: str, imports: Imports) -> str:
    module, _, member = dotted.rpartition(".")
    return imports.name(module, member).value if module else f"__import__({member!r})"
