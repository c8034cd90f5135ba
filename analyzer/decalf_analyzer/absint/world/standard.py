"""The classes of the language itself, by the names that the project's code gives them."""

from __future__ import annotations

import builtins
import collections
import collections.abc
import fractions
import numbers
import typing
from functools import cache

from decalf.core.program import Class
from decalf.core.terms import Extern

_MODULES = {
    "builtins": builtins,
    "collections": collections,
    "collections.abc": collections.abc,
    "typing": typing,
    "fractions": fractions,
    "numbers": numbers,
}


def python_class(name: str) -> type | None:
    """The class that has this dotted name, if it is one of those that are known."""
    module, _, last = name.rpartition(".")
    # `vars` spares the warnings that deprecated names give.
    found = vars(_MODULES[module]).get(last) if module in _MODULES else None
    if module == "typing":
        found = typing.get_origin(found)
    return found if isinstance(found, type) else None


def class_of_type(name: str) -> type | None:
    """The class for the name of a `Builtin` type."""
    return next(filter(None, (python_class(f"{module}.{name}") for module in _MODULES)), None)


@cache
def names_below(base: type) -> tuple[str, ...]:
    """The bare names of a class and of its known subclasses."""
    names = (
        name
        for module, namespace in _MODULES.items()
        for name in list(vars(namespace))
        if name[0] != "_"
        and (found := python_class(f"{module}.{name}"))
        and issubclass(found, base)
    )
    return tuple(sorted(set(names)))


def inherits(definition: Class, builtin: type) -> bool:
    bases = (python_class(base.name) for base in definition.mro if isinstance(base, Extern))
    return any(base and issubclass(base, builtin) for base in bases)


def foreign_bases(definition: Class) -> list[str]:
    """The bases from libraries, whose own bases and members are not known."""
    names = (base.name for base in definition.mro if isinstance(base, Extern))
    return [name for name in names if python_class(name) is None]
