"""A pattern as a tree, with its flags applied.

CPython's own parser reads it, since the matcher runs what that parser has simplified: the choice in
`(\\w|\\d)+` is one set of characters, and so costs nothing.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from typing import Any, Literal, TypeAlias

_CATEGORIES = {"DIGIT": "d", "SPACE": "s", "WORD": "w"}
_ALPHABET_FLAGS = re.ASCII | re.UNICODE | re.LOCALE


class Unsupported(Exception):
    """The argument says what the pattern has or is, as in "has a back-reference"."""


@dataclass(frozen=True)
class Chars:
    """One character, of those that a pattern of its own matches. Bytes are read as Latin-1."""

    source: str
    flags: int = 0


@dataclass(frozen=True)
class Series:
    parts: tuple[Node, ...]


@dataclass(frozen=True)
class Choice:
    options: tuple[Node, ...]


@dataclass(frozen=True)
class Repeat:
    body: Node
    least: int
    most: int | None
    is_greedy: bool


@dataclass(frozen=True)
class Group:
    body: Node
    number: int


@dataclass(frozen=True)
class Atomic:
    body: Node


@dataclass(frozen=True)
class Edge:
    """`^`, `$`, `\\A` or `\\Z`. The "last line" ends at the end, or before a final newline."""

    of: Literal["start", "end", "last line"]


@dataclass(frozen=True)
class Look:
    body: Node
    is_negated: bool
    # How many characters back it starts. None for a lookahead.
    behind: int | None = None


@dataclass(frozen=True)
class Reference:
    number: int
    ignores_case: bool


@dataclass(frozen=True)
class Conditional:
    number: int
    then: Node
    otherwise: Node


Node: TypeAlias = (
    Chars | Series | Choice | Repeat | Group | Atomic | Edge | Look | Reference | Conditional
)
ANY = Chars(".", re.DOTALL)
_NEWLINE = Chars(r"\n")


@dataclass(frozen=True)
class Capture:
    """What holds of a group in every match. Group 0 is the match itself."""

    shortest: int
    longest: int | None
    is_always_set: bool = True
    # False in a lookaround, which may reach outside the match.
    is_inside: bool = True


@dataclass(frozen=True, eq=False)
class Syntax:
    root: Node
    captures: tuple[Capture, ...]
    compiled: re.Pattern[Any]

    @property
    def is_anchored(self) -> bool:
        """Whether a search gives up after its first attempt."""
        return isinstance(self.root, Series) and self.root.parts[:1] == (Edge("start"),)


@lru_cache(maxsize=512)
def parse(source: str | bytes, flags: int) -> Syntax:
    if flags & re.DEBUG:
        raise Unsupported("is compiled with `DEBUG`")
    parser = import_module("re._parser")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            compiled, parsed = re.compile(source, flags), parser.parse(source, flags)
        root = _Reader(parser.MAXREPEAT).series(parsed, parsed.state.flags)
    except (re.error, ValueError, OverflowError, RecursionError) as error:
        raise Unsupported("is not valid") from error
    widths = [parsed.getwidth(), *parsed.state.groupwidths[1:]]
    always = {0, *_always_set(root)}
    looks = (node for node in walk(root) if isinstance(node, Look))
    outside = {node.number for look in looks for node in walk(look) if isinstance(node, Group)}
    captures = tuple(
        Capture(
            low, None if high >= parser.MAXREPEAT - 1 else high, at in always, at not in outside
        )
        for at, (low, high) in enumerate(widths)
    )
    return Syntax(root, captures, compiled)


def walk(node: Node) -> Iterator[Node]:
    yield node
    match node:
        case Series(inside) | Choice(inside):
            pass
        case Repeat(body) | Group(body) | Atomic(body) | Look(body):
            inside = (body,)
        case Conditional(_, then, otherwise):
            inside = (then, otherwise)
        case _:
            inside = ()
    for part in inside:
        yield from walk(part)


def _always_set(node: Node) -> set[int]:
    match node:
        case Series(parts):
            return {number for part in parts for number in _always_set(part)}
        case Group(body, number):
            return {number, *_always_set(body)}
        case Atomic(body) | Look(body, is_negated=False):
            return _always_set(body)
        case Repeat(body, least) if least:
            return _always_set(body)
    return set()


class _Reader:
    def __init__(self, unbounded: int) -> None:
        self._unbounded = unbounded

    def series(self, items: Any, flags: int) -> Node:
        if flags & re.LOCALE:
            raise Unsupported("depends on the locale")
        return Series(tuple(self._item(str(op), given, flags) for op, given in items))

    def _body(self, items: Any, flags: int) -> Node:
        found = self.series(items, flags)
        return found.parts[0] if isinstance(found, Series) and len(found.parts) == 1 else found

    def _item(self, op: str, given: Any, flags: int) -> Node:
        match op:
            case "LITERAL":
                return _chars(_escaped(given), flags)
            case "NOT_LITERAL":
                return _chars(f"[^{_escaped(given)}]", flags)
            case "ANY":
                return Chars(".", flags & re.DOTALL)
            case "IN":
                return _chars(f"[{''.join(_member(str(k), one) for k, one in given)}]", flags)
            case "AT":
                return _position(str(given), flags)
            case "BRANCH":
                return Choice(tuple(self._body(option, flags) for option in given[1]))
            case "FAILURE":
                return Choice(())
            case "SUBPATTERN":
                number, added, removed, items = given
                kept = flags & ~_ALPHABET_FLAGS if added & _ALPHABET_FLAGS else flags
                body = self._body(items, (kept | added) & ~removed)
                return body if number is None else Group(body, number)
            case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
                least, most, body = given[0], given[1], self._body(given[2], flags)
                most = None if most == self._unbounded else most
                if op != "POSSESSIVE_REPEAT":
                    return Repeat(body, least, most, op == "MAX_REPEAT")
                return Atomic(
                    Repeat(body if isinstance(body, Chars) else Atomic(body), least, most, True)
                )
            case "ATOMIC_GROUP":
                return Atomic(self._body(given, flags))
            case "ASSERT" | "ASSERT_NOT":
                behind = given[1].getwidth()[0] if given[0] < 0 else None
                return Look(self._body(given[1], flags), op == "ASSERT_NOT", behind)
            case "GROUPREF":
                return Reference(given, bool(flags & re.IGNORECASE))
            case "GROUPREF_EXISTS":
                number, then, otherwise = given
                return Conditional(
                    number, self._body(then, flags), self._body(otherwise or (), flags)
                )
        raise Unsupported(f"uses `{op}`")


def _escaped(code: int) -> str:
    return f"\\U{code:08x}"


def _chars(source: str, flags: int) -> Chars:
    return Chars(source, flags & re.IGNORECASE | (0 if flags & re.UNICODE else re.ASCII))


def _member(op: str, given: Any) -> str:
    if op == "CATEGORY":
        letter = _CATEGORIES[str(given).rpartition("_")[2]]
        return "\\" + (letter.upper() if "_NOT_" in str(given) else letter)
    if op == "RANGE":
        return "-".join(map(_escaped, given))
    return "^" if op == "NEGATE" else _escaped(given)


def _position(name: str, flags: int) -> Node:
    if name in ("AT_BOUNDARY", "AT_NON_BOUNDARY"):
        word, differs = _chars(r"\w", flags & ~re.IGNORECASE), name == "AT_BOUNDARY"
        sides = ((Look(word, one, 1), Look(word, one != differs)) for one in (False, True))
        return Choice(tuple(map(Series, sides)))
    if name == "AT_BEGINNING" and flags & re.MULTILINE:
        return Choice((Edge("start"), Look(_NEWLINE, False, 1)))
    if name == "AT_END" and flags & re.MULTILINE:
        return Choice((Edge("end"), Look(_NEWLINE, False)))
    return Edge("start" if "BEGINNING" in name else "last line" if name == "AT_END" else "end")
