"""The rules for `decalf.primitives.static`: constant folding for models."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from decalf.primitives import static
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import library
from decalf_analyzer.absint.state import heap, merge
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Family
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    boolean,
    constant,
    pack,
    product,
    text,
)

# The family of a constant set of paths, whose detail is those paths in order.
_PATHS = "paths"
_FUNCTIONS = ("closure", "bound", "partial", "cached", "callable", "class")
_UNTYPED = ("unknown", "extern")

_NOT_CONSTANT = "a library is given a name that is not a constant"
_BY_A_MODEL = gaps.listed("{0}")
_PLAIN_KEYWORDS = gaps.listed("a `**` argument to a library holds plain data, under ordinary names")


def call(m: Machine, name: str, args: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
    name = name.removeprefix(static.PREFIX)
    if name == "pairs":
        given = [*(("", one) for one in args), *keywords.items()]
        return product(*(_pair(m, key, value) for key, value in given))
    if name in static.FOLDED:
        return merge.dispatch_all(m, args, lambda syms: _fold(m, static.FOLDED[name], syms))
    if name == "keyword" and isinstance(args[0], Sym) and args[0].literal:
        return pack("keywords", (args[0].literal,), args[1])
    if name == "some_value":
        return library.unknown(m)
    return merge.dispatch(m, args[0], lambda sym: _ask(m, name, sym))


def _pair(m: Machine, key: str, value: Value) -> Value:
    if isinstance(value, Sym) and value.name == "spread":
        m.meet(_PLAIN_KEYWORDS)
        return product(text("str"), library.unknown(m))
    return product(constant(key), value)


def _ask(m: Machine, name: str, sym: Sym) -> Value:
    match name:
        case "display":
            items = m.displays.get(heap.content(m, sym)) if sym.name == "list" else None
            return sym if items is None else product(*items)
        case "is_constant":
            return boolean(_known(sym) is not None)
        case "is_typed":
            return boolean(sym.name not in _UNTYPED)
        case "is_function":
            return boolean(sym.name in _FUNCTIONS)
        case "assume" if not m.muted:
            m.meet(_BY_A_MODEL, str(sym.literal))
        case "overestimates" if not m.options.upper:
            m.give_up(f"the model of {sym.literal!s} gives only upper bounds")
        case "keyword":
            m.give_up(_NOT_CONSTANT)
    return NONE


def _known(sym: Sym) -> object:
    if sym.name == _PATHS and isinstance(sym.family.detail, tuple):
        return frozenset(sym.family.detail)
    return sym.literal if isinstance(sym.literal, str) else None


def _fold(m: Machine, function: Callable[..., object], args: Sequence[Sym]) -> Value:
    known = [_known(arg) for arg in args]
    if None in known:
        m.give_up(_NOT_CONSTANT)
    found = function(*known)
    if isinstance(found, frozenset):
        return Sym(Family(_PATHS, tuple(sorted(found))))
    return product(*map(constant, found)) if isinstance(found, tuple) else constant(found)
