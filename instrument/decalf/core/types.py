"""What an annotation says about a value, with aliases and string annotations resolved."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class Unknown:
    """Any value. `declared` is true for `Any` and `object`, and false for no annotation."""

    declared: bool = False


@dataclass(frozen=True, slots=True)
class Variable:
    """A type variable. One with a bound or constraints that say more becomes those instead."""

    name: str


@dataclass(frozen=True, slots=True)
class Builtin:
    """A type of the standard library that decalf models. `arguments` is empty if none is given.

    Scalars: `None`, `bool`, `int`, `float`, `complex`, `Fraction`, `str`, `bytes`.
    Containers: `list`, `tuple` (of any length), `set`, `frozenset`, `dict`, `deque`,
    `defaultdict`, `OrderedDict`, `Counter`, `bytearray`, `range`.
    Abstract: `Sequence`, `MutableSequence`, `Mapping`, `MutableMapping`, `Set`, `MutableSet`,
    `Collection`, `Iterable`, `Iterator` (generators and their async forms too), `Awaitable`.
    Others: `Random`, and `type` with the class as its argument.

    A proof may ignore `only`, and equality does. A witness has to respect it.
    """

    name: str
    arguments: tuple[Type, ...] = ()
    # For `Literal[...]`, the values that are allowed.
    only: tuple[object, ...] = field(default=(), compare=False, repr=False)
    # For a `TypedDict`, each key with the type of its value.
    entries: tuple[tuple[str, Type], ...] = field(default=(), repr=False)
    # Those of its keys that are known to be required.
    required: frozenset[str] = field(default=frozenset(), repr=False)


@dataclass(frozen=True, slots=True)
class Product:
    """A tuple of fixed length."""

    items: tuple[Type, ...]


@dataclass(frozen=True, slots=True)
class Sum:
    """A union, flattened. `Literal[...]` becomes the types of its values."""

    options: tuple[Type, ...]


@dataclass(frozen=True, slots=True)
class Arrow:
    """A callable: a thunk of a function. `parameters` is None for `...`."""

    parameters: tuple[Type, ...] | None
    result: Type


@dataclass(frozen=True, slots=True)
class Instance:
    """An instance of a class of the project, or of a subclass."""

    module: str
    name: str
    arguments: tuple[Type, ...] = ()


@dataclass(frozen=True, slots=True)
class Foreign:
    """An instance of a library's class, by dotted name: `sqlite3.Connection`."""

    name: str
    arguments: tuple[Type, ...] = ()


Type: TypeAlias = Unknown | Variable | Builtin | Product | Sum | Arrow | Instance | Foreign


def or_kinds_of_dict(declared: Type, seen: Iterable[Type]) -> Type:
    """A `dict` may be a `defaultdict` or a `Counter`, if one is `seen` to be put there."""
    names = {one.name for type in seen for one in options_of(type) if isinstance(one, Builtin)}
    options = list(options_of(declared))
    for plain in [one for one in options if isinstance(one, Builtin) and one.name == "dict"]:
        if "defaultdict" in names:
            options.append(Builtin("defaultdict", plain.arguments))
        if "Counter" in names:
            options.append(Builtin("Counter", plain.arguments[:1]))
    return declared if len(options) == len(options_of(declared)) else Sum(tuple(options))


def options_of(type: Type) -> tuple[Type, ...]:
    return type.options if isinstance(type, Sum) else (type,)
