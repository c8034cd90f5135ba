"""How far a builtin walks into its arguments, in steps, when it writes or compares them.

Each `Extent` is a function of all the arguments of a call. This is its value on real data, and the
prover has a bound on each.
"""

from __future__ import annotations

import re
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from typing import Any, Literal, TypeAlias

Extent: TypeAlias = Literal[
    "written", "printed", "logged", "filled", "formatted", "encoded", "compared", "sought"
]

_TEXTS = (str, bytes, bytearray)
_MAPPINGS = frozenset({dict, defaultdict, OrderedDict, Counter})
_VIEWS = frozenset(
    type(view)
    for m in (dict[int, int](), OrderedDict[int, int]())
    for view in (m.keys(), m.values(), m.items())
)
_COMPARED = _MAPPINGS | {list, deque, set, frozenset, tuple}
_CONTAINERS = _COMPARED | _VIEWS
# Up to here a tuple is a record, of fixed size.
_SHORT_TUPLE = 16
_NUMERAL = re.compile(r"\d+(?:[,_]\d{3})*")
_COMPUTED_WIDTH = re.compile(r"\{[^{}]*:[^{}]*\{|%[-#+ \d.]*\*")


def has_computed_width(template: str) -> bool:
    """Whether a field of `str.format` or of `%` takes its width from an argument."""
    return bool(_COMPUTED_WIDTH.search(template.replace("{{", "").replace("%%", "")))


def widths(spec: str) -> int:
    """The sum of the numbers in a format, which is the most that it pads by."""
    return sum(int(digits.lstrip("0")[:20] or 0) for digits in re.findall(r"\d+", spec))


def field_steps(spec: str) -> int:
    """What it costs to join a number into an f-string, however many digits it has."""
    return 1 + widths(spec) if spec else 1


def counts_as_one(kind: type) -> bool:
    """Whether a field of an f-string costs `field_steps`, and not its characters."""
    return kind in (bool, int, float) or kind in _CONTAINERS


def shown_steps(value: object) -> int:
    """What a field of an f-string costs to show, before it is joined to the others."""
    return 0 if isinstance(value, _TEXTS) else _written(value)


def _size(values: Iterable[Any], length: Callable[[Any], int], inside: tuple[int, ...] = ()) -> int:
    size = 0
    for value in values:
        if isinstance(value, _TEXTS):
            size += length(value)
        elif type(value) in _CONTAINERS and id(value) not in inside:
            is_mapping = type(value) in _MAPPINGS
            parts = chain.from_iterable(dict.items(value)) if is_mapping else value
            size += len(value) + _size(parts, length, (*inside, id(value)))
        elif isinstance(value, tuple | BaseException) and id(value) not in inside:
            # A named tuple has a fixed number of parts.
            held = value.args if isinstance(value, BaseException) else tuple.__iter__(value)
            size += _size(held, length, (*inside, id(value)))
    return size


def _written(*values: object) -> int:
    """The characters of each text and the items of each container, at any depth."""
    return _size(values, len)


def _printed(*values: object) -> int:
    """As `written`, but a number that has been formatted already still counts as one."""
    return _size(
        values, lambda text: len(_NUMERAL.sub("0", text) if isinstance(text, str) else text)
    )


def _filled(template: str, *values: object) -> int:
    """What goes into the fields of a template."""
    if not has_computed_width(template):
        return _written(*values)
    given = chain.from_iterable(value if type(value) is tuple else [value] for value in values)
    return _written(*values) + sum(abs(value) for value in given if isinstance(value, int))


def _formatted(value: object, spec: str = "") -> int:
    return _written(value) + widths(spec)


def _logged(message: object, *values: object) -> int:
    padding = _filled(message, *values) - _written(*values) if isinstance(message, str) else 0
    return _printed(message, *values) + padding


def _compared(left: Any, right: Any) -> int:
    """The items of the containers inside two containers."""
    if type(left) in _MAPPINGS and type(right) in _MAPPINGS:
        left, right = dict.values(left), dict.values(right)
    elif isinstance(left, set | frozenset):
        return 0
    return sum(map(_pair, left, right))


def _pair(left: Any, right: Any) -> int:
    if isinstance(left, tuple) and isinstance(right, tuple) and left is not right:
        beyond = max(0, min(tuple.__len__(left), tuple.__len__(right)) - _SHORT_TUPLE)
        return beyond + _compared(tuple.__iter__(left), tuple.__iter__(right))
    if type(left) not in _COMPARED or type(left) is not type(right) or left is right:
        return 0
    return min(len(left), len(right)) + _compared(left, right)


def _sought(items: Iterable[object], key: Any, *_: object) -> int:
    """As `compared`, for a scan that compares each item with a key."""
    is_flat = (
        type(key) is tuple and len(key) <= _SHORT_TUPLE and _COMPARED.isdisjoint(map(type, key))
    )
    if is_flat or not (type(key) in _COMPARED or isinstance(key, tuple)):
        return 0
    return sum(_pair(item, key) for item in items)


EXTENTS: Mapping[Extent, Callable[..., int]] = {
    "written": _written,
    "printed": _printed,
    "logged": _logged,
    "filled": _filled,
    "formatted": _formatted,
    # As `written`, but a proof may not take a value of unknown type to be small.
    "encoded": lambda value, *_: _written(value),
    "compared": _compared,
    "sought": _sought,
}
