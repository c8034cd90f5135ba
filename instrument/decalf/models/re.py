"""`re`: patterns and matches. The matcher's own work is in `decalf.primitives.matching`."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from typing import Any, AnyStr, Generic

from decalf.decorators import models
from decalf.primitives.matching import operations


# A witness spells the class by its first name.
@models("re.compile", "re.Pattern", "typing.Pattern")
class Pattern(Generic[AnyStr]):
    def __init__(self, pattern: Any, flags: Any = 0) -> None:
        if isinstance(pattern, Pattern):
            if flags:
                raise ValueError("cannot process flags argument with a compiled pattern")
            pattern, flags = pattern._regex
        else:
            operations.check_pattern((pattern, flags))
        self._regex: tuple[AnyStr, int] = (pattern, flags)

    @property
    def pattern(self) -> AnyStr:
        return self._regex[0]

    @property
    def flags(self) -> int:
        return operations.flags_of(self._regex)

    @property
    def groups(self) -> int:
        return operations.group_count(self._regex)

    @property
    def groupindex(self) -> Any:
        return _real(self._regex).groupindex

    def scanner(self, string: Any, pos: Any = 0, endpos: Any = sys.maxsize) -> Any:
        return _real(self._regex).scanner(string, pos, endpos)

    def match(self, string: Any, pos: Any = 0, endpos: Any = None) -> Match[AnyStr] | None:
        found = operations.find(self._regex, string, pos, endpos, "match")
        return None if found is None else Match(self, self._regex, found, pos, endpos)

    def fullmatch(self, string: Any, pos: Any = 0, endpos: Any = None) -> Match[AnyStr] | None:
        found = operations.find(self._regex, string, pos, endpos, "fullmatch")
        return None if found is None else Match(self, self._regex, found, pos, endpos)

    def search(self, string: Any, pos: Any = 0, endpos: Any = None) -> Match[AnyStr] | None:
        found = operations.find(self._regex, string, pos, endpos, "search")
        return None if found is None else Match(self, self._regex, found, pos, endpos)

    def finditer(self, string: Any, pos: Any = 0, endpos: Any = None) -> Iterator[Match[AnyStr]]:
        turns, first, last = operations.begin_scan(self._regex, string, pos, endpos)
        return _matches(self._regex, string, turns, first, last)

    def findall(self, string: Any, pos: Any = 0, endpos: Any = None) -> Any:
        return operations.find_all(self._regex, string, pos, endpos)

    def split(self, string: Any, maxsplit: Any = 0) -> Any:
        return operations.split(self._regex, string, maxsplit)

    def sub(self, repl: Any, string: Any, count: Any = 0) -> Any:
        if operations.is_opaque(repl):
            return re.sub(self._regex[0], repl, string, count=count, flags=self._regex[1])
        return self.subn(repl, string, count)[0]

    def subn(self, repl: Any, string: Any, count: Any = 0) -> Any:
        regex = self._regex
        if operations.is_opaque(repl):
            return re.subn(regex[0], repl, string, count=count, flags=regex[1])
        if isinstance(repl, (str, bytes, bytearray)):
            return operations.substitute(regex, string, count, repl)
        turns, at, last = operations.begin_scan(regex, string, 0, None)
        done, replaced, was_empty = 0, 0, False
        for turn in turns:
            if count and replaced >= count:
                break
            found = operations.find_next(regex, string, at, last, was_empty, turn)
            if found is None:
                break
            piece = repl(Match(self, regex, found, 0, None))
            done = operations.splice(regex, string, done, found, piece)
            at, replaced, was_empty = found[2], replaced + 1, found[1] == found[2]
        return operations.spliced(regex, string, done), replaced


def _real(regex: Any) -> Any:
    return re.compile(regex[0], regex[1])


def _matches(regex: Any, string: Any, turns: Any, first: int, last: int) -> Iterator[Match[Any]]:
    at, was_empty = first, False
    for turn in turns:
        found = operations.find_next(regex, string, at, last, was_empty, turn)
        if found is None:
            return
        at, was_empty = found[2], found[1] == found[2]
        # A generator that held the pattern would be disturbed by whatever a match is handed to.
        yield Match(None, regex, found, first, last)


@models("re.Match", "typing.Match")
class Match(Generic[AnyStr]):
    def __init__(self, pattern: Any, regex: Any, found: Any, pos: Any, endpos: Any) -> None:
        operations.check_match(found)
        self._pattern: Pattern[AnyStr] | None = pattern
        self._regex: tuple[AnyStr, int] = regex
        self._found: tuple[AnyStr, int, int, int] = found
        self._window: tuple[int, int | None] = (pos, endpos)

    @property
    def re(self) -> Any:
        return _real(self._regex) if self._pattern is None else self._pattern

    @property
    def string(self) -> AnyStr:
        return self._found[0]

    @property
    def pos(self) -> int:
        return min(max(self._window[0], 0), len(self.string))

    @property
    def endpos(self) -> int:
        given = self._window[1]
        return len(self.string) if given is None else min(max(given, 0), len(self.string))

    @property
    def lastindex(self) -> int | None:
        return operations.last_index(self._regex, self._found)

    @property
    def lastgroup(self) -> str | None:
        return operations.last_group(self._regex, self._found)

    @property
    def regs(self) -> tuple[tuple[int, int], ...]:
        return tuple([self.span(at) for at in range(operations.group_count(self._regex) + 1)])

    def span(self, group: Any = 0, /) -> tuple[int, int]:
        return operations.span(self._regex, self._found, group)

    def start(self, group: Any = 0, /) -> int:
        return operations.span(self._regex, self._found, group)[0]

    def end(self, group: Any = 0, /) -> int:
        return operations.span(self._regex, self._found, group)[1]

    def __getitem__(self, group: Any, /) -> Any:
        return operations.group(self._regex, self._found, group, None)

    def group(self, *keys: Any) -> Any:
        if len(keys) < 2:
            return operations.group(self._regex, self._found, keys[0] if keys else 0, None)
        # A proof can unpack a tuple that is written out.
        if len(keys) == 2:
            return self[keys[0]], self[keys[1]]
        if len(keys) == 3:
            return self[keys[0]], self[keys[1]], self[keys[2]]
        return tuple([self[key] for key in keys])

    def groups(self, default: Any = None) -> Any:
        return operations.groups(self._regex, self._found, default)

    def groupdict(self, default: Any = None) -> Any:
        return operations.named_groups(self._regex, self._found, default)

    def expand(self, template: Any) -> Any:
        return operations.expand(self._regex, self._found, template)


def _compiled(pattern: Any, flags: Any) -> Any:
    return pattern if isinstance(pattern, Pattern) and not flags else Pattern(pattern, flags)


@models("re.match")
def match(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return _compiled(pattern, flags).match(string)


@models("re.fullmatch")
def fullmatch(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return _compiled(pattern, flags).fullmatch(string)


@models("re.search")
def search(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return _compiled(pattern, flags).search(string)


@models("re.finditer")
def finditer(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return _compiled(pattern, flags).finditer(string)


@models("re.findall")
def findall(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return _compiled(pattern, flags).findall(string)


@models("re.split")
def split(pattern: Any, string: Any, maxsplit: Any = 0, flags: Any = 0) -> Any:
    return _compiled(pattern, flags).split(string, maxsplit)


@models("re.sub")
def sub(pattern: Any, repl: Any, string: Any, count: Any = 0, flags: Any = 0) -> Any:
    return _compiled(pattern, flags).sub(repl, string, count)


@models("re.subn")
def subn(pattern: Any, repl: Any, string: Any, count: Any = 0, flags: Any = 0) -> Any:
    return _compiled(pattern, flags).subn(repl, string, count)
