"""Call-by-push-value terms.

Values are inert. Computations have effects, and give a tuple of values: usually one, but a branch
or loop gives one for each local that it rebinds. Each name is bound once in a function.

A Python local becomes a chain of binds. It lives in a cell instead when a closure could see it
change, or when an exception could leave a `Try` or `Finally` between a write and a read of it.

Terms compare by identity, so a term can key a table.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, NamedTuple, TypeAlias

from decalf.core.types import Type


class Span(NamedTuple):
    """Where a term starts. Lines and columns count from 1."""

    path: str
    line: int
    column: int


class Missing(Enum):
    """The content of a local that is not assigned yet. `Op("bound")` guards each doubtful read."""

    UNBOUND = "unbound"


# Values


@dataclass(frozen=True, slots=True)
class Var:
    """A bound name: the user's own name, then `#` and a number. Temporaries start with `#`."""

    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Lit:
    """None, Ellipsis, a number, a string, bytes or `Missing.UNBOUND`."""

    value: object


@dataclass(frozen=True, slots=True)
class Global:
    """A definition of the project, after following imports. `name` is qualified: `Stack.push`.

    As a value it names a `Function` or a `Class`. A `Variable` is reached by `Read` and `Write`.
    """

    module: str
    name: str


@dataclass(frozen=True, slots=True)
class Extern:
    """Something outside the project, by dotted name: `builtins.len`, `requests.get`, `math.pi`.

    An attribute of an `Extern` is the `Extern` with the longer name.
    """

    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Thunk:
    """A closure. `captured` fills `function.captures`; `defaults` has one value for each
    parameter with a default, in order."""

    function: Function
    captured: tuple[Value, ...] = ()
    defaults: tuple[Value, ...] = ()


Value: TypeAlias = Var | Lit | Global | Extern | Thunk


# Computations


@dataclass(frozen=True, slots=True, eq=False)
class Ret:
    values: tuple[Value, ...]
    span: Span


class Step(NamedTuple):
    """`names <- computation`. With no names, whatever it gives is dropped."""

    names: tuple[str, ...]
    computation: Computation


@dataclass(frozen=True, slots=True, eq=False)
class Bind:
    """A run of binds, kept flat so that long functions make shallow terms."""

    steps: tuple[Step, ...]
    last: Computation
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Charge:
    """Adds `max(0, amount)` to a resource. Gives no values."""

    amount: Value
    resource: str
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Flip:
    """Runs `heads` with the given probability, clamped to [0, 1], and otherwise `tails`."""

    probability: Value
    tails: Computation
    heads: Computation
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Uniform:
    """Gives an integer in `range(count)`, for `count >= 1`: flips at 1/count, 1/(count-1), ..."""

    count: Value
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class If:
    """`test` is a real bool: lowering puts `Op("truth")` in front where it may not be."""

    test: Value
    then: Computation
    otherwise: Computation
    span: Span


class Argument(NamedTuple):
    """`keyword` is None for a positional argument, a name, `*` or `**`."""

    value: Value
    keyword: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    """Forces `callee` and applies it, by Python's calling rules. Gives one value."""

    callee: Value
    arguments: tuple[Argument, ...]
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Op:
    """An operation of Python's data model, which may run a user's special method.

    `decalf.core.operations` lists them. `detail` is the static part, such as an attribute's name.
    """

    name: str
    operands: tuple[Value, ...]
    span: Span
    detail: str | tuple[int, ...] | None = None


@dataclass(frozen=True, slots=True, eq=False)
class NewCell:
    initial: Value
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Read:
    """Reads a cell, or the `Variable` that a `Global` names."""

    cell: Value
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Write:
    """Writes a cell, or the `Variable` that a `Global` names. Gives no values."""

    cell: Value
    value: Value
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    """Gives what `body` gives, or the values of an `Exit` to `label` from inside it."""

    label: str
    body: Computation
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Exit:
    """Leaves an enclosing `Block` of the same function: `return`, `break` and `continue`."""

    label: str
    values: tuple[Value, ...]
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Loop:
    """`fix loop(parameters). bind body loop`, applied to `initial`.

    `body` gives the parameters of the next turn. Only an `Exit` or an exception ends the loop.
    """

    parameters: tuple[str, ...]
    initial: tuple[Value, ...]
    body: Computation
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Each:
    """A `Loop` that binds `item` to each item of `iterable`, lazily, and then gives its
    parameters."""

    iterable: Value
    item: str
    parameters: tuple[str, ...]
    initial: tuple[Value, ...]
    body: Computation
    span: Span
    # Whether it is an `async for`, which no plain iterable will do for.
    is_async: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Raise:
    """Raises an exception, or a new instance of an exception class."""

    exception: Value
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Try:
    """Binds any exception from `body` to `name` and runs `handler`, which tests it with
    `Op("isinstance")` and raises it again if no clause matches."""

    body: Computation
    name: str
    handler: Computation
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Finally:
    """Runs `cleanup`, which gives no values, however `body` ends."""

    body: Computation
    cleanup: Computation
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Yield:
    """Hands a value to the consumer of this generator. Gives what was sent."""

    value: Value
    span: Span


@dataclass(frozen=True, slots=True, eq=False)
class Opaque:
    """Code that could not be lowered. Nothing is known of any run that reaches it."""

    reason: str
    span: Span
    # Whether there is no more to it than a name that could not be resolved.
    harmless: bool = False
    # Whether it uses a variable of the function round one that was lowered on its own.
    needs_closure: bool = False


Computation: TypeAlias = (
    Ret
    | Bind
    | Charge
    | Flip
    | Uniform
    | If
    | Call
    | Op
    | NewCell
    | Read
    | Write
    | Block
    | Exit
    | Loop
    | Each
    | Raise
    | Try
    | Finally
    | Yield
    | Opaque
)


# Functions

ParameterKind: TypeAlias = Literal["positional", "either", "keyword", "*", "**"]


@dataclass(frozen=True, slots=True)
class Parameter:
    """`name` is what callers write and `variable` what the body reads.

    `type` is that of one item for `*` and `**`, and the class for an unannotated `self`.
    """

    name: str
    variable: str
    kind: ParameterKind
    type: Type
    has_default: bool = False


@dataclass(frozen=True, slots=True)
class Modelled:
    """Marks a function or a class in a file of models."""

    # The library's name for it, or for the definition that it is part of. A helper has none.
    name: str | None
    # Whether it comes with decalf. Any other model is taken on trust.
    is_own: bool


@dataclass(slots=True, eq=False)
class Function:
    """A `def`, a lambda or a generator expression. `body` gives one value.

    A function that a `Global` names has no captures, and `defaults` holds a `Variable` for each
    parameter with a default. A `Thunk` brings its own.

    decalf's decorators are not calls in the core. They become `requires`, `given`, `costs` and
    `Claim`s. The functions in `requires` and `costs` take this one's parameters by name.
    """

    name: str
    module: str
    parameters: tuple[Parameter, ...]
    body: Computation
    returns: Type
    span: Span
    kind: Literal["plain", "generator", "coroutine", "async generator"] = "plain"
    captures: tuple[str, ...] = ()
    defaults: tuple[Global, ...] = ()
    requires: tuple[Function, ...] = ()
    # For each callable parameter, a function of no parameters that gives the bounding program.
    given: dict[str, Function] = field(default_factory=dict)
    # For each resource, what one call charges. If there is any, the body charges nothing.
    costs: dict[str, Function] = field(default_factory=dict)
    in_prelude: bool = False
    model: Modelled | None = None

    @property
    def is_own_model(self) -> bool:
        return self.model is not None and self.model.is_own

    def takes_keywords_of(self, other: Function) -> bool:
        """If not, a claim hands it the keyword-only arguments of `other` in order."""
        names = {p.name for p in self.parameters if p.kind in ("either", "keyword")}
        wanted = {p.name for p in other.parameters if p.kind == "keyword"}
        return wanted <= names or any(p.kind == "**" for p in self.parameters)


# Called, at no cost, before the import of a library that may be missing. Its one argument is
# whether the import is under a `try` or a `with`.
IMPORTING = Extern("decalf.importing")
