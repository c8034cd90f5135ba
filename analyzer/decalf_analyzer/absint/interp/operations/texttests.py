"""Reading a text and testing it, as with `isdigit` or `in`, gives the same answer each time.

A scanner's inner loop takes its first turn because it repeats the test that led to it.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import cast

from decalf.primitives import Primitive, widths
from decalf_analyzer.absint.state import containers, heap
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    constant,
    syms_in,
)
from decalf_analyzer.logic.formula import Formula, any_of, eq, ge, implies, truth
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import lift

_VALUES = frozenset({"str", "bytes", "int", "None", "product"})
MOST_LISTED = 12
_LONGEST = 4000
# Whatever passes a test passes the wider one.
WIDER = {
    "str.isdecimal": "str.isdigit",
    "str.isdigit": "str.isnumeric",
    "str.isnumeric": "str.isalnum",
    "str.isalpha": "str.isalnum",
    "bytes.isdigit": "bytes.isalnum",
    "bytes.isalpha": "bytes.isalnum",
}


def outcome(m: Machine, entry: Primitive, args: Sequence[Value]) -> Formula:
    """When a primitive that gives a bool gives True."""
    is_of_text = entry.name.startswith(("str.", "bytes.")) and entry.repeatable
    literals = [arg.literal if isinstance(arg, Sym) else None for arg in args]
    if is_of_text and None not in literals and not entry.raises:
        return truth(bool(entry.run(*literals)))
    is_fixed = all(isinstance(arg, Sym) for arg in args) and all(
        sym.name in _VALUES for arg in args for sym in syms_in(arg)
    )
    if not (is_of_text and is_fixed and _is_wanted(m)):
        return coin()
    name = entry.name
    while name in WIDER:
        m.assume(implies(_passes(m, name, args), _passes(m, WIDER[name], args)))
        name = WIDER[name]
    return _passes(m, entry.name, args)


def folded(m: Machine, entry: Primitive, args: Sequence[Value]) -> Sym | None:
    """The text that a method makes of constant texts, as when a pattern is put together."""
    if not (entry.name.startswith(("str.", "bytes.")) and entry.gives in ("str", "bytes")):
        return None
    if not (entry.repeatable and isinstance(args[0], Sym) and args[0].literal is not None):
        return None
    given = [_constant(m, arg) for arg in args]
    if None in given or max(len(repr(given)), widths(repr(given))) > _LONGEST:
        return None
    with suppress(*entry.raises):
        return (
            constant(made)
            if len(made := cast("str | bytes", entry.run(*given))) <= _LONGEST
            else None
        )
    return None


def _constant(m: Machine, value: Value) -> object:
    """A constant text, or a tuple or a list of them. None for anything else."""
    if not isinstance(value, Sym) or value.name not in ("product", "list"):
        return value.literal if isinstance(value, Sym) else None
    is_list = value.name == "list"
    items = m.displays.get(heap.content(m, value), [NONE]) if is_list else value.parts
    texts = [item.literal if isinstance(item, Sym) else None for item in items]
    return None if None in texts else texts if is_list else tuple(texts)


def sharpened(m: Machine, op: str, container: Sym, key: Value, result: Value) -> Value:
    """The `result` of `text[key]`, or of `key in (...)`, as a function of its operands."""
    if not (isinstance(key, Sym) and isinstance(result, Sym) and _is_wanted(m)):
        return result
    if op == "getitem" and container.name == "str" and key.name == "int":
        return result._replace(code=code_of(containers.item(m, container, code_of(key))))
    if op == "contains" and key.name in ("str", "int"):
        listed: Sequence[Value] = container.parts if container.name == "product" else ()
        if container.name == "list":
            listed = m.displays.get(heap.content(m, container), ())
        alike = all(isinstance(one, Sym) and one.family == key.family for one in listed)
        if alike and 0 < len(listed) <= MOST_LISTED:
            return boolean(any_of(eq(code_of(key), code_of(one)) for one in listed))
    return result


def _is_wanted(m: Machine) -> bool:
    """Only a solver can use what is said here."""
    return m.options.for_solver or m.exact


def _passes(m: Machine, name: str, args: Sequence[Value]) -> Formula:
    test = m.tables.number(("test", name, len(args)))
    return ge(apply("passes", lift(test), *map(code_of, args)), 1)
