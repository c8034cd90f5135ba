"""The places at which the abstract interpreter cannot be exact, and the words for each.

A *gap* is one such place. Its kind says what would have to be assumed in order to go on, and what
a proof does about that. A `Policy` has the last word. Every gap that is passed is recorded, and the
record becomes the `assumes` of a proof or of an inferred bound.

To add an assumption, add a kind here and call `Machine.meet` with it.
"""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from decalf.core.terms import Span

# What lowering adds to a name to tell its definitions apart.
_KEY_SUFFIX = re.compile(r"(?<=\w)@\w+")


class Treatment(Enum):
    """What the strict policy does at a gap."""

    # It goes on, and the proof lists the assumption.
    LIST = "list"
    # It gives up, except in the body of a function under `@costs`.
    LIST_UNDER_A_PRICE = "list under a price"
    REFUSE = "refuse"
    # It gives up, having found code that would break the assumption.
    DISPROVED = "disproved"
    # It assumes nothing, and follows what may really happen. Only `infer` takes the shortcut.
    MODEL = "model"


@dataclass(frozen=True, eq=False)
class GapKind:
    """`assumption` and `reason` are templates, which the subject of a gap fills."""

    treatment: Treatment
    assumption: str
    # Why there is no proof, if this is where it stops.
    reason: str = ""


class Gap(NamedTuple):
    kind: GapKind
    subject: tuple[str, ...] = ()

    @property
    def assumption(self) -> str:
        return _KEY_SUFFIX.sub("", self.kind.assumption.format(*self.subject))

    @property
    def reason(self) -> str:
        return _KEY_SUFFIX.sub("", self.kind.reason.format(*self.subject))


def name_of(path: str) -> str:
    """For a value or a call that is known by a dotted path. A library may leave no start."""
    path = path.replace("()", "")
    if not path.strip("."):
        return "what a library gives"
    return f"a library's `{path[1:]}`" if path[0] == "." else f"`{path}`"


def place_of(span: Span) -> str:
    """Names the file alone, as a proof outlives a move of its lines."""
    return os.path.basename(span.path)


def listed(assumption: str) -> GapKind:
    return GapKind(Treatment.LIST, assumption)


def refused(assumption: str, reason: str) -> GapKind:
    return GapKind(Treatment.REFUSE, assumption, reason)


def disproved(assumption: str, reason: str) -> GapKind:
    return GapKind(Treatment.DISPROVED, assumption, reason)


def shortcut(assumption: str) -> GapKind:
    return GapKind(Treatment.MODEL, assumption)


# What a proof may assume

LIBRARY_CALL = listed("{0} charges nothing itself, and changes only what it is handed")
READING_CALL = listed("{0} charges nothing, and only reads what it is handed")
LIBRARY_VALUE = listed("what is read from {0} runs no code that has a cost or changes anything")
LIBRARY_DATA = listed("what is changed through {0} is none of the call's other data")
USERS_MODEL = listed("the model of `{0}` is right")
MODELS_ASSUMPTION = listed("{0}")
UNREAD_BODY = listed("`{0}` charges no {1}")
PLAIN_VALUE = listed("using `{0}` runs no code that has a cost or changes anything")
STAND_IN = listed("`{0}` behaves and costs as the builtin container of its kind does")
NO_SUBCLASS = listed("`{0}` is no `{1}`")
PLAIN_DICT = listed("`{0}` is a plain `dict`, which raises for a key that it lacks")
UNIMPLEMENTED = listed("whatever implements `{0}` charges and changes only what that class says")
UNREAD_FILES = listed("no other file that has the word `{0}` bears on the cost")
UNREAD_CLASSES = listed("each other class that meets `{0}` changes nothing that matters")
UNSEEN_STORE = listed("an assignment in {0} leaves `{1}` as it is declared")
STORE_BY_NAME = listed("what {0} stores under a computed name is nothing that the call reads")
OTHER_CODE = listed("{0} changes nothing else that the call reads")
NO_METHOD = listed("`{0}` is no method")
IN_TURN = listed("what `{0}` gives is finished or dropped before the next call")
NO_PART = listed("`{0}` is not the object itself, or a part of it")
HANDED_VALUE = listed("`{0}`, which a library is handed, is no function that charges")
ITERATOR = listed("drawing an item from `{0}` charges nothing and changes nothing else")
FACTORY = listed("the factory of `{0}` charges nothing and changes nothing else")
MISSING_KEY = listed("a key that `{0}` lacks gives a number or something empty, and is not added")
NOT_A_SLICE = listed("a value of unknown type that is used as an index is not a slice")
DEEP_RAISE = listed("raising takes one step, however deep `{0}` has recurred inside a handler")
DEEP_AWAIT = listed("resuming after an `await` takes one step, however deep `{0}` has recurred")
CACHE_KEYS = listed("`{0}` is not called with both `1` and `True`, or `1` and `1.0`")
SHORT_TEXT = listed("`{0}` is written out in one step")
UNREGISTERED = listed("`{0}` is of no class that is only registered with `{1}`")
FINALIZER = listed("no `{0}` is finalized during the call")
DROPPED_ITERATOR = listed("the iterator that `{0}` held charges nothing as it is dropped")
HOOK = listed("what `{1}` calls of `{0}` costs nothing and changes nothing")
SMALL_ITEMS = listed(
    "a container that is a key, or an item being ordered, takes one step to compare"
)
VALUE_SUBCLASS = listed("what `{0}` inherits from a library makes no `{0}`, and calls no override")
SHORT_OBJECT = listed("an object that is formatted gives a text of constant length")
PLAIN_TEMPLATE = listed("a template that is not a constant shows each value once, with no padding")

# Code that cannot be seen

HANDED_CODE = disproved(
    "{0} does not call `{1}`", "{0} may call `{1}`, which was handed over, any number of times"
)

UNSEEN_STEPS = GapKind(
    Treatment.LIST_UNDER_A_PRICE,
    "{0} takes one step and changes nothing",
    "the cost of {0} is unknown",
)
# The same words, but an annotation would help.
UNTYPED_OPERATION = replace(UNSEEN_STEPS)
UNREAD_PATTERN = GapKind(
    Treatment.LIST_UNDER_A_PRICE,
    "{0} takes one step for each character that it passes",
    "the cost of matching is unknown, as {0} {1}",
)
PLAIN_REPLACEMENT = shortcut("a replacement that is not a constant names no group")
UNTYPED_CALL = GapKind(
    Treatment.LIST_UNDER_A_PRICE,
    "`{0}` takes one step and changes nothing",
    "`{0}` is called, and no annotation says what it is",
)
UNTYPED_AWAIT = GapKind(
    Treatment.LIST_UNDER_A_PRICE,
    "what is awaited takes one step",
    "the cost of what is awaited is unknown",
)
UNTYPED_RESULT = refused("`{0}` costs nothing", "`{0}` {1}, and no annotation says what it is")
LAZY_RESULT = refused(
    "what `{0}` gives changes nothing", "what `{0}` gives changes something as it is consumed"
)
COSTLY_FACTORY = disproved(FACTORY.assumption, "the factory of `{0}` may charge")
HARMLESS_CALLBACK = shortcut("{0} changes nothing")
NO_HIDDEN_EFFECTS = shortcut("code that is not followed changes, keeps and hands back nothing")

# Classes

COSTLY_CLASS = disproved("{0} is no `{1}`", "{0} may be a `{1}`, whose `{2}` has a cost")
CALLED_BY_A_BASE = disproved(
    "the `{0}` that `{1}` inherits takes one step",
    "the `{0}` that `{1}` inherits may call its `{2}`, which has a cost",
)
COSTLY_ITERATOR = disproved(ITERATOR.assumption, "`{0}` may be a lazy iterator that has a cost")
PRICED_NAMESAKE = disproved(
    "`{0}` is no library's class", "a library's class may meet `{0}`, and `{1}` has a price"
)
REPLACED_CODE = disproved("`{1}` is not replaced", "an assignment in {0} may replace `{1}`")
LAZY_LOAD = disproved(
    "`{0}.{1}` charges nothing",
    "`{0}` inherits from `{2}`, which has no model, so its `{1}` may charge",
)
OWN_GENERATOR = refused(
    "`{0}` is no subclass of `Random`", "`{0}` may be a `{1}`, which overrides `{2}`"
)
UNSUPPORTED_CLASS = refused("`{0}` behaves as a plain class", "`{0}` cannot be modelled: {1}")
DECORATED_METHOD = refused(
    "the decorators of `{0}` leave it a method", "the decorators of `{0}` may make it a descriptor"
)
COSTLY_SPECIAL_METHOD = refused(
    "`{0}` takes one step", "a builtin calls `{0}`, which changes something or has no constant cost"
)
RECURSIVE_SPECIAL_METHOD = refused("`{0}` takes one step", "`{0}` calls itself through a builtin")
UNKNOWN_SUPER = refused("`super()` is a library's class", "`super()` is of unknown type")
SUPER_HOOK = refused("`{0}` changes no cost", "`super().{0}` is not modelled")
MIXED_INEQUALITY = refused(
    "`!=` calls `__ne__`", "`!=` may call `__eq__` on one side and then `__ne__`"
)
TWO_ITERATORS = refused(
    "`async for` calls `__iter__`", "an object has both `__iter__` and `__aiter__`"
)
OBJECT_AS_MAPPING = refused(
    "an object with `keys` gives its pairs", "an object is read as a mapping"
)
UNREPLACED_MEMBER = shortcut("no library replaces `{0}`")
CONCRETE_CLASS = shortcut("`{0}` stands for a subclass that is not abstract")

# Attributes

INSTANCE_DICT = refused("`__dict__` is only read", "`__dict__` is used")
COMPUTED_NAME = refused("`{0}` takes one step", "`{0}` is given a name that is not a constant")
UNMODELLED_ATTRIBUTE = refused("`.{0}` of a {1} costs nothing", "`.{0}` of a {1} is not modelled")
UNMODELLED_STORE = refused("storing `{0}` changes no cost", "storing `.{0}` is not modelled")
CLASS_STORE = refused("storing `{1}` changes no cost", "`{0}.{1}` is rebound")
FROZEN_STORE = refused("storing `{0}` raises", "a subclass of a frozen class may be given `{0}`")
DELETION = refused("deleting `{0}` changes no cost", "the attribute `{0}` is deleted")

# Builtins and control

NOT_A_SEQUENCE = refused("`{0}` is a sequence", "`{0}` has `{1}` only if it is of some types")
FLOAT_RANGE = refused(
    "`range` is given no `float`", "`range` is given something that may not be an integer"
)
FLOAT_OPERAND = refused(
    "operators for integers are given no `float`",
    "an operator for integers is used on a `float`, which may be one",
)
SMALL_QUOTIENT = shortcut("integers that are divided with `/` are small enough for a float")
MERGED_FACTORY = refused(
    "`|` gives a plain `dict`", "`|` takes the factory of a `defaultdict` on its right"
)
UNKNOWN_KEYWORDS = refused("a `**` argument is only passed on", "a `**` argument has unknown names")
DEEP_DATA = refused(
    "an item that is compared or written takes one step",
    "data is compared or written whose parts have no total size that a bound could name",
)
NESTED_SPECIAL_METHODS = refused(
    "the special methods of items in nested containers are called once for each outer item",
    "the items of nested containers have special methods that charge",
)
REPEATED_SPECIAL_METHODS = refused(
    "an operation on a value of unknown type calls a library's special methods once",
    "special methods that charge are called an unknown number of times",
)
STRAY_STOP = refused(
    "no `StopIteration` leaves an iterator's callback",
    "a `StopIteration` may end the iterator that is running",
)
SPENT_ZIP = refused("a spent `zip` draws nothing", "a spent `zip` draws from its first input again")
DROPPED_GENERATOR = refused(
    "each generator runs to its end",
    "a generator may be dropped inside a `try` that charges or changes something",
)
GENERATOR_AS_MANAGER = refused(
    "a context manager that is a generator runs to its end", "a generator is entered"
)
LATE_GATHER = refused("each `gather` is awaited at once", "a `gather` is not awaited at once")
ORPHANED_TASKS = refused(
    "no task outlives its `gather`",
    "the other tasks of a failed `gather` run on, and what they read is changed",
)
