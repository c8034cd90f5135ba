"""The variables of one outermost function and the closures in it, and which of them need cells.

A closure takes a variable by value unless it could see the variable change. That is so if an inner
function assigns it, or if an assignment can run after the closure is made: one further down, or
one in the same loop. A closure that a builtin uses up on the spot cannot see either.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from astroid import nodes

from decalf.lower.library import DRAINING, KEYED
from decalf.lower.names import Names, Unresolved
from decalf.lower.parse import Node
from decalf.lower.source import source_of
from decalf.lower.syntax import FUNCTIONS, decorators_of


@dataclass(eq=False)
class Frame:
    """A function, lambda or generator expression. Other comprehensions share their frame."""

    node: Node | None
    parent: Frame | None
    made_at: int = 0
    # Whether it is used up before anything else runs in its parent.
    transient: bool = False
    yields: bool = False
    awaits: bool = False
    captures: dict[Local, None] = field(default_factory=dict)
    stores: list[Local] = field(default_factory=list)


@dataclass(eq=False)
class Local:
    name: str
    frame: Frame
    loops_outside: int
    # Whether closures capture its cell, and whether it has a cell for any reason.
    shared: bool = False
    in_cell: bool = False
    deleted: bool = False
    last_store: int = -1
    storing_loops: set[Node] = field(default_factory=set)
    # For each closure that may outlive a statement: when it is made, and in which loop.
    closures: list[tuple[int, Node | None]] = field(default_factory=list)
    # Whether `except ... as` binds it, and whether it is read outside such a clause.
    caught: bool = False
    read_outside_handler: bool = False


class Scopes:
    """`root` is a `def` or a lambda, or, with `expressions`, None for code outside any function."""

    def __init__(self, names: Names, root: Node | None, expressions: Iterable[Node] = ()) -> None:
        self.names = names
        self.frames: dict[Node, Frame] = {}
        self.locals: dict[Node, dict[str, Local]] = {}
        self._references: dict[tuple[Node, str], Local] = {}
        self._stores: dict[Node, tuple[Frame, int, int]] = {}
        self._open: list[Node] = []
        self._loops: list[Node] = []
        self._loops_at: dict[Frame, list[Node]] = {}
        self._handling: list[Local | None] = []
        self._clock = 0
        self.frame = Frame(None, None)
        if root is not None:
            self._closure(root)
        self._visit_all(expressions)
        for local in (one for scope in self.locals.values() for one in scope.values()):
            local.shared |= any(
                local.last_store > made_at or loop in local.storing_loops
                for made_at, loop in local.closures
            )
            local.in_cell |= local.shared or (local.caught and local.read_outside_handler)

    def find(self, node: Node, name: str | None = None) -> Local | None:
        """The variable that a node reads or binds, unless its meaning is static."""
        return self._references.get((node, name or node.name))

    def assigned(self, *parts: Node) -> list[Local]:
        """The variables of the same frame that some statements or comprehensions may assign."""
        ranges = (self._stores[part] for part in parts)
        return list({one: None for frame, start, end in ranges for one in frame.stores[start:end]})

    # The walk, in the order of evaluation

    def _visit_all(self, parts: Iterable[Node | None]) -> None:
        for part in parts:
            if part is not None:
                self._visit(part)

    def _visit(self, node: Node) -> None:
        if isinstance(node, nodes.Name):
            self._read(node)
        elif not isinstance(node, nodes.Const):
            start = len(self.frame.stores)
            self._visit_parts(node)
            if node.is_statement or isinstance(node, nodes.MatchCase):
                self._stores[node] = (self.frame, start, len(self.frame.stores))

    def _visit_parts(self, node: Node) -> None:
        match node:
            case nodes.Call() | nodes.Attribute() | nodes.BinOp() | nodes.Compare():
                self._visit_all(node.get_children())
            case nodes.AssignName():
                self._store(node, node.name)
            case nodes.DelName():
                self._read(node)
                if local := self._store(node, node.name):
                    local.deleted = True
            case nodes.Assign():
                self._visit_all([node.value, *node.targets])
            case nodes.AugAssign():
                if isinstance(node.target, nodes.AssignName):
                    self._read(node.target)
                self._visit_all([node.value, node.target])
            case nodes.AnnAssign() | nodes.NamedExpr():
                if node.value is not None or not isinstance(node.target, nodes.AssignName):
                    self._visit_all([node.value, node.target])
            case nodes.For():
                self._visit(node.iter)
                self._loop(node, [node.target, *node.body])
                self._visit_all(node.orelse)
            case nodes.While():
                self._loop(node, [node.test, *node.body])
                self._visit_all(node.orelse)
            case nodes.FunctionDef() | nodes.Lambda():
                self._visit_all(self.names.wrappers(decorators_of(node)))
                self._visit_all([*node.args.defaults, *node.args.kw_defaults])
                self._closure(node)
                if isinstance(node, nodes.FunctionDef):
                    self._store(node, node.name)
            case nodes.GeneratorExp():
                self._visit(node.generators[0].iter)
                self._closure(node)
            case nodes.ListComp() | nodes.SetComp() | nodes.DictComp():
                self._visit(node.generators[0].iter)
                self._scope(node)
            case nodes.ClassDef():
                self._store(node, node.name)
            case nodes.Import() | nodes.ImportFrom():
                for name in imported_names(node):
                    self._store(node, name)
            case nodes.ExceptHandler():
                self._handler(node)
            case nodes.Try() | nodes.TryStar():
                self._visit_all(node.get_children())
                # A cleanup gives no values, so only a cell can carry out what it assigns.
                for local in self.assigned(*node.finalbody):
                    local.in_cell = True
            case _:
                self.frame.yields |= isinstance(node, nodes.Yield)
                self.frame.awaits |= isinstance(node, nodes.Await)
                self._visit_all(node.get_children())

    def _handler(self, node: Node) -> None:
        self._visit_all([node.type])
        local = node.name and self._store(node.name, node.name.name)
        self._handling.append(local)
        self._visit_all(node.body)
        self._handling.pop()
        if local:
            self._store(node.name, node.name.name)
            local.caught = local.deleted = True

    def _loop(self, node: Node, parts: list[Node]) -> None:
        self._loops.append(node)
        self._visit_all(parts)
        self._loops.pop()

    def _closure(self, node: Node) -> None:
        self._clock += 1
        outer = self.frame
        self.frame = self.frames[node] = Frame(node, outer, self._clock, self._is_transient(node))
        loops, self._loops = self._loops, []
        self._loops_at[self.frame] = list(loops)
        self._scope(node)
        self.frame, self._loops = outer, loops

    def _scope(self, node: Node) -> None:
        source = source_of(node)
        self.locals[node] = {
            name: Local(name, self.frame, len(self._loops))
            for name in node.locals
            if not source.declared(node, name) and not self._is_static(node, name)
        }
        self._open.append(node)
        if isinstance(node, FUNCTIONS):
            self._visit_all(node.body if isinstance(node, nodes.FunctionDef) else [node.body])
        else:
            parts = []
            for clause in node.generators:
                self.frame.awaits |= bool(clause.is_async)
                parts += [clause.iter, clause.target, *clause.ifs]
            is_dict = isinstance(node, nodes.DictComp)
            start = len(self.frame.stores)
            self._loop(node, [*parts[1:], *([node.key, node.value] if is_dict else [node.elt])])
            self._stores[node] = (self.frame, start, len(self.frame.stores))
        self._open.pop()

    def _is_static(self, scope: Node, name: str) -> bool:
        """Whether only imports bind the name, so that it means the same on every call."""
        return isinstance(
            scope.locals[name][0], nodes.Import | nodes.ImportFrom
        ) and not isinstance(self.names.in_scope(scope, name), Unresolved)

    def _is_transient(self, node: Node) -> bool:
        user = node.parent
        if isinstance(node, nodes.GeneratorExp) and isinstance(user, nodes.Call):
            if user.args[:1] != [node]:
                return False
            joins = isinstance(user.func, nodes.Attribute) and isinstance(
                user.func.expr, nodes.Const
            )
            drains = joins or self.names.dotted(user.func) in DRAINING
            # With two positional arguments, `max` and `min` hand one of them back.
            drains &= len(user.args) == 1 or self.names.dotted(user.func) not in KEYED
        elif isinstance(node, nodes.Lambda) and isinstance(user, nodes.Keyword):
            drains = user.arg == "key" and isinstance(user.parent, nodes.Call)
            drains = drains and self.names.dotted(user.parent.func) in KEYED
            user = user.parent
        else:
            return False
        return drains and not any(user.nodes_of_class((nodes.NamedExpr, nodes.Yield)))

    # Variables

    def _lookup(self, node: Node, name: str) -> Local | None:
        for scope in reversed(self._open):
            if local := self.locals[scope].get(name):
                self._references[node, name] = local
                self._capture(local)
                return local
            declared = source_of(scope).declared(scope, name)
            if declared is nodes.Global or (name in scope.locals and not declared):
                break
        return None

    def _capture(self, local: Local) -> None:
        frame, transient = self.frame, True
        while frame is not local.frame:
            frame.captures[local] = None
            transient &= frame.transient
            if frame.parent is local.frame and not transient:
                loops = self._loops_at[frame][local.loops_outside :]
                local.closures.append((frame.made_at, loops[0] if loops else None))
            assert frame.parent is not None
            frame = frame.parent

    def _read(self, node: Node) -> None:
        if (local := self._lookup(node, node.name)) and local not in self._handling:
            local.read_outside_handler = True

    def _store(self, node: Node, name: str) -> Local | None:
        if local := self._lookup(node, name):
            self._clock += 1
            local.last_store = self._clock
            local.storing_loops.update(self._loops)
            local.shared |= local.frame is not self.frame
            self.frame.stores.append(local)
        return local


def imported_names(node: Node) -> list[str]:
    return [alias or original.partition(".")[0] for original, alias in node.names]
