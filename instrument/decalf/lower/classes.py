"""Classes: their order of bases, their members and the types of their fields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Class, Definition, Member
from decalf.core.terms import Extern, Global
from decalf.lower import declarative, members, plugins, records, storage
from decalf.lower.facts import Cyclic
from decalf.lower.generated import Field
from decalf.lower.names import Meaning, Names, Slot, Unresolved
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import assigned_value, decorators_of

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
    {"typing.final", "typing.runtime_checkable", "enum.unique", "decalf.models"}
    | {"dataclasses.dataclass", "functools.total_ordering", "decalf.amortized"}
)
# Each changes what it means to make an instance or to reach an attribute.
_HOOKS = (
    *("__new__", "__del__", "__init_subclass__"),
    *("__getattribute__", "__setattr__", "__delattr__"),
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
    # Whether its methods store attributes whose names are computed.
    stores_by_name: bool = False
    record_fields: dict[str, Field] = field(default_factory=dict)
    match_arguments: tuple[str, ...] = ()
    generated: dict[Global, Definition] = field(default_factory=dict)
    # Those that are only made when they are asked for.
    deferred: dict[Global, Callable[[], Definition]] = field(default_factory=dict)

    def refuse(self, reason: str) -> None:
        self.cls.unsupported = self.cls.unsupported or reason

    def member(self, name: str) -> Member | None:
        """The member that the class or one of its bases in the project has under a name."""
        found = (one.cls.members.get(name) for one in (self, *self.bases))
        return next(filter(None, found), None)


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
    layout.cls.model = names.models.of(node)
    _inherit(definitions, layout, node)
    members.add_members(definitions, layout, node)
    members.add_fields(definitions, layout, node)
    # A subclass of a frozen class can still be given attributes of its own.
    layout.cls.frozen &= (
        not layout.bases or layout.cls.fields.keys() <= layout.bases[0].cls.fields.keys()
    )
    records.complete(definitions, layout, node)
    declarative.complete(definitions, layout, node)
    plugins.apply(definitions, layout)
    storage.restrict(definitions, layout, node)
    for decorator in decorators_of(node):
        name = names.decorator(decorator)
        layout.cls.final |= name == "typing.final"
        if name not in _HARMLESS_DECORATORS:
            layout.refuse(f"it has the decorator `{source_of(node).written(decorator)}`")
    for hook in _HOOKS:
        if hook in layout.cls.members:
            layout.refuse(f"it defines `{hook}`")
    if definitions.costs_of(key):
        layout.refuse("a price is listed for the class, and belongs on its `__init__`")
    if _is_subclassed_by_a_call(definitions, key):
        layout.refuse("a subclass of it is made by calling `type`")
    return layout


def _is_subclassed_by_a_call(definitions: Definitions, key: Global) -> bool:
    names = definitions.names

    calls = definitions.lookup.calls_of_type(key)
    made = (call for call in calls if names.called(call) == "builtins.type")
    return any(key in _mentioned(names, call.args[1]) for call in made)


def _base_meaning(definitions: Definitions, base: Node) -> Meaning | None:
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
        meaning, name = _base_meaning(definitions, base), definitions.types.head(base)
        if name in _LEFT_OUT:
            layout.markers |= {name, "enum.Enum"} if name in _ENUMS else {name}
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
            cls.has_unknown_base |= parent.cls.has_unknown_base
            if parent.cls.unsupported:
                layout.refuse(
                    f"its base `{meaning.name}` is not supported: {parent.cls.unsupported}"
                )
            if isinstance(slot := names.of(base), Slot) and not slot.stable:
                layout.refuse(f"its base `{meaning.name}` is defined conditionally")
        elif names.is_tuple_factory(base):
            records.from_tuple_factory(definitions, layout, base)
        else:
            layout.refuse(f"its base `{source_of(base).written(base)}` is not known")
            # It still has to be found as a subclass of each class that it may derive from.
            keys, is_open = _possible_bases(names, base)
            parents = [_parent(definitions, key) for key in keys]
            orders += [list(parent.cls.mro) for parent in parents if parent]
            is_nested = isinstance(base, nodes.Attribute) and bool(keys)
            cls.has_unknown_base |= is_open or is_nested or None in parents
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
        layout.record_fields = parent.record_fields or layout.record_fields
        if all(parent.match_arguments is not one.match_arguments for one in parent.bases):
            layout.match_arguments = parent.match_arguments or layout.match_arguments


def _possible_bases(names: Names, base: Node) -> tuple[list[Global], bool]:
    """The definitions that a base mentions, through every binding of the variables in it.

    Also whether it mentions something that could not be resolved, such as a parameter.
    """
    found: dict[Meaning | None, None] = {}
    pending = _mentioned(names, base)
    while pending:
        meaning = pending.pop()
        if isinstance(meaning, Slot) and meaning not in found:
            scope, name = names.locate(meaning.name)
            for binding in names.bindings(scope, name):
                if isinstance(binding, nodes.ClassDef):
                    pending.append(source_of(binding).site(binding))
                elif isinstance(binding, nodes.Import | nodes.ImportFrom):
                    pending.append(names.imported(binding, name))
                elif value := assigned_value(binding):
                    pending += _mentioned(names, value)
        found[meaning] = None
    is_open = any(isinstance(meaning, Unresolved) for meaning in found)
    return [meaning for meaning in found if isinstance(meaning, Global)], is_open


def _mentioned(names: Names, node: Node) -> list[Meaning | None]:
    return [names.of(part) for part in node.nodes_of_class((nodes.Name, nodes.Attribute))]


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
