"""Runs the matcher's operations. The counting matcher goes first, so that fuel ends a slow one.

Its count is only right up to a factor, so a call is charged no more than a proof allows for it.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from typing import Any, cast

from decalf.evaluate.meter import meter
from decalf.evaluate.outcomes import Stuck
from decalf.evaluate.values import plain
from decalf.primitives.matching import operations
from decalf.primitives.matching.backtracking import Matcher, Span
from decalf.primitives.matching.operations import Found, Regex
from decalf.primitives.matching.orders import Mode, order_of
from decalf.primitives.matching.syntax import Repeat, Syntax, Unsupported, parse, walk

# A count above this looks unbounded on the inputs that can be run.
_SMALL_COUNT = 8
_TEXTS = (str, bytes)
_PLAIN = (*_TEXTS, int, bool, tuple, type(None))


def operation(name: str) -> Callable[..., Any]:
    real, paid = getattr(operations, name), _PAID.get(name)

    def run(*given: Any) -> Any:
        if real is operations.is_opaque:
            return real(*given)
        arguments = [plain(one) for one in given]
        try:
            if real is operations.check_match:
                return _check_match(*arguments)
            if not all(type(one) in _PLAIN for one in (*arguments, *arguments[0])):
                raise NotImplementedError
            with warnings.catch_warnings(action="ignore"):
                syntax = _syntax(arguments[0])
                return paid(syntax, *arguments) if paid else _copied(real(*arguments), name)
        except Unsupported as error:
            raise Stuck(f"the pattern {error}") from error
        except (NotImplementedError, re.error, SystemError) as error:
            raise Stuck("only the real library knows what this call does") from error

    return run


def _check_match(found: Found) -> None:
    if not (type(found) is tuple and len(found) == 4 and type(found[3]) is tuple and found[3]):
        raise NotImplementedError
    operations.check_match(found)


def _syntax(regex: Regex) -> Syntax:
    if type(regex[0]) not in _TEXTS or type(regex[1]) is not int:
        raise NotImplementedError
    return parse(*regex)


def _copied(result: Any, name: str) -> Any:
    """Pays for the text of groups."""
    if name in ("group", "groups", "named_groups"):
        parts = (
            result.values() if name == "named_groups" else result if name == "groups" else [result]
        )
        meter.copy_items(sum(len(part) for part in parts if type(part) in _TEXTS))
    return result


class _Call:
    def __init__(self, syntax: Syntax, text: Any, pos: int, endpos: int | None) -> None:
        # This raises what CPython does for a text of the wrong type, and reads none of it.
        syntax.compiled.finditer(text)
        self.syntax = syntax
        self.first, self.last = operations.window(text, pos, endpos)
        if self.first > self.last:
            raise NotImplementedError
        self._matcher = Matcher(syntax, text[: self.last], lambda work: meter.burn(4 * work))

    def find(self, mode: Mode, was_empty: bool = False) -> Span | None:
        before = self._matcher.steps
        how = "search" if mode == "scan" else mode
        span = self._matcher.find(how, self.first, must_advance=was_empty)
        if meter.steps:
            steps, most = self._matcher.steps - before, self._price(mode, span)
            meter.cost += steps if most is None else min(steps, most)
        return span

    def _price(self, mode: Mode, span: Span | None) -> int | None:
        try:
            order = order_of(self.syntax, mode)
        except Unsupported:
            repeats = (node for node in walk(self.syntax.root) if isinstance(node, Repeat))
            if any((node.most or node.least) > _SMALL_COUNT for node in repeats):
                raise
            return None
        if order.degree is None:
            return None
        if order.degree == 0 or (span is None and order.fails_at_once):
            return 1
        size = self.last - self.first + 1
        is_partial = span is not None and (mode == "scan" or order.pays_by_progress)
        progress = span[1] - self.first + 1 if span and is_partial else size
        return cast(int, progress * size ** (order.degree - 1))

    def scan(self, most: int = 0) -> int:
        """How many matches there are, up to `most` if that is not 0."""
        count, was_empty = 0, False
        while (not most or count < most) and (span := self.find("scan", was_empty)):
            count, self.first, was_empty = count + 1, span[1], span[0] == span[1]
        return count


def _agreed(span: Span | None, found: Found | None) -> Found | None:
    if span != (found and found[1:3]):
        raise NotImplementedError
    return found


def _find(
    syntax: Syntax, regex: Regex, text: Any, pos: int, endpos: int | None, mode: Mode
) -> Found | None:
    span = _Call(syntax, text, pos, endpos).find(mode)
    return _agreed(span, operations.find(regex, text, pos, endpos, mode))


def _find_next(
    syntax: Syntax, regex: Regex, text: Any, pos: int, endpos: int, was_empty: bool, turn: int
) -> Found | None:
    span = _Call(syntax, text, pos, endpos).find("scan", was_empty)
    return _agreed(span, operations.find_next(regex, text, pos, endpos, was_empty, turn))


def _find_all(syntax: Syntax, regex: Regex, text: Any, pos: int, endpos: int | None) -> list[Any]:
    _Call(syntax, text, pos, endpos).scan()
    return operations.find_all(regex, text, pos, endpos)


def _split(syntax: Syntax, regex: Regex, text: Any, most: int) -> list[Any]:
    _Call(syntax, text, 0, None).scan(most)
    return operations.split(regex, text, most)


def _substitute(
    syntax: Syntax, regex: Regex, text: Any, most: int, template: Any
) -> tuple[Any, int]:
    count = _Call(syntax, text, 0, None).scan(most)
    meter.allocate((count + len(text)) * len(template))
    made, count = operations.substitute(regex, text, most, template)
    # A text with no match is handed back, not copied.
    meter.copy_items(len(made) if count else 0)
    return made, count


def _splice(syntax: Syntax, regex: Regex, text: Any, done: Any, found: Found, piece: Any) -> Any:
    if piece is not None and type(piece) is not type(text):
        # CPython raises only after the last callback.
        raise NotImplementedError
    meter.copy_items(len(piece or ""))
    return operations.splice(regex, text, done, found, piece)


_PAID: dict[str, Callable[..., Any]] = {
    "find": _find,
    "find_next": _find_next,
    "find_all": _find_all,
    "split": _split,
    "substitute": _substitute,
    "splice": _splice,
}
