"""The definitions of a project, each lowered when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from astroid import nodes

from decalf.core.program import Definition, Problem
from decalf.core.terms import Function, Global
from decalf.lower import classes, functions, generated, variables
from decalf.lower.annotations import Types
from decalf.lower.lookup import Lookup
from decalf.lower.names import VALUE, Names
from decalf.lower.parse import Node
from decalf.lower.project import Package, Project
from decalf.lower.syntax import decorators_of
from decalf.lower.text import BadSource

_SEEDING = ("seed", "setstate")


class Definitions:
    def __init__(self, project: Project, costs: Mapping[str, Mapping[str, Fraction]]) -> None:
        self.project, self._costs = project, costs
        self.names = Names(project, {name for table in costs.values() for name in table})
        self.types = Types(self.names)
        self.lookup = Lookup(self)
        # What is wrong with the `@requires`, `@given` and `@costs` of a function.
        self.problems: dict[Function, list[Problem]] = {}
        self.sites: dict[Function, Global] = {}

    def get(self, key: Global) -> Definition:
        return self.project.remember(key, lambda: self._lower(key))

    def function(self, key: Global) -> Function:
        found = self.get(key)
        assert isinstance(found, Function)
        return found

    def layout(self, key: Global) -> classes.Layout:
        return self.project.remember(("layout", key), lambda: classes.layout_of(self, key))

    def _lower(self, key: Global) -> Definition:
        if generated.GENERATED in key.name:
            owner = Global(key.module, key.name.rpartition(generated.GENERATED)[0])
            layout = self.layout(owner)
            return layout.generated.get(key) or layout.deferred[key]()
        if functions.DEFAULT in key.name:
            return variables.default(self, key)
        node = self.names.node(key)
        if isinstance(node, nodes.FunctionDef | nodes.Lambda):
            function = functions.outermost(self, node)
            self.sites[function] = key
            return function
        if node is not None or self._is_named_tuple(key):
            return self.layout(key).cls
        return variables.named(self, key)

    def _is_named_tuple(self, key: Global) -> bool:
        scope, name = self.names.locate(key)
        return not key.name.endswith(VALUE) and self.names.in_scope(scope, name) == key

    def costs_of(self, key: Global) -> dict[str, Fraction]:
        """What the configuration charges for a function of the project, under any of its names."""
        wanted = Global(key.module, key.name.partition("@")[0])
        own = f"{key.module.partition('#')[0]}.{wanted.name}"
        listed = self.project.remember("listed", self._listed)
        return {
            resource: table[name]
            for name in (*listed.get(wanted, ()), own)
            for resource, table in self._costs.items()
            if name in table
        }

    def _listed(self) -> dict[Global, list[str]]:
        found: dict[Global, list[str]] = {}
        for name in sorted({name for table in self._costs.values() for name in table}):
            if key := self.names.listed(name):
                found.setdefault(Global(key.module, key.name.partition("@")[0]), []).append(name)
        return found

    def may_call_at_once(self, node: Node) -> bool:
        """Whether a decorator of a `def` might call it before its name is bound."""
        wrappers = self.names.wrappers(decorators_of(node))
        return any(not (self.names.decorator(w) or "").startswith("functools.") for w in wrappers)

    # Imports at any depth

    def imported_files(self, path: str) -> list[str]:
        """A file, and the readable files of the project that it imports at any depth."""
        found, pending = {path: None}, [path]
        while pending:
            for file in self.imports(pending.pop()):
                if file not in found:
                    found[file] = None
                    pending.append(file)
        return [file for file in found if self.is_readable(file)]

    def is_readable(self, path: str) -> bool:
        def attempt() -> bool:
            try:
                return bool(self.project.source(path))
            except BadSource:
                return False

        return self.project.remember(("readable", path), attempt)

    def imports(self, path: str) -> list[str]:
        def find() -> list[str]:
            found = self._packages(path) if self.is_readable(path) else ()
            return list(dict.fromkeys(one.file for one in found if one and one.file))

        return self.project.remember(("imports", path), find)

    def _packages(self, path: str) -> Iterator[Package | None]:
        source = self.project.source(path)
        wanted = [(name, 0) for node in source.all(nodes.Import) for name, _ in node.names]
        for node in source.all(nodes.ImportFrom):
            prefix = node.modname + "." if node.modname else ""
            wanted += [(prefix + name, node.level or 0) for name, _ in node.names]
        yield self.project.find(path, "", 1)
        for name, level in wanted:
            parts = name.split(".")
            for end in range(0 if level else 1, len(parts) + 1):
                yield self.project.find(path, ".".join(parts[:end]), level)

    def is_seeded(self, path: str) -> bool:
        return self.project.remember(
            ("seeded", path), lambda: any(map(self._seeds, self.imported_files(path)))
        )

    def seeding(self, path: str) -> tuple[str, ...]:
        files = self.imported_files(path)
        return tuple(sorted({way for file in files for way in self._seeding(file)}))

    def _seeding(self, path: str) -> tuple[str, ...]:
        def find() -> Iterator[str]:
            source = self.project.source(path)
            if not any(word in source.text for word in (*_SEEDING, "Random")):
                return
            for call in source.root.nodes_of_class(nodes.Call):
                name = self.names.dotted(call.func)
                if name == "random.Random" and (call.args or call.keywords):
                    yield "constructor"
                elif getattr(call.func, "attrname", None) in _SEEDING:
                    if name not in ("random.seed", "random.setstate"):
                        yield "method"

        return self.project.remember(("seeding", path), lambda: tuple(find()))

    def _seeds(self, path: str) -> bool:
        def find() -> bool:
            source = self.project.source(path)
            if not any(word in source.text for word in _SEEDING):
                return False
            uses = source.root.nodes_of_class((nodes.Name, nodes.Attribute))
            return any(self.names.dotted(use) in ("random.seed", "random.setstate") for use in uses)

        return self.project.remember(("seeds", path), find)
