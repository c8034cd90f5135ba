"""What a name can turn out to mean."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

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
    # "undefined": nothing binds it. "absent": an import does not find it. "enclosing": it is a
    # variable of the function round one that is lowered apart.
    kind: Literal["undefined", "absent", "enclosing", "other"] = "other"


Meaning: TypeAlias = Global | Extern | Package | Slot | Unresolved
