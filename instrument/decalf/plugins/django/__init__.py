"""Derives from a project's Django classes the members that `decalf.models.django` works with."""

from decalf.core.terms import Global


def modelled(name: str) -> Global:
    """The key of `FILE.NAME` in the model."""
    file, _, inner = name.partition(".")
    return Global(f"decalf.models.django.{file}", inner)
