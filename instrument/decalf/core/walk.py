"""Traversals of terms, for code that cares about a few forms and only passes through the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from decalf.core.terms import (
    Argument,
    Bind,
    Block,
    Call,
    Charge,
    Computation,
    Each,
    Exit,
    Finally,
    Flip,
    Function,
    If,
    Loop,
    NewCell,
    Op,
    Raise,
    Read,
    Ret,
    Step,
    Thunk,
    Try,
    Uniform,
    Value,
    Var,
    Write,
    Yield,
)

# For each form, the fields that hold one computation, one value, and a tuple of values.
# `Bind.steps` and `Call.arguments` have shapes of their own.
_CHILDREN: dict[type, tuple[str, ...]] = {
    Flip: ("tails", "heads"),
    If: ("then", "otherwise"),
    Block: ("body",),
    Loop: ("body",),
    Each: ("body",),
    Try: ("body", "handler"),
    Finally: ("body", "cleanup"),
}
_VALUE: dict[type, tuple[str, ...]] = {
    Charge: ("amount",),
    Flip: ("probability",),
    Uniform: ("count",),
    If: ("test",),
    NewCell: ("initial",),
    Read: ("cell",),
    Write: ("cell", "value"),
    Each: ("iterable",),
    Raise: ("exception",),
    Yield: ("value",),
}
_VALUES: dict[type, str] = {
    Ret: "values",
    Exit: "values",
    Op: "operands",
    Loop: "initial",
    Each: "initial",
}


def children(term: Computation) -> list[Computation]:
    """The computations directly inside `term`, in order. The bodies of thunks are not."""
    if isinstance(term, Bind):
        return [*(step.computation for step in term.steps), term.last]
    return [getattr(term, name) for name in _CHILDREN.get(type(term), ())]


def operands(term: Computation) -> list[Value]:
    """The values that `term` itself mentions."""
    if isinstance(term, Call):
        return [term.callee, *(argument.value for argument in term.arguments)]
    found = [getattr(term, name) for name in _VALUE.get(type(term), ())]
    if name := _VALUES.get(type(term)):
        found += getattr(term, name)
    return found


def binders(term: Computation) -> list[str]:
    """The names that `term` itself binds."""
    match term:
        case Bind():
            return [name for step in term.steps for name in step.names]
        case Loop():
            return list(term.parameters)
        case Each():
            return [term.item, *term.parameters]
        case Try():
            return [term.name]
    return []


def subterms(term: Computation) -> Iterator[Computation]:
    """`term` and every computation of the same function inside it, in source order."""
    pending = [term]
    while pending:
        current = pending.pop()
        yield current
        pending += reversed(children(current))


def parts(value: Value) -> Iterator[Value]:
    """`value`, and for a thunk all that it captures or has as a default."""
    yield value
    if isinstance(value, Thunk):
        for part in (*value.captured, *value.defaults):
            yield from parts(part)


def values(term: Computation) -> Iterator[Value]:
    """Every value mentioned anywhere in `term`, outside the bodies of thunks."""
    for inner in subterms(term):
        for operand in operands(inner):
            yield from parts(operand)


def functions(function: Function) -> Iterator[Function]:
    """`function` and the functions of its thunks, at any depth, once each."""
    pending, seen = [function], {function}
    while pending:
        current = pending.pop()
        yield current
        for value in values(current.body):
            if isinstance(value, Thunk) and value.function not in seen:
                seen.add(value.function)
                pending.append(value.function)


def free_variables(term: Computation) -> set[str]:
    """The names that `term` reads and does not bind."""
    read = {value.name for value in values(term) if isinstance(value, Var)}
    return read.difference(*(binders(inner) for inner in subterms(term)))


def map_children(term: Computation, change: Callable[[Computation], Computation]) -> Computation:
    """`term` with `change` applied to each of its `children`."""
    if isinstance(term, Bind):
        steps = tuple(Step(names, change(computation)) for names, computation in term.steps)
        return Bind(steps, change(term.last), term.span)
    names = _CHILDREN.get(type(term))
    if names is None:
        return term
    return _with(term, {name: change(getattr(term, name)) for name in names})


def map_operands(term: Computation, change: Callable[[Value], Value]) -> Computation:
    """`term` with `change` applied to each of its `operands`."""
    if isinstance(term, Call):
        arguments = tuple(Argument(change(value), keyword) for value, keyword in term.arguments)
        return Call(change(term.callee), arguments, term.span)
    fields: dict[str, object] = {
        name: change(getattr(term, name)) for name in _VALUE.get(type(term), ())
    }
    if name := _VALUES.get(type(term)):
        fields[name] = tuple(map(change, getattr(term, name)))
    return _with(term, fields) if fields else term


def _with(term: Computation, fields: dict[str, object]) -> Computation:
    return replace(term, **fields)  # type: ignore[arg-type]
