"""Module-level and class-level names, and default values."""

from __future__ import annotations

from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Variable
from decalf.core.terms import Function, Global
from decalf.core.types import Builtin, Type, Unknown
from decalf.lower import claims, functions
from decalf.lower.evident import agreed_type, declared_type, evident_type
from decalf.lower.names import Slot
from decalf.lower.parse import Node
from decalf.lower.source import (
    FUNCTIONS,
    assigned_value,
    decorators_of,
    descendants,
    in_order,
    parameter_names,
    signature,
    source_of,
)

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions

_IMMUTABLE = frozenset("None bool int float complex Fraction str bytes frozenset range".split())
_ONLY_LOOKING = frozenset(
    "builtins." + name for name in "len print sum min max abs range str repr isinstance".split()
)


def default(definitions: Definitions, key: Global) -> Variable:
    owner, _, name = key.name.rpartition(functions.DEFAULT)
    node = definitions.names.source(key.module).sites[owner]
    [written] = [formal.default for formal in signature(node) if formal.name == name]
    [declared] = [one.type for one in definitions.types.parameters(node) if one.name == name]
    return of_expression(definitions, key, written, declared)


def of_expression(definitions: Definitions, key: Global, node: Node, declared: Type) -> Variable:
    evident = evident_type(definitions.types, node)
    kind = evident if declared == Unknown() or _is_immutable(evident) else declared
    initializer = _initializer(definitions, key.name, node)
    return Variable(key, kind, initializer, False, source_of(node).span(node))


def named(definitions: Definitions, key: Global) -> Variable:
    names, types = definitions.names, definitions.types
    scope, name = names.locate(key)
    source, found = source_of(scope), in_order(names.bindings(scope, name))
    patches = class_stores(definitions, scope, name) if isinstance(scope, nodes.ClassDef) else []
    meaning = names.in_scope(scope, name)
    if not (found or patches or isinstance(meaning, Slot)):
        raise KeyError(key)
    rebound = bool(patches) or not found or (isinstance(meaning, Slot) and not meaning.stable)
    targets = [*found, *patches]
    kind = declared_type(types, scope.locals.get(name, ())) or agreed_type(types, targets)
    variable = Variable(key, kind, None, rebound, source.span(targets[0] if targets else scope))
    on_import = [node for node in targets if not _is_in_function(node, scope)]
    if len(on_import) == 1 and on_import[0].statement().parent is scope:
        variable.initializer = _first_value(definitions, on_import[0], key.name)
    if not _is_immutable(kind) and name in _changed_on_import(definitions, source.root):
        if not isinstance(targets[0] if targets else None, nodes.FunctionDef):
            variable.initializer = None
    return variable


def _is_immutable(kind: Type) -> bool:
    return isinstance(kind, Builtin) and kind.name in _IMMUTABLE


def _is_in_function(node: Node, scope: Node) -> bool:
    frame = node.parent.frame()
    return frame is not scope and isinstance(frame, FUNCTIONS)


def _first_value(definitions: Definitions, binding: Node, name: str) -> Function | None:
    if isinstance(binding, nodes.FunctionDef):
        wrappers = claims.call_wrappers(definitions, binding, decorators_of(binding))
        site = source_of(binding).site(binding)
        return functions.of_decorators(definitions, binding, wrappers, site)
    value = assigned_value(binding)
    # In `a = b = []` two names hold one object, which two initializers would not.
    is_shared = len(getattr(binding.statement(), "targets", ())) > 1
    if value is None or (is_shared and not _is_immutable(evident_type(definitions.types, value))):
        return None
    return _initializer(definitions, name, value)


def _initializer(definitions: Definitions, name: str, value: Node) -> Function | None:
    """None if the value depends on when it was computed: it reads a name that is rebound."""
    for node in value.nodes_of_class((nodes.Name, nodes.Attribute), skip_klass=nodes.Lambda):
        meaning = None if isinstance(value, nodes.Lambda) else definitions.names.of(node)
        if isinstance(meaning, Slot) and not meaning.stable:
            return None
    return functions.of_expression(definitions, name, value)


def class_stores(definitions: Definitions, owner: Node, name: str) -> list[Node]:
    """The assignments in the file that may replace a member of the class itself."""
    source = source_of(owner)
    is_method = any(isinstance(node, nodes.FunctionDef) for node in source.bindings(owner, name))
    is_plain = is_method and definitions.types.member_kind(source.bindings(owner, name)[0]) in (
        "method",
        "static",
        "class",
    )
    return [
        store
        for store in source.stored_attributes.get(name, ())
        if _may_be_class(definitions, store.expr, owner, any_variable=is_plain)
    ]


def _may_be_class(definitions: Definitions, node: Node, owner: Node, any_variable: bool) -> bool:
    meaning = definitions.names.of(node)
    if isinstance(meaning, Global):
        return meaning == source_of(owner).site(owner)
    method = receiver_of(node)
    if method is not None:
        return definitions.types.member_kind(method) == "class"
    is_type_of = definitions.names.called(node) == "builtins.type"
    return (
        is_type_of
        or getattr(node, "attrname", None) == "__class__"
        or (any_variable and isinstance(node, nodes.Name))
    )


def receiver_of(node: Node) -> Node | None:
    """The method whose first parameter `node` names, if it does."""
    if isinstance(node, nodes.Name):
        for method in node.node_ancestors():
            if isinstance(method, FUNCTIONS) and node.name in method.locals:
                is_method = isinstance(method, nodes.FunctionDef) and isinstance(
                    method.parent.frame(), nodes.ClassDef
                )
                return method if is_method and parameter_names(method)[:1] == [node.name] else None
    return None


def _changed_on_import(definitions: Definitions, root: Node) -> frozenset[str]:
    """The names whose objects may be changed by the code that importing the module runs."""

    def find() -> frozenset[str]:
        found: set[str] = set()
        pending = [node for node in root.body if not _is_main_guard(node)]
        entered: set[str] = set()
        while pending:
            node = pending.pop()
            if isinstance(node, FUNCTIONS):
                pending += decorators_of(node)
                continue
            pending += node.get_children()
            name = getattr(node, "name", None) if isinstance(node, nodes.Name) else None
            if name is not None and name not in entered and _is_run(node):
                entered.add(name)
                # A function or class of the module that runs on import may change what it names.
                for called in root.locals.get(name, ()):
                    if isinstance(called, nodes.FunctionDef | nodes.ClassDef):
                        inner = (
                            p
                            for p in descendants(called)
                            if isinstance(p, nodes.Name | nodes.Attribute)
                        )
                        pending += inner
            if isinstance(node, nodes.Name | nodes.Attribute) and _may_change(definitions, node):
                found.add(name or node.attrname)
        return frozenset(found)

    return definitions.names.project.remember(("changed on import", source_of(root).path), find)


def _is_main_guard(node: Node) -> bool:
    is_if = isinstance(node, nodes.If) and not node.orelse
    return is_if and node.test.as_string() == "__name__ == '__main__'"


def _is_run(node: Node) -> bool:
    user = node.parent
    return isinstance(user, nodes.Decorators) or (
        isinstance(user, nodes.Call) and user.func is node
    )


def _may_change(definitions: Definitions, node: Node) -> bool:
    """Whether this use of an object is as a receiver, an argument or the base of a store."""
    user = node.parent
    while (
        isinstance(user, nodes.Subscript | nodes.Attribute)
        and getattr(user, "slice", None) is not node
    ):
        if isinstance(user, nodes.Subscript) and user.ctx.name != "Load":
            return True
        if isinstance(user, nodes.Attribute) and isinstance(user.parent, nodes.Decorators):
            return True
        node, user = user, user.parent
    if isinstance(user, nodes.Call):
        if user.func is node:
            return isinstance(node, nodes.Attribute) and node.attrname not in _READERS
        called = definitions.names.called(user) or ""
        return called not in _ONLY_LOOKING and not called.startswith("decalf.")
    return isinstance(user, nodes.AssignAttr | nodes.DelAttr | nodes.Keyword)


_READERS = frozenset("get items keys values index count copy".split())
