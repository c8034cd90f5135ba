"""Reads an entry's `takes` and `gives`, and matches a call against them."""

from __future__ import annotations

import ast
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeVar

from decalf.core.types import Builtin, Product, Sum, Type, Unknown, Variable
from decalf.primitives.declare import Primitive

T = TypeVar("T")

ROLES = frozenset({"any", "key", "item", "value", "items", "pairs"})

# The name of each builtin type in `takes`, which is also the prefix of its methods' names.
TYPE_NAMES: Mapping[type, str] = {
    **{
        kind: kind.__name__
        for kind in (
            *(bool, int, float, complex, Fraction, str, bytes, bytearray),
            *(list, tuple, range, deque, set, frozenset, dict, defaultdict, OrderedDict, Counter),
        )
    },
    type(None): "None",
    **{
        type(getattr(mapping, view)()): f"dict_{view}"
        for mapping in (dict[int, int](), OrderedDict[int, int]())
        for view in ("keys", "values", "items")
    },
}


class Slot(NamedTuple):
    """One parameter. It has either a `role`, and takes anything, or some `types`, by name."""

    role: str | None
    types: frozenset[str]
    optional: bool
    repeated: bool


@cache
def parse_slot(text: str) -> Slot:
    core = text.strip("*?")
    optional, repeated = text.endswith("?"), text.startswith("*")
    if core in ROLES:
        return Slot(core, frozenset(), optional, repeated)
    names = {name.strip() for name in core.replace("number", "int|float|Fraction").split("|")}
    if "int" in names:
        names.add("bool")
    if strangers := names.difference(TYPE_NAMES.values()):
        raise ValueError(f"no builtin type is called {min(strangers)}")
    return Slot(None, frozenset(names), optional, repeated)


@cache
def parse_gives(text: str) -> Type:
    """`item`, `value` and `self` become `Variable`s, and `any` becomes `Unknown`."""
    return _type_of(ast.parse(text, mode="eval").body)


def _type_of(node: ast.expr) -> Type:
    match node:
        case ast.Constant(None):
            return Builtin("None")
        case ast.Name("item" | "value" | "self" as name):
            return Variable(name)
        case ast.Name("any"):
            return Unknown(declared=True)
        case ast.Name(name) if name in TYPE_NAMES.values():
            return Builtin(name)
        case ast.BinOp(left, ast.BitOr(), right):
            first = _type_of(left)
            return Sum((*(first.options if isinstance(first, Sum) else (first,)), _type_of(right)))
        case ast.Subscript(ast.Name(name), inside):
            parts = inside.elts if isinstance(inside, ast.Tuple) else [inside]
            match name, parts:
                case "tuple", [part, ast.Constant(value)] if value is ...:
                    return Builtin("tuple", (_type_of(part),))
                case "tuple", _:
                    return Product(tuple(map(_type_of, parts)))
            return Builtin(name, tuple(map(_type_of, parts)))
    raise ValueError(f"not a type: {ast.unparse(node)}")


@cache
def _slots(takes: tuple[str, ...], count: int) -> tuple[Slot, ...] | None:
    declared = tuple(map(parse_slot, takes))
    if declared and declared[-1].repeated:
        extra = count - len(declared) + 1
        return declared[:-1] + declared[-1:] * extra if extra >= 0 else None
    if count > len(declared) or not all(slot.optional for slot in declared[count:]):
        return None
    return declared[:count]


def slots(primitive: Primitive, count: int) -> tuple[Slot, ...] | None:
    """The parameter for each of `count` arguments, or None if that is too many or too few."""
    return _slots(primitive.takes, count)


def arrange(
    primitive: Primitive, positional: Sequence[T], keywords: Mapping[str, T]
) -> Sequence[T] | None:
    """Puts a call's arguments, concrete or symbolic, in order. None if the keywords do not fit."""
    if not keywords and not primitive.keywords:
        return positional
    if any(name.endswith("=") for name in primitive.keywords[: len(positional)]):
        return None
    left = {name: value for name, value in keywords.items() if name not in primitive.ignores}
    ordered = list(positional)
    for name in primitive.keywords[len(positional) :]:
        if name.rstrip("=") not in left:
            break
        ordered.append(left.pop(name.rstrip("=")))
    return None if left else ordered


def fits(primitive: Primitive, arguments: Sequence[object]) -> bool:
    """Whether concrete arguments, in order, fit `takes`."""
    wanted = _slots(primitive.takes, len(arguments))
    if wanted is None:
        return False
    for slot, argument in zip(wanted, arguments, strict=True):
        if slot.role is None and TYPE_NAMES.get(type(argument)) not in slot.types:
            return False
    return True
