"""A project of Python files as a `Program`."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar, overload

from astroid import nodes

from decalf.core.program import (
    Claim,
    Class,
    Definition,
    Entry,
    Found,
    ImportStep,
    Module,
    Problem,
    Store,
)
from decalf.core.terms import Extern, Function, Global, Span
from decalf.core.types import Type
from decalf.lower import amortized, claims, scripts, startup
from decalf.lower.definitions import Definitions
from decalf.lower.facts import Sources
from decalf.lower.lookup import FEW_FILES
from decalf.lower.parse import Node, headroom
from decalf.lower.prelude_index import prelude_index
from decalf.lower.project import Project
from decalf.lower.syntax import decorators_of, in_order, qualified_name
from decalf.lower.text import BadSource

T = TypeVar("T")

_SMALL_FILE_BYTES = 10_000


class LoweredProgram:
    """`recording()` collects the facts about files that the answers given inside it rest on.

    Whoever keeps a result of their own from one recording to the next must `replay` its facts.
    """

    def __init__(self, sources: Sources, costs: Mapping[str, Mapping[str, Fraction]]) -> None:
        self._project, self._costs = Project(sources), costs
        self._definitions = Definitions(self._project, costs)
        self._names, self._lookup = self._definitions.names, self._definitions.lookup
        self.sources = sources
        self.recording, self.replay = sources.recording, sources.replay

    def _once(self, key: Hashable, compute: Callable[[], T]) -> T:
        def with_room() -> T:
            with headroom():
                return compute()

        return self.sources.remember(("program", key), with_room)

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self.sources.remember(("engine", key), compute)

    def load(self, path: str) -> Module:
        absolute = self._project.admit(os.fspath(path))
        return self._once(("module", absolute), lambda: self._load(os.fspath(path), absolute))

    def _load(self, shown: str, path: str) -> Module:
        module = Module(self._project.module_name(path), shown)
        try:
            source = self._project.source(path)
        except BadSource as error:
            module.problems.append(Problem(Span(shown, error.line, error.column), error.message))
            return module
        defs = in_order(source.all(nodes.FunctionDef))
        for node in defs:
            if decorators_of(node):
                found, problems = self._claims(source.site(node))
                module.claims += found
                module.problems += problems
        for node in filter(decorators_of, in_order(source.all(nodes.ClassDef))):
            found, problems = amortized.claims_of(self._definitions, node)
            module.claims += found
            module.problems += problems
        module.problems += claims.stray_claims(self._definitions, source)
        module.claims.sort(key=lambda claim: claim.span)
        module.problems.sort(key=lambda problem: problem.span)
        keys = [source.site(node) for node in defs if self._is_entry(node)]
        module.entries = _Entries([partial(self._entry, key) for key in keys])
        make = partial(self._once, ("script", path), lambda: self._script(path))
        module.script = _Entries([make] if scripts.is_script(source) else [])
        module.names = _Names(partial(self._once, ("names", path), partial(self._spellings, path)))
        return module

    def _script(self, path: str) -> Entry:
        return scripts.entry(self._definitions, self._project.source(path))

    def _is_entry(self, node: Node) -> bool:
        return "<locals>" not in qualified_name(node) and not self._names.is_overload(node)

    def _claims(self, key: Global) -> tuple[list[Claim], list[Problem]]:
        return self._once(
            ("claims", key), lambda: claims.claims_of(self._definitions, self._names.node(key))
        )

    def _entry(self, key: Global) -> Entry:
        def make() -> Entry:
            node = self._names.node(key)
            return claims.entry_of(self._definitions, node, decorators_of(node))

        return self._once(("entry", key), make)

    def _spellings(self, path: str) -> dict[str, Global | Extern]:
        root = self._project.source(path).root
        meanings = {name: self._names.in_scope(root, name) for name in root.locals if name != "*"}
        return {name: one for name, one in meanings.items() if isinstance(one, Global | Extern)}

    def definition(self, name: Global) -> Definition:
        return self._once(name, lambda: self._definitions.get(name))

    def prelude(self, name: str) -> Function | None:
        if name not in prelude_index():
            return None
        path, function = prelude_index()[name]
        found = self.definition(Global(self._project.module_name(path), function))
        assert isinstance(found, Function)
        return found

    def subclasses(self, name: Global) -> Sequence[Class]:
        def find() -> list[Class]:
            computed = self.with_computed_bases(name.module).items
            found = [cls for cls in computed if name in cls.mro[1:]]
            for key in (name, *(cls.name for cls in found)):
                found += filter(None, self._descendants(key, lambda _: True))
            return _in_order(dict.fromkeys(found))

        return self._once(("subclasses", name), find)

    def few_subclasses(self, name: Global, most: int) -> Sequence[Class] | None:
        def find() -> list[Class] | None:
            home = self._project.top_package(self._project.path_of(name.module))

            def is_quick(path: str) -> bool:
                near = self._project.top_package(path) == home
                return near or len(self.sources.content(path)) <= _SMALL_FILE_BYTES

            found: list[Class] = []
            for cls in self._descendants(name, is_quick):
                if cls is None or len(found) == most:
                    return None
                found.append(cls)
            return _in_order(found)

        return self._once(("few subclasses", name, most), find)

    def _descendants(self, name: Global, may_read: Callable[[str], bool]) -> Iterator[Class | None]:
        """None stands for those of a file that is not to be read."""
        pending, seen = [name], {name}
        while pending:
            key = pending.pop()
            home, words = self._project.path_of(key.module), self._names.models.words_for(key)
            paths = sorted({p for word in words for p in self.sources.deriving_files(word, home)})
            if not all(map(may_read, paths)):
                yield None
            for path in filter(may_read, paths):
                for cls in self._classes(path, deriving=True):
                    if name in cls.mro[1:] and cls.name not in seen:
                        seen.add(cls.name)
                        pending.append(cls.name)
                        yield cls

    def _classes(self, path: str, deriving: bool = False) -> list[Class]:
        def find() -> list[Class]:
            if not self._definitions.is_readable(path):
                return []
            source = self._project.source(path)
            written = in_order(source.all(nodes.ClassDef))
            keys = [source.site(node) for node in written if node.bases or not deriving]
            keys += [
                one
                for name, bindings in source.root.locals.items()
                if not deriving and isinstance(bindings[0], nodes.AssignName)
                if (one := source.member(source.root, name))
                == self._names.in_scope(source.root, name)
            ]
            is_typed_dict = self._definitions.types.is_typed_dict
            return [self._definitions.layout(key).cls for key in keys if not is_typed_dict(key)]

        return self._once(("classes", path, deriving), find)

    def visible_classes(self, module: str) -> Sequence[Class]:
        def find() -> list[Class]:
            files = self._definitions.imported_files(self._project.path_of(module))
            return [cls for path in files for cls in self._classes(path)]

        return self._once(("visible", module), find)

    def _ask(self, question: Callable[..., T], *words: str) -> T:
        return self._once((question.__name__, *words), lambda: question(*words))

    def classes_with(self, name: str, module: str) -> Found[Class]:
        return self._ask(self._lookup.classes_with, name, module)

    def functions_named(self, name: str, module: str) -> Found[Global]:
        return self._ask(self._lookup.functions_named, name, module)

    def deriving_from(self, word: str, module: str) -> Found[Class]:
        return self._ask(self._lookup.deriving_from, word, module)

    def deriving_near(self, word: str, module: str) -> Found[Class]:
        return self._ask(self._lookup.deriving_near, word, module)

    def with_computed_bases(self, module: str) -> Found[Class]:
        return self._ask(self._lookup.with_computed_bases, module)

    def stores(self, name: str, module: str) -> Found[Store]:
        return self._ask(self._lookup.stores, name, module)

    def users(self, name: str, module: str) -> Found[Function]:
        return self._ask(self._lookup.users, name, module)

    def passed_to(self, name: str, module: str) -> Found[Type]:
        return self._ask(self._lookup.passed_to, name, module)

    def is_common(self, name: str, module: str) -> bool:
        return len(self._lookup.files("defines", name, module)) > FEW_FILES

    def mentions(self, word: str, module: str) -> bool:
        return bool(self._lookup.files("mentions", word, module))

    def listed_costs(self, name: str) -> Mapping[str, Fraction]:
        return {resource: table[name] for resource, table in self._costs.items() if name in table}

    def listed(self, resource: str) -> Mapping[str, Fraction]:
        return self._costs.get(resource, {})

    def priced_resources(self) -> Sequence[str]:
        return list(self._costs)

    def import_steps(self, module: str) -> Sequence[ImportStep]:
        path = self._project.path_of(module)
        return self._once(("import steps", module), lambda: startup.steps(self._definitions, path))

    def is_seeded(self, module: str) -> bool:
        return self._once(
            ("seeded", module), lambda: self._definitions.is_seeded(self._project.path_of(module))
        )

    def seeding(self, module: str) -> tuple[str, ...]:
        return self._once(
            ("seeding", module), lambda: self._definitions.seeding(self._project.path_of(module))
        )

    def claims_on(self, function: Function) -> Sequence[Claim]:
        key = self._definitions.sites.get(function)
        return () if key is None else self._claims(key)[0]


def _in_order(classes: Iterable[Class]) -> list[Class]:
    return sorted(classes, key=lambda cls: (cls.name.module, cls.span.line))


class _Entries(Sequence[Entry]):
    """Lowers a function only when its entry is looked at."""

    def __init__(self, makers: list[Callable[[], Entry]]) -> None:
        self._makers = makers

    def __len__(self) -> int:
        return len(self._makers)

    @overload
    def __getitem__(self, index: int) -> Entry: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Entry]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return _Entries(self._makers[index]) if isinstance(index, slice) else self._makers[index]()


class _Names(Mapping[str, Global | Extern]):
    """Follows the module's imports only when a name is looked at."""

    def __init__(self, table: Callable[[], dict[str, Global | Extern]]) -> None:
        self._table = table

    def __getitem__(self, name: str) -> Global | Extern:
        return self._table()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._table())

    def __len__(self) -> int:
        return len(self._table())
