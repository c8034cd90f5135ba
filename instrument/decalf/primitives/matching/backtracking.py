"""A backtracking matcher that tries what CPython's does, in that order, and counts its steps."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from decalf.primitives.matching.alphabet import holds
from decalf.primitives.matching.syntax import (
    Atomic,
    Chars,
    Choice,
    Conditional,
    Edge,
    Group,
    Look,
    Node,
    Reference,
    Repeat,
    Series,
    Syntax,
)

Span: TypeAlias = tuple[int, int]
_Groups: TypeAlias = dict[int, Span]
_BATCH = 64


class _Again(NamedTuple):
    repeat: Repeat
    turns: int
    # Where the last optional turn began.
    last: int


class _Close(NamedTuple):
    number: int
    start: int


# What is left to match, as a linked list.
_Rest: TypeAlias = "tuple[Node | _Again | _Close, _Rest] | None"


class Matcher:
    """A step is one character that is read. `work` is told of all effort, and may raise."""

    def __init__(self, syntax: Syntax, text: str | bytes, work: Callable[[int], object]) -> None:
        self._syntax, self._work = syntax, work
        self._text = text if isinstance(text, str) else text.decode("latin-1")
        self._effort = 0
        self.steps = 0

    def find(self, mode: str, position: int, *, must_advance: bool = False) -> Span | None:
        """`must_advance` refuses an empty match at `position`."""
        size = len(self._text)
        last = size if mode == "search" and not self._syntax.is_anchored else position
        least = size if mode == "fullmatch" else position + must_advance
        for start in range(position, min(last, size - self._syntax.captures[0].shortest) + 1):
            self.steps += 1
            if found := self._attempt(self._syntax.root, start, {}, least):
                return start, found[0]
        return None

    def scan(self) -> Iterator[Span]:
        position, was_empty = 0, False
        while found := self.find("search", position, must_advance=was_empty):
            yield found
            position, was_empty = found[1], found[0] == found[1]

    def _attempt(
        self, root: Node, at: int, groups: _Groups, least: int = 0
    ) -> tuple[int, _Groups] | None:
        text = self._text
        untried: list[tuple[_Rest, int, _Groups]] = [((root, None), at, groups)]
        while untried:
            rest, at, groups = untried.pop()
            while rest is not None:
                self._effort += 1
                if self._effort % _BATCH == 0:
                    self._work(_BATCH)
                node, rest = rest
                if isinstance(node, Chars):
                    self.steps += 1
                    if at == len(text) or not holds(node, text[at]):
                        break
                    at += 1
                elif isinstance(node, _Again):
                    repeat, turns, last = node
                    if turns < repeat.least:
                        rest = repeat.body, (_Again(repeat, turns + 1, last), rest)
                    elif turns != repeat.most and at != last:
                        more: _Rest = repeat.body, (_Again(repeat, turns + 1, at), rest)
                        rest, other = (more, rest) if repeat.is_greedy else (rest, more)
                        untried.append((other, at, groups))
                elif isinstance(node, Series):
                    for part in reversed(node.parts):
                        rest = part, rest
                elif isinstance(node, Repeat):
                    rest = _Again(node, 0, -1), rest
                elif isinstance(node, Choice):
                    untried += [((option, rest), at, groups) for option in reversed(node.options)]
                    break
                elif isinstance(node, Group):
                    rest = node.body, (_Close(node.number, at), rest)
                elif isinstance(node, _Close):
                    groups = {**groups, node.number: (node.start, at)}
                elif isinstance(node, Conditional):
                    rest = node.then if node.number in groups else node.otherwise, rest
                elif passed := self._once(node, at, groups):
                    at, groups = passed
                else:
                    break
            else:
                if at >= least:
                    return at, groups
        return None

    def _once(
        self, node: Edge | Look | Atomic | Reference, at: int, groups: _Groups
    ) -> tuple[int, _Groups] | None:
        """The parts that match in one way at most."""
        text = self._text
        self.steps += 1
        match node:
            case Edge("start"):
                return (at, groups) if at == 0 else None
            case Edge(of):
                ends = text[at : at + 2] in ("", "\n" if of == "last line" else "")
                return (at, groups) if ends else None
            case Atomic(body):
                return self._attempt(body, at, groups)
            case Look(body, is_negated, behind):
                start = at - (behind or 0)
                found = self._attempt(body, start, groups) if start >= 0 else None
                return None if bool(found) == is_negated else (at, found[1] if found else groups)
        assert isinstance(node, Reference)
        if node.number not in groups:
            return None
        for earlier in range(*groups[node.number]):
            self.steps += 1
            self._work(1)
            one, other = text[earlier], text[at : at + 1]
            if one != other and not (node.ignores_case and one.lower() == other.lower()):
                return None
            at += 1
        return at, groups
