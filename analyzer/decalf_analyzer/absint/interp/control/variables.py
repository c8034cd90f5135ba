"""Module-level and class-level variables, and default values.

One that is immutable and bound once is a constant. Any other holds anything of its type on entry.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from decalf.core.program import Variable
from decalf.core.terms import Function, Global
from decalf.core.types import Builtin, Instance, Product, Sum, Type, Unknown, options_of
from decalf_analyzer.absint.interp.control import calls
from decalf_analyzer.absint.interp.operations import descriptors, objects
from decalf_analyzer.absint.state import candidates, classes, declared, fresh, heap, seeding, shapes
from decalf_analyzer.absint.state.machine import Dead, Frame, Machine, State
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import CONTAINERS, MAPPINGS, Place, Shape, Site
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    code_of,
    constant,
    integer,
    shape_of,
    syms_in,
)
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.logic.rewrite import leaves_in

_PLAIN = frozenset({"int", "float", "str", "bytes", "None", "Fraction"})


class _Constant(NamedTuple):
    value: Value
    # The fields of the objects in it that nothing changes after the import.
    fields: list[tuple[Sym, str, Value]]


class _Constants:
    def __init__(self) -> None:
        self.values: dict[Global, _Constant | None] = {}


def _variable(m: Machine, name: Global) -> Variable:
    definition = m.program.definition(name)
    if not isinstance(definition, Variable):
        m.give_up(f"`{name.name}` is rebound")
    return definition


def _code(variable: Variable, suffix: str = "") -> Poly:
    return apply(f"global {variable.name.module} {variable.name.name}{suffix}")


def _cell(m: Machine, variable: Variable) -> Sym:
    def make(index: int) -> Site:
        return Site(index, shapes.CELL, "outside", variable.name.name, variable.type)

    return Sym(shapes.CELL, _code(variable), sites=frozenset({m.tables.site(variable.name, make)}))


def write(m: Machine, name: Global, value: Value) -> None:
    heap.write(m, _cell(m, _variable(m, name)), "value", value)


def read(m: Machine, name: Global) -> Value:
    variable = _variable(m, name)
    candidates.note_held_by_a_library(m, variable.type)
    if variable.rebound:
        m.globals_read.update(dict.fromkeys(_cell(m, variable).sites))
        return heap.read(m, _cell(m, variable), "value")
    return m.policy.decorated(m, variable, _constant(m, variable))


def on_import(m: Machine, name: str, initializer: Function) -> Value:
    """The value of an expression that ran when its module was imported."""
    key = Global(initializer.module, f"{name}@claimed")
    variable = Variable(key, Unknown(), initializer, False, initializer.span)
    return m.policy.decorated(m, variable, _constant(m, variable))


def _constant(m: Machine, variable: Variable) -> Value:
    name = variable.name
    memo = m.current(_Constants).values
    if name not in memo:
        # An initializer that needs its own variable sees anything.
        memo[name] = None
        memo[name] = _initial(m, variable)
    found: _Constant | None = memo[name]
    if found is None:
        shape = declared.shape_for(m, variable.type, Place("outside", name.name))
        return fresh.decode(m, shape, _code(variable))
    for ref, field, value in found.fields:
        heap.remember(m, ref, field, value)
    return found.value


def reachable(m: Machine, variable: Variable) -> Shape:
    """What code that names a variable can change."""
    with m.aside():
        return shape_of(_cell(m, variable) if variable.rebound else read(m, variable.name))
    return ()


def _initial(m: Machine, variable: Variable) -> _Constant | None:
    """The value on entry, as far as its value on import says."""
    if variable.initializer is None:
        return None
    frame, found = Frame(None, m.tables.number(variable.name)), None
    with m.dry_run() as (out, _), m.setting(frame=frame, term=None, muted=True, exact=False):
        m.state = State(Path())
        value = calls.enter(m, variable.initializer, (), ())
        _set_name(m, variable, value)
        aging = _Aging(m, variable)
        aged = aging.value(value, variable.type, "")
        found = None if out.obstacles else _Constant(aged, aging.fields)
    if found is not None:
        m.keep_gaps(out)
    return found


def _set_name(m: Machine, variable: Variable, value: Value) -> None:
    """Making a class tells each of its attributes its name."""
    owner, _, name = variable.name.name.partition("@")[0].rpartition(".")
    if owner and isinstance(value, Sym) and classes.has_method(m, value.family, "__set_name__"):
        holder = Sym(shapes.Family("class", Global(variable.name.module, owner)))
        objects.call_method(m, value, "__set_name__", holder, constant(name))


def _either(*types: Type) -> Type:
    options = list(dict.fromkeys(one for type in types for one in options_of(type)))
    if any(isinstance(one, Unknown) for one in options):
        return Unknown()
    return options[0] if len(options) == 1 else Sum(tuple(options))


def _is_modelled(m: Machine, sym: Sym) -> bool:
    model = classes.class_of(m, sym.family).model if sym.name == "instance" else None
    return model is not None and model.is_own


def _is_timeless(poly: Poly) -> bool:
    """Whether it rests on no field, which may have changed since the import."""
    return all(leaf.op == "apply" and not leaf.args for leaf in leaves_in([poly]))


class _Aging:
    """Turns a value as it was on import into that value as it may be by the time of a call."""

    def __init__(self, m: Machine, variable: Variable) -> None:
        self.m = m
        self.variable = variable
        self.fields: list[tuple[Sym, str, Value]] = []

    def value(self, value: Value, annotation: Type, suffix: str) -> Value:
        m = self.m
        if not isinstance(value, Sym):
            raise Dead
        if value.family == seeding.FAIR:
            return Sym(seeding.stored_generator(m, made_unseeded=True))
        if value.parts:
            if value.name in ("generator", "coroutine", "iterator"):
                raise Dead
            parts = [
                self.value(p, Unknown(), f"{suffix}[{at}]") for at, p in enumerate(value.parts)
            ]
            return value._replace(parts=tuple(parts), code=None)
        code = _code(self.variable, suffix)
        if not value.sites:
            scalars = [value.amount, *filter(None, [value.code, value.ideal])]
            if all(map(_is_timeless, scalars)):
                return value
            return fresh.decode(m, shape_of(value), code)
        if any(site.origin != "local" for site in value.sites):
            return value if _is_timeless(code_of(value)) else value._replace(code=code)
        path = self.variable.name.name + suffix
        if value.family in (shapes.CELL, shapes.CACHE):
            held = self._type(heap.held(m, value.sites, "value"))
            site = m.tables.site(
                (self.variable.name, suffix),
                lambda at: Site(
                    at, value.family, "outside", path, held, loose=value.name == "cell"
                ),
            )
            return value._replace(code=code, sites=frozenset({site}))
        evident = self._evident(value, is_whole=not suffix)
        if (
            isinstance(annotation, Builtin)
            and isinstance(evident, Builtin)
            and annotation.arguments
        ):
            evident = Builtin(evident.name, annotation.arguments)
        kinds = declared.shape_for(m, evident, Place("outside", path))
        aged = fresh.decode(m, tuple(k for k in kinds if k.family == value.family), code)
        if value.name in CONTAINERS and heap.size(m, value).constant is not None:
            assert isinstance(aged, Sym)
            if value.name in shapes.IMMUTABLE:
                self.fields.append((aged, "size", integer(heap.size(m, value))))
        if isinstance(aged, Sym) and (
            descriptors.is_descriptor(m, value) or _is_modelled(m, value)
        ):
            self._keep_settings(value, aged, suffix)
        return aged

    def _keep_settings(self, descriptor: Sym, aged: Sym, suffix: str) -> None:
        """A descriptor, or a compiled pattern, keeps the constants that it was set up with."""
        m = self.m
        for name in m.world.settled_fields(classes.class_of(m, descriptor.family)):
            if known := m.state.known.get((f".{name}", code_of(descriptor))):
                if not any(sym.sites for sym in syms_in(known.value)):
                    with suppress(Dead):
                        kept = self.value(known.value, Unknown(), f"{suffix}.{name}")
                        self.fields.append((aged, f".{name}", kept))

    def _evident(self, ref: Sym, *, is_whole: bool) -> Type:
        """The type of what the object holds on import, and of all that may be added to it."""
        if ref.name == "instance":
            return Instance(ref.family.owner.module, ref.family.owner.name)
        fields = ("item", "value") if ref.name in MAPPINGS else ("item",)
        first = [self._type(heap.held(self.m, ref.sites, field)) for field in fields]
        if ref.name in shapes.IMMUTABLE:
            return Builtin(ref.name, tuple(first))
        added = is_whole and self.variable.additions or (Unknown(), Unknown())
        later = added if ref.name in MAPPINGS else added[1:]
        return Builtin(ref.name, tuple(map(_either, first, later)))

    def _type(self, shape: Shape) -> Type:
        found: list[Type] = []
        for kind in shape:
            if kind.family.name in _PLAIN:
                found.append(Builtin(kind.family.name))
            elif kind.family.name == "product":
                found.append(Product(tuple(map(self._type, kind.parts))))
            else:
                return Unknown()
        # `None` on its own only keeps a place for something that is yet to come.
        if all(one == Builtin("None") for one in found):
            return Unknown()
        return found[0] if len(found) == 1 else Sum(tuple(found))
