"""The fields by which a class links its own instances, such as a tree's `left` and `right`.

Their type is that of the constructor's parameter, as long as every other store plainly keeps it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from astroid import nodes

from decalf.core.terms import Global
from decalf.core.types import Instance, Sum, Type
from decalf.lower.annotations import NONE_TYPE, Types, union
from decalf.lower.evident import evident_type
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import assigned_value, receiver_of


def link_types(
    types: Types, owner: Global, stores: Mapping[str, Sequence[Node]]
) -> dict[str, Type]:
    """`stores` has all the assignments to each field that has no annotation."""
    own = Instance(owner.module, owner.name)
    link = union((own, NONE_TYPE))
    names = {
        name
        for name, targets in stores.items()
        if any(
            _options(evident_type(types, assigned_value(one))) >= {own, NONE_TYPE}
            for one in targets
        )
    }
    # One field may be stored in another, so each that fails may take others with it.
    while failed := {
        name for name in names if not all(map(_Links(types, link, names).stores, stores[name]))
    }:
        names -= failed
    return dict.fromkeys(sorted(names), link)


def _options(type: Type) -> set[Type]:
    return set(type.options) if isinstance(type, Sum) else {type}


class _Links:
    def __init__(self, types: Types, link: Type, names: set[str]) -> None:
        self._types = types
        self._allowed = _options(link)
        self._names = names
        self._followed: set[Node] = set()

    def stores(self, target: Node) -> bool:
        if target in self._followed:
            return True
        self._followed.add(target)
        if isinstance(target.parent, nodes.Arguments):
            parameters = self._types.parameters(target.parent.parent)
            plain = (one for one in parameters if one.kind not in ("*", "**"))
            return any(one.name == target.name and self._allows(one.type) for one in plain)
        return self._gives(assigned_value(target))

    def _allows(self, type: Type) -> bool:
        return _options(type) <= self._allowed

    def _gives(self, node: Node | None) -> bool:
        match node:
            case nodes.Attribute():
                return node.attrname in self._names and self._gives(node.expr)
            case nodes.IfExp():
                return self._gives(node.body) and self._gives(node.orelse)
            case nodes.BoolOp():
                return all(map(self._gives, node.values))
            case nodes.Name() if isinstance(
                scope := self._types.names.scope_of(node), nodes.FunctionDef
            ):
                source = source_of(node)
                shared = any(node.name in one.names for one in source.all(nodes.Nonlocal))
                return not shared and all(map(self.stores, source.bindings(scope, node.name)))
            case nodes.Call() if isinstance(node.func, nodes.Attribute) and (
                method := receiver_of(node.func.expr)
            ):
                name = node.func.attrname
                overrides = (
                    one for one in source_of(node).all(nodes.FunctionDef) if one.name == name
                )
                return name in method.parent.frame().locals and self._return(list(overrides))
            case nodes.Call() if isinstance(callee := self._types.names.of(node.func), Global):
                function = self._types.names.node(callee)
                if isinstance(function, nodes.FunctionDef):
                    return self._return([function])
        return self._allows(evident_type(self._types, node))

    def _return(self, functions: Sequence[Node]) -> bool:
        return bool(functions) and all(
            type(one) is nodes.FunctionDef and self._allows(self._types.of(one.returns))
            for one in functions
        )
