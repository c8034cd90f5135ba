"""Warnings that a run may have checked less than its user thinks."""

from __future__ import annotations

from typing import Literal, NamedTuple

from decalf.core.terms import Span


class Caution(NamedTuple):
    span: Span
    # The name of its code.
    kind: Literal["unused-price", "not-checked"]
    message: str


def not_checked(path: str, message: str) -> Caution:
    return Caution(Span(path, 1, 1), "not-checked", message)
