"""Definitions and claims, and the view of a project that the evaluator and the prover share."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Generic, Literal, NamedTuple, Protocol, TypeAlias, TypeVar

from decalf.core.terms import Extern, Function, Global, Modelled, Span
from decalf.core.types import Type

T = TypeVar("T")


@dataclass(slots=True, eq=False)
class Variable:
    """A module-level or class-level name, a default value, or a function under other decorators.

    `initializer` takes no parameters and gives the value on import; it is None if there is no
    single such expression. Unless `rebound`, the name keeps that object, though a mutable one may
    hold anything by the time of a call.
    """

    name: Global
    type: Type
    initializer: Function | None
    rebound: bool
    span: Span
    # For a container that its first items give a type to: what else the project may put into it,
    # as items or keys and as values.
    additions: tuple[Type, Type] | None = None


@dataclass(frozen=True, slots=True)
class Member:
    """A name in a class body. `value` names a `Function`, `Variable` or `Class`.

    `property`, `cached_property`, `staticmethod` and `classmethod` become the `kind`.
    """

    kind: Literal["method", "static", "class", "property", "cached property", "attribute"]
    value: Global
    setter: Global | None = None


@dataclass(slots=True, eq=False)
class Class:
    """A class of the project. What `@dataclass` or `@total_ordering` would add is in `members`."""

    name: Global
    # The method resolution order, this class first. `object`, `Generic`, `Protocol`, `ABC`,
    # `NamedTuple` and the `Enum` classes are left out.
    mro: tuple[Global | Extern, ...] = field()  # Or else `type.mro` would be its default.
    # Its own members, not those that it inherits.
    members: dict[str, Member]
    # Instance attributes, inherited ones too. `Unknown()` where no type is evident.
    fields: dict[str, Type]
    span: Span
    type_parameters: tuple[str, ...] = ()
    frozen: bool = False
    final: bool = False
    protocol: bool = False
    abstract: bool = False
    # For a named tuple, its fields in order. Its generated `__init__` stores them by `initattr`.
    tuple_fields: tuple[str, ...] | None = None
    # For an enum, its members in order. Each is an "attribute" in `members` that holds its value.
    enum_members: tuple[str, ...] | None = None
    # Why instances cannot be modelled: a metaclass, an unknown decorator, `__getattribute__`...
    unsupported: str | None = None
    model: Modelled | None = None
    # Whether some base is computed, and so may be any class of the project.
    has_unknown_base: bool = False
    # The fields whose types are written out, and those that making an instance may leave unset.
    annotated: frozenset[str] = frozenset()
    set_late: frozenset[str] = frozenset()
    # Those that its own methods only assign to in `__init__` and `__set_name__`.
    set_once: frozenset[str] = frozenset()
    # The only attributes that an instance can hold, if `__slots__` leaves it no `__dict__`.
    slots: frozenset[str] | None = None
    # The fields that are annotated `Final`, which no caller may set.
    final_fields: frozenset[str] = frozenset()


# A model has this member if its operations make the modelled class, where the library's own would
# make the subclass that they are called on.
VALUE_MARK = "_is_value"
# Among the `slots` of a class, where some of them are not known.
COMPUTED_SLOTS = "?"


@dataclass(frozen=True, slots=True, eq=False)
class ImportStep:
    """A statement that runs on import. It is described by bare names, whatever their modules."""

    # What it binds, and what it or the code that it may run mentions.
    binds: frozenset[str]
    mentions: frozenset[str]
    # The variables whose objects it may change, and those that it may bind anew.
    changes: frozenset[str]
    rebinds: frozenset[str]
    # The attributes that it may store into a module or a class of the project.
    patches: frozenset[str]
    # Gives a function of no parameters that has the statement's effect.
    lower: Callable[[], Function]


Definition: TypeAlias = Function | Class | Variable


@dataclass(frozen=True, slots=True)
class Store:
    """An assignment to an attribute, other than a method's to its own `self`."""

    # What is evident of the object that is assigned to, and its name if it is a module.
    owner: Type
    module: str | None
    value: Type
    # Gives the value, if that is evidently a function or a class.
    code: Function | None
    span: Span
    # Whether it is made through `setattr` or a `__dict__`.
    by_name: bool = False


class Found(NamedTuple, Generic[T]):
    """The answer to a question about the whole project."""

    items: tuple[T, ...]
    # False if there were too many files to read them all.
    is_complete: bool = True


@dataclass(slots=True, eq=False)
class Entry:
    """A function as callers meet it.

    `function` is the bare `def`, which has the signature. `target` takes no parameters and gives
    the thing to call: the `def` under the decorators that are covered. It is None if there are
    none. A method takes `self` or `cls` as its first argument.
    """

    name: str
    function: Function
    target: Function | None = None
    owner: Global | None = None
    member_kind: str | None = None


ClaimKind: TypeAlias = Literal[
    "at_most", "at_least", "exactly", "expected", "returns", "program", "ensures", "amortized"
]


@dataclass(frozen=True, slots=True)
class Operation:
    """One thing that a caller can do with a class: make an instance, or use a public member."""

    name: str
    how: Literal["make", "call", "get", "set"]
    # The bare `def`, and how many of its first parameters the caller does not supply.
    function: Function
    implicit: int
    # As a claim's `statement`. None if the cost is not counted.
    bound: Function | None = None
    asymptotic: bool = False


@dataclass(slots=True, eq=False)
class Claim:
    """One keyword of one decorator.

    For a bound or `ensures`, `statement` takes some of the entry's parameters by name (and
    `result` and `after`); a plain number is a function of none. An `O(...)` round the whole bound
    is taken off, and sets `asymptotic`. For `returns` and `program`, `statement` takes no
    parameters and gives the other program.

    An `amortized` claim is in its `operations`, of which the first makes the object. Its entry's
    `owner` is the class, and the entry's function and `statement` do nothing but give that.
    """

    kind: ClaimKind
    count: str
    entry: Entry
    statement: Function
    # The statement as written, for messages: a lambda's body, a number or a name.
    text: str
    # Where the decorator starts.
    span: Span
    asymptotic: bool = False
    # Why no verdict is possible, for a claim that is well formed but cannot be read statically.
    unsupported: str | None = None
    operations: tuple[Operation, ...] = ()


@dataclass(frozen=True, slots=True)
class Problem:
    """Bad input: a file that cannot be read, or a claim that makes no sense."""

    span: Span
    message: str


@dataclass(slots=True, eq=False)
class Module:
    """What one file offers for checking. `entries` has each function and method, not nested ones.

    `names` lists the top-level names under which a witness can spell a class or function.
    """

    name: str
    path: str
    claims: list[Claim] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    entries: Sequence[Entry] = ()
    names: Mapping[str, Global | Extern] = field(default_factory=dict)
    # The top level as a function, if the file is a script.
    script: Sequence[Entry] = ()

    def entry_or_script(self, index: int) -> Entry:
        """The script comes after the functions."""
        return self.entries[index] if index < len(self.entries) else self.script[0]


class Program(Protocol):
    """A project, lowered on demand. Asking twice gives the same object."""

    def load(self, path: str) -> Module:
        """The module in a file. A file that cannot be read gives one with a `Problem`."""

    def definition(self, name: Global) -> Definition: ...

    def prelude(self, name: str) -> Function | None:
        """The Python model of a builtin (`builtins.sum`) or a builtin's method (`list.sort`)."""

    def subclasses(self, name: Global) -> Sequence[Class]:
        """Every class anywhere in the project that has `name` later in its `mro`."""

    def few_subclasses(self, name: Global, most: int) -> Sequence[Class] | None:
        """The same, found quickly. None if there are more, or may be in a large file far off."""

    def visible_classes(self, module: str) -> Sequence[Class]:
        """The classes of a module, and of the project's modules that it imports at any depth."""

    # These search the whole project round `module`, whatever that imports.

    def classes_with(self, name: str, module: str) -> Found[Class]:
        """The classes that themselves define a member or a field of this name."""

    def functions_named(self, name: str, module: str) -> Found[Global]:
        """The top-level functions of this name, by which a module may meet a protocol."""

    def deriving_from(self, word: str, module: str) -> Found[Class]:
        """At least the classes that have a direct base whose own name is `word`."""

    def deriving_near(self, word: str, module: str) -> Found[Class]:
        """The classes that have a base, in the files that have the word."""

    def with_computed_bases(self, module: str) -> Found[Class]:
        """At least the classes that have a base other than the plain name of a class."""

    def stores(self, name: str, module: str) -> Found[Store]:
        """The assignments to an attribute. `*` gives those whose name is computed."""

    def users(self, name: str, module: str) -> Found[Function]:
        """The code that mentions a variable or an attribute."""

    def passed_to(self, name: str, module: str) -> Found[Type]:
        """The types that are evident among the arguments of whatever is called by this name."""

    def is_common(self, name: str, module: str) -> bool:
        """Whether so many files define a name that following it would read much of the project."""
        ...

    def mentions(self, word: str, module: str) -> bool:
        """Whether the code of any file has the word."""

    def listed_costs(self, name: str) -> Mapping[str, Fraction]:
        """What the configuration charges for one call of a dotted name, by resource."""

    def listed(self, resource: str) -> Mapping[str, Fraction]:
        """Every dotted name that the configuration lists for a resource, with its charge."""

    def priced_resources(self) -> Sequence[str]:
        """Every resource that the configuration gives a price in."""

    def import_steps(self, module: str) -> Sequence[ImportStep]:
        """What importing a module runs, in order, in the project's modules that it imports too."""

    def is_seeded(self, module: str) -> bool:
        """Whether the module, or one that it imports, seeds the global random generator."""

    def seeding(self, module: str) -> tuple[str, ...]:
        """How a module, or one that it imports, may seed a generator other than the global one.

        By its `constructor`, by its `method`, or both.
        """

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Computes once for each key, however many tasks ask. May raise `lower.facts.Cyclic`."""

    def claims_on(self, function: Function) -> Sequence[Claim]:
        """The claims written on a `def`."""
