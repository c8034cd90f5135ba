"""Rules out, from the text alone, the files that cannot hold a claim.

Every doubt is settled towards parsing the file: a claim that was skipped would pass in silence.
"""

from __future__ import annotations

import re
import symtable
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property

from decalf.decorators import CONTRACTS
from decalf.lower.text import DIRECTIVE
from decalf_analyzer.project.files import read_source

_DECORATORS = frozenset(CONTRACTS)
_DECORATOR = re.compile(r"^[ \t\f]*@(.*)", re.MULTILINE)
# The start of a decorator that names its callee on its first line.
_CALLEE = re.compile(r"[ \t]*\w[^\\]*")
_WORD = re.compile(r"\w+")


class Screen:
    """Knows under which names a project's files could reach decalf's decorators."""

    def __init__(self, files: Sequence[str]) -> None:
        self._files = files

    def may_hold_claims(self, text: str) -> bool:
        text = _normalized(text)
        if "decalf" in text and any(name in text for name in (*_DECORATORS, "models(", "@models")):
            return True
        # A comment may be a claim, or be at fault.
        if "decalf:" in text and DIRECTIVE.search(text):
            return True
        decorators = _DECORATOR.findall(text)
        if not decorators or not self._spellings:
            return False
        return any(
            not _CALLEE.fullmatch(line.partition("(")[0])
            or not self._spellings.isdisjoint(_WORD.findall(line))
            for line in decorators
        )

    @cached_property
    def _spellings(self) -> frozenset[str]:
        """The decorators' names and their aliases; none if the project never mentions decalf."""
        texts = [_normalized(read_source(file) or "") for file in self._files]
        if not any("decalf" in text for text in texts):
            return frozenset()
        names: frozenset[str] = frozenset()
        fresh = _DECORATORS
        while fresh:
            names |= fresh
            fresh = frozenset(_aliases(fresh, texts)) - names
        return names


def _aliases(names: frozenset[str], texts: Iterable[str]) -> Iterable[str]:
    """What `import name as alias` and `alias = ... name ...` introduce."""
    anyone = "|".join(sorted(names))
    imported = re.compile(rf"(?:{anyone})[\s\\]+as[\s\\]+(\w+)")
    assignment = rf"(\w+(?:[ \t]*[,=][ \t]*\w+)*)[ \t]*(?::[^=\n]+)?=[\s\\(]*[^\n]*\b(?:{anyone})\b"
    outermost = re.compile(rf"^{assignment}", re.MULTILINE)
    anywhere = re.compile(rf"^[ \t]*{assignment}", re.MULTILINE)
    for text in texts:
        if any(name in text for name in names):
            yield from imported.findall(text)
            for targets in (anywhere if "decalf" in text else outermost).findall(text):
                yield from _WORD.findall(targets)


def _normalized(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def is_plainly_python(text: str) -> bool:
    """Whether the running Python accepts the syntax. If not, it may still be a newer Python's."""
    try:
        with warnings.catch_warnings(action="ignore"):
            # This parses without building Python objects for the tree, or any bytecode.
            symtable.symtable(text, "<screened>", "exec")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True
