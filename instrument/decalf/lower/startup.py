"""What importing a module runs: its top-level statements, and those of the modules that it imports.

The evaluator replays the ones that bear on a variable, so that a witness starts from the state in
which a real caller would find the module.
"""

from __future__ import annotations

import ast
import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from astroid import nodes

from decalf.core.program import ImportStep, Variable
from decalf.core.terms import Function, Opaque, Read, Span, Value, Write
from decalf.core.types import Unknown
from decalf.lower import concrete, expressions, footprints, functions, statements
from decalf.lower.body import Body
from decalf.lower.builder import NONE
from decalf.lower.footprints import FUNCTIONS, Footprint
from decalf.lower.names import Slot
from decalf.lower.parse import Node
from decalf.lower.project import Project
from decalf.lower.syntax import decorators_of
from decalf.lower.text import BadSource, decode

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions

_NAME = "<import>"


class _File:
    def __init__(self, project: Project, path: str) -> None:
        self.path = path
        self.tree = _tree(project, path)
        self.reader = footprints.Reader(self.tree)
        self._calls: dict[ast.AST, Footprint] = {}

    def of_call(self, function: ast.FunctionDef | ast.AsyncFunctionDef) -> Footprint:
        if function not in self._calls:
            self._calls[function] = self.reader.of_call(function)
        return self._calls[function]


def _tree(project: Project, path: str) -> ast.Module:
    with suppress(BadSource):
        text = decode(project.sources.content(path))
        with (
            suppress(SyntaxError, ValueError, RecursionError),
            warnings.catch_warnings(action="ignore"),
        ):
            return ast.parse(text)
        return concrete.parse_module(text).tree
    # No name of it can be resolved either, so nothing that it defines is ever run.
    return ast.Module([], [])


class _Importer:
    """Lists statements in the order in which Python runs them."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.files: dict[str, _File] = {}
        self.order: list[tuple[_File, ast.stmt]] = []

    def load(self, path: str) -> None:
        folder = os.path.dirname(path)
        outer = os.path.dirname(folder) if path.endswith(os.sep + "__init__.py") else folder
        package = os.path.join(outer, "__init__.py")
        if package != path and package not in self.files and self._project.sources.is_file(package):
            self.load(package)
        if path in self.files:
            return
        file = self._project.remember(("startup", path), partial(_File, self._project, path))
        self.files[path] = file
        for statement in file.tree.body:
            self.follow(file, footprints.statements([statement]))
            self.order.append((file, statement))

    def follow(self, file: _File, found: Iterable[ast.stmt]) -> None:
        for name, level in _modules(found):
            package = self._project.find(file.path, name, level)
            if package and package.file:
                self.load(package.file)


def _modules(found: Iterable[ast.stmt]) -> Iterator[tuple[str, int]]:
    for node in found:
        if isinstance(node, ast.Import):
            yield from ((alias.name, 0) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or "", node.level
            prefix = f"{node.module}." if node.module else ""
            yield from ((prefix + alias.name, node.level) for alias in node.names)


class _CallGraph:
    """Takes a name to stand for every function, method, class and variable that has it."""

    def __init__(self, order: list[tuple[_File, ast.stmt]]) -> None:
        self._functions: defaultdict[str, list[partial[Footprint]]] = defaultdict(list)
        # For each variable or class, the names of what it may hold or inherit.
        self._holds: defaultdict[str, set[str]] = defaultdict(set)
        # The variables that are given something other than a constant.
        self.mutable: set[str] = set()
        for file, outermost in order:
            for node in footprints.statements([outermost]):
                self._add(file, node)

    def _add(self, file: _File, node: ast.stmt) -> None:
        if isinstance(node, FUNCTIONS):
            self._functions[node.name].append(partial(file.of_call, node))
            self.mutable |= _bound_by(node)
        elif isinstance(node, ast.ClassDef):
            self._holds[node.name] |= _identifiers(node.bases)
            for method in node.body:
                if isinstance(method, FUNCTIONS) and method.name.endswith("__"):
                    self._functions[node.name].append(partial(file.of_call, method))
        elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            if not _is_constant(node.value):
                held = file.reader.of_statement(ast.Expr(node.value)).mentions
                for name in _bound_by(node):
                    self._holds[name] |= held | _identifiers([node.value])
                    self.mutable.add(name)

    def closed(self, start: Footprint) -> Footprint:
        """With the footprints of all that it may run."""
        entered: set[str] = set()
        while waiting := start.runs - entered:
            entered |= waiting
            for name in waiting:
                start.runs |= self._holds.get(name, set())
                for footprint in self._functions.get(name, ()):
                    start.add(footprint())
        start.changes &= self.mutable
        while (
            held := {n for name in start.changes for n in self._holds[name] & self.mutable}
            - start.changes
        ):
            start.changes |= held
        return start


def _identifiers(roots: Iterable[ast.AST]) -> set[str]:
    parts = (part for root in roots for part in ast.walk(root))
    return {
        p.id if isinstance(p, ast.Name) else p.attr
        for p in parts
        if isinstance(p, ast.Name | ast.Attribute)
    }


def _is_constant(value: ast.expr) -> bool:
    if isinstance(value, ast.Call):
        # No change to a logger is modelled, so none that is made on import can matter.
        return "getLogger" in _identifiers([value.func])
    plain = (ast.Constant, ast.Tuple, ast.BinOp, ast.UnaryOp)
    return all(isinstance(part, plain) for part in ast.walk(value) if isinstance(part, ast.expr))


def _may_keep_state(function: ast.FunctionDef | ast.AsyncFunctionDef) -> bool:
    """In a cache that a decorator gives it, or in a default."""
    defaults = filter(None, (*function.args.defaults, *function.args.kw_defaults))
    return bool(function.decorator_list) or not all(map(_is_constant, defaults))


def _bound_by(outermost: ast.stmt) -> set[str]:
    """The variables of a module or of its classes to which a statement gives a value."""
    found: set[str] = set()
    for node in footprints.statements([outermost]):
        if isinstance(node, FUNCTIONS):
            found.update([node.name] if _may_keep_state(node) else ())
        elif isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign) and node.value:
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            found |= footprints.stored(part for target in targets for part in ast.walk(target))
    return found


def steps(definitions: Definitions, path: str) -> list[ImportStep]:
    importer = _Importer(definitions.project)
    importer.load(path)
    certain = len(importer.order)
    # An import inside one of its functions runs in the middle of a call, or not at all.
    importer.follow(importer.files[path], importer.files[path].reader.imports)
    graph = _CallGraph(importer.order)
    found = []
    for at, (file, statement) in enumerate(importer.order):
        footprint = graph.closed(file.reader.of_statement(statement))
        binds = _bound_by(statement)
        if binds or footprint.mentions:
            position = statement.lineno, statement.col_offset
            lower = partial(_lowered, definitions, file.path, position if at < certain else None)
            step = ImportStep(
                binds=frozenset(binds),
                mentions=frozenset(footprint.mentions),
                changes=frozenset(footprint.changes),
                rebinds=frozenset(footprint.rebinds),
                patches=frozenset(footprint.patches),
                lower=lower,
            )
            found.append(step)
    return found


def _lowered(definitions: Definitions, path: str, position: tuple[int, int] | None) -> Function:
    source = definitions.project.source(path)
    node = next((n for n in source.root.body if (n.lineno, n.col_offset) == position), None)
    if node is None:
        span = Span(source.shown, 1, 1)
        body = Opaque("it is not known when this module is imported", span)
        return Function(_NAME, source.module, (), body, Unknown(), span)
    if isinstance(node, nodes.FunctionDef | nodes.ClassDef):
        parts = definitions.names.wrappers(decorators_of(node))
        return functions.computed(definitions, _NAME, node, parts, partial(_define, node))
    return functions.computed(definitions, _NAME, node, [node], partial(_run, node))


def _define(node: Node, b: Body) -> Value:
    """Reading a variable runs its initializer, which applies any decorators."""
    span = b.span(node)
    if isinstance(node, nodes.FunctionDef):
        meaning = b.names.in_scope(node.parent, node.name)
        if not b.names.wrappers(decorators_of(node)):
            return NONE
        if isinstance(meaning, Slot) and meaning.stable:
            return b.static(meaning, span)
        # A name such as `_` may be given to many functions, each for its decorator's sake.
        site = b.unit.source.site(node)
        return functions.decorated(b, decorators_of(node), lambda: site)
    layout = b.definitions.layout(b.unit.source.site(node))
    if layout.cls.unsupported or any(
        "__init_subclass__" in base.cls.members for base in layout.bases
    ):
        return b.opaque("making this class runs code that is not followed", span)
    if not all(isinstance(part, _DECLARATIONS) or _is_docstring(part) for part in node.body):
        return b.opaque("the body of this class has statements that are not followed", span)
    made = []
    for member in layout.cls.members.values():
        if isinstance(b.definitions.get(member.value), Variable):
            made.append(b.emit(Read(member.value, span)))
    return b.op("tuple", span, *made)


_DECLARATIONS = (nodes.FunctionDef, nodes.Assign, nodes.AnnAssign, nodes.Pass)


def _is_docstring(node: Node) -> bool:
    return isinstance(node, nodes.Expr) and isinstance(node.value, nodes.Const)


def _run(node: Node, b: Body) -> Value:
    targets = getattr(node, "targets", None) or [getattr(node, "target", None)]
    is_assignment = isinstance(node, nodes.Assign | nodes.AnnAssign)
    if not (is_assignment and all(isinstance(target, nodes.AssignName) for target in targets)):
        statements.suite(b, [node])
        return NONE
    meanings = [b.names.in_scope(node.parent, target.name) for target in targets]
    if slots := [meaning for meaning in meanings if isinstance(meaning, Slot)]:
        value = expressions.value(b, node.value)
        for slot in slots:
            b.do(Write(slot.name, value, b.span(node)))
    return NONE
