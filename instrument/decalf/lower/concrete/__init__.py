"""The parser: text goes to libcst's concrete tree, and that to an abstract tree and its comments.

libcst reads the syntax of every Python version on any of them. The abstract tree is made of the
`ast` module's nodes, with the positions that CPython gives, since astroid builds on those. What is
newer than Python 3.11 is spelled in older nodes, so the result is the same on every version:

- `type X = v` is `X = v`, and type parameters go in a table beside the tree;
- a t-string is a call of `TEMPLATE` on its parts.

libcst refuses a few valid forms. `fallback` reads such a file with the running Python's parser.
"""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import libcst as cst

from decalf.lower.concrete import fallback
from decalf.lower.concrete.cursor import Cursor
from decalf.lower.concrete.expressions import Expressions
from decalf.lower.concrete.layout import Layout
from decalf.lower.concrete.nesting import headroom, with_stack_for
from decalf.lower.concrete.statements import Generics, Statements
from decalf.lower.concrete.strings import TEMPLATE
from decalf.lower.text import TOO_DEEP, BadSource

__all__ = ["TEMPLATE", "Parsed", "headroom", "parse_expression", "parse_module", "validate"]

T = TypeVar("T")

_REFUSALS = (cst.ParserSyntaxError, cst.CSTValidationError, cst.CSTLogicError)
_WORDING = re.compile(r"^(?:\w+ error|unsupported syntax on line \d+): | at byte range .*")


class Parsed(NamedTuple):
    tree: ast.Module
    generics: Generics
    layout: Layout


def parse_module(text: str) -> Parsed:
    """Raises `BadSource`. Lines must end in `\\n`."""
    try:
        concrete = _concrete(cst.parse_module, text)
    except _REFUSALS as error:
        if parsed := fallback.parse_module(text):
            return Parsed(*parsed)
        raise _refusal(error, text) from None
    cursor = Cursor(text)
    statements = Statements(cursor)
    with headroom():
        tree = ast.Module(statements.sequence(concrete.body), [])
    return Parsed(tree, statements.generics, cursor.finish())


def parse_expression(text: str, first_line: int = 1) -> ast.expr:
    """Raises `BadSource`. The text starts with the expression's first token."""
    try:
        concrete = _concrete(cst.parse_expression, text)
    except _REFUSALS as error:
        raise _refusal(error, text) from None
    with headroom():
        return Expressions(Cursor(text, first_line)).convert(concrete)


def validate(tree: ast.Module | ast.Expression) -> None:
    """Only the compiler finds a stray `return`, a repeated parameter or an unbound `nonlocal`."""
    try:
        with warnings.catch_warnings(action="ignore"), headroom():
            compile(tree, "", "exec" if isinstance(tree, ast.Module) else "eval", dont_inherit=True)
    except SyntaxError as error:
        raise _reported(error) from None
    except (RecursionError, MemoryError):
        raise BadSource(TOO_DEEP) from None
    except ValueError as error:
        raise BadSource(f"syntax error: {error}") from None


def _concrete(parse: Callable[[str], T], text: str) -> T:
    try:
        return with_stack_for(text, lambda: parse(text))
    except UnicodeError:
        raise BadSource("syntax error: the text has a lone surrogate") from None


def _refusal(error: Exception, text: str) -> BadSource:
    """In Python's familiar words, unless it stops earlier, at syntax that is only newer."""
    line = min(getattr(error, "raw_line", 1), text.rstrip().count("\n") + 1)
    reason = _WORDING.sub("", getattr(error, "message", str(error)))
    column = getattr(error, "raw_column", 0) + 1
    try:
        with warnings.catch_warnings(action="ignore"):
            ast.parse(text)
    except SyntaxError as own:
        if (own.lineno or 1) >= line or "never closed" in own.msg:
            return _reported(own)
    except (RecursionError, MemoryError, ValueError):
        pass
    else:
        return BadSource(f"libcst cannot read this syntax: {reason}", line, column)
    return BadSource(f"syntax error: {reason}", line, column)


def _reported(error: SyntaxError) -> BadSource:
    return BadSource(f"syntax error: {error.msg}", error.lineno or 1, max(error.offset or 1, 1))
