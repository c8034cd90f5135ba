"""Which attributes the instances of a class can be given: `__slots__`, and `Final`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import COMPUTED_SLOTS
from decalf.core.terms import Extern
from decalf.lower.parse import Node, mangled
from decalf.lower.source import source_of
from decalf.lower.syntax import assigned_value, decorators_of

if TYPE_CHECKING:
    from decalf.lower.classes import Layout
    from decalf.lower.definitions import Definitions


def restrict(definitions: Definitions, layout: Layout, node: Node) -> None:
    cls = layout.cls
    inherited = (name for base in layout.bases for name in base.cls.final_fields)
    cls.final_fields = frozenset((*inherited, *_final(definitions, node)))
    parts = [_own_slots(definitions, layout, node), *(base.cls.slots for base in layout.bases)]
    known = [part for part in parts if part is not None and "__dict__" not in part]
    # One class without them gives every instance a `__dict__`.
    if len(known) == len(parts) and not any(isinstance(base, Extern) for base in cls.mro):
        cls.slots = frozenset[str]().union(*known)


def _final(definitions: Definitions, node: Node) -> list[str]:
    stores = source_of(node).stores_by_class[node]
    return [
        name
        for name, targets in (*node.locals.items(), *stores.items())
        for target in targets
        if isinstance(target.parent, nodes.AnnAssign)
        if _is_final(definitions, target.parent.annotation)
    ]


def _is_final(definitions: Definitions, annotation: Node) -> bool:
    head = definitions.types.head(annotation)
    if head in ("typing.Annotated", "typing.ClassVar") and isinstance(annotation, nodes.Subscript):
        return _is_final(definitions, getattr(annotation.slice, "elts", [annotation.slice])[0])
    return head == "typing.Final"


def _own_slots(definitions: Definitions, layout: Layout, node: Node) -> frozenset[str] | None:
    names = definitions.names
    for decorator in decorators_of(node):
        if names.decorator(decorator) == "dataclasses.dataclass":
            for keyword in getattr(names.constant(decorator), "keywords", ()):
                if keyword.arg == "slots" and getattr(names.constant(keyword.value), "value", None):
                    return frozenset(layout.record_fields)
    bindings = names.bindings(node, "__slots__")
    if not bindings:
        return None
    value = assigned_value(bindings[0]) if len(bindings) == 1 else None
    listed = getattr(value and names.constant(value), "elts", [value])
    slots = [item and names.text(item) for item in listed]
    if None in slots:
        return frozenset({COMPUTED_SLOTS, *layout.cls.fields})
    return frozenset(mangled(slot, node.name) for slot in slots if slot)
