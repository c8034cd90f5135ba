"""The patterns of `match`, from libcst's nodes to `ast`'s."""

from __future__ import annotations

import ast
from typing import Any

import libcst as cst

from decalf.lower.concrete.expressions import Expressions


def pattern(expressions: Expressions, node: Any) -> ast.pattern:
    cursor = expressions.cursor
    if isinstance(node, cst.MatchValue | cst.MatchSingleton):
        value = expressions.convert(node.value)
        if isinstance(node, cst.MatchValue):
            return ast.copy_location(ast.MatchValue(value), value)
        return ast.copy_location(ast.MatchSingleton(vars(value)["value"]), value)
    # A tuple's range takes in its innermost parentheses.
    own = isinstance(node, cst.MatchTuple)
    around = len(getattr(node, "lpar", ())) - own
    for _ in range(around):
        cursor.open("(")
    first = cursor.next
    built = cursor.place(_bare(expressions, node), first)
    for _ in range(around):
        cursor.close(")")
    return built


def _bare(expressions: Expressions, node: Any) -> ast.pattern:
    cursor = expressions.cursor
    match node:
        case cst.MatchAs():
            inner = pattern(expressions, node.pattern) if node.pattern else None
            if inner:
                cursor.take("as")
            return ast.MatchAs(inner, _capture(expressions, node.name))
        case cst.MatchStar():
            cursor.take("*")
            return ast.MatchStar(_capture(expressions, node.name))
        case cst.MatchOr():
            return ast.MatchOr([pattern(expressions, one.pattern) for one in node.patterns])
        case cst.MatchMapping():
            mapping = ast.MatchMapping([], [], None)
            with cursor.brackets("{}"):
                for element in node.elements:
                    mapping.keys.append(expressions.convert(element.key))
                    mapping.patterns.append(pattern(expressions, element.pattern))
                mapping.rest = expressions.identifier(node.rest) if node.rest else None
            return mapping
        case cst.MatchClass():
            instance = ast.MatchClass(expressions.convert(node.cls), [], [], [])
            with cursor.brackets("()"):
                instance.patterns = [pattern(expressions, one.value) for one in node.patterns]
                for keyword in node.kwds:
                    instance.kwd_attrs.append(expressions.identifier(keyword.key))
                    instance.kwd_patterns.append(pattern(expressions, keyword.pattern))
            return instance
    with cursor.brackets("()" if isinstance(node, cst.MatchTuple) else "[]" * bool(node.lbracket)):
        items = [pattern(expressions, getattr(one, "value", one)) for one in node.patterns]
        expressions.trailing_comma(node.patterns)
    return ast.MatchSequence(items)


def _capture(expressions: Expressions, name: cst.Name | None) -> str | None:
    captured = expressions.identifier(name or cst.Name("_"))
    return None if captured == "_" else captured
