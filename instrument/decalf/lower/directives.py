"""What the `# decalf:` comments of a file say. The checker and the rewriters share this reading."""

from __future__ import annotations

import ast
import re
from dataclasses import dataclass, field

import decalf
from decalf.decorators import CONTRACTS
from decalf.lower import concrete
from decalf.lower.concrete.layout import Definition, Layout
from decalf.lower.text import CHARGE_COMMENT, DIRECTIVE, BadSource

# The name by which a comment's decorator reaches decalf, whatever the file binds.
PACKAGE = "<decalf>"
# What a comment may use without an import, unless its file binds the name.
IN_SCOPE = {
    **{name: f"decalf.{name}" for name in decalf.__all__ if name != "models"},
    **{name: name for name in ("builtins", "decalf", "fractions", "math")},
    "Fraction": "fractions.Fraction",
}

_WORD = re.compile(r"[\w-]*")
_CHANGE_NO_COST = ("amortized", "bound", "ensures")
_KNOWN = ", ".join(["`charge`", "`ignore`", *(f"`{name}(...)`" for name in CONTRACTS)])


@dataclass(frozen=True, slots=True)
class Decorator:
    """A comment that stands for one of decalf's decorators."""

    name: str
    call: ast.Call
    definition: Definition
    # The dotted name of the classes and functions round it.
    owner: str
    # How many of the definition's real decorators are above it.
    above: int
    lines: range
    # Of its `#`, in characters from 0.
    column: int


@dataclass(slots=True)
class Directives:
    # The lines of the marks, and those whose comparisons they make charge.
    marks: set[int] = field(default_factory=set)
    charged_lines: set[int] = field(default_factory=set)
    decorators: list[Decorator] = field(default_factory=list)
    # A comment that cannot be read, or that applies to nothing.
    errors: list[BadSource] = field(default_factory=list)
    # The errors that leave in doubt what a function costs, by a line of that function.
    doubts: dict[int, BadSource] = field(default_factory=dict)


def directives_of(text: str) -> Directives:
    """Raises `BadSource` if the text is not Python."""
    return read(concrete.parse_module(text).layout) if DIRECTIVE.search(text) else Directives()


def read(layout: Layout) -> Directives:
    found, read_to = Directives(), 0
    for line, comment in layout.comments.items():
        if line <= read_to or "decalf:" not in comment.text:
            continue
        if CHARGE_COMMENT.search(comment.text) and not comment.is_alone:
            if charged := _charged_by(line, layout):
                found.marks.add(line)
                found.charged_lines |= charged
        for start in DIRECTIVE.finditer(comment.text):
            # On a line of its own, a later `#` may belong to code that was commented out.
            if comment.is_alone and start.start():
                break
            word = _WORD.findall(comment.text, start.end())[0]
            try:
                read_to = _read_one(found, layout, line, start.end(), word)
            except BadSource as fault:
                error = BadSource(fault.message, line, comment.column + start.start() + 1)
                found.errors.append(error)
                if word not in _CHANGE_NO_COST:
                    found.doubts[_subject(layout, line, word)] = error
    return found


def _subject(layout: Layout, line: int, word: str) -> int:
    """A line of the function that a faulty comment was most likely meant for."""
    if word == "charge" or not layout.comments[line].is_alone:
        return line
    below = min((at for at in layout.headers if at > line), default=None)
    if below is None or (word not in CONTRACTS and below != _after_comments(layout, line)):
        return line
    return layout.headers[below].definition.lineno


def _after_comments(layout: Layout, line: int) -> int:
    while line in layout.comments and layout.comments[line].is_alone:
        line += 1
    return line


def _charged_by(line: int, layout: Layout) -> set[int]:
    """A mark is for its own line. If no comparison starts there, it is for all that the line ends.

    A formatter that wraps a long line leaves the comment after the closing bracket.
    """
    if line in layout.comparisons:
        return {line}
    first = line
    while first in layout.continues:
        first = layout.continues[first]
    return layout.comparisons.intersection(range(first, line))


def _read_one(found: Directives, layout: Layout, line: int, offset: int, word: str) -> int:
    """Gives the directive's last line."""
    if word == "charge":
        if line not in found.marks:
            raise BadSource(
                "`# decalf: charge` applies to nothing: put it on the line where a comparison "
                "starts, or call `charge()`"
            )
    elif word in CONTRACTS:
        found.decorators.append(_decorator(layout, line, offset, word))
        return found.decorators[-1].lines[-1]
    # A misplaced `ignore` hides nothing: the message that it was meant for is still shown.
    elif word != "ignore":
        raise BadSource(f"cannot read this `# decalf:` comment: expected one of {_KNOWN}")
    return line


def _decorator(layout: Layout, line: int, offset: int, word: str) -> Decorator:
    below = _after_comments(layout, line)
    if below == line or below not in layout.headers:
        raise BadSource(
            f"`# decalf: {word}` applies to nothing: put it on a line of its own, just above a "
            "definition or its decorators"
        )
    call, last = _call(layout, range(line, below), offset, word)
    package = ast.copy_location(ast.Name(PACKAGE, ast.Load()), call.func)
    call.func = ast.copy_location(ast.Attribute(package, word, ast.Load()), call.func)
    lines = range(line, last + 1)
    return Decorator(word, call, *layout.headers[below], lines, layout.comments[line].column)


def _call(layout: Layout, lines: range, offset: int, word: str) -> tuple[ast.Call, int]:
    """The call that starts on the first of some comment lines, and the line on which it ends."""
    text, reason = "", "it is not one call"
    for line in lines:
        comment = layout.comments[line]
        # Spaces stand for the `#`, so that each node has its place in the file.
        skipped = 1 if text else offset
        text += " " * (comment.column + skipped) + comment.text[skipped:] + "\n"
        try:
            call = concrete.parse_expression(f"({text[1:]})", lines[0])
            concrete.validate(ast.Expression(call))
        except BadSource as error:
            reason = (
                "its brackets do not close" if "never closed" in error.message else error.message
            )
            continue
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name):
            return call, line
        reason = f"expected `{word}(...)` alone"
        break
    raise BadSource(f"cannot read this `# decalf:` comment: {reason}")
