"""`isinstance` and `type`."""

from __future__ import annotations

import collections
import collections.abc
import types

from decalf.core.terms import Extern
from decalf.core.types import Builtin
from decalf.primitives import TYPE_NAMES, has_attribute
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import library
from decalf_analyzer.absint.state import aliasing, classes, merge
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import in_order
from decalf_analyzer.absint.state.values import (
    Sym,
    Value,
    boolean,
    code_of,
    coin,
    extern,
    maybe,
    type_name,
)
from decalf_analyzer.absint.world.standard import python_class
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, any_of, ge, le, truth

_CLASSES: dict[str, type] = {
    **{name: cls for cls, name in TYPE_NAMES.items()},
    "closure": types.FunctionType,
    "generator": types.GeneratorType,
    "coroutine": types.CoroutineType,
    "slice": slice,
    "missing": object,
}


def may_have(m: Machine, sym: Sym, name: str) -> bool:
    """Whether a value of a builtin type may have an attribute."""
    has_it = has_attribute(_CLASSES[type_name(sym)], name)
    return has_it is not False or m.policy.is_guessed(m, sym)


def has_method(sym: Sym, name: str) -> bool:
    return callable(getattr(_CLASSES.get(type_name(sym)), name, None))


def may_lack(sym: Sym, method: str) -> bool:
    """Whether it stands in for an abstract class that promises no such method."""
    types = (site.type for site in sym.sites if site.loose and isinstance(site.type, Builtin))
    classes = (getattr(collections.abc, type.name, None) for type in types)
    return any(one is not None and not hasattr(one, method) for one in classes)


def require_sequence(m: Machine, sym: Sym, method: str) -> None:
    """A list stands in for any `Collection`, though a mapping has other methods by its names."""
    vague = [site for site in in_order(sym.sites) if aliasing.is_vague(site.type)]
    if vague and not hasattr(collections.abc.Collection, method):
        classes = ("builtins.list", "builtins.tuple", "collections.abc.Sequence")
        if m.decide(any_of(_is_instance(m, sym, extern(name)) for name in classes)) is not TRUE:
            m.meet(gaps.NOT_A_SEQUENCE, vague[0].path, method)


def is_instance(m: Machine, value: Value, classes: Value) -> Value:
    return merge.dispatch_all(m, [value, classes], lambda syms: boolean(_is_instance(m, *syms)))


def _is_instance(m: Machine, sym: Sym, cls: Sym) -> Formula:
    if cls.name == "product":
        parts = [part for part in cls.parts if isinstance(part, Sym)]
        if len(parts) < len(cls.parts):
            return coin()
        return any_of(_is_instance(m, sym, part) for part in parts)
    if cls.name not in ("class", "extern"):
        return coin()
    unsure = maybe(f"is a {cls.family.detail}", sym)
    if cls.family.detail == "builtins.object":
        return TRUE
    if sym.name in ("iterator", "nexts") and python_class(str(cls.family.detail)) in TYPE_NAMES:
        return FALSE
    is_model = sym.name == "generator" and sym.family.function.in_prelude
    if is_model and python_class(str(cls.family.detail)) not in TYPE_NAMES:
        return unsure
    if sym.name in ("unknown", "callable", "extern", "stream", "iterator"):
        return unsure
    if m.policy.is_guessed(m, sym):
        return unsure
    if cls.name == "class":
        wanted = classes.class_of(m, cls.family)
        if sym.name in ("instance", "enum") and wanted.name in classes.class_of(m, sym.family).mro:
            return TRUE
        loose = any(site.loose for site in sym.sites)
        named = wanted.tuple_fields is not None and sym.name in ("tuple", "product")
        is_open = wanted.protocol or wanted.abstract or loose or named
        is_open = is_open or m.world.hierarchy.has_virtual_subclasses(wanted.name.name)
        return unsure if is_open else FALSE
    target = python_class(str(cls.family.detail))
    if sym.name in ("instance", "enum"):
        return _instance_of_builtin(m, sym, target, unsure)
    actual = sym.family.detail if sym.name == "exception" else _CLASSES.get(type_name(sym))
    if not isinstance(actual, type):
        return unsure
    if target is None:
        return FALSE if sym.name == "None" else unsure
    if any(site.loose for site in sym.sites) and sym.name != "deque":
        return unsure if target not in (int, float, bool, type(None)) else FALSE
    if sym.name == "int" and target is bool:
        return TRUE if sym.test is not None else ge(code_of(sym), 0) & le(code_of(sym), 1) & coin()
    # An `int` fits the annotation `float`.
    if (
        sym.name == "float"
        and sym.code is not None
        and issubclass(bool, target) != issubclass(float, target)
    ):
        return unsure
    if sym.name == "exception" and issubclass(target, actual) and target is not actual:
        return coin() if actual in (ValueError, OSError, LookupError, ArithmeticError) else FALSE
    return truth(issubclass(actual, target))


def _instance_of_builtin(m: Machine, sym: Sym, target: type | None, unsure: Formula) -> Formula:
    definition = classes.class_of(m, sym.family)
    bases = [python_class(base.name) for base in definition.mro if isinstance(base, Extern)]
    bases += [tuple] * (definition.tuple_fields is not None)
    if target is not None and any(base is not None and issubclass(base, target) for base in bases):
        return TRUE
    concrete = target is not None and type(target) is type
    return FALSE if concrete and None not in bases else unsure


def type_of(m: Machine, value: Value) -> Value:
    def one(sym: Sym) -> Value:
        if sym.name in ("instance", "enum"):
            return classes.class_value(m, sym)
        exact = not any(site.loose for site in sym.sites) and not m.policy.is_guessed(m, sym)
        if exact and sym.name in ("list", "dict", "set", "str", "bytes", "tuple", "product"):
            return extern(f"builtins.{type_name(sym)}")
        return library.unknown(m, "builtins.type()")

    return merge.dispatch(m, value, one)
