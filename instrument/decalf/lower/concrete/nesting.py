"""Room for deeply nested code.

libcst recurses on the native stack, once for each bracket, operator and `elif`, and an overflow
ends the process. So a scan of the text first bounds the depth from above.
"""

from __future__ import annotations

import gc
import re
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from decalf.lower.text import MAX_SYNTAX_DEPTH, TOO_DEEP, BadSource

T = TypeVar("T")

# CPython's own limit.
_MAX_BRACKETS = 200
# The scan overestimates, and a chain of `and` or `or` is deep only in the concrete tree.
_MAX_ESTIMATE = 10 * MAX_SYNTAX_DEPTH
# libcst needs up to 4 KiB a level. The smallest usual stack, of a thread on macOS, has 512 KiB.
_FITS_ANY_STACK = 64
_BYTES_A_LEVEL = 12 * 1024
_MIB = 2**20

_QUOTE = r"""(?P<quote>"{3}|'{3}|["'])"""
_TOKEN = re.compile(
    rf"""(?=[^\w ]|[aeilnorftRFT])(?:\#.*|\\\n
    | (?P<formatted>\b(?:[rR]?[fFtT]|[fFtT][rR]))?{_QUOTE}
    | (?P<nests>[-+*/%&|^~<>.@]|\b(?:and|or|not|if|await)\b)
    | (?P<other>[][(){{}},:\n]|\b(?:lambda|for|elif)\b))""",
    re.VERBOSE,
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_QUOTES = ('"', "'", '"""', "'''")
_STRING_END = {q: re.compile(rf"(?:[^\\{q[0]}]++|\\.|(?!{q}).)*+(?:{q})?", re.S) for q in _QUOTES}
_FIELD_OR_END = {q: re.compile(rf"\\[^{{]|\{{\{{|(\{{|{q})") for q in _QUOTES}
_BRACE = re.compile(r"[{}]")


@contextmanager
def headroom() -> Iterator[None]:
    """Makes room for walks over the deepest tree that is allowed, and pauses the collector.

    Lowering makes many objects that all stay alive, and passes over them would double its time.
    """
    limit, was_collecting = sys.getrecursionlimit(), gc.isenabled()
    sys.setrecursionlimit(max(limit, 12 * MAX_SYNTAX_DEPTH))
    gc.disable()
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
        if was_collecting:
            gc.enable()


def with_stack_for(text: str, parse: Callable[[], T]) -> T:
    """Runs `parse` on a stack that is deep enough for the text, or raises `BadSource`."""
    with headroom():
        depth = _Scan(text).code("", 0)
        if depth <= _FITS_ANY_STACK:
            return parse()
        with ThreadPoolExecutor(1) as pool:
            usual = threading.stack_size((depth * _BYTES_A_LEVEL // _MIB + 2) * _MIB)
            try:
                running = pool.submit(parse)
            finally:
                threading.stack_size(usual)
            return running.result()


class _Scan:
    """Each method reads to the end of what it is named for, and gives a bound on its depth."""

    def __init__(self, text: str) -> None:
        self._text, self._at = text, 0

    def code(self, closing: str, brackets: int, in_field: bool = False) -> int:
        # A comma takes `run` back to `floor`: a `lambda`, `for` or `elif` nests all that follows.
        deepest = run = floor = branches = 0
        while token := _TOKEN.search(self._text, self._at):
            word, self._at = token[0], token.end()
            if word == closing:
                break
            if token["nests"]:
                run += 1
            elif word == "\n" and not closing:
                branches *= not self._text.startswith(("def ", "class "), self._at)
                run = floor = branches
            elif word == ",":
                run = floor
            elif word in _CLOSING:
                run += 1 + self._inside(_CLOSING[word], brackets)
            elif token["quote"]:
                run += 1 + self._string(token["quote"], bool(token["formatted"]), brackets)
            elif word in ("lambda", "for"):
                run = floor = run + 1
            elif word == "elif":
                branches += 1
            elif word == ":" and in_field:
                return deepest + self._format_spec(brackets)
            if run > deepest:
                deepest = run
                if deepest > _MAX_ESTIMATE:
                    raise self._refusal(TOO_DEEP)
        else:
            self._at = len(self._text)
        return deepest

    def _inside(self, closing: str, brackets: int, in_field: bool = False) -> int:
        if brackets >= _MAX_BRACKETS:
            raise self._refusal("syntax error: too many nested parentheses")
        return self.code(closing, brackets + 1, in_field)

    def _string(self, quote: str, is_formatted: bool, brackets: int) -> int:
        if not is_formatted:
            rest = _STRING_END[quote].match(self._text, self._at)
            self._at = rest.end() if rest else self._at
            return 0
        deepest = 0
        while found := _FIELD_OR_END[quote].search(self._text, self._at):
            self._at = found.end()
            if found[1] == quote:
                break
            if found[1]:
                deepest = max(deepest, 1 + self._inside("}", brackets, in_field=True))
        return deepest

    def _format_spec(self, brackets: int) -> int:
        deepest = 0
        while brace := _BRACE.search(self._text, self._at):
            self._at = brace.end()
            if brace[0] == "}":
                break
            deepest = max(deepest, 1 + self._inside("}", brackets, in_field=True))
        return deepest

    def _refusal(self, message: str) -> BadSource:
        return BadSource(message, self._text.count("\n", 0, self._at) + 1)
