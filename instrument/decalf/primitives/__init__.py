"""The registry: what each builtin takes, gives and costs, and what it does to sizes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

from decalf.primitives import (
    deques,
    encodings,
    heaps,
    library,
    lists,
    mappings,
    native,
    objects,
    scalars,
    sets,
    strings,
)
from decalf.primitives.declare import Primitive
from decalf.primitives.extents import (
    Extent,
    counts_as_one,
    field_steps,
    has_computed_width,
    shown_steps,
    widths,
)
from decalf.primitives.formulas import Formula, formula
from decalf.primitives.names import BUILT_IN, CONSTANTS, LAZY, MISSING, Laziness
from decalf.primitives.prices import Fronts, call_and_charge
from decalf.primitives.signature import (
    TYPE_NAMES,
    Slot,
    arrange,
    fits,
    parse_gives,
    parse_slot,
    slots,
)
from decalf.primitives.versions import OLDEST, has_attribute

__all__ = [
    "BUILT_IN",
    "CONSTANTS",
    "LAZY",
    "MISSING",
    "OLDEST",
    "TYPE_NAMES",
    "Extent",
    "Formula",
    "Fronts",
    "Laziness",
    "Primitive",
    "Slot",
    "all_primitives",
    "arrange",
    "call_and_charge",
    "counts_as_one",
    "field_steps",
    "fits",
    "formula",
    "has_attribute",
    "has_computed_width",
    "lookup",
    "parse_gives",
    "parse_slot",
    "resolve",
    "shown_steps",
    "slots",
    "widths",
]

_MODULES = (
    lists,
    deques,
    sets,
    mappings,
    strings,
    scalars,
    objects,
    heaps,
    library,
    native,
    encodings,
)


def all_primitives() -> tuple[Primitive, ...]:
    return tuple(entry for module in _MODULES for table in module.TABLES for entry in table.entries)


@cache
def _by_name() -> dict[str, tuple[Primitive, ...]]:
    found: dict[str, tuple[Primitive, ...]] = {}
    for entry in all_primitives():
        found[entry.name] = (*found.get(entry.name, ()), entry)
    return found


def lookup(name: str) -> tuple[Primitive, ...]:
    """The entries of a dotted name, in the order in which to try them.

    A method is also found through its class: `builtins.str.lower` is `str.lower`.
    """
    entries = _by_name()
    module, _, method = name.partition(".")
    if module in ("builtins", "collections") and method.partition(".")[0] in TYPE_NAMES.values():
        return entries.get(name) or entries.get(method, ())
    return entries.get(name, ())


def resolve(
    name: str, positional: Sequence[object], keywords: Mapping[str, object] | None = None
) -> tuple[Primitive, Sequence[object]] | None:
    """The entry for a concrete call, with the arguments in order.

    None means that the call is not modelled, and not that Python would refuse it.
    """
    for entry in lookup(name):
        arguments = arrange(entry, positional, keywords or {})
        if arguments is not None and fits(entry, arguments):
            return entry, arguments
    return None
