"""Module-level and class-level names, and default values."""

from __future__ import annotations

from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Store, Variable
from decalf.core.terms import Function, Global
from decalf.core.types import Builtin, Instance, Type, Unknown, options_of
from decalf.lower import claims, functions
from decalf.lower.annotations import union
from decalf.lower.evident import (
    agreed_type,
    declared_type,
    evident_type,
    with_mappings_made,
)
from decalf.lower.flowing import NOTHING, additions
from decalf.lower.importing import changed_on_import
from decalf.lower.index import ANY_NAME
from decalf.lower.names import Names, Slot
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import (
    FUNCTIONS,
    assigned_value,
    decorators_of,
    in_order,
    receiver_of,
    signature,
)

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions

_LOGGER = Instance("decalf.models.logging", "Logger")
_MAKING_CONSTANTS = frozenset(
    "builtins." + name for name in "bool bytes float frozenset int len ord range round str".split()
) | {"fractions.Fraction", "decalf.lg"}


def default(definitions: Definitions, key: Global) -> Variable:
    owner, _, name = key.name.rpartition(functions.DEFAULT)
    node = definitions.names.source(key.module).sites[owner]
    [written] = [formal.default for formal in signature(node) if formal.name == name]
    [declared] = [one.type for one in definitions.types.parameters(node) if one.name == name]
    return of_expression(definitions, key, written, declared)


def of_expression(definitions: Definitions, key: Global, node: Node, declared: Type) -> Variable:
    evident = evident_type(definitions.types, node)
    kind = evident if declared == Unknown() or isinstance(node, nodes.Const) else declared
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
    declared = declared_type(types, scope.locals.get(name, ()))
    kind = with_mappings_made(types, declared, targets) if declared else agreed_type(types, targets)
    if stored := _stored_from_afar(definitions, scope, name):
        rebound, kind = True, declared or union(one for one in (kind, *stored) if one != NOTHING)
    variable = Variable(key, kind, None, rebound, source.span(targets[0] if targets else scope))
    on_import = [node for node in targets if not _is_in_function(node, scope)]
    if len(on_import) == 1 and on_import[0].statement().parent is scope:
        variable.initializer = _first_value(definitions, on_import[0], key.name)
    is_data = on_import and not isinstance(on_import[0], nodes.FunctionDef)
    # No change to a logger is modelled, so none that is made on import can matter.
    if is_data and kind != _LOGGER and not _is_constant(names, assigned_value(on_import[0])):
        if name in changed_on_import(names, source).mutated:
            variable.initializer = None
    if rebound and variable.initializer and name in changed_on_import(names, source).rebound:
        variable.initializer = None
    is_bare = isinstance(kind, Unknown) or (isinstance(kind, Builtin) and not kind.arguments)
    if variable.initializer and is_data and is_bare and _may_start_with_items(names, on_import[0]):
        uses = definitions.lookup.uses_of(key)
        anything = (Unknown(), Unknown())
        variable.additions = additions(types, uses.items) if uses.is_complete else anything
    return variable


def _stored_from_afar(definitions: Definitions, scope: Node, name: str) -> list[Type]:
    """What other files, and `setattr`, assign to a variable of a module or a class."""
    source = source_of(scope)

    def is_to_it(store: Store) -> bool:
        if scope is source.root:
            return store.module == source.module
        kinds = (one for one in options_of(store.owner) if isinstance(one, Builtin))
        return any(
            source.site(scope) in definitions.layout(Global(cls.module, cls.name)).cls.mro
            for one in kinds
            for cls in one.arguments
            if one.name == "type" and isinstance(cls, Instance)
        )

    stores = (
        one
        for word in (name, ANY_NAME)
        for one in definitions.lookup.stores(word, source.module).items
    )
    afar = (one for one in stores if one.by_name or one.span.path != source.shown)
    return [one.value for one in afar if is_to_it(one)]


def _may_start_with_items(names: Names, binding: Node) -> bool:
    value = assigned_value(binding)
    is_empty = isinstance(value, nodes.List | nodes.Dict) and not any(value.get_children())
    return not (is_empty or _is_constant(names, value))


def _is_constant(names: Names, value: Node | None) -> bool:
    """Whether an expression plainly gives a value that cannot be changed."""
    pending, seen = [value], set()
    while pending:
        node = names.constant(pending.pop())
        if isinstance(node, nodes.BinOp | nodes.UnaryOp | nodes.Tuple):
            pending += () if node in seen else node.get_children()
            seen.add(node)
        elif not isinstance(node, nodes.Const | nodes.JoinedStr | nodes.Lambda):
            library = names.called(node) or names.dotted(node) or ""
            if library not in _MAKING_CONSTANTS and not library.startswith("math."):
                return False
    return True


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
    if value is None or (is_shared and not _is_constant(definitions.names, value)):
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
    source, types = source_of(owner), definitions.types
    is_method = any(
        isinstance(node, nodes.FunctionDef) and not types.member_kind(node).endswith("property")
        for node in source.bindings(owner, name)
    )

    def may_be_the_class(node: Node) -> bool:
        if isinstance(meaning := definitions.names.of(node), Global):
            return meaning == source.site(owner)
        if method := receiver_of(node):
            return types.member_kind(method) == "class"
        # A variable is taken to hold an instance, unless there is a sign that it holds a class.
        if isinstance(node, nodes.Name):
            return is_method or _may_hold_class(definitions, node, source.site(owner))
        is_type_of = definitions.names.called(node) == "builtins.type"
        return is_type_of or getattr(node, "attrname", None) == "__class__"

    return [
        store for store in source.stored_attributes.get(name, ()) if may_be_the_class(store.expr)
    ]


def _may_hold_class(definitions: Definitions, variable: Node, cls: Global) -> bool:
    """Whether it is annotated `type[...]`, or is bound to the class or to each of some classes."""
    names = definitions.names
    scope = names.scope_of(variable)
    if isinstance(scope, nodes.FunctionDef):
        types = (p.type for p in definitions.types.parameters(scope) if p.name == variable.name)
        if any(isinstance(one, Builtin) and one.name == "type" for one in types):
            return True
    for binding in source_of(variable).bindings(scope, variable.name) if scope else ():
        value = getattr(binding.parent, "iter", None) or assigned_value(binding)
        if value and any(names.of(one) == cls for one in getattr(value, "elts", [value])):
            return True
    return False
