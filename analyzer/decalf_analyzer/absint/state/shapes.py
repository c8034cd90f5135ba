"""What is known of a value besides numbers: its possible types, and where it may come from."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, NamedTuple, TypeAlias

from decalf.core.terms import Function, Global
from decalf.core.types import Type


class Family(NamedTuple):
    """A type as the prover sees it. `detail` tells classes, functions and the like apart."""

    name: str
    detail: Hashable = None

    @property
    def owner(self) -> Global:
        assert isinstance(self.detail, Global)
        return self.detail

    @property
    def function(self) -> Function:
        assert isinstance(self.detail, Function)
        return self.detail


INT, FLOAT, FRACTION, STR = Family("int"), Family("float"), Family("Fraction"), Family("str")
NONE, UNBOUND, MISSING = Family("None"), Family("unbound"), Family("missing")
TUPLE, CELL, UNKNOWN = Family("tuple"), Family("cell"), Family("unknown")
# How far an iterator or a generator has got.
CURSOR = Family("cursor")
# An iterator of which only the number of items left is known.
STREAM = Family("stream")
# The keys that a function under `functools.cache` has seen.
CACHE = Family("set", "cache")

TEXTS = frozenset({"str", "bytes"})
REALS = frozenset({"float", "Fraction"})
SETS = frozenset({"set", "frozenset"})
MAPPINGS = frozenset({"dict", "defaultdict", "OrderedDict", "Counter"})
SEQUENCES = frozenset({"list", "tuple", "deque", "bytearray"})
CONTAINERS = SETS | MAPPINGS | SEQUENCES | {"stream"}
NUMBERS = frozenset({"int", "float", "Fraction", "complex"})
# Everything that has a length and can be read by position without running any code.
INDEXED = CONTAINERS - {"stream"} | TEXTS | {"product", "range", "view"}
IMMUTABLE = frozenset({"tuple", "frozenset"})

# How far into an object's fields a predicate or a join looks.
REACH = 2

# Where the objects of a site come from. `past` ones are parameters as they were on entry.
Origin: TypeAlias = Literal["local", "outside", "library", "past"]


@dataclass(eq=False)
class Site:
    """The objects made at one place in the inlined code, or reached by one path from outside."""

    index: int
    family: Family
    origin: Origin
    # How the user would write one of them: `self.rows[]`.
    path: str = ""
    type: Type | None = None
    parent: Site | None = None
    # Its real type may differ from the family, as for a `Sequence` or a deque with a `maxlen`.
    loose: bool = False
    # Whether it is a collection argument, or a row of one.
    has_items: bool = False

    def __hash__(self) -> int:
        return self.index

    def __repr__(self) -> str:
        return f"{self.path or self.family.name}@{self.index}"


class Place(NamedTuple):
    """Where a value comes from."""

    origin: Origin
    path: str
    parent: Site | None = None
    # Whether it is an argument, and whether it is in a collection argument.
    argument: bool = False
    inside: bool = False


class Item(IntEnum):
    """Whether a value is an item of a collection argument, whose comparisons are counted."""

    NO = 0
    YES = 1
    MAYBE = 2

    def join(self, other: Item) -> Item:
        return self if self is other else Item.MAYBE


class Kind(NamedTuple):
    family: Family
    sites: frozenset[Site] = frozenset()
    parts: tuple[Shape, ...] = ()
    boolean: bool = False
    item: Item = Item.NO
    # Whether it is a text of one character.
    character: bool = False


# One kind for each family that is possible. The empty shape has no values.
Shape: TypeAlias = tuple[Kind, ...]

INTEGERS: Shape = (Kind(INT),)


def join(left: Shape, right: Shape) -> Shape:
    if left == right or not right:
        return left
    kinds = {kind.family: kind for kind in left}
    for kind in right:
        old = kinds.get(kind.family)
        kinds[kind.family] = kind if old is None else _join_kinds(old, kind)
    return tuple(kinds.values())


def _join_kinds(left: Kind, right: Kind) -> Kind:
    return Kind(
        left.family,
        left.sites | right.sites,
        tuple(map(join, left.parts, right.parts)),
        left.boolean and right.boolean,
        left.item.join(right.item),
        left.character and right.character,
    )


def join_all(shapes: Iterable[Shape]) -> Shape:
    result: Shape = ()
    for shape in shapes:
        result = join(result, shape)
    return result


def kinds_in(shape: Shape) -> Iterator[Kind]:
    """Its kinds and those of their parts, but nothing that is in the heap."""
    for kind in shape:
        yield kind
        for part in kind.parts:
            yield from kinds_in(part)


def depth(shape: Shape) -> int:
    return 1 + max((depth(part) for kind in shape for part in kind.parts), default=0)


def in_order(sites: Iterable[Site]) -> list[Site]:
    return sorted(sites, key=lambda site: site.index)
