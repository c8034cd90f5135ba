"""Matches a call's arguments to parameters, and makes symbolic arguments from annotations."""

from __future__ import annotations

from collections.abc import Callable

from decalf.core import types
from decalf.core.terms import Bind, Block, Call, Computation, Flip, Global, If
from decalf.core.walk import children
from decalf_analyzer.behaviour.translate import items
from decalf_analyzer.behaviour.translate.path import Unsupported
from decalf_analyzer.behaviour.translate.values import (
    BOOL,
    INT,
    STR,
    Bool,
    Closure,
    Const,
    Int,
    Ratio,
    Seq,
    Shape,
    Tup,
    Value,
)

_SCALARS = {"int": INT, "bool": BOOL, "str": STR, "float": items.FLOAT, "None": items.NOTHING}


def bind(
    callee: Closure,
    args: list[Value],
    keywords: dict[str, Value],
    constant: Callable[[Global], Value],
) -> list[Value]:
    """A value for each parameter. `constant` gives a default that the function holds by name."""
    function, left, named = callee.function, list(args), dict(keywords)
    optional = [parameter for parameter in function.parameters if parameter.has_default]
    values: list[Value] = []
    for parameter in function.parameters:
        if parameter.kind == "*":
            values.append(Tup(tuple(left)))
            left = []
        elif parameter.kind in ("positional", "either") and left:
            values.append(left.pop(0))
        elif parameter.kind in ("either", "keyword") and parameter.name in named:
            values.append(named.pop(parameter.name))
        elif parameter.has_default:
            at = optional.index(parameter)
            held = callee.defaults
            values.append(held.items[at] if held else constant(function.defaults[at]))
        else:
            break
    if left or named or len(values) < len(function.parameters):
        raise Unsupported(f"the arguments do not fit `{function.name}`, or it takes `**`")
    return values


def tail_calls(term: Computation) -> list[Call]:
    """The calls whose result is that of the whole term."""
    match term:
        case Bind():
            return tail_calls(term.last)
        case If() | Flip() | Block():
            return [call for inner in children(term) for call in tail_calls(inner)]
    return [term] if isinstance(term, Call) else []


def is_constant(value: Value) -> bool:
    """Whether nothing can change any part of it."""
    if isinstance(value, Closure):
        return is_constant(value.captured) and is_constant(value.defaults or Tup(()))
    if isinstance(value, Tup):
        return all(map(is_constant, value.items))
    if isinstance(value, Seq):
        return not items.has_shape(value.shape, *items.MUTABLE)
    return isinstance(value, Int | Bool | Ratio | Const)


def shape_of(annotation: types.Type) -> Shape:
    match annotation:
        case types.Builtin(name) if name in _SCALARS:
            return _SCALARS[name]
        case types.Builtin("list" | "tuple" | "Sequence" as kind, arguments):
            return Shape(kind, (shape_of(arguments[0]) if arguments else items.OTHER,))
        case types.Product(parts) if parts:
            return Shape("product", tuple(map(shape_of, parts)))
    return items.OTHER
