"""Builtins that iterate or call back, written in plain Python and lowered like the user's code.

The prover inlines each model, so a model is the simplest loop that behaves as CPython does. It
reads a generator with `for` alone, and spells out the usual numbers of arguments.
"""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

# Filled as the modules are imported. Lowering reads their source instead.
MODELS: dict[str, Callable[..., Any]] = {}


def models(*names: str) -> Callable[[F], F]:
    """Marks a function as the model of dotted names. A method takes its receiver first."""

    def register(function: F) -> F:
        MODELS.update(dict.fromkeys(names, function))
        return function

    return register
