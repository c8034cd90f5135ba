"""Classes: their order of bases, their members and the types of their fields."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from astroid import nodes

from decalf.core.program import Class, Definition, Member
from decalf.core.terms import Extern, Global
from decalf.core.types import Type, Unknown
from decalf.lower import claims, records, variables
from decalf.lower.evident import agreed_type, declared_type
from decalf.lower.facts import Cyclic
from decalf.lower.library import MEMBER_DECORATORS
from decalf.lower.names import Slot
from decalf.lower.parse import Node
from decalf.lower.source import assigned_value, decorators_of, in_order, source_of

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions

Base = Global | Extern

_ENUMS = {"enum.Enum": None, "enum.IntEnum": "builtins.int", "enum.StrEnum": "builtins.str"}
_LEFT_OUT = frozenset(
    {
        "builtins.object",
        "typing.Generic",
        "typing.Protocol",
        "abc.ABC",
        "typing.NamedTuple",
        *_ENUMS,
    }
)
_HARMLESS_DECORATORS = frozenset(
    {"typing.final", "typing.runtime_checkable", "enum.unique"}
    | {"dataclasses.dataclass", "functools.total_ordering"}
)
# Each changes what it means to make an instance or to reach an attribute.
_HOOKS = (
    *("__new__", "__del__", "__init_subclass__", "__getattribute__", "__getattr__"),
    *("__setattr__", "__delattr__", "__get__", "__set__", "__set_name__"),
)


@dataclass(eq=False)
class Layout:
    """A class, with what its subclasses and patterns need to know besides."""

    cls: Class
    bases: list[Layout] = field(default_factory=list)
    # The libraries' classes that are left out of the `mro`, inherited ones too.
    markers: set[str] = field(default_factory=set)
    annotated: set[str] = field(default_factory=set)
    abstract_methods: set[str] = field(default_factory=set)
    record_fields: dict[str, records.Field] = field(default_factory=dict)
    match_arguments: tuple[str, ...] = ()
    generated: dict[Global, Definition] = field(default_factory=dict)

    def refuse(self, reason: str) -> None:
        self.cls.unsupported = self.cls.unsupported or reason

    def inherits(self, name: str) -> bool:
        """Whether the class or one of its bases in the project has a member."""
        return any(name in one.cls.members for one in (self, *self.bases))


def layout_of(definitions: Definitions, key: Global) -> Layout:
    names = definitions.names
    node = names.node(key)
    if node is None:
        call = assigned_value(names.bindings(*names.locate(key))[0])
        layout = Layout(Class(key, (key,), {}, {}, source_of(call).span(call)))
        records.from_tuple_factory(definitions, layout, call)
        return layout
    layout = Layout(Class(key, (key,), {}, {}, source_of(node).span(node)))
    layout.cls.type_parameters = definitions.types.variables(node)
    _inherit(definitions, layout, node)
    _add_members(definitions, layout, node)
    _add_fields(definitions, layout, node)
    records.complete(definitions, layout, node)
    for decorator in decorators_of(node):
        name = names.decorator(decorator)
        layout.cls.final |= name == "typing.final"
        if name not in _HARMLESS_DECORATORS:
            layout.refuse(f"it has the decorator `{source_of(node).written(decorator)}`")
    for hook in _HOOKS:
        if hook in layout.cls.members:
            layout.refuse(f"it defines `{hook}`")
    return layout


def base_meaning(definitions: Definitions, base: Node) -> object:
    """What a base names, without its type arguments and through aliases such as `B = A[int]`."""
    for _ in range(8):
        base = base.value if isinstance(base, nodes.Subscript) else base
        meaning = definitions.types.meaning(base)
        if not isinstance(meaning, Slot) or not (base := definitions.names.value_of(meaning)):
            break
    return meaning


def _inherit(definitions: Definitions, layout: Layout, node: Node) -> None:
    cls, names = layout.cls, definitions.names
    orders: list[list[Base]] = []
    for base in node.bases:
        meaning, name = base_meaning(definitions, base), definitions.types.head(base)
        if name in _LEFT_OUT:
            layout.markers.add("enum.Enum" if name in _ENUMS else name)
            cls.protocol |= name == "typing.Protocol"
            if mixed_in := _ENUMS.get(name):
                orders.append([Extern(mixed_in)])
        elif isinstance(meaning, Extern):
            orders.append([meaning])
            if meaning.name.startswith("enum."):
                layout.refuse(f"it is an `{meaning.name}`")
        elif isinstance(meaning, Global) and (parent := _parent(definitions, meaning)):
            orders.append(list(parent.cls.mro))
            layout.markers |= parent.markers - {"typing.NamedTuple"}
            if parent.cls.unsupported:
                layout.refuse(
                    f"its base `{meaning.name}` is not supported: {parent.cls.unsupported}"
                )
            if isinstance(names.of(base), Slot) and not names.value_of(names.of(base)):  # type: ignore[arg-type]
                layout.refuse(f"its base `{meaning.name}` is defined conditionally")
        elif names.is_tuple_factory(base):
            records.from_tuple_factory(definitions, layout, base)
        else:
            layout.refuse(f"its base `{source_of(base).written(base)}` is not known")
    if metaclass := node._metaclass:
        layout.markers.add("abc.ABC")
        if names.dotted(metaclass) != "abc.ABCMeta":
            layout.refuse("it has a metaclass")
    merged = _linearize([*orders, [order[0] for order in orders]])
    if merged is None:
        layout.refuse("its bases have no consistent order")
    cls.mro += tuple(merged or dict.fromkeys(base for order in orders for base in order))
    layout.bases = [definitions.layout(one) for one in cls.mro[1:] if isinstance(one, Global)]
    for parent in reversed(layout.bases):
        cls.frozen |= parent.cls.frozen
        cls.tuple_fields = parent.cls.tuple_fields or cls.tuple_fields
        layout.match_arguments = parent.match_arguments or layout.match_arguments


def _parent(definitions: Definitions, key: Global) -> Layout | None:
    try:
        is_function = isinstance(definitions.names.node(key), nodes.FunctionDef)
        return None if is_function else definitions.layout(key)
    except Cyclic:
        return None


def _linearize(orders: list[list[Base]]) -> list[Base] | None:
    """Python's C3 merge."""
    merged: list[Base] = []
    while orders := [order for order in orders if order]:
        free = (order[0] for order in orders if not any(order[0] in o[1:] for o in orders))
        if (head := next(free, None)) is None:
            return None
        merged.append(head)
        orders = [[base for base in order if base != head] for order in orders]
    return merged


def _add_members(definitions: Definitions, layout: Layout, node: Node) -> None:
    names, source, members = definitions.names, source_of(node), layout.cls.members
    abstract = {name for parent in layout.bases for name in parent.abstract_methods}
    for name in dict.fromkeys([*node.locals, *source.stored_attributes]):
        found = in_order(names.bindings(node, name))
        stores = variables.class_stores(definitions, node, name)
        if not found:
            if any(
                names.of(store.expr) == layout.cls.name or node.parent_of(store) for store in stores
            ):
                members[name] = Member("attribute", names.slot(node, name, stable=False).name)
        elif name == "__match_args__":
            listed = getattr(assigned_value(found[-1]), "elts", ())
            layout.match_arguments = tuple(names.text(item) or "" for item in listed)
        elif name != "__slots__":
            members[name] = _member(definitions, layout, node, name, found, bool(stores))
            if any(names.decorator(d) == "abc.abstractmethod" for d in decorators_of(found[0])):
                layout.abstract_methods.add(name)
    for name in abstract - members.keys():
        owner = next(parent for parent in layout.bases if name in parent.cls.members)
        layout.abstract_methods |= {name} & owner.abstract_methods
    checks_abstract = bool({"abc.ABC", "typing.Protocol"} & layout.markers)
    layout.cls.abstract = checks_abstract and bool(layout.abstract_methods)
    if "setattr(" in source.text:
        for call in source.root.nodes_of_class(nodes.Call):
            if getattr(call.func, "name", None) == "setattr" and call.args:
                if names.of(call.args[0]) == layout.cls.name:
                    layout.refuse("`setattr` changes the class")


def _member(
    definitions: Definitions,
    layout: Layout,
    owner: Node,
    name: str,
    found: list[Node],
    patched: bool,
) -> Member:
    names, types = definitions.names, definitions.types
    variable, first = names.slot(owner, name, stable=False).name, found[0]
    if isinstance(first, nodes.FunctionDef):
        kind: Any = types.member_kind(first)
        outermost = next(iter(names.wrappers(decorators_of(first))), None)
        if kind != "method" and outermost and names.decorator(outermost) not in MEMBER_DECORATORS:
            layout.refuse(f"`{name}` has a decorator round its `@{kind}`")
        if kind == "property" and not patched and all(node.parent is owner for node in found):
            return _property(definitions, layout, found)
        if any(
            types.member_kind(node) != kind for node in found if isinstance(node, nodes.FunctionDef)
        ):
            layout.refuse(f"`{name}` is defined in more than one way")
        meaning = names.in_scope(owner, name)
        is_bare = not claims.call_wrappers(definitions, first, decorators_of(first))
        is_stable = isinstance(meaning, Global) or (isinstance(meaning, Slot) and meaning.stable)
        return Member(
            kind,
            source_of(owner).site(first) if is_bare and is_stable and not patched else variable,
        )
    meaning = names.in_scope(owner, name)
    value = assigned_value(first)
    if isinstance(meaning, Global) and not patched:
        is_function = isinstance(names.node(meaning), nodes.FunctionDef)
        return Member("method" if is_function else "attribute", meaning)
    made = value and isinstance(value, nodes.Call) and names.of(value.func)
    is_descriptor = isinstance(made, Global) and "__get__" in getattr(
        names.node(made), "locals", ()
    )
    if is_descriptor or names.called(value) in (*MEMBER_DECORATORS, "functools.partialmethod"):
        layout.refuse(f"`{name}` is a descriptor")
    aliased = names.of(value) if value else None
    is_method = isinstance(value and names.constant(value), nodes.Lambda) or (
        isinstance(aliased, Slot)
        and any(
            isinstance(n, nodes.FunctionDef) for n in names.bindings(*names.locate(aliased.name))
        )
    )
    return Member("method" if is_method else "attribute", variable)


def _property(definitions: Definitions, layout: Layout, found: list[Node]) -> Member:
    def accessor(node: Node) -> Global:
        site = source_of(node).site(node)
        wrappers = claims.call_wrappers(definitions, node, decorators_of(node))
        if not wrappers:
            return site
        return records.add_wrapped(definitions, layout, node, wrappers)

    setter = None
    for node in found[1:]:
        roles = [d.attrname for d in decorators_of(node) if claims.is_accessor(d)]
        if roles == ["setter"]:
            setter = accessor(node)
        else:
            layout.refuse(f"the property `{found[0].name}` has a deleter, or is defined twice")
    return Member("property", accessor(found[0]), setter)


def _add_fields(definitions: Definitions, layout: Layout, node: Node) -> None:
    types, fields, source = definitions.types, layout.cls.fields, source_of(node)
    for parent in reversed(layout.bases):
        fields.update(parent.cls.fields)
        layout.annotated |= parent.annotated
    own: dict[str, list[Node]] = defaultdict(list)
    for statement in node.body:
        if isinstance(statement, nodes.AnnAssign) and isinstance(
            statement.target, nodes.AssignName
        ):
            if types.head(statement.annotation) not in records.NOT_FIELDS:
                own[statement.target.name].append(statement.target)
    others: dict[str, list[Node]] = defaultdict(list)
    for store in source.all(nodes.AssignAttr):
        method = variables.receiver_of(store.expr)
        if method is None:
            others[store.attrname].append(store)
        elif method.parent.frame() is node and types.member_kind(method) not in ("class", "static"):
            own[store.attrname].append(store)
    for name, targets in own.items():
        if _is_property(layout, name) or "enum.Enum" in layout.markers:
            continue
        declared: Type | None = declared_type(types, targets)
        if declared is not None:
            fields[name] = declared
            layout.annotated.add(name)
        elif name not in layout.annotated:
            shared = [one for one in source.bindings(node, name) if one not in targets]
            fields[name] = agreed_type(types, [*targets, *shared, *others[name]], fields.get(name))
    for name in fields.keys() - own.keys() - layout.annotated:
        if name in layout.cls.members:
            fields[name] = Unknown()


def _is_property(layout: Layout, name: str) -> bool:
    members = (one.cls.members[name] for one in (layout, *layout.bases) if name in one.cls.members)
    return next((member.kind == "property" for member in members), False)
