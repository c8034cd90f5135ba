"""Questions about the whole project, whether or not the module that asks imports their answers.

The index of texts says which files to parse. `module` is the one on whose behalf a question is put.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from astroid import nodes

from decalf.core.program import Class, Found, Store
from decalf.core.terms import Function, Global
from decalf.core.types import Builtin, Sum, Type, Unknown, options_of
from decalf.lower import flowing, functions
from decalf.lower.index import ANY_NAME, Relation
from decalf.lower.names import Names, Slot
from decalf.lower.parse import Node
from decalf.lower.project import Package
from decalf.lower.source import Source, source_of
from decalf.lower.syntax import FUNCTIONS, assigned_value, in_order, receiver_of, signature

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions

T = TypeVar("T")
# Past this many files, a question reads only those that are nearest to a charge or to its module.
MOST_FILES = 100
# The same for the stores under a computed name, about which every claim asks.
FEW_FILES = 10


class Lookup:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._project, self._names = definitions.project, definitions.names

    def _gather(
        self, paths: Iterable[str], module: str, read: Callable[[Source], Iterable[T]]
    ) -> Found[T]:
        project, home = self._project, self._project.path_of(module)
        paths = list(paths)
        wanted = paths
        if len(paths) > MOST_FILES:
            near = {*self.files("mentions", "decalf", module), *self._definitions.imports(home)}
            wanted = [path for path in paths if path in near or path == home]
        readable = filter(self._definitions.is_readable, wanted)
        items = (one for path in readable for one in read(project.source(path)))
        return Found(tuple(items), len(wanted) == len(paths))

    def files(self, relation: Relation, word: str, module: str) -> list[str]:
        return self._project.sources.files_that(relation, word, self._project.path_of(module))

    # Classes

    def classes_in(self, source: Source, nodes_of_classes: Iterable[Node]) -> list[Class]:
        keys = map(source.site, in_order(list(nodes_of_classes)))
        is_typed_dict = self._definitions.types.is_typed_dict
        return [self._definitions.layout(key).cls for key in keys if not is_typed_dict(key)]

    def classes_with(self, name: str, module: str) -> Found[Class]:
        def read(source: Source) -> list[Class]:
            return self.classes_in(
                source,
                (
                    node
                    for node in source.all(nodes.ClassDef)
                    if name in node.locals or name in source.stores_by_class[node]
                ),
            )

        return self._gather(self.files("defines", name, module), module, read)

    def functions_named(self, name: str, module: str) -> Found[Global]:
        def read(source: Source) -> list[Global]:
            found = source.bindings(source.root, name)
            return [source.site(node) for node in found if isinstance(node, nodes.FunctionDef)]

        return self._gather(self.files("defines", name, module), module, read)

    def deriving_from(self, word: str, module: str) -> Found[Class]:
        paths = self._project.sources.deriving_files(word, self._project.path_of(module))
        return self._gather(paths, module, self._derived)

    def deriving_near(self, word: str, module: str) -> Found[Class]:
        return self._gather(self.files("mentions", word, module), module, self._derived)

    def _derived(self, source: Source) -> list[Class]:
        return self.classes_in(source, (one for one in source.all(nodes.ClassDef) if one.bases))

    def with_computed_bases(self, module: str) -> Found[Class]:
        return self._gather(self.files("computes a base", ANY_NAME, module), module, self._derived)

    def calls_of_type(self, base: Global) -> tuple[Node, ...]:
        """Each call that makes a class, and may derive it from `base`."""

        def read(source: Source) -> list[Node]:
            return [call for call in source.calls_by_name["type"] if len(call.args) == 3]

        home, sources = self._project.path_of(base.module), self._project.sources
        words = self._names.models.words_for(base)
        paths = self.files("computes a base", "type", base.module)
        deriving = {one for word in words if paths for one in sources.deriving_files(word, home)}
        return self._gather(filter(deriving.__contains__, paths), base.module, read).items

    # Stores

    def stores(self, name: str, module: str) -> Found[Store]:
        def read(source: Source) -> Iterator[Store]:
            for target in source.stored_attributes.get(name, ()):
                if not receiver_of(target.expr):
                    stored = flowing.stored_type(self._definitions.types, target)
                    yield self._store(target.expr, stored, assigned_value(target))
            for owner, given, value in _stores_by_name(source):
                if (given and self._names.text(given) or ANY_NAME) == name:
                    stored = flowing.type_of(self._definitions.types, value)
                    yield replace(self._store(owner, stored, value), by_name=True)

        # Each variable asks about the stores under a computed name.
        def find() -> Found[Store]:
            paths = self.files("stores", name, module)
            if name != ANY_NAME or len(paths) <= FEW_FILES:
                return self._gather(paths, module, read)
            home = self._project.path_of(module)
            naming = self.files("mentions", module.rpartition(".")[2], module)
            near = {home, *self._definitions.imports(home), *naming}
            return Found(self._gather(sorted(near & {*paths}), module, read).items, False)

        return self._project.remember(("stores", name, module), find)

    def _store(self, owner: Node, stored: Type, value: Node | None) -> Store:
        names, code = self._names, None
        meaning = names.of(owner)
        file = meaning.file if isinstance(meaning, Package) else None
        if _is_code(names, value):
            code = functions.of_expression(self._definitions, "<stored>", value)
        return Store(
            self._owner_type(owner),
            file and self._project.module_name(file),
            stored,
            code,
            source_of(owner).span(owner),
        )

    def _owner_type(self, owner: Node) -> Type:
        """For a parameter of no evident class, the classes that callers are seen to pass too."""
        evident = flowing.type_of(self._definitions.types, owner)
        is_vague = isinstance(evident, Unknown) or evident == Builtin("type")
        function = self._names.scope_of(owner) if isinstance(owner, nodes.Name) else None
        if not (is_vague and isinstance(function, nodes.FunctionDef)):
            return evident
        if owner.name not in (formal.name for formal in signature(function)):
            return evident
        module = source_of(owner).module
        # A common name would have much of the project parsed. The owner then stays unknown.
        is_rare = len(self.files("mentions", function.name, module)) <= FEW_FILES
        passed = self.passed_to(function.name, module).items if is_rare else ()
        return Sum((*dict.fromkeys(one for type in passed for one in options_of(type)), Unknown()))

    def uses_of(self, variable: Global) -> Found[Node]:
        """Each place that reads a module's or a class's variable, under any name."""
        scope, name = self._names.locate(variable)
        in_a_class = isinstance(scope, nodes.ClassDef)

        def read(source: Source) -> Iterator[Node]:
            renamed = {
                alias
                for node in source.all(nodes.ImportFrom)
                for imported, alias in node.names
                if imported == name
            }
            for node in source.root.nodes_of_class((nodes.Name, nodes.Attribute)):
                if _word(node) == name or _word(node) in renamed:
                    meaning = self._names.of(node)
                    is_it = isinstance(meaning, Slot) and meaning.name == variable
                    if is_it or (in_a_class and meaning is None):
                        yield node

        paths = {source_of(scope).path, *self.files("imports", name, variable.module)}
        return self._gather(sorted(paths), variable.module, read)

    def users(self, name: str, module: str) -> Found[Function]:
        def read(source: Source) -> Iterator[Function]:
            kinds = (nodes.Name, nodes.AssignName, nodes.Attribute, nodes.AssignAttr)
            uses = (node for node in source.root.nodes_of_class(kinds) if _word(node) == name)
            for holder in dict.fromkeys(map(_outermost_code, uses)):
                if isinstance(holder, nodes.FunctionDef):
                    yield self._definitions.function(source.site(holder))
                elif isinstance(holder, nodes.Assign | nodes.AnnAssign | nodes.Expr):
                    if holder.value is not None:
                        yield functions.of_expression(self._definitions, name, holder.value)

        return self._gather(self.files("mentions", name, module), module, read)

    def passed_to(self, name: str, module: str) -> Found[Type]:
        def read(source: Source) -> Iterator[Type]:
            for call in source.all(nodes.Call):
                if _word(call.func) == name:
                    for given in (*call.args, *(keyword.value for keyword in call.keywords)):
                        if (found := flowing.type_of(self._definitions.types, given)) != Unknown():
                            yield found

        return self._gather(self.files("mentions", name, module), module, read)


def _is_code(names: Names, value: Node | None) -> bool:
    """Whether an expression is a function or a class of the project, or may wrap one."""
    if isinstance(value, nodes.Call) and isinstance(callee := names.of(value.func), Global):
        maker = names.node(callee)
        return isinstance(maker, nodes.FunctionDef) and any(
            any(line.nodes_of_class(FUNCTIONS)) for line in maker.body
        )
    return isinstance(value, nodes.Lambda) or isinstance(names.of(value), Global)


def _word(node: Node) -> str | None:
    return getattr(node, "attrname", None) or getattr(node, "name", None)


def _outermost_code(node: Node) -> Node:
    """The outermost `def` round a node, or else its statement."""
    outer = [one for one in node.node_ancestors() if isinstance(one, FUNCTIONS)]
    return outer[-1] if outer and isinstance(outer[-1], nodes.FunctionDef) else node.statement()


def _stores_by_name(source: Source) -> Iterator[tuple[Node, Node | None, Node | None]]:
    """The owner, the name and the value of each `setattr`, and of each change to a `__dict__`."""
    for call in source.all(nodes.Call):
        if _word(call.func) in ("setattr", "__setattr__") and len(call.args) == 3:
            yield call.args[0], call.args[1], call.args[2]
    opened = [(call, call.args[0]) for call in source.calls_by_name["vars"] if call.args]
    for node in source.root.nodes_of_class(nodes.Attribute) if source.mentions_dict else ():
        opened += [(node, node.expr)] * (node.attrname == "__dict__")
    for table, owner in opened:
        user = table.parent
        is_store = isinstance(user, nodes.Subscript) and user.ctx.name == "Store"
        if is_store or getattr(user, "attrname", None) in ("update", "setdefault"):
            yield owner, None, None
