"""Attributes that a class does not define, and those that a format string reads."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from string import Formatter

from decalf_analyzer.absint.interp.control import builtin
from decalf_analyzer.absint.interp.external import library
from decalf_analyzer.absint.interp.operations import attributes
from decalf_analyzer.absint.state import classes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import Sym, Value, constant
from decalf_analyzer.absint.world.standard import python_class
from decalf_analyzer.infer.policy import assumptions, guessing

_FIELD = re.compile(r"\w*(\.\w+)*")


def missing(m: Machine, sym: Sym, name: str) -> Value | None:
    """To take it for an `AttributeError` would end the count there."""
    if (base := guessing.builtin_base(m, sym)) is not None:
        if not name.startswith("_") and hasattr(python_class(f"builtins.{base}"), name):
            return attributes.get(m, guessing.as_builtin(m, sym), name)
    definition = classes.class_of(m, sym.family)
    if classes.has_library_base(m, sym.family) or definition.model or name.startswith("__"):
        return None
    is_outside = any(site.origin != "local" for site in sym.sites)
    if not (definition.unsupported or (is_outside and not m.catching)):
        return None
    m.meet(assumptions.SUPPLIED_ATTRIBUTE, definition.name.name, name)
    return library.call_inherited(m, sym, name)


def format_call(m: Machine, args: Sequence[Value], keywords: Mapping[str, Value]) -> Value | None:
    """`"{0.name}".format(x)` as `"{}".format(x.name)`, since `name` may be a property."""
    template = args[0].literal if args and isinstance(args[0], Sym) else None
    if not isinstance(template, str) or any(getattr(a, "name", "") == "spread" for a in args):
        return None
    try:
        pieces = list(Formatter().parse(template))
    except ValueError:
        return None
    fields = [(field, spec or "") for _, field, spec, _ in pieces if field is not None]
    if any(not _FIELD.fullmatch(field) or "{" in spec for field, spec in fields):
        return None
    given = {**{str(at): arg for at, arg in enumerate(args[1:])}, **keywords}
    paths = [field.split(".") for field, _ in fields]
    roots = [path[0] or str(at) for at, path in enumerate(paths)]
    if not any(path[1:] for path in paths) or not given.keys() >= set(roots):
        return None
    shown = []
    for root, path in zip(roots, paths, strict=True):
        value = given[root]
        for name in path[1:]:
            value = attributes.get(m, value, name)
        shown.append(value)
    plain = "".join(
        text.replace("{", "{{").replace("}", "}}")
        + ("" if field is None else f"{{{f'!{how}' if how else ''}{f':{spec}' if spec else ''}}}")
        for text, field, spec, how in pieces
    )
    m.meet(assumptions.PLAIN_FIELDS)
    return builtin.call(m, "str.format", [constant(plain), *shown], {})
