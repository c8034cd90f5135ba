"""Small edits to a concrete syntax tree that more than one rewrite needs."""

from __future__ import annotations

from collections.abc import Sequence

import libcst as cst


def call(function: cst.BaseExpression, *arguments: cst.BaseExpression) -> cst.Call:
    return cst.Call(function, [cst.Arg(enclosed(argument)) for argument in arguments])


def enclosed(node: cst.BaseExpression) -> cst.BaseExpression:
    """Adds the parentheses without which an expression cannot be an argument."""
    return parenthesized(node) if isinstance(node, cst.Tuple | cst.Yield) else node


def parenthesized(node: cst.BaseExpression) -> cst.BaseExpression:
    return node if node.lpar else node.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def is_docstring(statement: cst.CSTNode) -> bool:
    if isinstance(statement, cst.SimpleStatementLine):
        statement = statement.body[0]
    return isinstance(statement, cst.Expr) and isinstance(
        statement.value, cst.SimpleString | cst.ConcatenatedString
    )


def prepended(suite: cst.BaseSuite, expression: cst.BaseExpression) -> cst.BaseSuite:
    """Makes `expression` the first statement of a suite, after any docstring."""
    statement = cst.Expr(expression)
    first = statement if isinstance(suite, cst.SimpleStatementSuite) else line(statement)
    body: Sequence[cst.CSTNode] = suite.body
    at = int(is_docstring(body[0]))
    return suite.with_changes(body=[*body[:at], first, *body[at:]])


def line(statement: cst.BaseSmallStatement) -> cst.SimpleStatementLine:
    return cst.SimpleStatementLine([statement])


def dotted(node: cst.BaseExpression) -> str | None:
    """`a.b.c` as text, or None for any other kind of expression."""
    if isinstance(node, cst.Attribute):
        base = dotted(node.value)
        return base and f"{base}.{node.attr.value}"
    return node.value if isinstance(node, cst.Name) else None


def names_in(node: cst.CSTNode) -> set[str]:
    """Every identifier under a node, whatever it names."""
    finder = _NameFinder()
    node.visit(finder)
    return finder.found


class _NameFinder(cst.CSTVisitor):
    def __init__(self) -> None:
        self.found: set[str] = set()

    def visit_Name(self, node: cst.Name) -> None:
        self.found.add(node.value)
