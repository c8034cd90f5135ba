"""The operations of a backtracking matcher, which a model may call.

This is what each one gives. `decalf.evaluate.matching` adds what a run pays for it, and the
abstract interpreter's `matching` says what a proof knows of it. An `endpos` of None is the end.
"""

from __future__ import annotations

import re
from itertools import islice
from typing import Any, TypeAlias

# A pattern's source, and its flags.
Regex: TypeAlias = tuple[Any, int]
# The text, the start and the end of a match in it, and a record of its groups.
Found: TypeAlias = tuple[Any, int, int, Any]
_RECORD = "the groups of a match"


def check_pattern(regex: Regex) -> None:
    re.compile(*regex)


def check_match(found: Found) -> None:
    """Only the matcher makes a match, so a witness cannot hand one over."""
    if found[3][0] != _RECORD:
        raise NotImplementedError


def is_opaque(value: object) -> bool:
    """Whether a proof knows nothing of its type. A run always does."""
    return False


def flags_of(regex: Regex) -> int:
    return re.compile(*regex).flags


def group_count(regex: Regex) -> int:
    return re.compile(*regex).groups


def window(text: Any, pos: int, endpos: int | None) -> tuple[int, int]:
    size = len(text)
    return min(max(pos, 0), size), size if endpos is None else min(max(endpos, 0), size)


def _found(match: re.Match[Any] | None) -> Found | None:
    if match is None:
        return None
    return match.string, match.start(), match.end(), (_RECORD, match.regs, match.lastindex)


def find(regex: Regex, text: Any, pos: int, endpos: int | None, mode: str) -> Found | None:
    """`mode` is "match", "fullmatch" or "search"."""
    return _found(getattr(re.compile(*regex), mode)(text, *window(text, pos, endpos)))


def begin_scan(regex: Regex, text: Any, pos: int, endpos: int | None) -> tuple[Any, int, int]:
    """Enough turns for every `find_next`, and the window. A proof pays for all of them here.

    To a proof a turn may be the text of a match, so that it can add up their lengths.
    """
    re.compile(*regex).finditer(text)
    return range(2 * len(text) + 2), *window(text, pos, endpos)


def find_next(
    regex: Regex, text: Any, pos: int, endpos: int, was_empty: bool, turn: Any
) -> Found | None:
    """The next match of a scan, whose last one ended at `pos`."""
    matches = re.compile(*regex).finditer(text, pos, endpos)
    return _found(next(islice(matches, was_empty, None), None))


def find_all(regex: Regex, text: Any, pos: int, endpos: int | None) -> list[Any]:
    return re.compile(*regex).findall(text, *window(text, pos, endpos))


def split(regex: Regex, text: Any, most: int) -> list[Any]:
    return re.compile(*regex).split(text, most)


def substitute(regex: Regex, text: Any, most: int, template: Any) -> tuple[Any, int]:
    return re.compile(*regex).subn(template, text, most)


def splice(regex: Regex, text: Any, done: Any, found: Found, piece: Any) -> Any:
    """One more replacement. `done` starts as 0, and to a proof is the length of the pieces."""
    made, at = done or (text[:0], 0)
    return made + text[at : found[1]] + (piece or text[:0]), found[2]


def spliced(regex: Regex, text: Any, done: Any) -> Any:
    made, at = done or (text[:0], 0)
    return made + text[at:]


def expand(regex: Regex, found: Found, template: Any) -> Any:
    raise NotImplementedError


def span(regex: Regex, found: Found, key: Any) -> tuple[int, int]:
    number = key if isinstance(key, int) else re.compile(*regex).groupindex.get(key, -1)
    spans: tuple[tuple[int, int], ...] = found[3][1]
    if not 0 <= number < len(spans):
        raise IndexError("no such group")
    return spans[number]


def group(regex: Regex, found: Found, key: Any, default: Any) -> Any:
    start, end = span(regex, found, key)
    return default if start < 0 else found[0][start:end]


def groups(regex: Regex, found: Found, default: Any) -> tuple[Any, ...]:
    return tuple(group(regex, found, at + 1, default) for at in range(group_count(regex)))


def named_groups(regex: Regex, found: Found, default: Any) -> dict[str, Any]:
    return {name: group(regex, found, name, default) for name in re.compile(*regex).groupindex}


def last_index(regex: Regex, found: Found) -> int | None:
    number: int | None = found[3][2]
    return number


def last_group(regex: Regex, found: Found) -> str | None:
    names = re.compile(*regex).groupindex
    return next((name for name in names if names[name] == last_index(regex, found)), None)
