"""Where the supported versions of Python, 3.11 to 3.14, differ. A verdict holds on them all."""

import sys
from collections import Counter, defaultdict, deque
from collections.abc import Mapping
from fractions import Fraction

OLDEST = 11

_WRITTEN_IN_PYTHON = {"__firstlineno__", "__static_attributes__"}
_ONLY_IN_SOME: Mapping[type, set[str]] = {
    int: {"is_integer"},
    float: {"from_number"},
    complex: {"from_number"},
    Fraction: {"from_number", "is_integer", *_WRITTEN_IN_PYTHON},
    bytes: {"__buffer__"},
    bytearray: {"resize", "__buffer__", "__release_buffer__"},
    deque: {"__module__"},
    defaultdict: {"__module__"},
    Counter: _WRITTEN_IN_PYTHON,
}


def has_attribute(kind: type, name: str) -> bool | None:
    """Whether the values of a builtin type have it, or None if that depends on the version."""
    is_private = name.startswith("_") and not name.endswith("__")
    if is_private and kind is Fraction:
        return None
    if any(name in _ONLY_IN_SOME.get(base, ()) for base in kind.__mro__):
        return None
    return any(name in vars(base) for base in kind.__mro__)


def since(minor: int) -> None:
    """A model calls this on meeting an argument that Python 3.`minor` was the first to take."""
    if sys.version_info < (3, minor):
        raise TypeError("unexpected keyword argument")
