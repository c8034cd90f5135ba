"""Which definition stands for a library's name.

Name resolution puts a model in the place of the name, so calls, annotations, bases and `isinstance`
all reach it as they reach the project's own code.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Problem
from decalf.core.terms import Extern, Global, Modelled
from decalf.lower.facts import Cyclic
from decalf.lower.meanings import Meaning, Unresolved
from decalf.lower.parse import Node
from decalf.lower.project import in_prelude
from decalf.lower.source import Source, source_of
from decalf.lower.syntax import decorators_of
from decalf.lower.text import BadSource

if TYPE_CHECKING:
    from decalf.lower.names import Names

DECORATOR = "decalf.models"

_DOTTED = re.compile(r"\w+(\.\w+)+")


class Models:
    """`priced` are the dotted names that the configuration gives a price."""

    def __init__(self, names: Names, priced: Collection[str]) -> None:
        self._names, self._project, self._priced = names, names.project, sorted(priced)

    def resolve(self, library: Extern, user: str | None) -> Meaning:
        """What a library's name means in the file `user`. In its model's file it is the library."""
        files = self._project.sources.model_files(library.name)
        try:
            found = [one for file in files if file != user if (one := self._in(file, library.name))]
        except BadSource as error:
            return Unresolved(f"cannot read the model of `{library.name}`: {error.message}")
        except Cyclic:
            return library
        if not found:
            return library
        first, *others = (node for in_file in found for node in in_file)
        if others and self._origin(others[0]) == self._origin(first):
            places = (f"{source_of(one).shown}:{one.lineno}" for one in (first, others[0]))
            return Unresolved(f"`{library.name}` has two models, at {' and '.join(places)}")
        return self._overridden(first) or self._names.in_scope(first.parent, first.name)

    def names_of(self, definition: Node) -> list[str]:
        """The library names that a `def` or a `class` stands for."""
        if definition.parent is not definition.root() or not self._origin(definition):
            return []
        given = (argument for call in self._calls(definition) for argument in call.args)
        return [name for name in map(self._names.text, given) if name]

    def words_for(self, key: Global) -> list[str]:
        """The bare names by which other files may know a class."""
        node = self._names.node(key)
        modelled = (name.rpartition(".")[2] for name in (self.names_of(node) if node else ()))
        return list(dict.fromkeys([key.name.rpartition(".")[2].partition("@")[0], *modelled]))

    def of(self, node: Node) -> Modelled | None:
        """The model that a `def`, a `class` or a lambda is, or is part of."""
        if not (origin := self._origin(node)):
            return None
        outermost = [node, *node.node_ancestors()][-2]
        names = self.names_of(outermost)
        return Modelled(names[0] if names else None, is_own=origin == "own")

    def problems(self, source: Source) -> Iterator[Problem]:
        """Uses of `@models` that would have no effect."""
        for node in () if in_prelude(source.path) else source.definitions():
            for written in decorators_of(node):
                if self._names.decorator(written) == DECORATOR:
                    if reason := self._fault(node, self._names.constant(written)):
                        yield Problem(source.decorator_span(written), f"`@models` {reason}")

    def _fault(self, node: Node, call: Node) -> str | None:
        given = [self._names.text(argument) for argument in getattr(call, "args", ())]
        if not given or call.keywords or not all(one and _DOTTED.fullmatch(one) for one in given):
            return 'takes dotted names as constant strings, such as `"package.function"`'
        if node.parent is not node.root():
            return "goes on a top-level function or class; to model a method, model its class"
        if not self._origin(node):
            return "has no effect here: list this file under `models` in `[tool.decalf]`"
        files = map(self._project.sources.model_files, filter(None, given))
        if not all(source_of(node).path in found for found in files):
            return "takes names that are written out in this file, and are not decalf's own"
        return None

    def _origin(self, node: Node) -> str | None:
        return self._project.sources.model_origin(source_of(node).path)

    def _calls(self, definition: Node) -> list[Node]:
        written = (d for d in decorators_of(definition) if self._names.decorator(d) == DECORATOR)
        return [call for call in map(self._names.constant, written) if isinstance(call, nodes.Call)]

    def _in(self, file: str, name: str) -> list[Node]:
        def find() -> dict[str, list[str]]:
            source, found = self._project.source(file), dict[str, list[str]]()
            for node in source.definitions():
                for modelled in dict.fromkeys(self.names_of(node)):
                    found.setdefault(modelled, []).append(source.site(node).name)
            return found

        # Keys are remembered and not nodes, since a tree may be dropped and parsed again.
        keys = self._project.remember(("models", file), find).get(name, [])
        return [self._project.source(file).sites[key] for key in keys]

    def _overridden(self, model: Node) -> Extern | None:
        """A price takes the place of a model, unless it is for a method that the model defines."""
        for name in self.names_of(model):
            for priced in self._priced:
                rest = priced.removeprefix(name)
                if priced == name or (priced != rest and rest[0] in ".("):
                    method = isinstance(model, nodes.ClassDef) and model.locals.get(rest[1:])
                    if not (method and isinstance(method[0], nodes.FunctionDef)):
                        return Extern(name)
        return None
