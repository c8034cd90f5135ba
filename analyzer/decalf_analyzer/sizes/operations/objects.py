"""Instances, classes and enums: their members, special methods and construction."""

from __future__ import annotations

import builtins
import sys
from collections.abc import Iterable, Mapping, Sequence

from decalf.core.program import Class, Member, Store
from decalf.core.terms import Extern, Function, Global
from decalf_analyzer import gaps
from decalf_analyzer.logic.formula import ge
from decalf_analyzer.sizes.control import calls, variables
from decalf_analyzer.sizes.operations import attributes, presence, primitives
from decalf_analyzer.sizes.state import declared, fresh, heap, merge, shapes
from decalf_analyzer.sizes.state.machine import Machine
from decalf_analyzer.sizes.state.shapes import Family, Kind
from decalf_analyzer.sizes.state.values import (
    Sym,
    Value,
    code_of,
    options,
    pack,
    syms_in,
)
from decalf_analyzer.sizes.unseen import escape, library
from decalf_analyzer.sizes.world import standard
from decalf_analyzer.sizes.world.reach import is_built_in


def class_of(m: Machine, family: Family) -> Class:
    name = (
        family.detail[0]
        if isinstance(family.detail, tuple) and family.name == "enum"
        else family.owner
    )
    definition = declared.class_named(m, name)
    if definition.unsupported:
        m.meet(gaps.UNSUPPORTED_CLASS, definition.name.name, definition.unsupported)
    if definition.model and definition.model.name and not definition.model.is_own:
        m.meet(gaps.USERS_MODEL, definition.model.name)
    return definition


def check_lazy_load(m: Machine, definition: Class, name: str) -> None:
    """A library's base may turn any use of an attribute into a query or a request."""
    count = m.options.count
    is_remote = count in ("queries", "requests") or m.program.listed(count)
    if is_remote and not (m.muted or is_built_in(count)):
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


def find_member(
    m: Machine, definition: Class, name: str, after: Global | None = None
) -> Member | None:
    order = list(definition.mro)
    for base in order[order.index(after) + 1 :] if after in order else order:
        if isinstance(base, Extern):
            known = getattr(builtins, base.name.removeprefix("builtins."), None)
            if isinstance(known, type) and name in vars(known) and not name.startswith("__"):
                return None
        elif member := declared.class_named(m, base).members.get(name):
            return member
    return None


def has_method(m: Machine, family: Family, name: str) -> bool:
    if family.name not in ("instance", "enum"):
        return False
    return find_member(m, class_of(m, family), name) is not None


def may_equal_another(m: Machine, key: Value) -> bool:
    """Whether a table may hold, in its place, an equal value that is not the same."""
    return any(sym.name == "float" or has_method(m, sym.family, "__eq__") for sym in syms_in(key))


def overrides(m: Machine, family: Family, base: Family, name: str) -> bool:
    """Whether `family` is a proper subclass of `base` that has the method."""
    if family == base or family.name != "instance" or base.name != "instance":
        return False
    return base.owner in class_of(m, family).mro and has_method(m, family, name)


def has_library_base(m: Machine, family: Family) -> bool:
    if family.name not in ("instance", "enum"):
        return False
    return any(isinstance(base, Extern) for base in class_of(m, family).mro)


def is_builtin_inside(m: Machine, sym: Sym) -> bool:
    """Whether an instance inherits operators from a builtin or a library's class."""
    if sym.name not in ("instance", "enum"):
        return False
    return has_library_base(m, sym.family) or class_of(m, sym.family).tuple_fields is not None


def tuple_parts(m: Machine, sym: Sym) -> list[Value] | None:
    fields = class_of(m, sym.family).tuple_fields
    return None if fields is None else [heap.read(m, sym, f".{name}") for name in fields]


def call_method(m: Machine, receiver: Sym, name: str, *args: Value) -> Value:
    """Calls a special method, which Python looks up on the class."""
    member = find_member(m, class_of(m, receiver.family), name)
    assert member is not None
    definition = class_of(m, receiver.family)
    stores = m.world.replacements(definition, name, on_instance=False)
    check_replacements(m, stores, f"{definition.name.name}.{name}")
    return calls.call(m, bind(m, member, receiver), args)


def length(m: Machine, sym: Sym) -> Value:
    """What `len` makes of the user's `__len__`."""
    found = call_method(m, sym, "__len__")
    if m.catching and isinstance(found, Sym) and found.name == "int":
        m.require(ge(code_of(found), 0), ValueError)
    return found


def shown(m: Machine, how: str, sym: Sym) -> Value:
    """`str` or `repr` of a value."""
    for name in ("__str__", "__repr__")[how == "repr" :]:
        if has_method(m, sym.family, name):
            return call_method(m, sym, name)
    return primitives.call(m, f"builtins.{how}", [sym], {})


def member_value(m: Machine, name: Global) -> Value:
    definition = m.program.definition(name)
    if isinstance(definition, Function | Class):
        return calls.global_value(m, name)
    return variables.read(m, name)


def class_value(m: Machine, receiver: Sym) -> Sym:
    return Sym(Family("class", class_of(m, receiver.family).name))


def _may_be_descriptor(m: Machine, value: Value) -> bool:
    syms = [sym for _, sym in options(value)]
    return any(sym.family == shapes.UNKNOWN or has_library_base(m, sym.family) for sym in syms)


def bind(m: Machine, member: Member, receiver: Sym) -> Value:
    value = member_value(m, member.value)
    if member.kind == "method" and _may_be_descriptor(m, value):
        if not m.muted and (is_built_in(m.options.count) or m.world.reach(member.value).charges):
            m.meet(gaps.DECORATED_METHOD, member.value.name)
    if member.kind == "class":
        return pack("bound", None, value, class_value(m, receiver))
    if member.kind == "static":
        return value
    if receiver.name == "class":
        return library.unknown(m) if member.kind.endswith("property") else value
    if member.kind.endswith("property"):
        return calls.call(m, value, [receiver])

    def one(sym: Sym) -> Value:
        if has_method(m, sym.family, "__get__"):
            m.give_up("a descriptor is used")
        binds = sym.name in ("closure", "cached", "manager maker") or (
            member.kind == "method" and sym.name == "unknown"
        )
        return pack("bound", sym.family, sym, receiver) if binds else sym

    return merge.dispatch(m, value, one)


def may_be_aliases(m: Machine, a: Sym, b: Sym) -> bool:
    """Whether two members of enums may be one member under two names."""
    if class_of(m, a.family) is not class_of(m, b.family):
        return False
    values = [attributes.get_from_class(m, member, "value") for member in (a, b)]
    syms = [value for value in values if isinstance(value, Sym)]
    if len(syms) < 2:
        return True
    if all(site.path == "enum.auto()" for sym in syms for site in sym.sites) and all(
        s.sites for s in syms
    ):
        return False
    plain = [code_of(sym).constant if sym.name == "int" else sym.literal for sym in syms]
    return None in plain or plain[0] == plain[1]


def plain_bases(m: Machine, family: Family) -> bool:
    """Whether the `__init__` that it inherits from outside the project only stores arguments."""
    names = [base.name for base in class_of(m, family).mro if isinstance(base, Extern)]
    classes = [getattr(builtins, name.removeprefix("builtins."), None) for name in names]
    return all(isinstance(one, type) and issubclass(one, BaseException) for one in classes)


def any_member(m: Machine, enum: Class) -> Value:
    members = [Family("enum", (enum.name, name)) for name in enum.enum_members or ()]
    return fresh.anything(m, tuple(map(Kind, members)))


def construct(m: Machine, cls: Sym, args: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
    definition = class_of(m, cls.family)
    if definition.enum_members is not None:
        m.may_throw(ValueError)
        return any_member(m, definition)
    if definition.abstract and not m.may_assume(gaps.CONCRETE_CLASS, definition.name.name):
        m.throw(TypeError)
    if (args or keywords) and find_member(m, definition, "__init__") is None:
        m.may_throw(TypeError)
    made = heap.allocate(m, Family("instance", definition.name))
    with presence.constructing(m, made):
        if member := find_member(m, definition, "__init__"):
            calls.call(m, bind(m, member, made), args, keywords)
        elif not plain_bases(m, made.family):
            library.call(m, f"{definition.name.name}.__init__", [made, *args], keywords)
        elif has_library_base(m, made.family):
            escape.keep(m, args)
    return made
