"""What a name can turn out to mean."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from decalf.core.terms import Extern, Global
from decalf.lower.project import Package


@dataclass(frozen=True, slots=True)
class Slot:
    """A `Variable`. It is `stable` if it is bound once, and always, on import."""

    name: Global
    stable: bool


@dataclass(frozen=True, slots=True)
class Unresolved:
    reason: str
    # Whether nothing was found at all, as opposed to something that cannot be followed.
    missing: bool = False


Meaning: TypeAlias = Global | Extern | Package | Slot | Unresolved
