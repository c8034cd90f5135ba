"""What counted runs showed. Plain data, which needs no engine to read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from decalf.core.terms import Span


@dataclass(frozen=True, slots=True)
class Evidence:
    family: str
    # A small member of the family.
    call: str
    # The cost at each `n`.
    counts: tuple[tuple[int, float], ...]


class Growth(NamedTuple):
    evidence: Evidence
    # The power of the input's size.
    degree: float
    # Each line's share of the part of the cost that grows too fast, the greatest first.
    lines: tuple[tuple[Span, float], ...]


class Probe(NamedTuple):
    growth: Growth | None = None
    # Several families ran to their end, at a cost that rose with their size.
    is_telling: bool = False
