"""Names outside the project: their canonical spelling, and tables of those that lowering acts on.

These change the shape of a term, which a model written as Python cannot do.
"""

from __future__ import annotations

import builtins
import importlib
from typing import Literal

from decalf.core.terms import Extern
from decalf.lower.concrete import TEMPLATE
from decalf.lower.directives import PACKAGE

_SAME_MODULE = {
    "typing_extensions": "typing",
    **{f"_{name}": name for name in "bisect collections functools heapq operator".split()},
    "_collections_abc": "collections.abc",
}
_INTRINSICS = "decalf.lower.prelude.intrinsics."

# Importing these to list their names runs no code but the standard library's and our own.
_LISTABLE = frozenset(
    """abc bisect builtins cmath collections collections.abc contextlib copy dataclasses decalf
    decimal enum fractions functools heapq io itertools json math operator os os.path random re
    statistics string sys time typing""".split()
)

# What `site` adds is listed by hand, so that the answer does not depend on how Python started.
BUILTINS = frozenset(
    {*(name for name in vars(builtins) if name[0] != "_"), "__import__", "__debug__"}
    | {"exit", "quit", "help", "copyright", "credits", "license"}
    # These are newer than Python 3.11.
    | {"PythonFinalizationError"}
)

# Names that the parser makes up.
SYNTHETIC = {PACKAGE: "decalf", TEMPLATE: "string.templatelib.Template"}

CLAIM_DECORATORS = frozenset({"decalf.amortized", "decalf.bound", "decalf.ensures"})
# Each hands back the function that it was given, and is no call in the core.
INERT_DECORATORS = CLAIM_DECORATORS | {
    *("decalf.requires", "decalf.given", "decalf.costs", "decalf.models", "intrinsic.models"),
    *("typing.final", "typing.override", "typing.no_type_check", "abc.abstractmethod"),
}
MemberKind = Literal["method", "static", "class", "property", "cached property"]
MEMBER_DECORATORS: dict[str, MemberKind] = {
    "builtins.staticmethod": "static",
    "builtins.classmethod": "class",
    "builtins.property": "property",
    "abc.abstractproperty": "property",
    "functools.cached_property": "cached property",
}
# They read or change variables by name, or run text.
REFLECTION = frozenset(
    "builtins." + name for name in "eval exec globals locals __import__ breakpoint".split()
) | {
    "importlib.import_module",
    "importlib.reload",
    "sys._getframe",
    "sys.modules",
    "inspect.currentframe",
}
# They are done with a generator expression by the time they return.
DRAINING = frozenset(
    "builtins." + name
    for name in "all any dict frozenset list max min next set sorted sum tuple".split()
) | {"collections.Counter", "collections.deque", "math.prod", "math.fsum"}
# They are done with their `key` by then.
KEYED = frozenset({"builtins.max", "builtins.min", "builtins.sorted"})
# In `case int(x)`, the one positional pattern is for the subject itself.
MATCHING_THEMSELVES = frozenset(
    "builtins." + name
    for name in "bool bytearray bytes dict float frozenset int list set str tuple".split()
)
# `with` one of these is a `try` that catches its arguments.
SUPPRESSING = frozenset({"contextlib.suppress"})
# `with` one of these lets every exception through.
NEVER_SUPPRESSING = frozenset({"builtins.open"})
# Each is uniform on [0, 1), so comparing it with a number is a flip.
UNIT_DRAWS = frozenset({"random.random"})
TUPLE_FACTORIES = frozenset({"collections.namedtuple", "typing.NamedTuple"})


def canonical(name: str) -> str:
    if name.startswith(_INTRINSICS):
        return "intrinsic." + name.removeprefix(_INTRINSICS)
    first, dot, rest = name.partition(".")
    if first == "decalf":
        module, _, inside = rest.partition(".")
        if inside and module in ("decorators", "effects", "quantities"):
            return f"decalf.{inside}"
    return _SAME_MODULE.get(first, first) + dot + rest


def extern(name: str) -> Extern:
    return Extern(canonical(name))


def star_names(module: str) -> frozenset[str] | None:
    """What `from module import *` binds, or None if that cannot be known safely."""
    if module not in _LISTABLE:
        return None
    loaded = importlib.import_module(module)
    public = (name for name in vars(loaded) if not name.startswith("_"))
    return frozenset(getattr(loaded, "__all__", public))
