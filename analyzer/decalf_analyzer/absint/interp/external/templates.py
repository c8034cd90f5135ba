"""A format string may read any attribute or key of what it is given, and so run the user's code."""

from __future__ import annotations

import re
from collections.abc import Sequence

from decalf_analyzer.absint.state import candidates, classes, heap, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Sym, Value, options, shape_of

_LOOKS_UP_KEYS = ("str.format_map", "str.translate", "str.__mod__")
_DOTTED_FIELD = re.compile(r"\{[^{}:!]*[.\[]")


_ATTRIBUTE = re.compile(r"\.([^\W\d]\w*)")
_LOOKING_UP = ("__getitem__", "__missing__")


def may_run_code(m: Machine, name: str, args: Sequence[Value]) -> bool:
    """Whether a call of the builtin `name` may run the user's code, other than to show values."""
    name = name.removeprefix("builtins.")
    if not args or name not in ("str.format", *_LOOKS_UP_KEYS):
        return False
    template, *operands = args
    literal = template.literal if isinstance(template, Sym) else None
    shape = shapes.join_all(map(shape_of, operands))
    is_plain = isinstance(literal, str) and not _DOTTED_FIELD.search(literal)
    if name.startswith("str.format") and not is_plain:
        kinds = list(heap.kinds_within(m, shape))
        runs_code = any(kind.family.name in ("instance", "defaultdict") for kind in kinds)
        if not isinstance(literal, str) or _DOTTED_FIELD.search(literal):
            names = [
                *_ATTRIBUTE.findall(literal if isinstance(literal, str) else ""),
                "__getitem__",
            ]
            for kind in (one for one in kinds if one.family == shapes.UNKNOWN):
                candidates.check_members(m, kind.sites, names)
    else:
        runs_code = name in _LOOKS_UP_KEYS and any(
            kind.family.name == "defaultdict"
            or any(classes.has_method(m, kind.family, one) for one in _LOOKING_UP)
            for kind in shape
        )
        for _, table in options(operands[0]) if name in _LOOKS_UP_KEYS and operands else ():
            # A `Mapping` may make up a value for a key that it lacks.
            if table.name in shapes.MAPPINGS:
                candidates.check_stand_in(m, table)
                candidates.check_missing_key(m, table)
        for kind in (one for one in shape if one.family == shapes.UNKNOWN):
            if name in _LOOKS_UP_KEYS and (name != "str.__mod__" or "%(" in str(literal or "%(")):
                candidates.check_members(m, kind.sites, _LOOKING_UP)
    return runs_code
