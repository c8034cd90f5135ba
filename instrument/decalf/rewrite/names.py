"""What a name stands for, under any import spelling and through plain aliases."""

from __future__ import annotations

import random
from collections import defaultdict

import libcst as cst
from libcst.helpers import get_absolute_module_for_import
from libcst.metadata import (
    Assignment,
    ImportAssignment,
    MetadataWrapper,
    ParentNodeProvider,
    ScopeProvider,
)

import decalf
from decalf.rewrite.syntax import dotted

_STAR_EXPORTS = {"random": random.__all__, "decalf": decalf.__all__}
_MOST_ALIASES = 20


class Names:
    """Gives the dotted name of an expression. An instance is its class's name and then `()`."""

    def __init__(self, wrapper: MetadataWrapper) -> None:
        self._scopes = wrapper.resolve(ScopeProvider)
        self._parents = wrapper.resolve(ParentNodeProvider)
        self._starred: dict[str, str] = {}
        self._fields: dict[str, list[cst.CSTNode]] = defaultdict(list)
        self.calls = [node for node in self._parents if isinstance(node, cst.Call)]
        for node, parent in self._parents.items():
            if isinstance(node, cst.ImportStar) and isinstance(parent, cst.ImportFrom):
                module = get_absolute_module_for_import(None, parent) or ""
                self._starred |= {n: f"{module}.{n}" for n in _STAR_EXPORTS.get(module, ())}
            elif isinstance(node, cst.Attribute) and self._is_target(node):
                self._fields[node.attr.value].append(node)

    def resolve(self, node: cst.BaseExpression, depth: int = _MOST_ALIASES) -> str | None:
        """None unless every binding of the name agrees. A call with arguments ends in `(...)`."""
        if depth == 0:
            return None
        if isinstance(node, cst.Call):
            callee = self.resolve(node.func, depth)
            return callee and callee + ("(...)" if node.args else "()")
        if isinstance(node, cst.Attribute):
            base = self.resolve(node.value, depth)
            if base:
                return f"{base}.{node.attr.value}"
            return _agreed({self._bound(t, depth - 1) for t in self._fields[node.attr.value]})
        if not isinstance(node, cst.Name) or (scope := self._scopes.get(node)) is None:
            return None
        assignments = scope[node.value]
        if not assignments:
            return self._starred.get(node.value)
        return _agreed(
            {
                _imported(assignment.node, node.value)
                if isinstance(assignment, ImportAssignment)
                else self._bound(assignment.node, depth - 1)
                if isinstance(assignment, Assignment)
                else None
                for assignment in assignments
            }
        )

    def _is_target(self, node: cst.CSTNode) -> bool:
        parent = self._parents[node]
        return isinstance(parent, cst.AssignTarget | cst.AnnAssign) and parent.target is node

    def _bound(self, target: cst.CSTNode, depth: int) -> str | None:
        if isinstance(target, cst.Param):
            declared = target.annotation and self.resolve(target.annotation.annotation, depth)
            return f"{declared}()" if declared else None
        if not self._is_target(target):
            return None
        parent = self._parents[target]
        statement = self._parents[parent] if isinstance(parent, cst.AssignTarget) else parent
        value = getattr(statement, "value", None)
        return None if value is None else self.resolve(value, depth)


def _agreed(candidates: set[str | None]) -> str | None:
    return candidates.pop() if len(candidates) == 1 else None


def _imported(statement: cst.CSTNode, local: str) -> str | None:
    if not isinstance(statement, cst.Import | cst.ImportFrom):
        return None
    for alias in () if isinstance(statement.names, cst.ImportStar) else statement.names:
        name = dotted(alias.name) or ""
        if isinstance(statement, cst.ImportFrom):
            if (alias.evaluated_alias or name) == local:
                module = get_absolute_module_for_import(None, statement)
                return module and f"{module}.{name}"
        elif alias.evaluated_alias == local:
            return name
        elif alias.evaluated_alias is None and name.partition(".")[0] == local:
            return local
    return None
