"""Definitions that a class has without their being written: methods and default values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from decalf.core.program import Member, Variable
from decalf.core.terms import Function, Global, Lit, Parameter, Read, Ret, Value, Var
from decalf.core.types import Builtin, Instance, Type, Unknown
from decalf.lower import functions, variables
from decalf.lower.annotations import of_constant
from decalf.lower.builder import NONE, Builder
from decalf.lower.parse import Node
from decalf.lower.source import source_of

if TYPE_CHECKING:
    from decalf.lower.classes import Layout
    from decalf.lower.definitions import Definitions

GENERATED = ".<generated>."

# No field can have this name: parameters end in `#0`.
SELF = Var("self#00")


@dataclass(frozen=True)
class Field:
    """`default` and `factory` name `Variable`s."""

    name: str
    type: Type
    default: Global | None = None
    factory: Global | None = None
    init: bool = True
    compare: bool = True
    shown: bool = True
    keyword_only: bool = False
    only_for_init: bool = False


def _key(layout: Layout, name: str) -> Global:
    return Global(layout.cls.name.module, f"{layout.cls.name.name}{GENERATED}{name}")


def add_variable(
    definitions: Definitions, layout: Layout, name: str, node: Node, kind: Type
) -> Global:
    key = _key(layout, name)
    layout.generated[key] = variables.of_expression(definitions, key, node, kind)
    return key


def add_constant(layout: Layout, name: str, value: object) -> Global:
    key, span = _key(layout, name), layout.cls.span
    initializer = Function(key.name, key.module, (), Ret((Lit(value),), span), Unknown(), span)
    layout.generated[key] = Variable(key, of_constant(value), initializer, False, span)
    return key


def add_wrapped(
    definitions: Definitions, layout: Layout, node: Node, wrappers: list[Node]
) -> Global:
    """A variable that holds a property's getter or setter under other decorators."""
    key, source = _key(layout, f"{node.name}@{node.lineno}"), source_of(node)
    initializer = functions.of_decorators(definitions, node, wrappers, source.site(node))
    layout.generated[key] = Variable(key, Unknown(), initializer, False, source.span(node))
    return key


def add_method(
    layout: Layout, name: str, others: Sequence[Parameter], lower: Callable[[Builder], Value]
) -> Function:
    cls, b = layout.cls, Builder()
    receiver = Parameter(
        "<self>", SELF.name, "positional", Instance(cls.name.module, cls.name.name)
    )
    body = functions.finished(b, lambda: lower(b), cls.span).term()
    shown = f"{cls.name.name.partition('@')[0]}.{name}"
    function = Function(
        shown, cls.name.module, (receiver, *others), body, Unknown(), cls.span, in_prelude=True
    )
    layout.generated[_key(layout, name)] = function
    cls.members[name] = Member("method", _key(layout, name))
    return function


def add_init(layout: Layout, fields: Sequence[Field], runs_post_init: bool) -> None:
    span = layout.cls.span
    taken = sorted((one for one in fields if one.init), key=lambda one: one.keyword_only)
    # `...` stands for a missing argument whose field has a factory.
    missing = add_constant(layout, "<missing>", ...)
    defaults = {one.name: missing if one.factory else one.default for one in taken}

    def initial(b: Builder, one: Field) -> Value | None:
        given, source = Var(f"{one.name}#0"), one.factory or one.default
        if one.init and not one.factory:
            return given
        if source is None:
            return None

        def made() -> list[Value]:
            value = b.emit(Read(source, span))
            return [b.call(value, span) if one.factory else value]

        if not one.init:
            return made()[0]
        return b.branch(b.check("is", span, given, Lit(...)), made, lambda: [given], span)[0]

    def lower(b: Builder) -> Value:
        for one in fields:
            if not one.only_for_init and (value := initial(b, one)) is not None:
                b.op("initattr", span, SELF, value, detail=one.name)
        if runs_post_init:
            extra = (Var(f"{one.name}#0") for one in fields if one.only_for_init and one.init)
            b.call_method(SELF, "__post_init__", span, *extra)
        return NONE

    parameters = [
        Parameter(
            one.name,
            f"{one.name}#0",
            "keyword" if one.keyword_only else "either",
            one.type,
            defaults[one.name] is not None,
        )
        for one in taken
    ]
    parameters = [
        replace(p, type=Unknown()) if one.factory else p
        for p, one in zip(parameters, taken, strict=True)
    ]
    function = add_method(layout, "__init__", parameters, lower)
    function.defaults = tuple(key for key in defaults.values() if key is not None)
    function.returns = Builtin("None")
