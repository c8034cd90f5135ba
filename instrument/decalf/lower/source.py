"""One parsed file: its scopes, what binds each name in them, and a key for each definition."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from astroid import nodes

from decalf.core.program import Problem
from decalf.core.terms import Global, Span
from decalf.lower.parse import Node, Tree
from decalf.lower.syntax import FUNCTIONS, receiver_of
from decalf.lower.text import BadSource


class Source:
    """`path` is absolute, and `shown` is the path as it goes into spans."""

    def __init__(self, text: str, module: str, path: str, shown: str) -> None:
        self.text, self.module, self.path, self.shown = text, module, path, shown
        self.lines = text.split("\n")
        self.tree = Tree(text, module, path)
        self.root = self.tree.root
        self.root.decalf_source = self
        self.directives = self.tree.directives
        self.problems = list(map(self._problem, self.directives.errors))
        self._comments = {line: one for one in self.directives.decorators for line in one.lines}
        self._declared: dict[tuple[Node, str], type] = {}
        for node in (*self.all(nodes.Global), *self.all(nodes.Nonlocal)):
            if node.frame() is not self.root:
                self._declared.update({(node.frame(), name): type(node) for name in node.names})

    def all(self, kind: type) -> list[Node]:
        return self.tree.index[kind]

    def definitions(self) -> list[Node]:
        return [*self.all(nodes.FunctionDef), *self.all(nodes.ClassDef)]

    def span(self, node: Node) -> Span:
        while not node.lineno or node.col_offset is None:
            if node.parent is None:
                return Span(self.shown, 1, 1)
            node = node.parent
        return Span(self.shown, node.lineno, self._column(node.lineno, node.col_offset) + 1)

    def decorator_span(self, decorator: Node) -> Span:
        """Where the `@` is, or the `#` of a comment."""
        line = decorator.lineno
        if line in self._comments:
            return Span(self.shown, line, self._comments[line].column + 1)
        while line > 1 and not self.lines[line - 1].lstrip().startswith("@"):
            line -= 1
        return Span(self.shown, line, self.lines[line - 1].find("@") + 1)

    def is_in_comment(self, node: Node) -> bool:
        return node.lineno in self._comments

    def doubt_about(self, function: Node) -> Problem | None:
        """A faulty comment that was perhaps meant to change what a `def` or a lambda charges."""
        for line, error in self.directives.doubts.items():
            if function.lineno <= line <= function.end_lineno:
                return self._problem(error)
        return None

    def _problem(self, error: BadSource) -> Problem:
        return Problem(Span(self.shown, error.line, error.column), error.message)

    def _column(self, line: int, offset: int) -> int:
        text = self.lines[line - 1] if line <= len(self.lines) else ""
        return offset if text.isascii() else len(text.encode()[:offset].decode(errors="ignore"))

    def written(self, node: Node) -> str:
        """An expression as the user wrote it, on one line."""
        if node.lineno != node.end_lineno:
            return str(node.as_string())
        start, end = (
            self._column(node.lineno, at) for at in (node.col_offset, node.end_col_offset)
        )
        return str(self.lines[node.lineno - 1][start:end])

    # Names

    def declared(self, scope: Node, name: str) -> type | None:
        """`nodes.Global` or `nodes.Nonlocal`, if the scope declares the name so."""
        return self._declared.get((scope, name))

    def bindings(self, scope: Node, name: str) -> list[Node]:
        """The nodes that bind or delete a name of a scope. `x: int` alone binds nothing."""
        found = [node for node in scope.locals.get(name, ()) if not _only_annotates(node)]
        if isinstance(scope, nodes.ClassDef):
            return [node for node in found if node.lineno]
        if scope is self.root:
            found += self._bound_as_global.get(name, ())
        return found

    @cached_property
    def _bound_as_global(self) -> dict[str, list[Node]]:
        # astroid files assignments to a `global` under the module, but not every def or import.
        found: dict[str, list[Node]] = defaultdict(list)
        for (scope, name), kind in self._declared.items():
            if kind is nodes.Global:
                found[name] += scope.locals.get(name, ())
        return found

    @cached_property
    def stored_attributes(self) -> dict[str, list[Node]]:
        """Each `x.name = ...` and `del x.name` of the file, by name."""
        found = defaultdict(list)
        for node in (*self.all(nodes.AssignAttr), *self.all(nodes.DelAttr)):
            found[node.attrname].append(node)
        return dict(found)

    @cached_property
    def stores_by_class(self) -> dict[Node | None, dict[str, list[Node]]]:
        """Each `self.name = ...` or `cls.name = ...` by class, and under None those of all else."""
        found: dict[Node | None, dict[str, list[Node]]] = defaultdict(lambda: defaultdict(list))
        for store in self.all(nodes.AssignAttr):
            method = receiver_of(store.expr)
            found[method and method.parent.frame()][store.attrname].append(store)
        return found

    @cached_property
    def calls_by_name(self) -> dict[str, list[Node]]:
        """The calls of plain names."""
        found = defaultdict(list)
        for call in self.all(nodes.Call):
            if isinstance(call.func, nodes.Name):
                found[call.func.name].append(call)
        return found

    @cached_property
    def mentions_dict(self) -> bool:
        return "__dict__" in self.text

    @cached_property
    def rebinds_by_name(self) -> bool:
        """Whether the module stores into `globals()`, or runs text at its top level."""
        runs, takes = self.calls_by_name["exec"], self.calls_by_name["globals"]
        return any(len(call.args) == 1 and call.frame() is self.root for call in runs) or any(
            _is_changed(call) for call in takes
        )

    # Keys

    def member(self, scope: Node, name: str) -> Global:
        """The key of a name in a scope."""
        if scope is self.root:
            return Global(self.module, name)
        inside = "" if isinstance(scope, nodes.ClassDef) else "<locals>."
        return Global(self.module, f"{self.site(scope).name}.{inside}{name}")

    def site(self, node: Node) -> Global:
        """The key of a bare `def`, `class` or lambda, whatever else its name is bound to."""
        if not isinstance(node, nodes.FunctionDef | nodes.ClassDef):
            return Global(self.module, f"<lambda>@{node.lineno}:{node.col_offset}")
        scope = node.parent.frame()
        key = self.member(scope, node.name)
        if len(self.bindings(scope, node.name)) == 1:
            return key
        return Global(self.module, f"{key.name}@{node.lineno}")

    @cached_property
    def sites(self) -> dict[str, Node]:
        kinds = (*FUNCTIONS, nodes.ClassDef)
        return {self.site(node).name: node for kind in kinds for node in self.all(kind)}


def source_of(node: Node) -> Source:
    source: Source = node.root().decalf_source
    return source


def _only_annotates(node: Node) -> bool:
    return isinstance(node.parent, nodes.AnnAssign) and node.parent.value is None


def _is_changed(table: Node) -> bool:
    user = table.parent
    if isinstance(user, nodes.Subscript):
        return bool(user.ctx.name != "Load")
    if isinstance(user, nodes.Attribute):
        return user.attrname in ("update", "pop", "clear", "__setitem__")
    return isinstance(user, nodes.Call) and getattr(user.func, "name", None) == "exec"
