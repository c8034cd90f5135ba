"""Splits all characters into the few classes that one pattern can tell apart."""

from __future__ import annotations

import re
import string
import sys
from array import array
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache

from decalf.primitives.matching.syntax import Chars

_READABLE = string.ascii_lowercase + "1 " + string.printable
_LITERAL = re.compile(r"\\U([0-9a-f]{8})")


def representatives(sets: Sequence[Chars], *, is_binary: bool) -> str:
    """One character of each class, and a readable one if it has any."""
    changes: dict[int, int] = defaultdict(int, {0: 0})
    for at, chars in enumerate(sets):
        for code in _boundaries(chars):
            changes[code] ^= 1 << at
    found: dict[int, str] = {}
    for character in _READABLE:
        members = (at for at, chars in enumerate(sets) if holds(chars, character))
        found.setdefault(sum(1 << at for at in members), character)
    membership = 0
    for code in sorted(changes):
        membership ^= changes[code]
        if code <= (255 if is_binary else sys.maxunicode):
            found.setdefault(membership, chr(code))
    return "".join(found.values())


def readable(chars: Chars) -> str:
    """One of its characters, or nothing if none is easy to read."""
    return next((character for character in _READABLE if holds(chars, character)), "")


@lru_cache(maxsize=1 << 16)
def holds(chars: Chars, character: str) -> bool:
    return re.match(chars.source, character, chars.flags) is not None


@lru_cache(maxsize=1024)
def _boundaries(chars: Chars) -> tuple[int, ...]:
    """Where membership changes. `re` is asked, as its rules for case have many exceptions."""
    if (literal := _LITERAL.fullmatch(chars.source)) and not chars.flags & re.IGNORECASE:
        return int(literal[1], 16), int(literal[1], 16) + 1
    runs = re.finditer(f"{chars.source}{chars.source}*", _every_character(), chars.flags)
    return tuple(code for run in runs for code in run.span())


@cache
def _every_character() -> str:
    codes = array("I", range(sys.maxunicode + 1)).tobytes()
    return codes.decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
