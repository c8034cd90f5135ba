"""`TextChoices` and `IntegerChoices`. The plugin makes their members."""

from typing import Any

from decalf.decorators import models
from decalf.models.django.expressions import Member
from decalf.primitives import native, services, static


@models("django.db.models.TextChoices", "django.db.models.IntegerChoices")
class Choices(Member):
    _plugin = "decalf.plugins.django.choices:derive"

    def __init__(self, value: Any, name: Any = None, label: Any = None) -> None:
        if name is None:
            # This looks a member up, and raises if there is none.
            native.beyond_runs()
            services.in_library("django.db.models.Choices")
        self.value: int | str = value
        self.name: str = static.some_value() if name is None else name
        self.label: str = static.some_value() if label is None else label

    def __eq__(self, other: object) -> bool:
        return self.value == (other.value if isinstance(other, Choices) else other)

    def __hash__(self) -> int:
        return hash(self.value)

    def __str__(self) -> str:
        return str(self.value)
