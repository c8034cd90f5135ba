"""The shapes that annotations give to values from outside."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from decalf.core import types
from decalf.core.program import Class
from decalf.core.terms import Function, Global
from decalf.core.types import Arrow, Builtin, Foreign, Instance, Product, Sum, Type, Unknown
from decalf.primitives import TYPE_NAMES, has_attribute
from decalf_analyzer import gaps
from decalf_analyzer.absint.state import candidates, seeding, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import CONTAINERS, Family, Item, Kind, Place, Shape, Site
from decalf_analyzer.absint.state.tables import TooComplex

MOST_SUBCLASSES = 256
# Past this many, the classes that meet a protocol by shape and have no cost are left out.
MOST_STRANGERS = 24

DEEPEST_PATH, _DEEP = 4, "[...]"

# The families that stand for each abstract type.
_STAND_INS = {
    **dict.fromkeys(("Sequence", "MutableSequence", "Collection"), ("list",)),
    **dict.fromkeys(("Mapping", "MutableMapping"), ("dict",)),
    **dict.fromkeys(("Set", "MutableSet"), ("set",)),
    "Iterable": ("list", "stream"),
    "Iterator": ("stream",),
}
_SCALARS = frozenset({"None", "int", "float", "Fraction", "str", "bytes"})
_SUBCLASSED = CONTAINERS | _STAND_INS.keys() | {"int", "float", "str", "bytes"}
_ROWS = CONTAINERS - {"tuple"}


class _Shapes:
    def __init__(self) -> None:
        self.known: dict[tuple[Type, Place], Shape] = {}


def shape_for(m: Machine, type: Type, place: Place) -> Shape:
    memo = m.current(_Shapes).known
    if (type, place) not in memo:
        memo[type, place] = _shape(m, type, place)
    shape: Shape = memo[type, place]
    return shape


def _shape(m: Machine, type: Type, place: Place) -> Shape:
    if isinstance(type, Builtin) and type.name in _SUBCLASSED and _is_open(m, place):
        candidates.check_builtin(m, type.name, place.path)
    match type:
        case Sum(options):
            return shapes.join_all(shape_for(m, option, place) for option in _merged(options))
        case Builtin("bool"):
            kinds = [Kind(shapes.INT, boolean=True)]
        case Builtin("complex"):
            kinds = [Kind(Family("complex")), Kind(shapes.FLOAT)]
        case Builtin(name) if name in _SCALARS:
            kinds = [Kind(Family(name))]
        case Builtin(name) if name in CONTAINERS or name in _STAND_INS:
            families = _STAND_INS.get(name, (name,))
            loose = name in _STAND_INS or name == "deque"
            kinds = [_object(m, Family(family), type, place, loose=loose) for family in families]
        case Builtin("range"):
            kinds = [
                _object(m, shapes.TUPLE, Builtin("tuple", (Builtin("int"),)), place, loose=True)
            ]
        case Builtin("Random"):
            candidates.check_generator(m, place.path)
            kinds = [Kind(seeding.FAIR if place.argument else seeding.stored_generator(m))]
        case Builtin("type", (Instance(module, name),)):
            base = class_named(m, Global(module, name))
            classes = m.policy.classes(m, base, place) or m.world.hierarchy.fitting(base.name)
            classes = [one for one in classes if one.enum_members != ()] or classes
            kinds = [Kind(Family("class", one.name)) for one in classes]
        case Product(items):
            inner = Place(place.origin, place.path, place.parent, inside=place.argument)
            parts = [
                shape_for(m, item, inner._replace(path=f"{place.path}[{at}]"))
                for at, item in enumerate(items)
            ]
            kinds = [Kind(Family("product", len(items)), parts=tuple(parts))]
        case Instance():
            kinds = _of_class(m, type, place)
        case Arrow():
            kinds = [_object(m, Family("callable"), type, place)]
        case Foreign(_, arguments) if any(isinstance(one, Arrow) for one in arguments):
            kinds = [
                _object(m, shapes.UNKNOWN, Unknown(declared=True), place._replace(origin="outside"))
            ]
        case Foreign(name):
            candidates.note_held_by_a_library(m, type)
            below = candidates.costly_subclasses(m, name, place.path) if _is_open(m, place) else ()
            own = (shape_for(m, Instance(one.module, one.name), place) for one in below)
            return shapes.join_all([library_shape(m, name), *own])
        case _:
            kinds = [_object(m, shapes.UNKNOWN, type, place)]
    if place.inside and m.options.count == "comparisons":
        plain = _ROWS | {"None", "enum"}
        # What may be anything may be a row, or None.
        item = Item.MAYBE if isinstance(type, Unknown) else Item.YES
        kinds = [k if k.family.name in plain else k._replace(item=item) for k in kinds]
    return tuple(kinds)


def _is_open(m: Machine, place: Place) -> bool:
    return candidates.is_from_outside(m, place.origin, place.path)


def _of_class(m: Machine, type: Instance, place: Place) -> list[Kind]:
    base = class_named(m, Global(type.module, type.name))
    only = m.policy.classes(m, base, place)
    if only is None and (called := _as_callable(m, base)):
        return [_object(m, Family("callable"), called, place)]
    classes = only or m.world.hierarchy.fitting(base.name)
    if _is_open(m, place):
        candidates.list_computed_subclasses(m, base, place.path)
    if only is None and _is_open(m, place):
        candidates.check_class(m, base, place.path)
        if (base.protocol or base.abstract) and all(c.protocol or c.abstract for c in classes):
            if not _is_closed(m, base) and m.world.hierarchy.required(base) - set(dir(object)):
                m.meet(gaps.UNIMPLEMENTED, type.name)
    if len(classes) > MOST_STRANGERS and base.protocol:
        classes = _without_free_strangers(m, base, classes)
    classes = [one for one in classes if not one.abstract or one.protocol] or classes
    classes = [one for one in classes if one.enum_members != ()] or classes
    if len(classes) > MOST_SUBCLASSES:
        raise TooComplex(f"`{type.name}` has more than {MOST_SUBCLASSES} subclasses")
    kinds = [kind for one in classes for kind in _instances(m, one, type, place)]
    if only is None and _is_met_by_a_builtin(m, base):
        return list(shapes.join(tuple(kinds), shape_for(m, Unknown(declared=True), place)))
    return kinds


def _without_free_strangers(m: Machine, protocol: Class, classes: Sequence[Class]) -> list[Class]:
    """Of the many classes that meet a protocol, those that are imported or have a cost."""
    near = m.program.visible_classes(m.world.hierarchy.module)
    wanted = m.world.hierarchy.required(protocol).__contains__
    m.meet(gaps.UNREAD_CLASSES, protocol.name.name)
    return [one for one in classes if one in near or m.world.costly_member([one], wanted)]


def _as_callable(m: Machine, protocol: Class) -> Arrow | None:
    """A protocol with only `__call__` is met by any function."""
    if (
        protocol.protocol
        and m.world.hierarchy.member_names(protocol) == {"__call__"}
        and not _is_closed(m, protocol)
    ):
        member = protocol.members.get("__call__")
        method = member and m.program.definition(member.value)
        return Arrow(None, method.returns if isinstance(method, Function) else Unknown())
    return None


def _is_met_by_a_builtin(m: Machine, protocol: Class) -> bool:
    if not protocol.protocol or _is_closed(m, protocol):
        return False
    # To compare a builtin costs no more than the protocol's own method does.
    wanted = m.world.hierarchy.member_names(protocol) - set(dir(object))
    if not m.world.hierarchy.required(protocol):
        return True
    return bool(wanted) and any(
        all(has_attribute(cls, one) is not False for one in wanted) for cls in TYPE_NAMES
    )


def _is_closed(m: Machine, protocol: Class) -> bool:
    """Whether only classes are taken to meet it. A price on it holds for whatever does."""
    methods = (m.program.definition(member.value) for member in protocol.members.values())
    return any(isinstance(one, Function) and one.costs for one in methods)


def _merged(options: tuple[Type, ...]) -> list[Type]:
    """`list[int] | list[str]` as `list[int | str]`, since the two would share a site."""
    merged: dict[object, Type] = {}
    for option in options:
        key = (option.name, len(option.arguments)) if isinstance(option, Builtin) else option
        old = merged.get(key)
        if isinstance(old, Builtin) and isinstance(option, Builtin):
            pairs = zip(old.arguments, option.arguments, strict=True)
            option = Builtin(old.name, tuple(Sum(pair) for pair in pairs))
        merged[key] = option
    return list(merged.values())


def _instances(m: Machine, definition: Class, type: Instance, place: Place) -> list[Kind]:
    if definition.enum_members is not None:
        return [Kind(Family("enum", (definition.name, name))) for name in definition.enum_members]
    if definition.name != Global(type.module, type.name):
        type = Instance(definition.name.module, definition.name.name)
    return [_object(m, Family("instance", definition.name), type, place)]


def _object(m: Machine, family: Family, type: Type, place: Place, *, loose: bool = False) -> Kind:
    # A recursive type has one site for all its depths.
    above = place.parent
    while above is not None:
        if (above.family, above.type) == (family, type) and family.name == "instance":
            return Kind(family, frozenset({above}))
        above = above.parent

    def make(index: int) -> Site:
        has_items = place.argument or (place.inside and family.name in _ROWS | {"unknown"})
        return Site(index, family, place.origin, place.path, type, place.parent, loose, has_items)

    return Kind(family, frozenset({m.tables.site((place.origin, place.path, family, type), make)}))


def library_shape(m: Machine, name: str = "") -> Shape:
    """Something that a library made. `name` is its class, or the call that gave it."""
    type = Foreign(name) if name else Unknown(declared=True)
    kind = _object(m, shapes.UNKNOWN, type, Place("library", name))
    if m.options.count == "comparisons" and not name:
        handed = shapes.kinds_in(m.tables.handed.shape())
        if any(one.item is not Item.NO or any(s.has_items for s in one.sites) for one in handed):
            return (kind._replace(item=Item.MAYBE),)
    return (kind,)


def class_named(m: Machine, name: Global) -> Class:
    definition = m.program.definition(name)
    if not isinstance(definition, Class):
        raise TooComplex(f"`{name.name}` is not plainly a class")
    return definition


def field_type(m: Machine, definition: Class, name: str) -> Type | None:
    """What an instance from outside may have of its own under a name. None if nothing."""
    type, doubtful = m.world.field(definition, name)
    for store in doubtful:
        place = gaps.place_of(store.span)
        if store.by_name:
            m.meet(gaps.STORE_BY_NAME, place)
        else:
            m.meet(gaps.UNSEEN_STORE, place, f"{definition.name.name}.{name}")
    return type


def field_shape(m: Machine, site: Site, field: str, key: object = None) -> Shape:
    """What a field holds besides the values that the visible code stores in it.

    `key` is the literal that a mapping is read at. A `TypedDict` may have undeclared keys too.
    """
    if site.origin == "local":
        untouched = not m.tables.escaped.has(site) or site.family.name in shapes.IMMUTABLE
        if untouched or (site.family.name == "cell" and not m.tables.rebound.has(site)):
            return ()
        if site.family.name != "instance":
            return library_shape(m)
        type = class_named(m, site.family.owner).fields.get(field[1:])
        return () if type is None else shape_for(m, type, Place("library", f"{site!r}{field}"))
    suffix = {"item": "[]", "value": "" if site.family == shapes.CELL else "[key]"}
    path = path_below(m, site, suffix.get(field, field))
    inside = site.has_items and site.family.name in CONTAINERS
    place = Place(site.origin, path, site, inside=inside)
    entries = site.type.entries if isinstance(site.type, Builtin) and field == "value" else ()
    by_key: dict[object, Shape] = {
        name: shape_for(m, type, place._replace(path=f"{site.path}[{name!r}]"))
        for name, type in entries
    }
    if key in by_key:
        return by_key[key]
    return shapes.join_all([shape_for(m, _field_type(m, site, field), place), *by_key.values()])


def path_below(m: Machine, site: Site, step: str) -> str:
    """Guessed types can nest for ever, as in a walk down a tree, so all deep parts share a path."""
    if is_deep(site):
        return site.path
    steps = site.path.count(".") + site.path.count("[")
    vague = m.options.calculating or site.family == shapes.UNKNOWN
    return site.path + (_DEEP if vague and steps >= DEEPEST_PATH else step)


def is_deep(site: Site) -> bool:
    return site.path.endswith(_DEEP)


def _field_type(m: Machine, site: Site, field: str) -> Type:
    match site.type:
        case type if site.family == shapes.CELL:
            return type or Unknown()
        case Builtin("Counter") if field == "value":
            return Builtin("int")
        case Builtin("bytearray"):
            return Builtin("int")
        case Builtin(_, arguments) if len(arguments) > (field == "value"):
            return arguments[field == "value"]
        case Instance(_, _, arguments):
            definition = class_named(m, site.family.owner)
            bindings = dict(zip(definition.type_parameters, arguments, strict=False))
            return _instantiate(field_type(m, definition, field[1:]) or Unknown(), bindings)
    return Unknown()


def _instantiate(type: Type, bindings: dict[str, Type]) -> Type:
    match type:
        case types.Variable(name):
            return bindings.get(name, type)
        case Builtin(_, arguments) | Instance(_, _, arguments) if bindings:
            return replace(type, arguments=tuple(_instantiate(a, bindings) for a in arguments))
        case Product(items):
            return Product(tuple(_instantiate(item, bindings) for item in items))
        case Sum(options):
            return Sum(tuple(_instantiate(option, bindings) for option in options))
    return type
