"""One parsed file: its scopes, what binds each name in them, and a key for each definition."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from astroid import nodes

from decalf.core.terms import Global, ParameterKind, Span
from decalf.lower.parse import Node, Tree
from decalf.lower.text import CHARGE_COMMENT

COMPREHENSIONS = (nodes.ListComp, nodes.SetComp, nodes.DictComp, nodes.GeneratorExp)
FUNCTIONS = (nodes.FunctionDef, nodes.Lambda)


class Source:
    """`path` is absolute, and `shown` is the path as it goes into spans."""

    def __init__(self, text: str, module: str, path: str, shown: str) -> None:
        self.text, self.module, self.path, self.shown = text, module, path, shown
        self.lines = text.split("\n")
        self.tree = Tree(text, module, path)
        self.root = self.tree.root
        self.root.decalf_source = self
        self.charged_lines: frozenset[int] = frozenset()
        if CHARGE_COMMENT.search(text):
            from decalf.lower.concrete import comment_lines

            self.charged_lines = comment_lines(text, CHARGE_COMMENT)
        self._declared: dict[tuple[Node, str], type] = {}
        for node in (*self.all(nodes.Global), *self.all(nodes.Nonlocal)):
            if node.frame() is not self.root:
                self._declared.update({(node.frame(), name): type(node) for name in node.names})

    def all(self, kind: type) -> list[Node]:
        return self.tree.index[kind]

    def span(self, node: Node) -> Span:
        while not node.lineno or node.col_offset is None:
            if node.parent is None:
                return Span(self.shown, 1, 1)
            node = node.parent
        return Span(self.shown, node.lineno, self._column(node.lineno, node.col_offset) + 1)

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
        found = defaultdict(list)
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


def enclosing_scopes(node: Node) -> Iterator[Node]:
    """The scopes that `node` is inside, innermost first, classes included.

    Decorators, defaults, annotations, bases and a first iterable belong to the scope outside.
    """
    below, child, parent = None, node, node.parent
    while parent is not None:
        if isinstance(parent, nodes.FunctionDef | nodes.ClassDef):
            if child.is_statement:
                yield parent
        elif isinstance(parent, nodes.Lambda):
            if child is not parent.args:
                yield parent
        elif isinstance(parent, COMPREHENSIONS):
            if below is not parent.generators[0].iter:
                yield parent
        elif parent.parent is None:
            yield parent
        below, child, parent = child, parent, parent.parent


def qualified_name(node: Node) -> str:
    """Python's `__qualname__`."""
    name = "<genexpr>" if isinstance(node, nodes.GeneratorExp) else node.name
    scope = next(s for s in enclosing_scopes(node) if not isinstance(s, COMPREHENSIONS))
    if isinstance(scope, nodes.ClassDef):
        prefix = "_" + scope.name.lstrip("_")
        unmangled = name[len(prefix) :] if name.startswith(prefix + "__") else name
        return f"{qualified_name(scope)}.{unmangled}"
    return f"{qualified_name(scope)}.<locals>.{name}" if scope.parent else str(name)


def decorators_of(node: Node) -> list[Node]:
    """Outermost first."""
    decorators = getattr(node, "decorators", None)
    return list(decorators.nodes) if decorators else []


def assigned_value(binding: Node) -> Node | None:
    """The `value` of `name = value`, given the node of `name`."""
    statement = binding.parent
    if isinstance(statement, nodes.Assign | nodes.AnnAssign):
        return statement.value
    if isinstance(statement, nodes.Tuple) and isinstance(statement.parent, nodes.Assign):
        targets, value = statement.elts, statement.parent.value
        if isinstance(value, nodes.Tuple) and len(value.elts) == len(targets):
            if not any(isinstance(item, nodes.Starred) for item in (*targets, *value.elts)):
                return value.elts[targets.index(binding)]
    return None


def in_order(found: list[Node]) -> list[Node]:
    return sorted(found, key=lambda node: (node.lineno or 0, node.col_offset or 0))


def descendants(node: Node) -> Iterator[Node]:
    """`node` and all below it, in no particular order."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending += current.get_children()


class Formal(NamedTuple):
    """A parameter as written."""

    name: str
    kind: ParameterKind
    annotation: Node | None
    default: Node | None


def signature(node: Node) -> list[Formal]:
    given = node.args
    leading = [*given.posonlyargs, *given.args]
    annotations = [*given.posonlyargs_annotations, *given.annotations]
    defaults = [*[None] * (len(leading) - len(given.defaults)), *given.defaults]
    found = [
        Formal(one.name, "positional" if at < len(given.posonlyargs) else "either", *rest)
        for at, (one, *rest) in enumerate(zip(leading, annotations, defaults, strict=True))
    ]
    if given.vararg:
        found.append(Formal(given.vararg, "*", given.varargannotation, None))
    keywords = zip(given.kwonlyargs, given.kwonlyargs_annotations, given.kw_defaults, strict=True)
    found += [
        Formal(one.name, "keyword", annotation, default) for one, annotation, default in keywords
    ]
    if given.kwarg:
        found.append(Formal(given.kwarg, "**", given.kwargannotation, None))
    return found


def parameter_names(node: Node) -> list[str]:
    return [formal.name for formal in signature(node)]
