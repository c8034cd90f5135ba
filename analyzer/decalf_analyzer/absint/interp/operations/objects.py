"""Instances, classes and enums: their members, special methods and construction."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence

from decalf.core.program import Class, Member, Store
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import escape, library
from decalf_analyzer.absint.interp.operations import descriptors, misuse, presence, primitives
from decalf_analyzer.absint.state import classes, heap, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Family
from decalf_analyzer.absint.state.values import Sym, Value, code_of, options, pack
from decalf_analyzer.absint.world import standard
from decalf_analyzer.absint.world.reach import is_built_in
from decalf_analyzer.logic.formula import ge


def check_lazy_load(m: Machine, definition: Class, name: str) -> None:
    """A library's base may turn any use of an attribute into a query or a request."""
    if misuse.is_remote(m) and not (m.muted or is_built_in(m.options.count)):
        for base in standard.foreign_bases(definition):
            if base.partition(".")[0] not in sys.stdlib_module_names:
                m.meet(gaps.LAZY_LOAD, definition.name.name, name, base)


def check_replacements(m: Machine, stores: Iterable[Store], name: str) -> None:
    """Each of these may put other code in the place of a function."""
    for store in stores if not m.muted else ():
        is_free = store.code is not None and not m.world.has_cost(store.code)
        m.meet(
            gaps.UNSEEN_STORE if is_free else gaps.REPLACED_CODE, gaps.place_of(store.span), name
        )


def call_method(m: Machine, receiver: Sym, name: str, *args: Value) -> Value:
    """Calls a special method, which Python looks up on the class."""
    member = classes.find_member(m, classes.class_of(m, receiver.family), name)
    assert member is not None
    definition = classes.class_of(m, receiver.family)
    stores = m.world.replacements(definition, name, on_instance=False)
    check_replacements(m, stores, f"{definition.name.name}.{name}")
    return m.interpreter.call(m, bind(m, member, receiver), args)


def length(m: Machine, sym: Sym) -> Value:
    """What `len` makes of the user's `__len__`."""
    found = call_method(m, sym, "__len__")
    if m.catching and isinstance(found, Sym) and found.name == "int":
        m.require(ge(code_of(found), 0), ValueError)
    return found


def shown(m: Machine, how: str, sym: Sym) -> Value:
    """`str` or `repr` of a value."""
    for name in ("__str__", "__repr__")[how == "repr" :]:
        if classes.has_method(m, sym.family, name):
            return call_method(m, sym, name)
    return primitives.call(m, f"builtins.{how}", [sym], {})


def _may_be_descriptor(m: Machine, value: Value) -> bool:
    syms = [sym for _, sym in options(value)]
    return any(
        sym.family == shapes.UNKNOWN or classes.has_library_base(m, sym.family) for sym in syms
    )


def bind(m: Machine, member: Member, receiver: Sym) -> Value:
    value = m.interpreter.global_value(m, member.value)
    if member.kind == "method" and _may_be_descriptor(m, value):
        if not m.muted and (is_built_in(m.options.count) or m.world.reach(member.value).charges):
            m.meet(gaps.DECORATED_METHOD, member.value.name)
    if member.kind == "class":
        return pack("bound", None, value, classes.class_value(m, receiver))
    if member.kind == "static":
        return value
    if isinstance(value, Sym) and descriptors.is_descriptor(m, value):
        if not member.kind.endswith("property"):
            return descriptors.bind(m, value, receiver)
    if receiver.name == "class":
        if member.kind.endswith("property"):
            misuse.check_model(m, receiver, "has this attribute on the class")
        return library.unknown(m) if member.kind.endswith("property") else value
    if member.kind.endswith("property"):
        return m.interpreter.call(m, value, [receiver])

    def one(sym: Sym) -> Value:
        if classes.has_method(m, sym.family, "__get__"):
            return descriptors.bind(m, sym, receiver)
        binds = sym.name in ("closure", "cached", "manager maker") or (
            member.kind == "method" and sym.name == "unknown"
        )
        return pack("bound", sym.family, sym, receiver) if binds else sym

    return merge.dispatch(m, value, one)


def construct(m: Machine, cls: Sym, args: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
    definition = classes.class_of(m, cls.family)
    if definition.enum_members is not None:
        m.may_throw(ValueError)
        return classes.any_member(m, definition)
    if definition.abstract and not m.may_assume(gaps.CONCRETE_CLASS, definition.name.name):
        m.throw(TypeError)
    if (args or keywords) and classes.find_member(m, definition, "__init__") is None:
        m.may_throw(TypeError)
    made = heap.allocate(m, Family("instance", definition.name))
    with presence.constructing(m, made):
        if member := classes.find_member(m, definition, "__init__"):
            m.interpreter.call(m, bind(m, member, made), args, keywords)
        elif not classes.plain_bases(m, made.family):
            library.call(m, f"{definition.name.name}.__init__", [made, *args], keywords)
        elif classes.has_library_base(m, made.family):
            escape.keep(m, args)
    return made
