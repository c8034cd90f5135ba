"""Tells a class of the model which class the project's users have."""

from __future__ import annotations

from decalf.lower.declarations import ClassBody, Declarations
from decalf.lower.plugins import Derivation
from decalf.plugins.django.schema import schema_of
from decalf.plugins.django.tables import MODEL


def derive(project: Declarations, body: ClassBody) -> Derivation:
    user = schema_of(project, MODEL).user
    return Derivation({"model": user.key if user else None})
