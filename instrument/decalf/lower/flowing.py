"""What may flow into a place, by a local type inference that follows variables and annotations.

Each answer covers every value, or else is `Unknown`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from astroid import nodes

from decalf.core.terms import Global
from decalf.core.types import Builtin, Instance, Product, Sum, Type, Unknown
from decalf.lower.annotations import Types, union
from decalf.lower.evident import evident_type
from decalf.lower.names import Slot
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import FUNCTIONS, assigned_value, signature
from decalf.primitives import lookup

# The type of no value.
NOTHING = Sum(())
_INT = Builtin("int")
_KEEPS_INTEGERS = frozenset({"+", "-", "*", "//", "%", "<<", ">>", "&", "|", "^"})
_MUTABLE = ("list", "dict", "set", "deque")
_DEEPEST_CALL = 3
# These only look at a value, and give it no other name.
_READERS = (
    *(nodes.Compare, nodes.UnaryOp, nodes.BinOp, nodes.FormattedValue, nodes.Starred),
    *(nodes.For, nodes.Comprehension, nodes.If, nodes.While, nodes.Assert, nodes.Expr),
)


def type_of(types: Types, node: Node | None, own: Iterable[Node] = ()) -> Type:
    """`own` are the uses of a container, whose items count as `NOTHING`."""
    return _Inference(types, frozenset(own)).expression(node)


def _join(options: Iterable[Type]) -> Type:
    found = [one for one in options if one != NOTHING]
    return union(found) if found else NOTHING


class _Inference:
    def __init__(self, types: Types, own: frozenset[Node]) -> None:
        self._types, self._names, self._own = types, types.names, own
        self._open: set[Node] = set()

    def expression(self, node: Node | None) -> Type:
        match node:
            case nodes.Name() | nodes.Attribute():
                return self._name(node)
            case nodes.Subscript() if node.value in self._own:
                return NOTHING
            case nodes.Tuple() if not any(isinstance(one, nodes.Starred) for one in node.elts):
                parts = tuple(map(self.expression, node.elts))
                return Builtin("tuple") if NOTHING in parts else Product(parts)
            case nodes.IfExp():
                return _join(map(self.expression, (node.body, node.orelse)))
            case nodes.BinOp() if node.op in _KEEPS_INTEGERS:
                both = _join(map(self.expression, (node.left, node.right)))
                return both if both in (_INT, NOTHING) else evident_type(self._types, node)
            case nodes.Call() if isinstance(callee := self._names.of(node.func), Global):
                function = self._names.node(callee)
                if type(function) is nodes.FunctionDef:
                    return self._types.result(function)
        return evident_type(self._types, node)

    def _name(self, node: Node) -> Type:
        scope = self._names.scope_of(node) if isinstance(node, nodes.Name) else None
        if isinstance(scope, FUNCTIONS):
            if any(node.name in one.names for one in source_of(node).all(nodes.Nonlocal)):
                return Unknown()
            return _join(map(self.target, source_of(node).bindings(scope, node.name)))
        meaning = self._names.of(node)
        if isinstance(meaning, Slot):
            return _join(map(self.target, self._names.bindings(*self._names.locate(meaning.name))))
        if isinstance(meaning, Global) and isinstance(self._names.node(meaning), nodes.ClassDef):
            return Builtin("type", (Instance(meaning.module, meaning.name),))
        return Unknown()

    def target(self, target: Node) -> Type:
        """What one binding or store may put in its place."""
        if target in self._open:
            return NOTHING
        self._open.add(target)
        try:
            return self._target(target, target.parent)
        finally:
            self._open.discard(target)

    def _target(self, target: Node, statement: Node) -> Type:
        match statement:
            case nodes.Arguments():
                parameters = self._types.parameters(statement.parent)
                plain = (one for one in parameters if one.kind not in ("*", "**"))
                return next((one.type for one in plain if one.name == target.name), Unknown())
            case nodes.AnnAssign() if self._types.of(statement.annotation) != Unknown():
                return _join([self._types.of(statement.annotation), self._made(statement.value)])
            case nodes.AugAssign():
                added = self.expression(statement.value)
                keeps = statement.op[:-1] in _KEEPS_INTEGERS and added in (_INT, NOTHING)
                return NOTHING if keeps else Unknown()
            case nodes.For() if self._names.called(statement.iter) == "builtins.range":
                return _INT
        return self.expression(assigned_value(target))

    def _made(self, value: Node | None) -> Type:
        """A subclass that is made for a variable says more than its annotation."""
        made = evident_type(self._types, value) if isinstance(value, nodes.Call) else NOTHING
        return made if isinstance(made, Builtin) else NOTHING


def stored_type(types: Types, target: Node) -> Type:
    """What an assignment to an attribute or a variable may put there."""
    return _Inference(types, frozenset()).target(target)


def additions(types: Types, uses: Iterable[Node]) -> tuple[Type, Type]:
    """The items or keys, and the values, that these uses of a container may put into it."""
    uses = list(uses)
    inference = _Inference(types, frozenset(uses))
    added = [pair for use in uses for pair in _added(types, inference, use, _DEEPEST_CALL)]
    return _join(item for item, _ in added), _join(value for _, value in added)


def _added(
    types: Types, inference: _Inference, use: Node, depth: int
) -> Iterator[tuple[Type, Type]]:
    user = use.parent
    if isinstance(user, nodes.Subscript) and user.value is use:
        if user.ctx.name == "Store":
            yield inference.expression(user.slice), inference.target(user)
    elif isinstance(user, nodes.Attribute):
        yield from _added_by_a_method(inference, user)
    elif aliases := _aliases(types, use) if depth else None:
        scope, name = aliases
        for other in scope.nodes_of_class(nodes.Name):
            if other.name == name:
                yield from _added(types, inference, other, depth - 1)
    elif not (isinstance(user, _READERS) or _is_only_read_by_a_call(types, use)):
        yield Unknown(), Unknown()


def _added_by_a_method(inference: _Inference, method: Node) -> Iterator[tuple[Type, Type]]:
    entries = [entry for kind in _MUTABLE for entry in lookup(f"{kind}.{method.attrname}")]
    if method.attrname in ("keys", "values", "items", "sort"):
        return
    if not (entries and isinstance(method.parent, nodes.Call) and method.parent.func == method):
        yield Unknown(), Unknown()
    elif any(entry.mutates for entry in entries):
        given = list(map(inference.expression, method.parent.args))
        if method.attrname in ("append", "appendleft", "add", "insert") and given:
            yield given[-1], given[-1]
        elif method.attrname == "setdefault" and len(given) == 2:
            yield given[0], given[1]
        elif not method.attrname.startswith(("pop", "clear", "remove", "discard", "reverse")):
            yield Unknown(), Unknown()


def _aliases(types: Types, use: Node) -> tuple[Node, str] | None:
    """The function and the name of the variable or parameter that a use gives the value to."""
    user = use.parent
    if isinstance(user, nodes.Assign) and isinstance(user.frame(), nodes.FunctionDef):
        (target, *others) = user.targets
        if isinstance(target, nodes.AssignName) and not others:
            if not source_of(use).declared(user.frame(), target.name):
                return user.frame(), target.name
    if isinstance(user, nodes.Call) and isinstance(callee := types.names.of(user.func), Global):
        function = types.names.node(callee)
        if isinstance(function, nodes.FunctionDef) and use in user.args:
            before = user.args[: user.args.index(use)]
            formals = [one for one in signature(function) if one.kind in ("positional", "either")]
            if len(before) < len(formals) and nodes.Starred not in map(type, before):
                return function, formals[len(before)].name
    return None


def _is_only_read_by_a_call(types: Types, use: Node) -> bool:
    call = use.parent
    if not isinstance(call, nodes.Call):
        return False
    if name := types.names.called(call):
        entries = lookup(name)
        is_known = bool(entries) or name.startswith(("builtins.", "decalf."))
        return is_known and not any(entry.mutates for entry in entries)
    method = getattr(call.func, "attrname", None)
    return any(lookup(f"{kind}.{method}") for kind in ("str", "set")) and method != "add"
