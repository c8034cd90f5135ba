"""Members that a library's metaclass would give a class, as a plugin works them out.

A class in one of decalf's own models names a function: `_plugin = "decalf.plugins.NAME:function"`.
Unlike the model, that is run. It is called with the project's `Declarations` and the `ClassBody` of
that class or of a subclass, and gives a `Derivation`. This module turns that into definitions.
"""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from decalf.core.program import Class, Definition, Member, Variable
from decalf.core.terms import Extern, Function, Global, Lit, Modelled, Parameter, Value, Var
from decalf.core.types import Instance, Type, Unknown
from decalf.lower import functions
from decalf.lower.builder import Builder
from decalf.lower.declarations import Declarations
from decalf.lower.generated import GENERATED
from decalf.primitives import static

if TYPE_CHECKING:
    from decalf.lower.classes import Layout
    from decalf.lower.definitions import Definitions

_ATTRIBUTE = "_plugin"
_GENERATED = Modelled(None, is_own=True)


@dataclass(frozen=True)
class New:
    """An instance, made once on import."""

    cls: Global
    arguments: tuple[Constant, ...] = ()


@dataclass(frozen=True)
class Bound:
    """Stands for `owner.method(*arguments, self)`. A setter passes the new value last."""

    owner: Global
    method: str
    arguments: tuple[Constant, ...] = ()


@dataclass(frozen=True)
class Property:
    getter: Bound
    setter: Bound | None = None


Scalar: TypeAlias = None | int | float | str
# A `Global` is a class, or inside a tuple a function. A set holds paths, as `static.paths` takes.
Constant: TypeAlias = (
    "Scalar | Global | New | frozenset[str] | tuple[Constant, ...] | list[Constant]"
)


@dataclass(frozen=True)
class Subclass:
    """The bases of a base that is itself generated have to be listed too."""

    bases: tuple[Global, ...]
    members: Mapping[str, Constant | Property] = field(default_factory=dict)


@dataclass
class Derivation:
    """`members` replace those of the same names in the class's body."""

    members: dict[str, Constant | Property] = field(default_factory=dict)
    # What an instance from outside may hold of its own.
    fields: dict[str, Type] = field(default_factory=dict)
    # By the keys that `generated_class` gives.
    classes: dict[Global, Subclass] = field(default_factory=dict)
    # Why the class cannot be modelled.
    refusal: str | None = None


def generated_class(owner: Global, name: str) -> Global:
    """The key of a class that is part of the derivation of `owner`."""
    return Global(owner.module, f"{owner.name}{GENERATED}{name}")


def apply(definitions: Definitions, layout: Layout) -> None:
    declarations, cls = Declarations(definitions.names), layout.cls
    for owner in (one.cls for one in (layout, *layout.bases)):
        if owner.model and owner.model.is_own and _ATTRIBUTE in owner.members:
            plugin = pkgutil.resolve_name(str(declarations.body(owner.name).values[_ATTRIBUTE]))
            derived: Derivation = plugin(declarations, declarations.body(cls.name))
            maker = _Maker(definitions, layout)
            cls.members |= maker.members(cls.name, derived.members)
            cls.fields |= derived.fields
            cls.annotated |= derived.fields.keys()
            cls.set_late |= derived.fields.keys()
            layout.annotated |= derived.fields.keys()
            for name in derived.members.keys() - derived.fields.keys():
                cls.fields.pop(name, None)
            for key, subclass in derived.classes.items():
                maker.add_class(key, subclass)
            if derived.refusal:
                layout.refuse(derived.refusal)


class _Maker:
    """Each definition is made when it is first asked for, as it may need other classes' layouts."""

    def __init__(self, definitions: Definitions, layout: Layout) -> None:
        self._definitions, self._layout, self._span = definitions, layout, layout.cls.span

    def add_class(self, key: Global, subclass: Subclass) -> None:
        members = self.members(key, subclass.members)
        self._layout.deferred[key] = partial(self._class, key, subclass.bases, members)

    def members(self, owner: Global, given: Mapping[str, Constant | Property]) -> dict[str, Member]:
        found = {}
        for name, value in given.items():
            if isinstance(value, Global):
                found[name] = Member("attribute", value)
            elif isinstance(value, Property):
                getter = self._defer(owner, f"<get {name}>", partial(self._accessor, value.getter))
                setter = None
                if value.setter is not None:
                    make = partial(self._accessor, value.setter, is_setter=True)
                    setter = self._defer(owner, f"<set {name}>", make)
                found[name] = Member("property", getter, setter)
            else:
                key = self._defer(owner, f"<{name}>", partial(self._variable, value))
                found[name] = Member("attribute", key)
        return found

    def _defer(self, owner: Global, name: str, make: Callable[[Global], Definition]) -> Global:
        inner = owner.name.partition(GENERATED)[2]
        key = generated_class(self._layout.cls.name, inner + name)
        self._layout.deferred[key] = partial(make, key)
        return key

    def _class(self, key: Global, bases: tuple[Global, ...], members: dict[str, Member]) -> Class:
        cls = Class(key, (key,), members, {}, self._span, final=True, model=_GENERATED)
        order: list[Global | Extern] = []
        for base in bases:
            if GENERATED in base.name:
                order.append(base)
                continue
            parent = self._definitions.layout(base).cls
            order += parent.mro
            cls.fields = parent.fields | cls.fields
            cls.annotated |= parent.annotated
            cls.set_late |= parent.set_late
            cls.unsupported = cls.unsupported or parent.unsupported
        cls.mro += tuple(reversed(dict.fromkeys(reversed(order))))
        return cls

    def _variable(self, value: Constant, key: Global) -> Variable:
        kind = Instance(value.cls.module, value.cls.name) if isinstance(value, New) else Unknown()
        initializer = self._function(key, (), lambda b: self._emit(b, value))
        return Variable(key, kind, initializer, False, self._span)

    def _accessor(self, bound: Bound, key: Global, *, is_setter: bool = False) -> Function:
        names = ("self", "value")[: 1 + is_setter]

        def lower(b: Builder) -> Value:
            constants = [self._emit(b, one) for one in bound.arguments]
            given = (Var(f"{name}#0") for name in names)
            return b.call_method(bound.owner, bound.method, self._span, *constants, *given)

        return self._function(key, names, lower)

    def _function(
        self, key: Global, names: tuple[str, ...], lower: Callable[[Builder], Value]
    ) -> Function:
        b, span = Builder(), self._span
        body = functions.finished(b, lambda: lower(b), span).term()
        taken = tuple(Parameter(name, f"{name}#0", "positional", Unknown()) for name in names)
        return Function(
            key.name, key.module, taken, body, Unknown(), span, in_prelude=True, model=_GENERATED
        )

    def _emit(self, b: Builder, value: Constant) -> Value:
        span = self._span
        if isinstance(value, Global):
            return value
        if isinstance(value, New):
            return b.call(value.cls, span, *(self._emit(b, one) for one in value.arguments))
        if isinstance(value, frozenset):
            return b.call(Extern(f"{static.PREFIX}paths"), span, *map(Lit, sorted(value)))
        if isinstance(value, tuple | list):
            return b.op(type(value).__name__, span, *(self._emit(b, one) for one in value))
        return Lit(value)
