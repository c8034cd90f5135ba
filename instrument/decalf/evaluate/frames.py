"""Finds the user's code behind a running Python frame, so that no run has to keep track of it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from types import CodeType, FrameType, TracebackType
from typing import TypeVar

from decalf.core.terms import Function, Span
from decalf.evaluate.translate import Translation

F = TypeVar("F", bound=Callable[..., object])

TRANSPARENT: set[CodeType] = set()


def transparent(helper: F) -> F:
    """Declares that when a run makes a random choice inside `helper`, the rest of the helper's
    work follows from what the translated frames hold. Only such runs can be merged."""
    TRANSPARENT.add(helper.__code__)
    return helper


def translation_of(frame: FrameType) -> Translation | None:
    found: Translation | None = frame.f_globals.get("_translation")
    return found


def stack() -> Iterator[FrameType]:
    """The frames of the caller's callers, innermost first."""
    frame: FrameType | None = sys._getframe(2)
    while frame is not None:
        yield frame
        frame = frame.f_back


def _is_the_users(function: Function) -> bool:
    return not function.in_prelude and not (function.model and function.model.is_own)


def user_position() -> tuple[Function, Span] | None:
    """The innermost running function that is the user's, and where it has come to."""
    for frame in stack():
        translation = translation_of(frame)
        if translation is not None and _is_the_users(translation.function):
            return translation.function, translation.spans[frame.f_lineno - 1]
    return None


def raised_at(traceback: TracebackType | None) -> Span | None:
    """The innermost place in the user's code that an exception passed."""
    span = None
    while traceback is not None:
        translation = translation_of(traceback.tb_frame)
        if translation is not None and _is_the_users(translation.function):
            span = translation.spans[traceback.tb_lineno - 1]
        traceback = traceback.tb_next
    return span
