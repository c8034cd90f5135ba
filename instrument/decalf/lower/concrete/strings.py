"""String literals of every kind, from libcst's nodes to `ast`'s."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import libcst as cst

if TYPE_CHECKING:
    from decalf.lower.concrete.expressions import Expressions

# The name that a t-string calls. No program can spell it.
TEMPLATE = "<template>"

_ESCAPE = re.compile(r"""\\(?:N\{[^}]*\}|x..|u.{4}|U.{8}|[0-7]{1,3}|[\n\\'"abfnrtv])""")
_ESCAPE_OR_BRACES = re.compile(_ESCAPE.pattern + r"|\{\{|\}\}")
_BRACES = re.compile(r"\{\{|\}\}")
_SPACES = re.compile(r"\s*")

Part = str | ast.FormattedValue


def _accept_adjacent_templates() -> None:
    """libcst 1.10 parses `t"a" t"b"`, but then fails to validate its own node."""
    validate = cst.ConcatenatedString._validate

    def lenient(node: cst.ConcatenatedString) -> None:
        if type(node.right).__name__ != "TemplatedString":
            validate(node)

    cst.ConcatenatedString._validate = lenient  # type: ignore[method-assign, assignment]


_accept_adjacent_templates()


def string(expressions: Expressions, node: Any) -> ast.expr:
    """One literal, or several that stand side by side."""
    cursor = expressions.cursor
    pieces: list[Any] = []
    while isinstance(node, cst.ConcatenatedString):
        pieces.append(node.left)
        node = node.right
    pieces.append(node)
    first = cursor.next
    if "b" in node.prefix:
        return ast.Constant(b"".join(_bytes(expressions, piece) for piece in pieces))
    parts = [part for piece in pieces for part in _parts(expressions, piece)]
    if all(isinstance(piece, cst.SimpleString) for piece in pieces):
        kind = "u" if pieces[0].value[0] == "u" else None
        return ast.Constant("".join(map(str, parts)), kind)
    joined = _joined(expressions, parts, first)
    return template(joined) if isinstance(node, cst.TemplatedString) else joined


def template(written: Any) -> ast.Call:
    """A t-string, from its `values`. It keeps each field and format spec, and formats none."""
    kept = [
        one
        for part in written.values
        for one in ((part,) if isinstance(part, ast.Constant) else (part.value, part.format_spec))
        if one is not None
    ]
    return ast.Call(ast.copy_location(ast.Name(TEMPLATE, ast.Load()), written), kept, [])


def _bytes(expressions: Expressions, piece: cst.SimpleString) -> bytes:
    expressions.cursor.take(piece.value)
    with warnings.catch_warnings(action="ignore"):
        value = piece.evaluated_value
    assert isinstance(value, bytes)
    return value


def _parts(expressions: Expressions, piece: Any) -> Iterator[Part]:
    is_raw = "r" in piece.prefix
    if isinstance(piece, cst.SimpleString):
        expressions.cursor.take(piece.value)
        yield piece.raw_value if is_raw else _ESCAPE.sub(_unescaped, piece.raw_value)
    else:
        expressions.cursor.take(piece.start)
        yield from _contents(expressions, piece.parts, is_raw)
        expressions.cursor.take(piece.end)


def _contents(expressions: Expressions, contents: Sequence[Any], is_raw: bool) -> Iterator[Part]:
    for content in contents:
        if isinstance(content, cst.FormattedStringText | cst.TemplatedStringText):
            expressions.cursor.take(content.value)
            yield (_BRACES if is_raw else _ESCAPE_OR_BRACES).sub(_unescaped, content.value)
        else:
            yield from _field(expressions, content, is_raw)


def _field(expressions: Expressions, field: Any, is_raw: bool) -> Iterator[Part]:
    cursor = expressions.cursor
    first = cursor.take("{")
    value = expressions.convert(field.expression)
    conversion, spec = field.conversion, None
    if field.equal:
        cursor.take("=")
        spaces = _SPACES.match(cursor.text, cursor.end)
        yield cursor.text_from(first)[1:] + (spaces[0] if spaces else "")
        conversion = conversion or ("r" if field.format_spec is None else None)
    if field.format_spec is not None:
        colon = cursor.take(":")
        spec = _joined(expressions, list(_contents(expressions, field.format_spec, is_raw)), colon)
    cursor.take("}")
    yield cursor.place(
        ast.FormattedValue(value, ord(conversion) if conversion else -1, spec), first
    )


def _joined(expressions: Expressions, parts: list[Part], first: int) -> ast.JoinedStr:
    values: list[ast.expr] = []
    for part in parts:
        if not isinstance(part, str):
            values.append(part)
        elif values and isinstance(last := values[-1], ast.Constant):
            last.value = f"{last.value!s}{part}"
        elif part:
            values.append(expressions.cursor.place(ast.Constant(part), first))
    return expressions.cursor.place(ast.JoinedStr(values), first)


def _unescaped(match: re.Match[str]) -> str:
    if match[0][0] != "\\":
        return match[0][0]
    if match[0][1].isdigit():
        return chr(int(match[0][1:], 8))
    # A character's name may be newer than this Python's tables.
    return match[0].encode().decode("unicode_escape", "replace")
