"""Substitution, and equality of terms up to their bound names and spans."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, replace

from decalf.core.terms import (
    Bind,
    Block,
    Computation,
    Each,
    Exit,
    Lit,
    Loop,
    Span,
    Step,
    Thunk,
    Try,
    Value,
    Var,
)
from decalf.core.walk import binders, map_children, map_operands, subterms


def substitute(term: Computation, values: Mapping[str, Value]) -> Computation:
    """Nothing can be captured, because each name is bound once."""

    def change(value: Value) -> Value:
        if isinstance(value, Thunk):
            captured, defaults = map(change, value.captured), map(change, value.defaults)
            return Thunk(value.function, tuple(captured), tuple(defaults))
        return values.get(value.name, value) if isinstance(value, Var) else value

    return map_operands(map_children(term, lambda child: substitute(child, values)), change)


def _bound_in(term: Computation) -> list[str]:
    """The variables and labels that `term` binds, at any depth, in order."""
    return [
        name
        for inner in subterms(term)
        for name in ([inner.label] if isinstance(inner, Block) else binders(inner))
    ]


def _rename(term: Computation, names: Mapping[str, str]) -> Computation:
    def renamed(old: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(names[name] for name in old)

    def rebind(term: Computation) -> Computation:
        term = map_children(term, rebind)
        match term:
            case Bind(steps):
                return replace(term, steps=tuple(Step(renamed(old), run) for old, run in steps))
            case Loop(parameters):
                return replace(term, parameters=renamed(parameters))
            case Each(_, item, parameters):
                return replace(term, item=names[item], parameters=renamed(parameters))
            case Try(_, name):
                return replace(term, name=names[name])
            case Block(label) | Exit(label):
                return replace(term, label=names.get(label, label))
        return term

    return substitute(rebind(term), {old: Var(new) for old, new in names.items()})


def with_suffix(term: Computation, suffix: str) -> Computation:
    """A copy with names of its own. Two copies with different suffixes share no bound name."""
    return _rename(term, {name: name + suffix for name in _bound_in(term)})


def fingerprint(term: Computation) -> str:
    """Equal for two terms that differ only in their bound names and spans."""
    return _text(_rename(term, {name: f"@{at}" for at, name in enumerate(_bound_in(term))}))


def _text(part: object) -> str:
    match part:
        case Span():
            return ""
        case Lit(value):
            return f"Lit({value!r})"
        case Thunk(function, captured, defaults):
            place = f"{function.name}:{function.span}:{id(function)}"
            return f"Thunk({place}{_text(captured)}{_text(defaults)})"
        case tuple():
            return f"({','.join(map(_text, part))})"
    if isinstance(part, Computation):
        return type(part).__name__ + _text(tuple(getattr(part, one.name) for one in fields(part)))
    return repr(part)
