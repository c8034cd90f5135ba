"""How a builtin is declared, once, for the evaluator, the prover and `measure`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from decalf.primitives.extents import Extent
from decalf.primitives.versions import OLDEST

Holds: TypeAlias = Literal["once", "at most once", "distinct", "times b", "any number"]


@dataclass(frozen=True, slots=True)
class Primitive:
    """One builtin function, method or operator that never calls back into the user's code.

    `name` is `builtins.abs`, `math.gcd` or `list.append`. An operator is a method of its
    container: `list.__add__`, `str.__contains__`, and for slices `list.__getslice__`,
    `__setslice__` and `__delslice__`, which take start, stop and step. Several entries may share
    a name; the first whose `takes` fits is used.

    `takes` has a type for each positional parameter, the receiver first. A type is a builtin's
    name (that very type, but a `bool` is an `int`), `number`, a union with `|`, or one of:

    - `any`: looked at, never kept or changed,
    - `key`: hashed or compared with the receiver's items or keys, never kept,
    - `item`: may be kept as an item (or key) of the receiver or the result,
    - `value`: may be kept as a value of a mapping,
    - `items`: an iterable, drained into a list first unless it is a builtin container, whose items
      may be kept as for `item`,
    - `pairs`: as `items`, but each item has two parts, kept as an `item` and a `value`.

    What a container of a named type holds may be kept too, in the result or a changed receiver.

    A trailing `?` marks an optional parameter, and a leading `*` any number of them. `keywords`
    gives the names by which the parameters may be passed, with "" for none, and a trailing `=` if
    there is no other way. `run` takes them all by position.

    `gives` is a type as in an annotation, in which `item` and `value` stand for what the receiver
    and the arguments hold: `list[item]`, `value | None`, `tuple[str, str, str]`. A mutable
    container in it is a new object. `self` is the first argument itself.

    `steps`, `comparisons` and `facts` are Python expressions over `a`, `b`, `c`, ... (the
    arguments on entry), `result`, and `after` (the receiver on exit). They may use integers,
    `+ - * //`, comparisons, `and`, `or`, `not`, conditionals, `len`, `min`, `max`, `abs`, `lg`,
    `isqrt`, and `total(x)`, the sum of the lengths of the items of `x`. An entry's expressions
    mention no optional parameter: declare one entry for each number of arguments instead.
    """

    name: str
    run: Callable[..., object]
    takes: tuple[str, ...]
    gives: str
    # What a call costs on top of the call itself. One that raises costs the same, or nothing if
    # the expression mentions `result` or `after`.
    steps: str = "0"
    # What it costs besides, for walking into its arguments: one of the functions of `extents.py`.
    extent: Extent | None = None
    # What a call that returns costs, where that may be less than the two above. A run is charged
    # the lesser, and a proof, which cannot tell, allows for anything up to those.
    actual: str | None = None
    # How many slots of a hash table it may empty. A later `iter` has to pass over them.
    vacates: str | None = None
    # The most comparisons of items that a call makes, or None if no formula bounds them. If the
    # items are containers, comparing two of them is one here, and goes on to compare their items.
    comparisons: str | None = "0"
    # True of every call that returns.
    facts: tuple[str, ...] = ()
    # All that it may raise on arguments that fit `takes`. A call that raises a `LookupError` has
    # changed nothing. `run` also raises `MemoryError` sooner than compute a huge number.
    raises: tuple[type[BaseException], ...] = ()
    # Whether it changes its first argument. No primitive changes another.
    mutates: bool = False
    keywords: tuple[str, ...] = ()
    # Further keywords that are accepted and not handed to `run`, such as `end` for `print`.
    ignores: tuple[str, ...] = ()
    # Whether it may hash, compare or print its arguments or what they hold. The entry then says
    # nothing of objects whose special methods are the user's.
    inspects: bool = False
    # False if equal arguments may give different results: a clock, an address. `run` then gives
    # one possible result, on which no witness may rest.
    repeatable: bool = True
    # Whether it changes the receiver as each item of an iterator arrives, where the iterator can
    # see it: `xs.extend(y for y in ys if y not in xs)`. Such an iterator is not drained first.
    # The call is made once for each item, with a list of that one item.
    piecewise: bool = False
    # Whether it may stop before it has drawn every item of an iterator.
    stops_early: bool = False
    # Whether it turns its arguments, and all that they hold, into text.
    shows: bool = False
    # How often the outcome, which is the result or the changed receiver, holds each item of the
    # arguments. "once" is exact, but for an item that is given back. "times b" is the `*` of a
    # sequence, and "distinct" has one key for each distinct item.
    holds: Holds = "any number"
    # Whether each item that the receiver keeps stays at its position.
    stays: bool = False
    # Whether a call that fails partway has added nothing to the receiver.
    adds_nothing: bool = False
    # The classes of a library through whose subclasses it may run the project's code, and the
    # methods that register such code, or with a trailing `=`, the attributes that hold it. A proof
    # lists an assumption if the project uses one.
    hooks: tuple[str, ...] = ()
    # Whether it may show its second argument in the message of a `ValueError`, as some versions do.
    names_missing: bool = False
    # The first minor version of Python 3 that has it. `raises` has what an older one raises, and
    # no witness may rest on it.
    since: int = OLDEST

    @property
    def is_free(self) -> bool:
        """Whether a call costs nothing on top of the call itself."""
        return self.steps == "0" and self.extent is None
