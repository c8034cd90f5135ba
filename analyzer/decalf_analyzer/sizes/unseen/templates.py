"""A format string may read any attribute or key of what it is given, and so run the user's code."""

from __future__ import annotations

import re
from collections.abc import Sequence

from decalf_analyzer.sizes.operations import inspection, objects
from decalf_analyzer.sizes.state import shapes
from decalf_analyzer.sizes.state.machine import Machine
from decalf_analyzer.sizes.state.values import Sym, Value, shape_of
from decalf_analyzer.sizes.unseen import library

_LOOKS_UP_KEYS = ("str.format_map", "str.translate", "str.__mod__")
_DOTTED_FIELD = re.compile(r"\{[^{}:!]*[.\[]")


def fill(m: Machine, name: str, args: Sequence[Value]) -> None:
    """Allows for what a call of the builtin `name` may run, besides showing values."""
    name = name.removeprefix("builtins.")
    if not args or name not in ("str.format", *_LOOKS_UP_KEYS):
        return
    template, *operands = args
    literal = template.literal if isinstance(template, Sym) else None
    shape = shapes.join_all(map(shape_of, operands))
    is_plain = isinstance(literal, str) and not _DOTTED_FIELD.search(literal)
    if name.startswith("str.format") and not is_plain:
        kinds = inspection.kinds_within(m, shape)
        runs_code = any(kind.family.name in ("instance", "defaultdict") for kind in kinds)
    else:
        runs_code = name in _LOOKS_UP_KEYS and any(
            kind.family.name == "defaultdict" or objects.has_method(m, kind.family, "__getitem__")
            for kind in shape
        )
    if runs_code:
        library.unseen(m, "a template", operands)
