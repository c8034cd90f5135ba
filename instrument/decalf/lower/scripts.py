"""The top level of a script, as a function of no parameters whose variables are its own."""

from __future__ import annotations

from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import Entry
from decalf.core.terms import Value
from decalf.lower import functions, statements
from decalf.lower.body import Body
from decalf.lower.builder import NONE, UNBOUND
from decalf.lower.parse import Node
from decalf.lower.scopes import Local, Scopes
from decalf.lower.source import Source, source_of

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions

NAME = "<module>"
_DEFINITIONS = (nodes.FunctionDef, nodes.ClassDef, nodes.Import, nodes.ImportFrom)


def is_script(source: Source) -> bool:
    """Whether its top level has a loop, or calls `input`."""
    kinds, inner = (nodes.For, nodes.While, nodes.Name), (*_DEFINITIONS, nodes.Lambda)
    found = (
        node
        for part in _statements(source)
        for node in part.nodes_of_class(kinds, skip_klass=inner)
    )
    return any(not isinstance(node, nodes.Name) or node.name == "input" for node in found)


def _statements(source: Source) -> list[Node]:
    """Those that run when the file is the main program."""
    run = (node.body if _is_main_guard(node) else [node] for node in source.root.body)
    return [node for some in run for node in some if not isinstance(node, _DEFINITIONS)]


def _is_main_guard(node: Node) -> bool:
    guards = ("__name__ == '__main__'", "'__main__' == __name__")
    return isinstance(node, nodes.If) and node.test.as_string() in guards


def entry(definitions: Definitions, source: Source) -> Entry:
    root, parts = source.root, _statements(source)
    scopes = _ScriptScopes(definitions.names, root)

    def lower(b: Body) -> Value:
        for local in scopes.locals[root].values():
            b.declare(local, UNBOUND, source.span(parts[0]))
        statements.suite(b, parts)
        return NONE

    return Entry(NAME, functions.in_scopes(definitions, NAME, parts[0], scopes, root, lower))


class _ScriptScopes(Scopes):
    def _scope(self, node: Node) -> None:
        if not isinstance(node, nodes.Module):
            return super()._scope(node)
        self.locals[node] = {
            name: Local(name, self.frame, 0)
            for name, binders in node.locals.items()
            if any(isinstance(one, nodes.AssignName) and one.scope() is node for one in binders)
            if not any(isinstance(one, _DEFINITIONS) for one in binders)
        }
        self._open.append(node)
        self._visit_all(_statements(source_of(node)))
        self._open.pop()
