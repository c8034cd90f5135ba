"""What a name means, where that is known without running anything."""

from __future__ import annotations

import sys
from collections.abc import Collection

from astroid import nodes

from decalf.core.terms import Extern, Global
from decalf.installation import in_standard_library
from decalf.lower import library
from decalf.lower.directives import IN_SCOPE
from decalf.lower.facts import Cyclic
from decalf.lower.meanings import Meaning, Slot, Unresolved
from decalf.lower.models import Models
from decalf.lower.parse import Node
from decalf.lower.project import Package, Project, in_prelude
from decalf.lower.source import Source, source_of
from decalf.lower.syntax import FUNCTIONS, assigned_value, decorators_of, enclosing_scopes
from decalf.lower.text import BadSource

__all__ = ["VALUE", "Meaning", "Names", "Slot", "Unresolved"]

# The suffix of the key of a `Variable`, where the plain key may be a `def` or a `class`.
VALUE = "@value"
_LONGEST_CHAIN = 100


class Names:
    def __init__(self, project: Project, priced: Collection[str] = ()) -> None:
        self.project = project
        self.models = Models(self, priced)
        self._depth = 0

    def of(self, node: Node) -> Meaning | None:
        """The meaning of a name, or of a chain of attributes of modules. None for all else."""
        if isinstance(node, nodes.Name):
            return self.of_name(node)
        if isinstance(node, nodes.Attribute):
            base = self.of(node.expr)
            if isinstance(base, Extern | Package):
                if self._is_patched(node, base):
                    return self._patched(node, base)
                return self.attribute(base, node.attrname, node)
        return None

    def of_name(self, node: Node, deferred: bool = False) -> Meaning:
        if node.name in library.SYNTHETIC:
            return Extern(library.SYNTHETIC[node.name])
        scope = self.scope_of(node, deferred)
        if node.name in IN_SCOPE and (source := source_of(node)).is_in_comment(node):
            if scope is None or not source.bindings(scope, node.name):
                return Extern(IN_SCOPE[node.name])
        return self.builtin(node) if scope is None else self.in_scope(scope, node.name)

    def dotted(self, node: Node) -> str | None:
        """The library name that `node` spells, also when that library is what is being checked."""
        return self.library_name(self.of(node))

    def library_name(self, meaning: Meaning | None) -> str | None:
        if isinstance(meaning, Extern):
            return meaning.name
        key = meaning.name if isinstance(meaning, Slot) else meaning
        if isinstance(key, Global):
            path = self.project.path_of(key.module)
            if in_standard_library(path):
                return library.canonical(f"{key.module}.{key.name.partition('@')[0]}")
        return None

    def decorator(self, node: Node) -> str | None:
        """The library name of a decorator, with or without arguments."""
        node = self.constant(node)
        named = node.func if isinstance(node, nodes.Call) else node
        if getattr(named, "name", None) == "models" and in_prelude(source_of(node).path):
            return "intrinsic.models"
        return self.dotted(named)

    def wrappers(self, decorators: list[Node]) -> list[Node]:
        """The decorators that are calls in the core."""
        return [node for node in decorators if self.decorator(node) not in library.INERT_DECORATORS]

    def value_of(self, slot: Slot) -> Node | None:
        """The expression that a stable variable is bound to."""
        scope, name = self.locate(slot.name)
        found = self.bindings(scope, name)
        return assigned_value(found[0]) if slot.stable and len(found) == 1 else None

    def constant(self, node: Node) -> Node:
        """`node`, or what it stands for if it is the name of a stable variable."""
        seen = set()
        while isinstance(slot := self.of(node), Slot) and slot not in seen:
            seen.add(slot)
            node = self.value_of(slot) or node
        return node

    def called(self, node: Node | None) -> str | None:
        """The library name that `node` calls, if it is such a call."""
        return self.dotted(node.func) if isinstance(node, nodes.Call) else None

    def maker(self, slot: Slot) -> str | None:
        """The library name whose call a variable is bound to."""
        return self.project.remember(("maker", slot), lambda: self.called(self.value_of(slot)))

    def listed(self, name: str) -> Global | None:
        """The function or variable of the project or of a model that a priced name means."""
        first, *rest = name.split(".")
        found: Meaning | None = self.project.top_level(first) or Extern(first)
        for part in rest:
            if isinstance(found, Package | Extern):
                found = self.attribute(found, part)
            elif isinstance(found, Global) and (owner := self.node(found)):
                found = self.in_scope(owner, part)
            else:
                return None
        if isinstance(found, Slot):
            return Global(found.name.module, found.name.name.removesuffix(VALUE))
        return found if isinstance(found, Global) else None

    def is_tuple_factory(self, node: Node | None) -> bool:
        return self.called(node) in library.TUPLE_FACTORIES

    def text(self, node: Node) -> str | None:
        """The string that `node` surely is."""
        found = self.constant(node)
        is_text = isinstance(found, nodes.Const) and isinstance(found.value, str)
        return found.value if is_text else None

    # Keys

    def source(self, module: str) -> Source:
        return self.project.source(self.project.path_of(module))

    def node(self, key: Global) -> Node | None:
        """The `def`, `class` or lambda that a key names."""
        return self.source(key.module).sites.get(key.name)

    def locate(self, key: Global) -> tuple[Node, str]:
        """The scope and the name of a variable."""
        source = self.source(key.module)
        owner, _, name = key.name.removesuffix(VALUE).rpartition(".")
        return source.sites[owner.removesuffix(".<locals>")] if owner else source.root, name

    def slot(self, scope: Node, name: str, stable: bool) -> Slot:
        source = source_of(scope)
        key = source.member(scope, name)
        return Slot(
            Global(key.module, key.name + VALUE) if key.name in source.sites else key, stable
        )

    # Scopes

    def scope_of(self, node: Node, deferred: bool = False) -> Node | None:
        """The scope that binds a name, as seen from where it is read.

        A module or class body runs from the top, so there a name that is only bound further down
        means something outside. That is not so for an annotation, which is `deferred`.
        """
        source, name, innermost = source_of(node), node.name, True
        for scope in enclosing_scopes(node):
            if source.declared(scope, name) is nodes.Global:
                scope, deferred = source.root, True
            if isinstance(scope, nodes.Module):
                found = source.bindings(scope, name)
                if found and not deferred and all(_follows(one, node) for one in found):
                    return None
                return scope if self.in_scope(scope, name) is not _UNDEFINED else None
            if isinstance(scope, nodes.ClassDef):
                found = source.bindings(scope, name) if innermost else []
                if any(not _follows(one, node) for one in found):
                    return scope
                if deferred and any(isinstance(one, nodes.ClassDef) for one in found):
                    return scope
            elif name in scope.locals and not source.declared(scope, name):
                return scope
            deferred = deferred or isinstance(scope, FUNCTIONS)
            innermost = False
        return None

    def declared(self, function: Node, name: str) -> Meaning:
        """What a `global` or `nonlocal` name means, seen from outside any call."""
        source = source_of(function)
        if source.declared(function, name) is nodes.Global:
            return self.in_scope(source.root, name)
        return _enclosing(name)

    def builtin(self, node: Node) -> Meaning:
        if node.name not in library.BUILTINS:
            return Unresolved(f"the name `{node.name}` is not defined", "undefined")
        if self._is_patched(node, Extern("builtins")):
            return Unresolved(f"this module replaces the builtin `{node.name}`")
        return self._in_library(f"builtins.{node.name}", node)

    def bindings(self, scope: Node, name: str) -> list[Node]:
        """What binds a name, less the `@overload` stubs."""
        found = source_of(scope).bindings(scope, name)
        return [node for node in found if not self.is_overload(node)] if found[1:] else found

    def is_overload(self, node: Node) -> bool:
        return any(self.decorator(one) == "typing.overload" for one in decorators_of(node))

    def in_scope(self, scope: Node, name: str) -> Meaning:
        key = ("name", source_of(scope).path, scope.lineno, scope.col_offset, name)
        if self._depth >= _LONGEST_CHAIN:
            return Unresolved(f"`{name}` is reached through more than {_LONGEST_CHAIN} other names")
        self._depth += 1
        try:
            return self.project.remember(key, lambda: self._in_scope(scope, name))
        except Cyclic:
            return _UNDEFINED
        finally:
            self._depth -= 1

    def _in_scope(self, scope: Node, name: str) -> Meaning:
        found = self.bindings(scope, name)
        if not isinstance(scope, nodes.Module | nodes.ClassDef):
            return self._in_function(scope, name, found)
        meanings = [self._bound_by(node, scope, name) for node in found]
        if isinstance(scope, nodes.Module):
            meanings += self._from_stars(scope, name, found)
        known = set(meanings) - {_UNDEFINED}
        if not known:
            return _UNDEFINED
        # `try: from decalf import bound` with a fallback, for where decalf is not installed.
        for node, meaning in zip(found, meanings, strict=False):
            if isinstance(node.parent, nodes.Try) and isinstance(meaning, Extern):
                if meaning.name.partition(".")[0] == "decalf":
                    return meaning
        only = known.pop()
        is_import = all(isinstance(node, nodes.Import | nodes.ImportFrom) for node in found)
        # An import copies the value that the name has then, and misses later changes to it.
        if known or _may_change(only) or (isinstance(only, Slot) and found[1:] and not is_import):
            return self.slot(scope, name, stable=False)
        if not is_import and isinstance(scope, nodes.Module) and source_of(scope).rebinds_by_name:
            return self.slot(scope, name, stable=False)
        return only

    def _in_function(self, scope: Node, name: str, found: list[Node]) -> Meaning:
        source = source_of(scope)
        if not any(name in node.names for node in source.all(nodes.Nonlocal)):
            if found and all(isinstance(node, nodes.Import | nodes.ImportFrom) for node in found):
                meanings = {self.imported(node, name) for node in found}
                if len(meanings) == 1 and not any(map(_may_change, meanings)):
                    return meanings.pop()
            elif len(found) == 1 and isinstance(found[0], nodes.FunctionDef | nodes.ClassDef):
                return self._bound_by(found[0], scope, name)
        return _enclosing(name)

    def _bound_by(self, node: Node, scope: Node, name: str) -> Meaning:
        if isinstance(node, nodes.Import | nodes.ImportFrom):
            if node.frame() is scope:
                return self.imported(node, name)
        elif node.statement().parent is scope:
            if isinstance(node, nodes.FunctionDef | nodes.ClassDef):
                if isinstance(node, nodes.ClassDef) or not self.wrappers(decorators_of(node)):
                    return source_of(scope).site(node)
                return self.slot(scope, name, stable=True)
            if (value := assigned_value(node)) is not None:
                alias = self.of(value)
                if isinstance(alias, Global | Extern | Package):
                    return alias
                if self.is_tuple_factory(value):
                    return source_of(scope).member(scope, name)
                return self.slot(scope, name, stable=True)
        return self.slot(scope, name, stable=False)

    # Imports

    def module(self, node: Node, name: str, level: int = 0) -> Meaning:
        if found := self.project.find(source_of(node).path, name, level):
            return found
        if level:
            return Unresolved(f"cannot find the module `{'.' * level}{name}`", "absent")
        return library.extern(name)

    def imported(self, node: Node, name: str) -> Meaning:
        """What an import statement binds to `name`."""
        for original, alias in reversed(node.names):
            if isinstance(node, nodes.ImportFrom):
                if (alias or original) == name:
                    module = self.module(node, node.modname, node.level or 0)
                    return self.attribute(module, original, node)
            elif (alias or original.partition(".")[0]) == name:
                return self.module(node, original if alias else name)
        return _UNDEFINED

    def attribute(self, module: Meaning, name: str, at: Node | None = None) -> Meaning:
        """`at` is where it is written."""
        if isinstance(module, Extern):
            return self._in_library(f"{module.name}.{name}", at)
        if not isinstance(module, Package):
            return module
        found = self._defined_in(module, name)
        if found is not _UNDEFINED:
            return found
        if submodule := self.project.submodule(module, name):
            return submodule
        if module.file is None and module.name:
            # The folder is no package of the project, or one part of a library's namespace.
            return self._in_library(f"{module.name}.{name}", at)
        return Unresolved(f"cannot find `{name}` in the module `{module.name or '.'}`", "absent")

    def _in_library(self, name: str, at: Node | None) -> Meaning:
        found = library.extern(name)
        if not self.project.sources.model_files(found.name):
            return found
        return self.models.resolve(found, at and source_of(at).path)

    def _defined_in(self, module: Package, name: str) -> Meaning:
        def look_up() -> Meaning:
            try:
                source = module.file and self.project.source(module.file)
                return self.in_scope(source.root, name) if source else _UNDEFINED
            except BadSource as error:
                return Unresolved(f"cannot read the module `{module.name}`: {error.message}")

        try:
            return self.project.remember(("export", module, name), look_up)
        except Cyclic:
            return _UNDEFINED

    def _from_stars(self, root: Node, name: str, explicit: list[Node]) -> list[Meaning]:
        """What each `import *` may bind to `name`, unless a later statement surely rebinds it."""
        settled = max((n.lineno for n in explicit if n.statement().parent is root), default=0)
        sure: list[Meaning] = []
        possible: list[Meaning] = []
        for star in root.locals.get("*", ()):
            if star.lineno < settled:
                continue
            module = self.module(star, star.modname, star.level or 0)
            if isinstance(module, Package):
                if self._exports(module, name):
                    sure.append(self._defined_in(module, name))
            elif isinstance(module, Extern) and (listed := library.star_names(module.name)):
                sure += [self.attribute(module, name, star)] if name in listed else []
            elif not name.startswith("_"):
                is_standard = star.modname.partition(".")[0] in sys.stdlib_module_names
                if name not in library.BUILTINS:
                    possible.append(self.attribute(module, name, star))
                elif not is_standard or (name == "open" and star.modname[0] != "_"):
                    sure.append(Unresolved(f"`from {star.modname} import *` may replace `{name}`"))
        return sure + possible

    def _exports(self, module: Package, name: str) -> bool:
        listed = self._defined_in(module, "__all__")
        if listed is _UNDEFINED:
            return not name.startswith("_")
        if not isinstance(listed, Slot):
            return True
        # Remembered, or each name looked up in a large package would parse all of it again.
        names = self.project.remember(("exports", module), lambda: self._literal_items(listed))
        return names is None or name in names

    def _literal_items(self, listed: Slot) -> frozenset[object] | None:
        if isinstance(value := self.value_of(listed), nodes.List | nodes.Tuple):
            is_literal = all(isinstance(item, nodes.Const) for item in value.elts)
            if is_literal and "__all__." not in source_of(value).text:
                return frozenset(item.value for item in value.elts)
        return None

    # Monkeypatching

    def _is_patched(self, node: Node, module: Extern | Package) -> bool:
        name = node.name if isinstance(node, nodes.Name) else node.attrname
        stores = source_of(node).stored_attributes.get(name, ())
        key = ("patched", source_of(node).path, module, name)
        try:
            return bool(stores) and self.project.remember(
                key, lambda: any(self.of(store.expr) == module for store in stores)
            )
        except Cyclic:
            return False

    def _patched(self, node: Node, module: Extern | Package) -> Meaning:
        found = self.attribute(module, node.attrname)
        if isinstance(found, Slot) and not found.stable:
            return found
        return Unresolved(f"this module assigns to `{node.as_string()}`")


_UNDEFINED = Unresolved("the name is not defined", "undefined")


def _enclosing(name: str) -> Unresolved:
    return Unresolved(f"`{name}` is a variable of the enclosing function", "enclosing")


def _may_change(meaning: Meaning) -> bool:
    return isinstance(meaning, Slot) and not meaning.stable


def _follows(binding: Node, use: Node) -> bool:
    """Whether a binding in a module or class body surely takes effect after `use` is read."""
    statement = binding.statement()
    if isinstance(statement, nodes.For | nodes.With) and statement.body[0].lineno <= use.lineno:
        return False
    if not isinstance(statement.parent, nodes.Module | nodes.ClassDef):
        return False
    return bool((statement.end_lineno, statement.end_col_offset) > (use.lineno, use.col_offset))
