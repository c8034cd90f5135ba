"""Which objects a module may change while it is imported.

An initializer gives a variable's first value. For a table that later statements fill, that is not
the value that any call sees.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from astroid import nodes

from decalf.lower.names import Names
from decalf.lower.parse import Node
from decalf.lower.source import Source
from decalf.lower.syntax import FUNCTIONS, decorators_of, descendants

_USES = (nodes.Name, nodes.Attribute, nodes.AssignAttr, nodes.Global)
_READING_METHODS = frozenset("get items keys values index count copy".split())
_READING_FUNCTIONS = frozenset(
    "builtins." + name for name in "len print sum min max abs range str repr isinstance".split()
)


@dataclass(frozen=True, slots=True)
class Changes:
    """Names and attributes: those whose objects may be changed, and those that are stored to."""

    mutated: set[str] = field(default_factory=set)
    rebound: set[str] = field(default_factory=set)


def changed_on_import(names: Names, source: Source) -> Changes:
    return names.project.remember(("changed on import", source.path), lambda: _find(names, source))


def _find(names: Names, source: Source) -> Changes:
    uses = []
    pending = [node for node in source.root.body if not _is_main_guard(node)]
    while pending:
        node = pending.pop()
        pending += decorators_of(node) if isinstance(node, FUNCTIONS) else node.get_children()
        if isinstance(node, _USES):
            uses.append(node)
    found, entered = Changes(), set[str]()
    while uses:
        node = uses.pop()
        if isinstance(node, nodes.AssignAttr | nodes.Global):
            found.rebound.update(getattr(node, "names", None) or [node.attrname])
            continue
        name = node.name if isinstance(node, nodes.Name) else node.attrname
        if _may_change(names, node):
            found.mutated.add(name)
        # A function or class that is used on import may run, and change whatever it names.
        if name not in entered and _may_run(names, node):
            entered.add(name)
            for used in source.root.locals.get(name, ()):
                if isinstance(used, nodes.FunctionDef | nodes.ClassDef):
                    uses += (part for part in descendants(used) if isinstance(part, _USES))
    return found


def _is_main_guard(node: Node) -> bool:
    is_if = isinstance(node, nodes.If) and not node.orelse
    return is_if and node.test.as_string() == "__name__ == '__main__'"


def _may_run(names: Names, node: Node) -> bool:
    user = node.parent.parent if isinstance(node.parent, nodes.Keyword) else node.parent
    is_contract = (names.called(user) or "").startswith("decalf.")
    return isinstance(user, nodes.Decorators | nodes.Call | nodes.Attribute) and not is_contract


def _may_change(names: Names, node: Node) -> bool:
    """Whether this use is as a receiver, an argument, the base of a store, or under a new name."""
    user = node.parent
    while isinstance(user, nodes.Attribute) or (
        isinstance(user, nodes.Subscript) and user.value is node
    ):
        if isinstance(user, nodes.Subscript) and user.ctx.name != "Load":
            return True
        node, user = user, user.parent
    if isinstance(user, nodes.Decorators) or getattr(user, "func", None) is node:
        return isinstance(node, nodes.Attribute) and node.attrname not in _READING_METHODS
    if isinstance(user, nodes.Call):
        called = names.called(user) or ""
        return called not in _READING_FUNCTIONS and not called.startswith("decalf.")
    return isinstance(user, nodes.AssignAttr | nodes.DelAttr | nodes.Keyword | nodes.For) or (
        isinstance(user, nodes.Assign) and isinstance(node, nodes.Name)
    )
