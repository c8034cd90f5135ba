"""What code may read, change and run, by bare names: a flow-insensitive mod/ref analysis.

It reads Python's own tree, since it looks at every file that a module imports, and few of those
are ever lowered.
"""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeGuard

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)

_READING_METHODS = frozenset("keys index count copy format join startswith endswith".split())
_READING_FUNCTIONS = frozenset("len print sum abs range str repr isinstance int float bool".split())
# What is an operand of one of these is only looked at.
_READING_FORMS = (ast.Compare, ast.UnaryOp, ast.FormattedValue, ast.If, ast.While, ast.Assert)


@dataclass(slots=True)
class Footprint:
    """The first four are as in an `ImportStep`. `runs` names what it may call."""

    mentions: set[str] = field(default_factory=set)
    changes: set[str] = field(default_factory=set)
    rebinds: set[str] = field(default_factory=set)
    patches: set[str] = field(default_factory=set)
    runs: set[str] = field(default_factory=set)

    def add(self, other: Footprint) -> None:
        self.mentions |= other.mentions
        self.changes |= other.changes
        self.rebinds |= other.rebinds
        self.patches |= other.patches
        self.runs |= other.runs


class Reader:
    """Finds footprints in one file."""

    def __init__(self, tree: ast.Module) -> None:
        # For each name that an import binds, the last part of what it stands for.
        self._imported: dict[str, str] = {}
        self._of_decalf = {"decalf"}
        self.imports = [
            n
            for n in statements(tree.body, deep=True)
            if isinstance(n, ast.Import | ast.ImportFrom)
        ]
        for node in self.imports:
            for alias in node.names:
                name = alias.asname or alias.name.partition(".")[0]
                self._imported[name] = alias.name.rpartition(".")[2] if alias.asname else name
                if (getattr(node, "module", None) or alias.name).partition(".")[0] == "decalf":
                    self._of_decalf.add(name)

    def of_statement(self, statement: ast.stmt) -> Footprint:
        return self._read([statement], set())

    def of_call(self, function: ast.FunctionDef | ast.AsyncFunctionDef) -> Footprint:
        nodes = list(ast.walk(function))
        declared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
        own = {node.arg for node in nodes if isinstance(node, ast.arg)} | stored(nodes)
        found = self._read(function.body, own - declared, is_nested=True)
        found.rebinds |= declared & stored(nodes)
        # A default is an object of the module's, which the body may change under another name.
        defaults = self._read(
            [*function.args.defaults, *filter(None, function.args.kw_defaults)], set()
        )
        found.changes |= defaults.mentions
        return found

    def _read(
        self, roots: Iterable[ast.AST], own: set[str], *, is_nested: bool = False
    ) -> Footprint:
        """`own` are the local names. The functions inside an `is_nested` one may be called too."""
        found = Footprint()
        pending: list[tuple[ast.AST, ast.AST | None]] = [(root, None) for root in roots]
        while pending:
            node, user = pending.pop()
            if isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
                pending += self._note_path(node, user, own, found)
                continue
            if isinstance(node, ast.ClassDef) and node.bases:
                found.runs.add("__init_subclass__")
            parts = self._parts(
                node, is_entered=is_nested or isinstance(user, ast.Call | ast.keyword)
            )
            pending += ((part, node) for part in parts)
        return found

    def _parts(self, node: ast.AST, *, is_entered: bool) -> Iterable[ast.AST]:
        """Those that are evaluated."""
        if isinstance(node, ast.Call) and _root(node.func) in self._of_decalf:
            return ()
        if isinstance(node, (*FUNCTIONS, ast.Lambda)):
            body = node.body if isinstance(node.body, list) else [node.body]
            return [
                *getattr(node, "decorator_list", ()),
                *node.args.defaults,
                *filter(None, node.args.kw_defaults),
                *(body if is_entered else ()),
            ]
        if isinstance(node, ast.AnnAssign):
            return [node.target, node.value] if node.value else []
        return node.orelse if is_never_run(node) else ast.iter_child_nodes(node)

    def _note_path(
        self, node: ast.expr, user: ast.AST | None, own: set[str], found: Footprint
    ) -> list[tuple[ast.AST, ast.AST | None]]:
        """For `a.b[i].c`. Gives the other expressions in it."""
        names: list[str] = []
        rest: list[tuple[ast.AST, ast.AST | None]] = []
        part = node
        while isinstance(part, ast.Attribute | ast.Subscript):
            if isinstance(part, ast.Attribute):
                names.append(part.attr)
            else:
                rest.append((part.slice, _INDEX))
            part = part.value
        root = part.id if isinstance(part, ast.Name) else None
        if root is None:
            rest.append((part, node))
        elif root not in own:
            names.append(self._imported.get(root, root))
        found.mentions.update(names)
        is_store = not isinstance(getattr(node, "ctx", None), ast.Load)
        if isinstance(node, ast.Attribute):
            # Reading or storing it may run a property.
            found.runs.add(node.attr)
            if is_store and root != "self":
                found.rebinds.add(node.attr)
            if names[1:] and (is_store and root in self._imported or node.attr == "register"):
                found.patches.add(f"{names[1]}.{node.attr}{'' if is_store else '()'}")
        is_called = getattr(user, "func", None) is node or node in getattr(
            user, "decorator_list", ()
        )
        if is_called or isinstance(user, ast.Call | ast.keyword | ast.withitem | ast.For):
            found.runs.update(names)
        if is_called:
            found.changes.update(() if names[:1] and names[0] in _READING_METHODS else names)
        elif is_store and isinstance(node, ast.Name):
            found.changes.update(names if isinstance(user, ast.AugAssign) else ())
        elif is_store or not _only_reads(user):
            found.changes.update(names)
        return rest


_INDEX = ast.Compare(ast.Constant(0), [], [])


def _only_reads(user: ast.AST | None) -> bool:
    if isinstance(user, ast.Call):
        return isinstance(user.func, ast.Name) and user.func.id in _READING_FUNCTIONS
    return isinstance(user, _READING_FORMS)


def _root(node: ast.expr) -> str | None:
    while isinstance(node, ast.Attribute):
        node = node.value
    return node.id if isinstance(node, ast.Name) else None


def is_never_run(node: ast.AST) -> TypeGuard[ast.If]:
    """Whether it is an `if` whose first branch is not taken on import."""
    if not isinstance(node, ast.If) or not isinstance(
        node.test, ast.Compare | ast.Name | ast.Attribute
    ):
        return False
    test = ast.unparse(node.test)
    return test == "__name__ == '__main__'" or test.rpartition(".")[2] == "TYPE_CHECKING"


def statements(body: Iterable[ast.AST], *, deep: bool = False) -> Iterator[ast.stmt]:
    """The statements of a block at any depth, and only if `deep` those of the functions in it."""
    for node in body:
        if isinstance(node, ast.stmt):
            yield node
        if is_never_run(node):
            yield from statements(node.orelse, deep=deep)
        elif deep or not isinstance(node, FUNCTIONS):
            inner = (n for n in ast.iter_child_nodes(node) if not isinstance(n, ast.expr))
            yield from statements(inner, deep=deep)


def stored(nodes: Iterable[ast.AST]) -> set[str]:
    return {n.id for n in nodes if isinstance(n, ast.Name) and not isinstance(n.ctx, ast.Load)}
