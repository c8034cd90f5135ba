"""The lowered code that an outcome rests on, so that it can outlive an edit elsewhere in a file.

The engines see a project only through `Program`. If each question that they put to it has the same
answer as before, lines and columns aside, they would come to the same proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from enum import Enum
from fractions import Fraction
from types import EllipsisType, NoneType
from typing import Any, NamedTuple

from decalf.core.program import Claim, Entry, Program
from decalf.core.terms import Function, Global, Span
from decalf_analyzer.project.cache import digest

# The methods of `Program` whose answers can change, by what they are asked about.
_ABOUT_A_NAME = ("definition", "subclasses")
_ABOUT_WORDS = (
    *("visible_classes", "is_seeded", "seeding", "classes_with", "functions_named"),
    *("deriving_from", "deriving_near", "with_computed_bases", "stores", "users"),
    *("passed_to", "mentions", "is_common"),
)
# The build and the configuration settle the first three. The answers of `claims_on` are part of
# each function's digest, and a proof needs nothing that `load` gives.
_SETTLED = ("prelude", "listed", "listed_costs", "claims_on", "load")
_SCALARS = (str, bytes, bool, float, complex, Fraction, Enum, NoneType, EllipsisType)

# A method, and then a module and a name in it, or the method's own arguments.
Question = tuple[str, ...]


class Grounds(NamedTuple):
    questions: tuple[Question, ...]
    # Of the item itself, and of all the answers.
    digest: str


class Watched:
    """A program that notes what it is asked.

    It is also a new identity. The engines remember their work by program, and were that memory to
    outlive a task, the next would skip lookups on which its outcome depends.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        # None once something has been asked that cannot be asked again.
        self.questions: dict[Question, None] | None = {}

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._program, name)
        if name not in (*_ABOUT_A_NAME, *_ABOUT_WORDS):
            self.questions = self.questions if name in _SETTLED else None
            return method

        def ask(subject: Global | str, *more: str) -> Any:
            if self.questions is not None:
                parts = (subject,) if isinstance(subject, str) else (subject.module, subject.name)
                self.questions[name, *parts, *more] = None
            return method(subject, *more)

        # Later lookups of the method then skip all this.
        setattr(self, name, ask)
        return ask


class Examiner:
    def __init__(self, program: Program) -> None:
        self._program = program
        # Keeps each answer alive, so that its `id` stays its own.
        self._digests: dict[int, tuple[object, str]] = {}

    def grounds(self, item: object, questions: tuple[Question, ...]) -> Grounds | None:
        """None if a question has no answer, as when its module is gone."""
        try:
            answers = [item, *map(self._answer, questions)]
            return Grounds(questions, digest(" ".join(map(self._digest, answers))))
        except Exception:
            return None

    def _answer(self, question: Question) -> object:
        name, *parts = question
        return getattr(self._program, name)(*([Global(*parts)] if name in _ABOUT_A_NAME else parts))

    def _digest(self, answer: object) -> str:
        if id(answer) not in self._digests:
            function = answer.entry.function if isinstance(answer, Claim) else answer
            hints = self._program.claims_on(function) if isinstance(function, Function) else ()
            self._digests[id(answer)] = answer, digest("\0".join(_words((answer, hints))))
        return self._digests[id(answer)][1]


def _words(root: object) -> Iterator[str]:
    """All that is in it but its spans. Anything unforeseen raises."""
    seen: dict[int, int] = {}
    waiting = [root]
    while waiting:
        value = waiting.pop()
        if isinstance(value, _SCALARS):
            yield repr(value)
        elif isinstance(value, int):
            yield hex(value)
        elif id(value) in seen:
            yield f"@{seen[id(value)]}"
        elif not isinstance(value, Span):
            if isinstance(value, Function | Entry | Claim):
                seen[id(value)] = len(seen)
            parts = _parts(value)
            yield f"{type(value).__name__}/{len(parts)}"
            waiting += parts


def _parts(value: object) -> list[object]:
    if is_dataclass(value):
        return [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, frozenset):
        return sorted(value, key=repr)
    if isinstance(value, tuple | list | dict):
        return list(value.items() if isinstance(value, dict) else value)
    raise TypeError(f"no digest of a {type(value).__name__}")
