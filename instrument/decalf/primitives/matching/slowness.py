"""Texts to try a pattern on: slow ones, as the counting matcher confirms, and ones that match."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from decalf.primitives.matching.alphabet import readable
from decalf.primitives.matching.automaton import Budget, TooLarge
from decalf.primitives.matching.backtracking import Matcher
from decalf.primitives.matching.orders import Mode, automaton_of, order_of
from decalf.primitives.matching.syntax import (
    Atomic,
    Chars,
    Choice,
    Group,
    Node,
    Repeat,
    Series,
    Syntax,
    Unsupported,
)

_TRIED_SIZE = 6
_MOST_WORK = 20_000
_MOST_ENDINGS = 24
_LONGEST_EXAMPLE = 64


class SlowText(NamedTuple):
    # Each first part once, and each second part n times.
    parts: tuple[tuple[str, str], ...]
    ending: str

    def at(self, n: int) -> str:
        return "".join(once + often * n for once, often in self.parts) + self.ending

    def __str__(self) -> str:
        terms = (
            term for once, often in self.parts for term in (once and repr(once), f"{often!r} * n")
        )
        return " + ".join(filter(None, (*terms, self.ending and repr(self.ending))))


def steps(syntax: Syntax, mode: Mode, text: str, most_work: int = _MOST_WORK) -> int | None:
    """None if it takes more work than that."""
    matcher = Matcher(syntax, text, Budget(most_work).spend)
    with suppress(TooLarge):
        list(matcher.scan()) if mode == "scan" else matcher.find(mode, 0)
        return matcher.steps
    return None


@lru_cache(maxsize=256)
def slow_text(syntax: Syntax, mode: Mode) -> SlowText | None:
    """The automaton gives what to repeat. The most wasteful ending is found by trial."""
    try:
        parts, alphabet = order_of(syntax, mode).slow, automaton_of(syntax).alphabet
    except Unsupported:
        return None
    best, most = None, -1
    endings = ["", *alphabet, *(one + other for one in alphabet for other in alphabet)]
    for ending in endings[:_MOST_ENDINGS] if parts else ():
        text = SlowText(parts, ending)
        small, large = (steps(syntax, mode, text.at(n)) for n in (_TRIED_SIZE, 2 * _TRIED_SIZE))
        if small is None or large is None:
            return text
        if large - small > 1.2 * most:
            best, most = text, large - small
    return best


def example(node: Node) -> str:
    """A short text that is likely to match. It heeds no lookaround."""
    match node:
        case Chars():
            return readable(node)
        case Series(parts):
            return "".join(map(example, parts))
        case Choice((body, *_)) | Group(body) | Atomic(body):
            return example(body)
        case Repeat(body, least):
            return (example(body) * min(least, _LONGEST_EXAMPLE))[:_LONGEST_EXAMPLE]
    return ""


def is_explosive(syntax: Syntax, mode: Mode) -> bool:
    """Whether a pattern that may take exponential time is seen to."""
    text = slow_text(syntax, mode)
    return text is not None and steps(syntax, mode, text.at(24), 10 * _MOST_WORK) is None
