"""What the class of an instance has and inherits. Nothing here runs any of its code."""

from __future__ import annotations

import builtins

from decalf.core.program import VALUE_MARK, Class, Member
from decalf.core.terms import Extern, Global
from decalf_analyzer import gaps
from decalf_analyzer.absint.state import declared, fresh, heap
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Family, Kind
from decalf_analyzer.absint.state.values import Sym, Value, syms_in
from decalf_analyzer.absint.world.standard import python_class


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
    if not definition.model and definition.mro[1:] and find_member(m, definition, VALUE_MARK):
        m.meet(gaps.VALUE_SUBCLASS, definition.name.name)
    return definition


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


def may_be_a_mapping(m: Machine, family: Family) -> bool:
    """Whether an instance may have `keys`, which makes `dict` and `**` read it by key."""
    if not has_library_base(m, family):
        return has_method(m, family, "keys")
    bases = (python_class(one.name) for one in class_of(m, family).mro if isinstance(one, Extern))
    return has_method(m, family, "keys") or any(not one or hasattr(one, "keys") for one in bases)


def is_builtin_inside(m: Machine, sym: Sym) -> bool:
    """Whether an instance inherits operators from a builtin or a library's class."""
    if sym.name not in ("instance", "enum"):
        return False
    return has_library_base(m, sym.family) or class_of(m, sym.family).tuple_fields is not None


def tuple_parts(m: Machine, sym: Sym) -> list[Value] | None:
    fields = class_of(m, sym.family).tuple_fields
    return None if fields is None else [heap.read(m, sym, f".{name}") for name in fields]


def class_value(m: Machine, receiver: Sym) -> Sym:
    return Sym(Family("class", class_of(m, receiver.family).name))


def plain_bases(m: Machine, family: Family) -> bool:
    """Whether the `__init__` that it inherits from outside the project only stores arguments."""
    names = [base.name for base in class_of(m, family).mro if isinstance(base, Extern)]
    classes = [getattr(builtins, name.removeprefix("builtins."), None) for name in names]
    return all(isinstance(one, type) and issubclass(one, BaseException) for one in classes)


def any_member(m: Machine, enum: Class) -> Value:
    members = [Family("enum", (enum.name, name)) for name in enum.enum_members or ()]
    return fresh.anything(m, tuple(map(Kind, members)))
