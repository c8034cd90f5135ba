"""Every question that lowering asks of the file system, so that a cache can ask them again.

A verdict stands for as long as each question asked on the way to it has the same answer. This
module imports no parser: checking that is the whole of a run in which nothing has changed.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

from decalf.installation import in_standard_library
from decalf.lower.catalog import Catalog
from decalf.lower.index import Index, Relation
from decalf.lower.text import BadSource, read_bytes, searchable

T = TypeVar("T")

# Each question, and a digest of its answer.
Facts = dict[str, str]
# By absolute path, what to read in place of a file's own bytes. None is for no such file.
Overlay = Mapping[str, bytes | BadSource | None]

_NEVER_SOURCE = frozenset({"__pycache__", "node_modules", "site-packages"})


class Cyclic(Exception):
    """A remembered computation needs its own result."""


class Sources:
    """A snapshot of the project's files: each question is put to the file system once."""

    def __init__(
        self,
        roots: Sequence[Path | str],
        files: Iterable[Path | str] | None = None,
        overlay: Overlay | None = None,
        models: Sequence[Path | str] = (),
    ) -> None:
        self._models = tuple(os.path.abspath(path) for path in models)
        self.roots = tuple(dict.fromkeys(os.path.abspath(root) for root in roots))
        self._given = None if files is None else [os.path.abspath(file) for file in files]
        self._contents: dict[str, bytes | BadSource] = {}
        self._overlaid_kinds: dict[str, str] = {}
        for path, content in (overlay or {}).items():
            self._contents[path] = BadSource("no such file") if content is None else content
            self._overlaid_kinds[path] = "" if content is None else "file"
            if content is not None:
                self._overlaid_kinds |= dict.fromkeys(map(str, Path(path).parents), "folder")
        self._index = Index(cache(self._text))
        # The answers that are lists of files. Only their digests are recorded.
        self._listings: dict[str, list[str]] = {}
        self._answers: Facts = {}
        self._recorders: list[Facts] = []
        self._remembered: dict[Hashable, tuple[Any, Facts]] = {}
        self._open: dict[Hashable, int] = {}
        self._lowest_cycle = 0

    # Questions

    def content(self, path: str) -> bytes:
        """The bytes of a file. Raises `BadSource`."""
        self._ask("content", path)
        found = self._read(path)
        if isinstance(found, BadSource):
            raise BadSource(found.message)
        return found

    def is_file(self, path: str) -> bool:
        return self._ask("kind", path) == "file"

    def is_folder(self, path: str) -> bool:
        return self._ask("kind", path) == "folder"

    def deriving_files(self, name: str, path: str) -> list[str]:
        """The files that may have a direct subclass of the class `name` of the file `path`."""
        return self._listing(f"deriving:{name}:{path}")

    def files_that(self, relation: Relation, word: str, path: str) -> list[str]:
        """The files of the project round `path` that may stand in this relation to a word."""
        # Files of the project all get the same answer, so they share one question.
        is_shared = path in self._files and not in_standard_library(path)
        return self._listing(f"{relation}:{word}:{'' if is_shared else path}")

    def _listing(self, subject: str) -> list[str]:
        self._ask("files", subject)
        return self._listings[subject]

    def model_files(self, name: str) -> list[str]:
        """The files that may model a library's dotted name, in order of precedence."""
        library = name.partition(".")[0]
        if library == "decalf" or not self._ask("models", library):
            return []
        return [file for mentioned, file in self.catalog.mentions[library] if mentioned == name]

    def model_origin(self, path: str) -> str | None:
        """Whose models a file holds, if it holds any: a `catalog.Origin`."""
        return self._ask("origin", path) or None

    @cached_property
    def catalog(self) -> Catalog:
        return Catalog(self._models, self._read, _python_files)

    def holds(self, facts: Mapping[str, str]) -> bool:
        """Whether every question still has the recorded answer."""
        return all(self._answer(question) == answer for question, answer in facts.items())

    # Recording

    @contextmanager
    def recording(self) -> Iterator[Facts]:
        """Collects what is asked inside the block. An enclosing recording gets it too."""
        facts: Facts = {}
        self._recorders.append(facts)
        try:
            yield facts
        finally:
            self._recorders.pop()
            self.replay(facts)

    def replay(self, facts: Mapping[str, str]) -> None:
        """Notes that a result which rests on `facts` has been used again."""
        if self._recorders:
            self._recorders[-1].update(facts)

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Computes once for each key, and replays the facts behind the result at each use."""
        if known := self._remembered.get(key):
            self.replay(known[1])
            value: T = known[0]
            return value
        if key in self._open:
            self._lowest_cycle = min(self._lowest_cycle, self._open[key])
            raise Cyclic
        depth = self._open[key] = len(self._open)
        outer, self._lowest_cycle = self._lowest_cycle, depth
        try:
            with self.recording() as facts:
                value = compute()
            # A result that was cut short by a cycle through a caller depends on who asked.
            if self._lowest_cycle >= depth:
                self._remembered[key] = (value, facts)
            return value
        finally:
            del self._open[key]
            self._lowest_cycle = min(outer, self._lowest_cycle)

    # Answers

    def _ask(self, kind: str, subject: str) -> str:
        question = f"{kind} {subject}"
        answer = self._answer(question)
        if self._recorders:
            self._recorders[-1][question] = answer
        return answer

    def _answer(self, question: str) -> str:
        if question not in self._answers:
            self._answers[question] = self._work_out(question)
        return self._answers[question]

    def _work_out(self, question: str) -> str:
        kind, _, subject = question.partition(" ")
        if kind == "content":
            found = self._read(subject)
            if isinstance(found, BadSource):
                return found.message
            return hashlib.sha256(found).hexdigest()[:32]
        if kind == "kind":
            if subject in self._overlaid_kinds:
                return self._overlaid_kinds[subject]
            return "file" if os.path.isfile(subject) else "folder" * os.path.isdir(subject)
        if kind == "files":
            found_files = self._listings[subject] = self._search(*subject.split(":", 2))
            return hashlib.sha256(os.fsencode("\0".join(found_files))).hexdigest()[:32]
        if kind == "models":
            mentions = [
                (*one, self.catalog.origins[one[1]]) for one in self.catalog.mentions[subject]
            ]
            return hashlib.sha256(ascii(mentions).encode()).hexdigest()[:32] if mentions else ""
        if kind == "origin":
            return self.catalog.origins.get(subject, "")
        return "no such question"

    def _read(self, path: str) -> bytes | BadSource:
        if path not in self._contents:
            try:
                self._contents[path] = read_bytes(path)
            except BadSource as error:
                self._contents[path] = BadSource(error.message)
        return self._contents[path]

    def _text(self, path: str) -> str:
        found = self._read(path)
        return "" if isinstance(found, BadSource) else searchable(found)

    @cached_property
    def _files(self) -> frozenset[str]:
        walked = (file for root in self.roots for file in _python_files(root))
        return frozenset(walked if self._given is None else self._given)

    def _search(self, relation: str, word: str, path: str) -> list[str]:
        files = self._files
        if path and path not in files:
            is_model = path in self.catalog.origins
            files = files.union(self.catalog.origins if is_model else _neighbours(path))
        if path and in_standard_library(path):
            # Each of its packages is a project by itself.
            is_in_a_package = os.path.isfile(os.path.join(os.path.dirname(path), "__init__.py"))
            files = frozenset(_neighbours(path) if is_in_a_package else [path])
        if relation == "deriving":
            return self._index.deriving(word, path, files)
        return self._index.search(cast(Relation, relation), word, files)


def _python_files(root: str) -> Iterator[str]:
    for folder, inside, names in os.walk(root):
        if "pyvenv.cfg" in names and folder != root:
            inside.clear()
            continue
        inside[:] = [name for name in inside if name[0] != "." and name not in _NEVER_SOURCE]
        yield from (os.path.join(folder, name) for name in names if name.endswith(".py"))


def _neighbours(path: str) -> set[str]:
    """What stands in for the project round a file outside it: its package, or its folder."""
    folder, package = os.path.dirname(path), None
    while folder != package and os.path.isfile(os.path.join(folder, "__init__.py")):
        folder, package = os.path.dirname(folder), folder
    if package:
        return {path, *_python_files(package)}
    _, _, names = next(os.walk(folder), (folder, [], []))
    return {path, *(os.path.join(folder, name) for name in names if name.endswith(".py"))}
