"""Which files a change could reach, judged from their words. It errs towards too many."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from decalf_analyzer.project.files import ancestors, read_source

_WORD = re.compile(r"\w+")
_CLASS = re.compile(r"\bclass\s+(\w+)")
_DERIVED_CLASS = re.compile(r"\bclass\s+\w+\s*[(\[]")
_RELATIVE_IMPORT = re.compile(r"\bfrom\s*\.")


def reached_by(changed: Collection[str], files: Iterable[str]) -> set[str]:
    """The changed files, those that may import one, and those whose classes one may override."""
    texts = {file: read_source(file) or "" for file in files}
    mentioning, defining = defaultdict(list), defaultdict(list)
    for file, text in texts.items():
        for word in _words(file, text):
            mentioning[word].append(file)
        for name in _CLASS.findall(text):
            defining[name].append(file)

    def neighbours(file: str) -> Iterator[str]:
        yield from mentioning.pop(_module_name(file), ())
        if _DERIVED_CLASS.search(texts.get(file, "")):
            for word in _words(file, texts[file]):
                yield from defining.pop(word, ())

    reached, pending = set(changed), list(changed)
    while pending:
        fresh = set(neighbours(pending.pop())) - reached
        reached |= fresh
        pending += fresh
    return reached


def _words(file: str, text: str) -> set[str]:
    """A relative import names the enclosing packages without spelling them."""
    words = set(_WORD.findall(text))
    if _RELATIVE_IMPORT.search(text):
        words.update(map(os.path.basename, ancestors(os.path.dirname(file))))
    return words


def _module_name(file: str) -> str:
    folder, name = os.path.split(file)
    return os.path.basename(folder) if name == "__init__.py" else name.removesuffix(".py")
