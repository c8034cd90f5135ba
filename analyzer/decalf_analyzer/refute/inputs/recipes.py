"""Recipes: immutable descriptions of arguments.

A run changes its arguments, and a witness has to be source text. So the search handles recipes,
each of which can be built afresh for a run or spelled as an expression.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from decalf.core.program import Entry
from decalf.core.terms import Extern, Function, Global


class Omitted(Enum):
    """An argument that is left to its default, or a field that is left as it was constructed."""

    OMITTED = "omitted"


OMITTED = Omitted.OMITTED


@dataclass(frozen=True, slots=True)
class Items:
    """A builtin container. The items of a mapping are tuples of a key and a value."""

    kind: str
    items: tuple[Recipe, ...]
    # Whether every item is one and the same object, as in `[row] * 3`.
    shared: bool = False
    # For a `defaultdict`, the builtin that makes a missing value.
    factory: str | None = None


class Slot(NamedTuple):
    """How one value is handed to a function or to a new object."""

    name: str
    passed: Literal["positional", "either", "keyword", "*", "**", "field"]


class MethodCall(NamedTuple):
    name: str
    arguments: tuple[Recipe, ...]


@dataclass(frozen=True, slots=True)
class Built:
    """An instance: its constructor is called, then its fields are set, then its methods called."""

    cls: Global
    slots: tuple[Slot, ...]
    values: tuple[Recipe, ...]
    calls: tuple[MethodCall, ...] = ()
    # A class method to call in the constructor's place.
    maker: str | None = None


@dataclass(frozen=True, slots=True)
class Named:
    """A class, or a member of an enum."""

    target: Global | Extern
    member: str | None = None
    # Not the class itself, but an instance of a subclass that adds nothing: for a protocol.
    stand_in: bool = False


@dataclass(frozen=True, slots=True)
class Formula:
    """A callback's result, over its parameters `x`, `y`, ..."""

    text: str
    compute: Callable[..., object] = field(compare=False)


@dataclass(frozen=True, slots=True)
class Bounding:
    """The program that `@given` names. `thunk` gives it."""

    thunk: Function
    text: str


@dataclass(frozen=True, slots=True)
class Callback:
    """A lambda that calls `first` if there is one, charges, and gives `result`.

    An `arity` of None takes any arguments.
    """

    arity: int | None
    result: Recipe
    charge: int = 0
    first: Bounding | None = None
    # What it appends to its first argument.
    appends: Recipe = OMITTED


@dataclass(frozen=True, slots=True)
class StandIn:
    """An instance of a library's class, by dotted name."""

    name: str


@dataclass(frozen=True, slots=True)
class Same:
    """The very object that another argument is, or holds as its first item or in a field."""

    position: int
    inside: int | str | None = None

    def within(self, values: tuple[Recipe, ...]) -> Recipe:
        """The recipe of that object, or `OMITTED` if there is none."""
        match values[self.position], self.inside:
            case whole, None:
                return whole
            case Items(kind="list" | "tuple", items=(first, *_)), 0:
                return first
            case Built(slots=slots, values=parts), str(name):
                return next(
                    (p for s, p in zip(slots, parts, strict=True) if s.name == name), OMITTED
                )
        return OMITTED


@dataclass(frozen=True, slots=True)
class Coin:
    """A callback's result: a fair flip, as a bool or as an int."""

    is_int: bool


@dataclass(frozen=True, slots=True)
class Throw:
    """In place of a callback's result: it raises an exception, or one of a class."""

    error: Recipe


class Earlier(NamedTuple):
    """A call that is made first, for its effect on globals."""

    entry: Entry
    arguments: tuple[Recipe, ...]


class Interrupt(NamedTuple):
    """What the caller does to a generator after its first item, or to a coroutine as it waits."""

    method: Literal["send", "throw", "close", "cancel"]
    arguments: tuple[Recipe, ...] = ()


@dataclass(frozen=True, slots=True)
class World:
    """What surrounds a call. One that cannot be run raises `error`, or gives a value of `size`."""

    size: int = 1
    variant: int = 0
    # An exception, or a class of them.
    error: Recipe = None
    # If not 0, only the call with this number raises.
    failing: int = 0
    earlier: tuple[Earlier, ...] = ()
    interrupt: Interrupt | None = None


Scalar: TypeAlias = None | bool | int | float | complex | Fraction | str | bytes | range
Recipe: TypeAlias = (
    Scalar
    | Omitted
    | Items
    | Built
    | Named
    | Formula
    | Bounding
    | Callback
    | StandIn
    | Same
    | Coin
    | Throw
    | World
)
# One recipe for each parameter, then one for the world.
Input: TypeAlias = tuple[Recipe, ...]

MAPPINGS = frozenset({"dict", "defaultdict", "OrderedDict", "Counter"})
SCALARS = frozenset({type(None), bool, int, float, complex, Fraction, str, bytes, range})


def bulk(recipe: Recipe) -> int:
    """About how much work it is to build `recipe`."""
    total, pending = 0, [recipe]
    while pending:
        match pending.pop():
            case Items(items=items):
                total += len(items)
                if not SCALARS.issuperset(map(type, items)):
                    total += 2 * len(items)
                    pending += items
            case Built(values=values, calls=calls):
                total += 32 * (1 + len(calls))
                pending += values
            case World(earlier=earlier):
                total += 64 * len(earlier)
            case str() | bytes() as text:
                total += len(text) // 8
    return total


def passed(slots: tuple[Slot, ...], values: tuple[Recipe, ...]) -> Iterator[tuple[int, str | None]]:
    """The position of each value that goes in the call, with its keyword, `*`, `**` or None."""
    by_name = False
    for position, (slot, value) in enumerate(zip(slots, values, strict=False)):
        if value is OMITTED:
            by_name = True
        elif slot.passed in ("*", "**"):
            yield position, slot.passed
        elif slot.passed == "keyword" or (by_name and slot.passed == "either"):
            yield position, slot.name
        elif slot.passed != "field":
            yield position, None


def can_be_passed(slots: tuple[Slot, ...], values: tuple[Recipe, ...]) -> bool:
    """False if an omitted argument comes before one that has no keyword."""
    skipped = False
    for slot, value in zip(slots, values, strict=False):
        if skipped and value is not OMITTED and slot.passed in ("positional", "*"):
            return False
        skipped = skipped or value is OMITTED
    return True
