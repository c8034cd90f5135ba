"""Reading and storing the attributes of any value."""

from __future__ import annotations

from decalf.core.program import Class, Member, Variable
from decalf.core.terms import Extern, Function, Global
from decalf.primitives import lookup
from decalf_analyzer import gaps
from decalf_analyzer.absint.interp.external import callbacks, escape, library
from decalf_analyzer.absint.interp.operations import (
    descriptors,
    misuse,
    objects,
    presence,
    typetests,
)
from decalf_analyzer.absint.state import candidates, classes, declared, heap, merge, shapes
from decalf_analyzer.absint.state.classes import class_of
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Family
from decalf_analyzer.absint.state.values import (
    NONE,
    Sym,
    Value,
    code_of,
    constant,
    extern,
    extern_value,
    pack,
    shape_of,
    type_name,
)

_VIEWS = ("keys", "values", "items")

_HAS_SETTINGS = ("defaultdict", "OrderedDict", "Counter", "enum", "partial", "random")

_OPAQUE = ("closure", "cached", "generator", "coroutine", "bound", "partial", "keywords")


def get(m: Machine, owner: Value, name: str) -> Value:
    return merge.dispatch(m, owner, lambda sym: _get(m, sym, name))


def _get(m: Machine, sym: Sym, name: str) -> Value:
    if name == "__class__" and sym.name in ("instance", "enum"):
        return classes.class_value(m, sym)
    match sym.name:
        case "instance" if classes.has_method(m, sym.family, "__getattr__"):
            return _get_or_fall_back(m, sym, name)
        case "instance":
            return _get_from_instance(m, sym, name)
        case descriptors.NAMESPACE:
            return pack("method", name, sym)
        case "class" | "enum":
            return get_from_class(m, sym, name)
        case "extern":
            return extern_value(f"{sym.family.detail}.{name}")
        case "unknown" | "callable":
            return library.attribute(m, sym, name)
        case "slice" if name in ("start", "stop", "step"):
            return sym.parts[("start", "stop", "step").index(name)]
        case "namespace" if isinstance(names := sym.family.detail, tuple) and name in names:
            return sym.parts[names.index(name)]
        case "None" | "int" | "str" if not typetests.may_have(m, sym, name):
            m.throw(AttributeError)
    if name in ("__name__", "__qualname__", "__doc__", "__module__"):
        return library.text_from(m, ())
    dotted = f"{type_name(sym)}.{name}"
    if typetests.may_lack(sym, name):
        m.may_throw(AttributeError)
    if lookup(dotted) or m.program.prelude(dotted) or sym.name in ("random", "manager"):
        return pack("method", name, sym)
    if sym.name in shapes.MAPPINGS and name in _VIEWS:
        return pack("method", name, sym)
    if sym.name == "exception":
        if name in ("__cause__", "__context__"):
            m.learnt(candidates.Sources).any_exception.mark()
        return library.unknown(m)
    if sym.name in _OPAQUE or (sym.name == "stream" and name in ("send", "throw", "close")):
        m.meet(gaps.UNMODELLED_ATTRIBUTE, name, sym.name)
    m.may_throw(AttributeError)
    if typetests.has_method(sym, name):
        return pack("method", name, sym)
    # Its real type may have more than its family: a named tuple, or a `Sequence` that is a text.
    escape.keep_in_reach(m, [sym])
    if sym.name in shapes.NUMBERS | {"range", "product"}:
        return library.unknown(m)
    return merge.perhaps(m, lambda: library.unknown(m), lambda: pack("method", name, sym))


def _get_or_fall_back(m: Machine, sym: Sym, name: str) -> Value:
    """`__getattr__` answers for whatever raises `AttributeError` in the usual lookup."""
    definition = classes.class_of(m, sym.family)
    member = classes.find_member(m, definition, name)

    def usual() -> Value:
        return _get_from_instance(m, sym, name)

    def fall_back() -> Value:
        return objects.call_method(m, sym, "__getattr__", constant(name))

    if (member is not None or name in definition.fields) and _falls_back_in_a_model(m, definition):
        return usual()
    if member is None and not _comes_from_python(definition, name):
        if not classes.has_library_base(m, sym.family):
            is_local = any(site.origin == "local" for site in sym.sites)
            if name in definition.fields and name not in definition.set_late and not is_local:
                return usual()
            if not (_is_field(m, sym, name) or _is_stored(m, sym, name)):
                return fall_back()
            is_set = presence.is_followed_and_set(m, sym, name)
            return merge.split(m, is_set, lambda: presence.read_own(m, sym, name), fall_back)
    return m.interpreter.catching(m, AttributeError, usual, fall_back)


def _falls_back_in_a_model(m: Machine, definition: Class) -> bool:
    """In decalf's own models, `__getattr__` stands only for what the class leaves out."""
    member = classes.find_member(m, definition, "__getattr__")
    function = member and m.program.definition(member.value)
    return isinstance(function, Function) and function.model is not None and function.model.is_own


def _is_field(m: Machine, sym: Sym, name: str) -> bool:
    definition = classes.class_of(m, sym.family)
    if any(site.origin == "outside" for site in sym.sites):
        return declared.field_type(m, definition, name) is not None
    return name in definition.fields


def _is_stored(m: Machine, sym: Sym, name: str) -> bool:
    """Whether the code that is followed stores such an attribute in an instance of its class."""
    field = f".{name}"
    if any(m.tables.held.shape(site, field) for site in shapes.in_order(sym.sites)):
        return True
    return any(site.family == sym.family for site in m.tables.writers.members(field))


def _get_from_instance(m: Machine, sym: Sym, name: str) -> Value:
    definition, field = classes.class_of(m, sym.family), f".{name}"
    member = classes.find_member(m, definition, name)
    _check_lookup(m, sym, definition, name, member)
    if member is not None and member.kind == "property":
        return objects.bind(m, member, sym)
    if descriptor := descriptors.find(m, member):
        return descriptors.get(m, descriptor, sym, name)
    if name == "_replace" and definition.tuple_fields and member is None:
        return pack("partial", (), extern("dataclasses.replace"), sym)
    if name == "__traceback__" and member is None:
        return library.unknown(m)
    if name == "__dict__":
        if table := descriptors.namespace(m, sym):
            return table
        m.meet(gaps.INSTANCE_DICT)
    for domain in m.domains:
        domain.quantities(m, sym)
    outside = all(site.origin != "local" for site in sym.sites)
    stored = _is_stored(m, sym, name)

    def own() -> Value:
        return presence.read_own(m, sym, name)

    def inherited() -> Value:
        if member is None:
            misuse.check_model(m, sym, f"has `{name}`")
            return (
                library.call_inherited(m, sym, name)
                if classes.has_library_base(m, sym.family) or _comes_from_python(definition, name)
                else m.throw(AttributeError)
            )
        if _may_be_replaced(m, sym, name, member) and not m.may_assume(
            gaps.UNREPLACED_MEMBER, name
        ):
            return merge.perhaps(
                m,
                lambda: objects.bind(m, member, sym),
                lambda: library.call_inherited(m, sym, name),
            )
        found = objects.bind(m, member, sym)
        if member.kind == "cached property":
            presence.set_own(m, sym, name, found)
        return found

    if member is not None and member.kind == "cached property":
        function = m.program.definition(member.value)
        if not isinstance(function, Function):
            m.give_up(f"`{name}` is a decorated cached property")
        kept = presence.is_followed_and_set(m, sym, name)
        return merge.split(m, kept, lambda: library.coerce(m, own(), function.returns), inherited)
    is_field = _is_field(m, sym, name)
    declared_outside = is_field and outside
    possible = stored or (is_field and heap.held(m, sym.sites, field))
    if member is not None:
        if declared_outside and _is_like_its_default(m, sym, name, member):
            return own()
        return (
            merge.split(m, presence.is_set(m, sym, name), own, inherited)
            if possible
            else inherited()
        )
    if not (is_field or possible) and (guess := m.policy.missing_attribute(m, sym, name)):
        return guess
    if not classes.has_library_base(m, sym.family):
        if not (is_field or possible):
            if misuse.leaves_the_rest_to_the_library(m, sym):
                return library.call_inherited(m, sym, name)
            misuse.check_model(m, sym, f"has `{name}`")
        presence.require(m, sym, name)
    elif presence.is_watched(m):
        m.may_throw(AttributeError)
    if declared_outside and m.catching:
        is_late = name in definition.set_late or name not in definition.fields
        if is_late and classes.has_library_base(m, sym.family):
            m.may_throw(AttributeError)
        elif is_late:
            m.require(presence.is_set(m, sym, name), AttributeError)
    if (field, code_of(sym)) in m.state.known or declared_outside:
        return own()
    if not classes.has_library_base(m, sym.family):
        m.may_throw(AttributeError)
        return own() if heap.held(m, sym.sites, field) else inherited()
    return own() if possible else inherited()


def _check_lookup(
    m: Machine, sym: Sym, definition: Class, name: str, member: Member | None
) -> None:
    """Allows for what else may answer to a name, besides the project's own class."""
    if m.muted:
        return
    is_code = member is not None and member.kind != "attribute"
    # Nothing that is stored in an instance hides a property.
    is_property = member is not None and member.kind == "property"
    outside = not is_property and any(site.origin != "local" for site in sym.sites)
    if member is not None and (is_code or not _is_rebound(m, member.value)):
        candidates.list_stores_by_name(m, definition, on_instance=outside and is_code)
    if is_code:
        stores = m.world.replacements(definition, name, on_instance=outside)
        objects.check_replacements(m, stores, f"{definition.name.name}.{name}")
    if is_code and (definition.protocol or definition.abstract):
        # Whatever implements it may raise.
        callbacks.may_fail(m)
    has_price = bool(m.world.prices_of_method(name))
    if definition.protocol and has_price and not _is_priced(m, member):
        m.meet(gaps.PRICED_NAMESAKE, definition.name.name, name)
    if not (is_code or has_price or name in ("__name__", "__qualname__")):
        objects.check_lazy_load(m, definition, name)


def _is_rebound(m: Machine, name: Global) -> bool:
    definition = m.program.definition(name)
    return isinstance(definition, Variable) and definition.rebound


def _is_priced(m: Machine, member: Member | None) -> bool:
    function = member and m.program.definition(member.value)
    return isinstance(function, Function) and m.options.count in function.costs


def _may_be_replaced(m: Machine, sym: Sym, name: str, member: Member) -> bool:
    """Whether a library may have set the attribute, or has a base that comes before the member."""
    if member.kind == "cached property":
        return False
    if member.kind == "attribute" and name.islower():
        if any(m.tables.escaped.has(site) for site in shapes.in_order(sym.sites)):
            return True
    for base in classes.class_of(m, sym.family).mro:
        if isinstance(base, Global) and name in declared.class_named(m, base).members:
            break
        if isinstance(base, Extern) and not base.name.startswith("builtins."):
            return True
    return False


def _comes_from_python(definition: Class, name: str) -> bool:
    return (
        name.startswith("_")
        and name.endswith("__")
        or (definition.tuple_fields is not None and (name.startswith("_") or hasattr(tuple, name)))
    )


def _is_like_its_default(m: Machine, sym: Sym, name: str, member: Member) -> bool:
    """Whether any value that the class may supply is also one that the instance might hold."""
    if _is_rebound(m, member.value):
        return False
    held = {kind.family for kind in heap.held(m, sym.sites, f".{name}")}
    default = {kind.family for kind in shape_of(m.interpreter.global_value(m, member.value))}
    return (
        shapes.UNKNOWN in held
        or default <= held
        or (default == {Family("product", 0)} and shapes.TUPLE in held)
        or default == {shapes.INT}
        and shapes.FLOAT in held
    )


def get_from_class(m: Machine, sym: Sym, name: str) -> Value:
    definition = classes.class_of(m, sym.family)
    if name in (definition.enum_members or ()):
        return Sym(Family("enum", (definition.name, name)))
    member = classes.find_member(m, definition, name)
    _check_lookup(m, sym, definition, name, member)
    if member is not None:
        return objects.bind(m, member, sym)
    if isinstance(sym.family.detail, tuple) and sym.name == "enum" and name in ("name", "value"):
        own = sym.family.detail[1]
        return (
            constant(own)
            if name == "name"
            else m.interpreter.global_value(m, definition.members[own].value)
        )
    if name in ("__name__", "__qualname__"):
        return library.text_from(m, ())
    if not misuse.leaves_the_rest_to_the_library(m, sym):
        misuse.check_model(m, sym, f"has `{name}`")
    if definition.enum_members:
        # What `Enum` gives, such as `__members__`, may lead back to the members.
        m.learnt(candidates.Sources).any_class.mark()
    return library.call_inherited(m, sym, name)


def get_from_super(m: Machine, after: Value, receiver: Value, name: str) -> Value:
    def one(syms: list[Sym]) -> Value:
        start, sym = syms
        if start.name != "class" or sym.name not in ("instance", "class"):
            m.meet(gaps.UNKNOWN_SUPER)
            return library.unknown(m)
        member = classes.find_member(m, classes.class_of(m, sym.family), name, start.family.owner)
        if member is not None:
            return objects.bind(m, member, sym)
        if name in ("__init__", "__init_subclass__") and classes.plain_bases(m, sym.family):
            return pack("nothing", None)
        _check_lookup(m, sym, classes.class_of(m, sym.family), name, None)
        if name in ("__setattr__", "__delattr__"):
            m.meet(gaps.SUPER_HOOK, name)
        if not misuse.leaves_the_rest_to_the_library(m, sym):
            misuse.check_model(m, sym, f"has `{name}`")
        return library.call_inherited(m, sym, name)

    return merge.dispatch_all(m, [after, receiver], one)


def put(m: Machine, owner: Value, name: str, value: Value, *, directly: bool = False) -> None:
    def one(sym: Sym) -> Value:
        if sym.name in ("instance", "class"):
            definition = classes.class_of(m, sym.family)
            member = classes.find_member(m, definition, name)
            if sym.name == "class" or name in ("__class__", "__dict__"):
                _put_in_class(m, definition, name, value)
            elif member is not None and member.kind == "property" and not directly:
                if member.setter is None:
                    m.throw(AttributeError)
                m.interpreter.call(m, m.interpreter.global_value(m, member.setter), [sym, value])
            elif (found := descriptors.find(m, member)) and classes.has_method(
                m, found.family, "__set__"
            ):
                if definition.frozen and not directly:
                    m.may_throw(AttributeError)
                objects.call_method(m, found, "__set__", sym, value)
            elif not directly and (definition.frozen or name in (definition.tuple_fields or ())):
                if name not in definition.fields and len(definition.mro) > 1:
                    m.meet(gaps.FROZEN_STORE, name)
                m.throw(AttributeError)
            else:
                # A library's base may have slots too, and so leave it no `__dict__`.
                may_refuse = classes.has_library_base(m, sym.family) and presence.is_watched(m)
                if may_refuse or (definition.slots is not None and name not in definition.slots):
                    m.may_throw(AttributeError)
                objects.check_lazy_load(m, definition, name)
                candidates.list_dropped_iterator(m, sym, definition, name)
                presence.set_own(m, sym, name, value)
        elif sym.name in ("unknown", "extern", "exception", "callable"):
            library.operate(m, "a store", [sym], ("__setattr__", name), cheap=True)
            m.tables.stored_on_unknowns.mark(name)
            escape.havoc(m, f"the owner of `.{name}`", [value])
            escape.change_through(m, sym)
        elif sym.name in _HAS_SETTINGS or name in ("__defaults__", "__kwdefaults__", "__code__"):
            m.meet(gaps.UNMODELLED_STORE, name)
        elif sym.name not in ("closure", "cached"):
            m.throw(AttributeError)
        return NONE

    merge.dispatch(m, owner, one)


def _put_in_class(m: Machine, definition: Class, name: str, value: Value) -> None:
    member = definition.members.get(name)
    if member is not None and _is_rebound(m, member.value):
        m.interpreter.write_variable(m, member.value, value)
    else:
        m.meet(gaps.CLASS_STORE, definition.name.name, name)


def delete(m: Machine, owner: Value, name: str) -> None:
    m.meet(gaps.DELETION, name)


def may_be_aliases(m: Machine, a: Sym, b: Sym) -> bool:
    """Whether two members of enums may be one member under two names."""
    if class_of(m, a.family) is not class_of(m, b.family):
        return False
    values = [get_from_class(m, member, "value") for member in (a, b)]
    syms = [value for value in values if isinstance(value, Sym)]
    if len(syms) < 2:
        return True
    if all(site.path == "enum.auto()" for sym in syms for site in sym.sites) and all(
        s.sites for s in syms
    ):
        return False
    plain = [code_of(sym).constant if sym.name == "int" else sym.literal for sym in syms]
    return None in plain or plain[0] == plain[1]
