"""The members of a class, and the fields of its instances."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Member
from decalf.core.terms import Extern, Global
from decalf.core.types import Unknown
from decalf.lower import calls, claims, generated, variables
from decalf.lower.evident import agreed_type, declared_type, with_mappings_made
from decalf.lower.facts import Cyclic
from decalf.lower.library import MEMBER_DECORATORS
from decalf.lower.links import link_types
from decalf.lower.names import Names, Slot
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import (
    FUNCTIONS,
    assigned_value,
    decorators_of,
    in_order,
    is_accessor,
    receiver_of,
)

if TYPE_CHECKING:
    from decalf.lower.classes import Layout
    from decalf.lower.definitions import Definitions

_NOT_FIELDS = ("typing.ClassVar", "dataclasses.InitVar", "dataclasses.KW_ONLY")


def add_members(definitions: Definitions, layout: Layout, node: Node) -> None:
    names, source, members = definitions.names, source_of(node), layout.cls.members
    for name in node.locals:
        found = in_order(names.bindings(node, name))
        if name == "__match_args__" and found:
            listed = getattr(assigned_value(found[-1]), "elts", ())
            layout.match_arguments = tuple(names.text(item) or "" for item in listed)
        elif name != "__slots__" and found:
            is_def = isinstance(found[0], nodes.FunctionDef)
            members[name] = (_method if is_def else _attribute)(
                definitions, layout, node, found, name
            )
            if any(names.decorator(d) == "abc.abstractmethod" for d in decorators_of(found[0])):
                layout.abstract_methods.add(name)
    for name, inherited in _added_later(definitions, layout, node).items():
        if inherited and inherited.kind != "attribute":
            layout.refuse(f"`{name}` is assigned to the class after it is made")
        members[name] = Member("attribute", names.slot(node, name, stable=False).name)
    for name in {name for parent in layout.bases for name in parent.abstract_methods}:
        owner = next(one for one in (layout, *layout.bases) if name in one.cls.members)
        layout.abstract_methods |= {name} & owner.abstract_methods
    checks_abstract = bool({"abc.ABC", "typing.Protocol"} & layout.markers)
    # A library's class may supply what is missing.
    is_whole = all(isinstance(base, Global) for base in layout.cls.mro)
    layout.cls.abstract = checks_abstract and is_whole and bool(layout.abstract_methods)
    for call in source.calls_by_name["setattr"]:
        method = receiver_of(call.args[0]) if call.args else None
        on_cls = (
            method and method.parent is node and definitions.types.member_kind(method) == "class"
        )
        if on_cls or (call.args and names.of(call.args[0]) == layout.cls.name):
            layout.refuse("`setattr` changes the class")


def _added_later(definitions: Definitions, layout: Layout, node: Node) -> dict[str, Member | None]:
    """What `Name.attribute = ...` and `cls.attribute = ...` add, with what each hides."""
    source, names = source_of(node), definitions.names

    def by_class() -> dict[Global, list[str]]:
        found: dict[Global, list[str]] = {}
        for name, stores in source.stores_by_class[None].items():
            for owner in (names.of(store.expr) for store in stores):
                if isinstance(owner, Global):
                    found.setdefault(owner, []).append(name)
        return found

    added = names.project.remember(("class stores", source.path), by_class).get(layout.cls.name, [])
    own = source.stores_by_class[node].items()
    through_cls = [
        name for name, stores in own if any(_is_on_class(definitions, s) for s in stores)
    ]
    return {
        name: layout.member(name)
        for name in (*added, *through_cls)
        if name not in layout.cls.members and name not in ("__doc__", "__module__", "__name__")
    }


def _is_on_class(definitions: Definitions, store: Node) -> bool:
    return definitions.types.member_kind(receiver_of(store.expr)) == "class"


def _method(
    definitions: Definitions, layout: Layout, owner: Node, found: list[Node], name: str
) -> Member:
    names, types, first = definitions.names, definitions.types, found[0]
    kind, patched = types.member_kind(first), variables.class_stores(definitions, owner, name)
    outermost = names.wrappers(decorators_of(first))[:1]
    if kind != "method" and any(names.decorator(d) not in MEMBER_DECORATORS for d in outermost):
        layout.refuse(f"`{name}` has a decorator round the one that says how it is bound")
    if kind == "property" and not patched and all(node.parent is owner for node in found):
        return _property(definitions, layout, found)
    if any(types.member_kind(one) != kind for one in found if isinstance(one, nodes.FunctionDef)):
        layout.refuse(f"`{name}` is defined in more than one way")
    is_bare = not claims.call_wrappers(definitions, first, decorators_of(first))
    if is_bare and not patched and len(found) == 1 and first.parent is owner:
        return Member(kind, source_of(owner).site(first))
    return Member(kind, names.slot(owner, name, stable=False).name)


def _attribute(
    definitions: Definitions, layout: Layout, owner: Node, found: list[Node], name: str
) -> Member:
    names, value = definitions.names, assigned_value(found[0])
    meaning = names.in_scope(owner, name)
    if names.called(value) == "builtins.property" and len(found) == 1:
        given = calls.by_name(value, ("fget", "fset")) or {}
        parts = {role: names.of(part) for role, part in given.items() if _is_function(names, part)}
        getter, setter = parts.get("fget"), parts.get("fset")
        if (
            isinstance(getter, Global)
            and isinstance(setter, Global | None)
            and len(parts) == len(given)
        ):
            return Member("property", getter, setter)
    is_method = _is_function(names, value) or any(isinstance(n, nodes.FunctionDef) for n in found)
    if _may_bind(definitions, value, name):
        layout.refuse(
            f"`{name}` is a descriptor that is not modelled,"
            " or a method that is not written as a `def`"
        )
    if isinstance(meaning, Global) and not variables.class_stores(definitions, owner, name):
        return Member("method" if is_method else "attribute", meaning)
    key = names.slot(owner, name, stable=False).name
    return Member("method" if is_method else "attribute", key)


def _defined_as(names: Names, value: Node | None) -> Node | None:
    """The `def`, `class` or lambda that an expression is or names, if any."""
    value = names.constant(value)
    meaning = names.of(value)
    if isinstance(value, nodes.Attribute) and meaning is None:
        if isinstance(owner := _defined_as(names, value.expr), nodes.ClassDef):
            meaning = names.in_scope(owner, value.attrname)
    if isinstance(meaning, Slot):
        return next(iter(names.bindings(*names.locate(meaning.name))), None)
    return names.node(meaning) if isinstance(meaning, Global) else value


def _is_function(names: Names, value: Node | None) -> bool:
    return isinstance(_defined_as(names, value), FUNCTIONS)


def _may_bind(definitions: Definitions, value: Node | None, name: str) -> bool:
    """Whether a class attribute may be bound to instances in some way other than a method's."""
    names = definitions.names
    if isinstance(aliased := _defined_as(names, value), nodes.FunctionDef):
        return definitions.types.member_kind(aliased) != "method"
    if not isinstance(value, nodes.Call):
        return name.endswith("__") and isinstance(value, nodes.Attribute)
    maker = _defined_as(names, value.func)
    if isinstance(maker, nodes.FunctionDef):
        # It may hand back a function that it makes or is given.
        makes = any(any(statement.nodes_of_class(FUNCTIONS)) for statement in maker.body)
        return makes or any(_is_function(names, argument) for argument in value.args)
    if isinstance(maker, nodes.ClassDef):
        with suppress(Cyclic):
            made = definitions.layout(source_of(maker).site(maker))
            describes = any(map(made.member, ("__get__", "__set__")))
            # A dataclass asks a descriptor for its field's default.
            is_a_field = isinstance(value.parent, nodes.AnnAssign) and value.frame().decorators
            return Extern("builtins.property") in made.cls.mro or bool(describes and is_a_field)
        return "__get__" in maker.locals
    wraps = any(_is_function(names, argument) for argument in value.args)
    return wraps or names.called(value) in MEMBER_DECORATORS


def _property(definitions: Definitions, layout: Layout, found: list[Node]) -> Member:
    def accessor(node: Node) -> Global:
        if wrappers := claims.call_wrappers(definitions, node, decorators_of(node)):
            return generated.add_wrapped(definitions, layout, node, wrappers)
        return source_of(node).site(node)

    setter = None
    for node in found[1:]:
        if [d.attrname for d in decorators_of(node) if is_accessor(d)] == ["setter"]:
            setter = accessor(node)
        else:
            layout.refuse(f"the property `{found[0].name}` has a deleter, or is defined twice")
    return Member("property", accessor(found[0]), setter)


def _overridable_defaults(
    definitions: Definitions, layout: Layout, node: Node
) -> dict[str, list[Node]]:
    """The class attributes that the file may hide by storing into an instance, with the stores."""
    source, names = source_of(node), definitions.names
    layout.stores_by_name |= any(parent.stores_by_name for parent in layout.bases) or any(
        (method := receiver_of(receiver)) and method.parent is node
        for receiver in _stored_into_by_name(node)
    )
    found = {}
    for name, member in layout.cls.members.items():
        stores = source.stores_by_class[None].get(name, ())
        others = [store for store in stores if not isinstance(names.of(store.expr), Global)]
        if member.kind == "attribute" and (others or (layout.stores_by_name and name.islower())):
            found[name] = others
    return found


def _stored_into_by_name(node: Node) -> list[Node]:
    """Each `x` in `setattr(x, ...)`, and in `x.__dict__` inside the class."""
    source = source_of(node)
    attributes = node.nodes_of_class(nodes.Attribute) if source.mentions_dict else ()
    opened = [one.expr for one in attributes if one.attrname == "__dict__"]
    return [*(call.args[0] for call in source.calls_by_name["setattr"] if call.args), *opened]


def _sets_up(target: Node) -> bool:
    place = target.frame()
    return isinstance(place, nodes.ClassDef) or place.name in ("__init__", "__set_name__")


def _is_set_at_once(target: Node) -> bool:
    """Whether every instance gets this assignment when it is made."""
    place = target.statement().parent
    if isinstance(place, nodes.ClassDef):
        # A decorator or a base may turn the annotations into an `__init__`.
        return bool(place.decorators or place.bases) and "__init__" not in place.locals
    return isinstance(place, nodes.FunctionDef) and place.name in ("__init__", "__post_init__")


def add_fields(definitions: Definitions, layout: Layout, node: Node) -> None:
    types, fields, source = definitions.types, layout.cls.fields, source_of(node)
    for parent in reversed(layout.bases):
        fields.update(parent.cls.fields)
        layout.annotated |= parent.annotated
    own: dict[str, list[Node]] = {}
    for statement in node.body:
        if isinstance(statement, nodes.AnnAssign) and isinstance(
            statement.target, nodes.AssignName
        ):
            if types.head(statement.annotation) not in _NOT_FIELDS:
                own[statement.target.name] = [statement.target]
    for name, stores in source.stores_by_class[node].items():
        for store in stores:
            if types.member_kind(receiver_of(store.expr)) not in ("class", "static"):
                own.setdefault(name, []).append(store)
    for name, targets in _overridable_defaults(definitions, layout, node).items():
        own.setdefault(name, targets)
    unannotated: dict[str, list[Node]] = {}
    for name, targets in own.items():
        member = layout.member(name)
        if (member and member.kind == "property") or "enum.Enum" in layout.markers:
            continue
        if declared := declared_type(types, targets):
            fields[name] = with_mappings_made(types, declared, targets)
            layout.annotated.add(name)
        elif name not in layout.annotated:
            # A store through any other name may be to an instance of this class too.
            others = [*source.bindings(node, name), *source.stores_by_class[None].get(name, ())]
            if name not in fields:
                unannotated[name] = [*targets, *others]
            fields[name] = agreed_type(types, [*targets, *others], fields.get(name))
    fields.update(link_types(types, layout.cls.name, unannotated))
    layout.cls.annotated = frozenset(layout.annotated)
    late = (name for name, targets in own.items() if not any(map(_is_set_at_once, targets)))
    again = {name for name, targets in own.items() if not all(map(_sets_up, targets))}
    again |= {name for one in layout.bases for name in one.cls.fields.keys() - one.cls.set_once}
    layout.cls.set_once = frozenset(fields.keys() - again)
    inherited = (name for parent in layout.bases for name in parent.cls.set_late)
    layout.cls.set_late = frozenset({*late, *(name for name in inherited if name not in own)})
    for name in fields.keys() - own.keys() - layout.annotated:
        if name in layout.cls.members:
            fields[name] = Unknown()
