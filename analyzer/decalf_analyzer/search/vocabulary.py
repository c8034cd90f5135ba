"""What the search can tell of an atom from the name that the abstraction gave it.

These are hints about which guesses are worth making. No other part of the search knows a name.
"""

from __future__ import annotations

from decalf_analyzer.absint.state.output import SMALLER_KEYS
from decalf_analyzer.logic.poly import Atom

_DATA = frozenset(
    {"item", "at", "character", "has", "passes", "family", "rank", "is NaN", "real"}
    | {"and", "or", "xor"}
)


def is_data(atom: Atom) -> bool:
    """Whether its value is the program's data, and not one of its sizes."""
    return atom.op == "apply" and atom.name in _DATA


def is_load(atom: Atom) -> bool:
    """Whether it is what a container holds at a position or a key."""
    return atom.op == "apply" and atom.name in ("item", "at")


def is_item(atom: Atom) -> bool:
    """Whether it is what a container holds at a position, which is its last argument."""
    return atom.op == "apply" and atom.name == "item"


def is_character(atom: Atom) -> bool:
    return atom.op == "apply" and atom.name == "character"


def is_length(atom: Atom) -> bool:
    return atom.op == "apply" and atom.name == "len"


def is_content(atom: Atom) -> bool:
    """Whether it names the items of a container, one of them, or the family of one."""
    return atom.name in ("item", "content", "family")


def counts_smaller_keys(atom: Atom) -> bool:
    return atom.name == SMALLER_KEYS


def is_tag(atom: Atom) -> bool:
    """Whether it only says which way a branch went, or which object or kind of value this is."""
    return atom.op == "symbol" and atom.name in ("either", "type", "object", "family")


def is_type_tag(atom: Atom) -> bool:
    return atom.op == "symbol" and atom.name == "type"


def is_cost(atom: Atom) -> bool:
    return atom.op == "symbol" and atom.name == "cost"


def is_payment(atom: Atom) -> bool:
    return atom.op == "symbol" and atom.name == "payment"
