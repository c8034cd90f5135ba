"""`uuid`: random identifiers, and reading and showing one."""

from __future__ import annotations

import builtins
import uuid
from typing import Any

from decalf.decorators import models
from decalf.primitives import native


@models("uuid.UUID")
class UUID(uuid.UUID):
    _examples = ("int=", 0)

    def __init__(
        self, hex: str | None = None, *others: Any, int: builtins.int | None = None, **options: Any
    ) -> None:
        if others or options or (hex is None) == (int is None):
            # Any other way to make one, or a mistake.
            hex = native.some_text(32)
            if native.perhaps():
                raise TypeError("exactly one argument must be given")
        self._number: builtins.int = native.uuid_from(int if hex is None else hex)

    @property
    def hex(self) -> str:
        return native.uuid_text(self._number).replace("-", "")

    @property
    def int(self) -> builtins.int:
        return self._number

    def __eq__(self, other: Any) -> Any:
        return self._number == _number_of(other) if isinstance(other, UUID) else NotImplemented

    def __lt__(self, other: Any) -> Any:
        return self._number < _number_of(other) if isinstance(other, UUID) else NotImplemented

    def __le__(self, other: Any) -> Any:
        return self._number <= _number_of(other) if isinstance(other, UUID) else NotImplemented

    def __gt__(self, other: Any) -> Any:
        return self._number > _number_of(other) if isinstance(other, UUID) else NotImplemented

    def __ge__(self, other: Any) -> Any:
        return self._number >= _number_of(other) if isinstance(other, UUID) else NotImplemented

    def __hash__(self) -> builtins.int:
        return hash(self._number)

    def __str__(self) -> str:
        return native.uuid_text(self._number)

    def __repr__(self) -> str:
        return f"UUID('{self}')"


def _number_of(identifier: UUID) -> int:
    return identifier._number


@models("uuid.uuid4")
def uuid4() -> UUID:
    return UUID(int=native.some_integer())
