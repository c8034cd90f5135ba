"""A pattern as a prioritized automaton: for each state and character, what is tried, in order.

The end of the text, and a final newline, are left out. They are two positions, and so change the
matcher's work by no more than a factor.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from decalf.primitives.matching.alphabet import holds, representatives
from decalf.primitives.matching.syntax import (
    ANY,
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
    Unsupported,
    walk,
)

# The states in which the pattern has matched, and in which the body of a lookahead has.
ACCEPT, _SEEN = 0, 1
# A move to either of those reads nothing, so a pattern ends in a state that leads to it.
_ABOUT_TO_ACCEPT, _ABOUT_TO_SEE = 2, 3
_MOST_STATES = 4000
_MOST_WORK = 600_000
# Which of the lookbehinds hold of the last character. None at the start of the text.
Context: TypeAlias = frozenset[Chars] | None


class TooLarge(Unsupported):
    def __init__(self) -> None:
        super().__init__("is too large to analyse")


class Budget:
    def __init__(self, work: int) -> None:
        self._left = work

    def spend(self, work: int = 1) -> None:
        self._left -= work
        if self._left < 0:
            raise TooLarge


class Move(NamedTuple):
    """To the state after the character, or to `ACCEPT` before it."""

    target: int
    # False if it rests on a test that the automaton cannot make, so that it may not be taken.
    is_certain: bool = True


@dataclass
class _Read:
    chars: Chars
    then: int


@dataclass
class _Fork:
    options: list[int]
    is_certain: bool = True


@dataclass
class _Test:
    test: Edge | Look
    then: int
    # The first state of a lookahead's body.
    body: int = _SEEN


@dataclass
class _Turn:
    """Where a repeat may go round again. All the copies of a counted one share `repeat`."""

    repeat: int
    is_greedy: bool
    body: int
    exit: int


class Automaton:
    def __init__(self, syntax: Syntax) -> None:
        self._captures = syntax.captures
        self._states: list[_Read | _Fork | _Test | _Turn] = [
            _Fork(options) for options in ([], [], [ACCEPT], [_SEEN])
        ]
        self._moves: dict[tuple[int, Context, str], tuple[Move, ...]] = {}
        self._budget = Budget(_MOST_WORK)
        self.start = self._build(syntax.root, _ABOUT_TO_ACCEPT)
        nodes = list(walk(syntax.root))
        sets = dict.fromkeys(node for node in nodes if isinstance(node, Chars))
        is_binary = isinstance(syntax.compiled.pattern, bytes)
        self.alphabet = representatives(list(sets), is_binary=is_binary)
        behind = [n.body for n in nodes if isinstance(n, Look) and n.behind is not None]
        self.context_after: dict[str, Context] = {
            character: frozenset(
                one for one in behind if isinstance(one, Chars) and holds(one, character)
            )
            for character in self.alphabet
        }

    def _add(self, state: _Read | _Fork | _Test | _Turn) -> int:
        if len(self._states) == _MOST_STATES:
            raise TooLarge
        self._states.append(state)
        return len(self._states) - 1

    def _perhaps(self, *options: int) -> int:
        return self._add(_Fork(list(options), is_certain=False))

    def _build(self, node: Node, then: int) -> int:
        self._budget.spend()
        match node:
            case Chars():
                return self._add(_Read(node, then))
            case Series(parts):
                for part in reversed(parts):
                    then = self._build(part, then)
                return then
            case Choice(options):
                return self._add(_Fork([self._build(option, then) for option in options]))
            case Group(body):
                return self._build(body, then)
            case Repeat():
                return self._repeat(node, then)
            case Atomic(Repeat(Chars() as chars, _, None, True) as run):
                return self._build(Series((run, Look(chars, True))), then)
            case Atomic(body):
                return self._build(body, self._perhaps(then))
            case Edge() | Look(Chars()):
                return self._add(_Test(node, then))
            case Look(body, behind=None):
                return self._add(_Test(node, then, self._build(body, _ABOUT_TO_SEE)))
            case Look(body):
                # Its width is fixed, so it takes constant time unless it looks ahead.
                for inner in walk(body):
                    if (
                        isinstance(inner, Look)
                        and inner.behind is None
                        and not isinstance(inner.body, Chars)
                    ):
                        raise Unsupported("has a lookahead inside a lookbehind")
                return self._perhaps(then)
            case Reference(number):
                capture = self._captures[number]
                if capture.longest is None:
                    raise Unsupported("has a back-reference to a group of any length")
                text = Repeat(ANY, capture.shortest, capture.longest, True)
                return self._build(text, self._perhaps(then))
            case Conditional(_, one, other):
                return self._perhaps(self._build(one, then), self._build(other, then))

    def _repeat(self, node: Repeat, then: int) -> int:
        first, name = then, len(self._states)
        if node.most is None:
            first = self._add(turn := _Turn(name, node.is_greedy, then, then))
            turn.body = self._build(node.body, first)
        elif node.most > node.least:
            first = self._add(_Turn(name, node.is_greedy, self._add(_Fork([])), then))
            for _ in range(node.most - node.least):
                first = self._add(_Turn(name, node.is_greedy, self._build(node.body, first), then))
        for _ in range(node.least):
            first = self._build(node.body, first)
        return first

    def moves(self, state: int, context: Context, character: str) -> tuple[Move, ...]:
        """A move is listed once for each way of getting to it."""
        key = state, context, character
        if key not in self._moves:
            found = self._closure(state, context, character)
            self._moves[key] = tuple(move for move in found if move.target != _SEEN)
        return self._moves[key]

    def _closure(self, first: int, context: Context, character: str) -> Iterator[Move]:
        # Each entry has the repeats whose current turn has read nothing, and so is their last.
        waiting = [(first, True, frozenset[int]())]
        while waiting:
            self._budget.spend()
            at, is_certain, empty = waiting.pop()
            if at in (ACCEPT, _SEEN):
                yield Move(at, is_certain)
                continue
            match state := self._states[at]:
                case _Read(chars, then):
                    if holds(chars, character):
                        yield Move(then, is_certain)
                case _Fork(options):
                    is_certain &= state.is_certain
                    waiting += [(option, is_certain, empty) for option in reversed(options)]
                case _Turn(repeat, is_greedy, body, exit):
                    ways = [(exit, is_certain, empty - {repeat})]
                    if repeat not in empty:
                        ways.insert(is_greedy, (body, is_certain, empty | {repeat}))
                    waiting += ways
                case _Test(then=then):
                    passes, aside = self._outcome(state, context, character)
                    yield from aside
                    if passes is not False:
                        waiting.append((then, is_certain and passes is True, empty))

    def _outcome(
        self, state: _Test, context: Context, character: str
    ) -> tuple[bool | None, list[Move]]:
        """Whether a test passes, if one character tells, and the moves that a lookahead makes."""
        match state.test:
            case Edge(of):
                return of == "start" and context is None, []
            case Look(Chars() as chars, is_negated, None):
                return holds(chars, character) != is_negated, []
            case Look(Chars() as chars, is_negated):
                return (chars in (context or ())) != is_negated, []
        assert isinstance(state.test, Look)
        moves = list(self._closure(state.body, context, character))
        ends = (_SEEN, _ABOUT_TO_SEE)
        aside = [Move(move.target, False) for move in moves if move.target not in ends]
        if any(move.target in ends and move.is_certain for move in moves):
            return not state.test.is_negated, aside
        return None if moves else state.test.is_negated, aside
