"""The types of fields and module-level names, from annotations or from what is assigned."""

from __future__ import annotations

from collections.abc import Iterable

from astroid import nodes

from decalf.core.terms import Global
from decalf.core.types import Builtin, Foreign, Instance, Type, Unknown, or_kinds_of_dict
from decalf.lower.annotations import CLASSES, NONE_TYPE, Types, of_constant, union
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import assigned_value, receiver_of

_INT = Builtin("int")
_DISPLAYS = {
    **dict.fromkeys((nodes.List, nodes.ListComp), "list"),
    **dict.fromkeys((nodes.Set, nodes.SetComp), "set"),
    **dict.fromkeys((nodes.Dict, nodes.DictComp), "dict"),
    nodes.Tuple: "tuple",
    nodes.JoinedStr: "str",
}
_MAKERS = {**CLASSES, "builtins.len": "int", "builtins.sorted": "list"}
_CLOSED_ON_INTEGERS = frozenset({"+", "-", "*", "//", "%", "<<", ">>", "&", "|", "^"})
_GROWING = frozenset({"list", "set", "dict", "deque", "str", "bytes", "tuple", "bytearray"})


def declared_type(types: Types, targets: Iterable[Node]) -> Type | None:
    """The annotation on one of the targets, if there is one that names a type."""
    for target in targets:
        if isinstance(target.parent, nodes.AnnAssign):
            if (found := types.of(target.parent.annotation)) != Unknown():
                return found
    return None


def with_mappings_made(types: Types, declared: Type, targets: Iterable[Node]) -> Type:
    """An annotation, widened by the kinds of `dict` that are plainly assigned under it."""
    made = (evident_type(types, assigned_value(target)) for target in targets)
    return or_kinds_of_dict(declared, made)


def agreed_type(types: Types, targets: Iterable[Node], inherited: Type | None = None) -> Type:
    """The type of every value that is assigned to the targets, if all plainly have the same."""
    found = set() if inherited is None else {inherited}
    updates, keeps_integers = [], False
    for target in targets:
        if isinstance(target.parent, nodes.AugAssign):
            updates.append(target.parent)
        elif not isinstance(target, nodes.DelName | nodes.DelAttr):
            value = assigned_value(target)
            # `self.at = (self.at + 1) % 8` keeps an integer one, and is no evidence by itself.
            if _is_integer_update(types, target, value):
                keeps_integers = True
            else:
                found.add(evident_type(types, value))
    only = found.pop() if len(found) == 1 else Unknown()
    if keeps_integers and only != _INT:
        return Unknown()
    # What starts as None is a placeholder for something else.
    if only == NONE_TYPE or not all(_keeps(types, only, update) for update in updates):
        return Unknown()
    return only


def _is_integer_update(types: Types, target: Node, value: Node | None) -> bool:
    """Whether `value` is arithmetic on integers and on the attribute that it is stored in."""
    operands, reads_itself = [value], False
    while operands:
        node = operands.pop()
        if isinstance(node, nodes.BinOp) and node.op in _CLOSED_ON_INTEGERS:
            operands += [node.left, node.right]
        elif isinstance(node, nodes.Attribute) and isinstance(target, nodes.AssignAttr):
            own = receiver_of(node.expr) and node.attrname == target.attrname
            if not (own and receiver_of(target.expr)):
                return False
            reads_itself = True
        elif evident_type(types, node) != _INT:
            return False
    return reads_itself


def _keeps(types: Types, kind: Type, update: Node) -> bool:
    operator = update.op.removesuffix("=")
    if kind == _INT:
        return operator in _CLOSED_ON_INTEGERS and evident_type(types, update.value) == _INT
    if kind == Builtin("float"):
        return operator != "**" and evident_type(types, update.value) in (_INT, kind)
    return isinstance(kind, Builtin) and kind.name in _GROWING and not kind.arguments


def evident_type(types: Types, node: Node | None) -> Type:
    match node:
        case nodes.Const():
            return of_constant(node.value)
        case nodes.UnaryOp() if node.op == "-" and isinstance(node.operand, nodes.Const):
            return of_constant(node.operand.value)
        case nodes.IfExp():
            return union(evident_type(types, arm) for arm in (node.body, node.orelse))
        case nodes.BinOp():
            left, right = evident_type(types, node.left), evident_type(types, node.right)
            if left == right == _INT and node.op in _CLOSED_ON_INTEGERS:
                return _INT
            return left if node.op == "*" and isinstance(node.left, nodes.List) else Unknown()
        case nodes.Call():
            return _library_object(types, node) or _constructed(types, node.func)
        case nodes.Name():
            return _parameter(types, node)
    return Builtin(_DISPLAYS[type(node)]) if type(node) in _DISPLAYS else Unknown()


def _library_object(types: Types, call: Node) -> Type | None:
    """What a model gives, or a library's object that is handed nothing of the project's."""
    name = types.names.dotted(call.func) or ""
    meaning = types.names.of(call.func)
    model = types.names.node(meaning) if isinstance(meaning, Global) else None
    if isinstance(model, nodes.FunctionDef) and types.names.models.names_of(model):
        return types.result(model)
    given = (*call.args, *(keyword.value for keyword in call.keywords))
    if name.rpartition(".")[2][:1].isupper() and all(isinstance(g, nodes.Const) for g in given):
        found = types.of(call.func)
        return found if isinstance(found, Foreign) and not name.startswith("builtins.") else None
    return None


def _constructed(types: Types, callee: Node) -> Type:
    name, meaning = types.names.dotted(callee), types.names.of(callee)
    if name in _MAKERS and name != "builtins.type":
        return Builtin(_MAKERS[name])
    if isinstance(meaning, Global) and not isinstance(types.names.node(meaning), nodes.FunctionDef):
        is_dict = types.is_typed_dict(meaning)
        return Builtin("dict") if is_dict else Instance(meaning.module, meaning.name)
    return Unknown()


def _parameter(types: Types, node: Node) -> Type:
    scope = types.names.scope_of(node)
    if (
        isinstance(scope, nodes.FunctionDef)
        and len(source_of(node).bindings(scope, node.name)) == 1
    ):
        for parameter in types.parameters(scope):
            if parameter.name == node.name and parameter.kind not in ("*", "**"):
                return parameter.type
    return Unknown()
