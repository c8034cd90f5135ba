"""The operations in a function that may take time in the size of something, and their loops.

This is read from the syntax alone, to put a finding in words and to choose what is worth counting.
"""

from __future__ import annotations

import ast
import builtins
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

Kind: TypeAlias = Literal[
    "scan",
    "search",
    "shift",
    "rebuild",
    "slice",
    "pass",
    "flatten",
    "merge",
    "concat",
    "join",
    "loop",
    "call",
]
_Def: TypeAlias = ast.FunctionDef | ast.AsyncFunctionDef

_SEQUENCE = re.compile(r"(\w+\.)?(list|List|tuple|Tuple|str|bytes|bytearray|(Mutable)?Sequence)\b")
_HASHED = re.compile(r"(\w+\.)?((frozen)?set|\w*[Dd]ict|\w*Set|\w*Mapping|Counter|[Dd]eque)\b")
_GIVES_A_SEQUENCE = ("sorted", "split", "splitlines", "readlines", "read", "join", "strip")
_PASSES = (
    *("sum", "min", "max", "sorted", "list", "tuple", "set", "frozenset", "dict"),
    *("Counter", "deepcopy", "heapify"),
)
_RESIZING = ("append", "insert", "add", "pop", "remove", "discard", "setdefault")
_BUILT_IN = frozenset(name for each in (builtins, list, str, dict, set) for name in dir(each))
_LONGEST_SUBJECT = 40


class Loop(NamedTuple):
    line: int
    # The variables that each turn starts afresh: its target, and what is worked out inside it.
    fresh: frozenset[str]


class Site(NamedTuple):
    kind: Kind
    line: int
    # What is gone over, or the name of what is called.
    subject: str
    # Outermost first.
    loops: tuple[Loop, ...]
    # The innermost of those loops that goes over the same subject again at each turn.
    repeated_by: Loop | None
    # The syntax leaves little doubt that it takes linear time, or that a call is of no builtin.
    is_sure: bool = False
    # The last line of an inner loop.
    end: int = 0


@dataclass(slots=True)
class Body:
    name: str
    lines: range
    sites: list[Site] = field(default_factory=list)
    # The last names of all that it may call, properties among them.
    calls: set[str] = field(default_factory=set)
    # Its calls of itself, and those of its inner functions.
    recursions: list[Site] = field(default_factory=list)
    # The fields of `self` to which it adds an item, or from which it takes one, outside any loop.
    resized: set[str] = field(default_factory=set)


def body_at(text: str, line: int) -> Body | None:
    """Of the outermost function that holds a line. None for syntax that this Python lacks."""
    for function, owner in _functions(text):
        first = min(node.lineno for node in (function, *function.decorator_list))
        if line in (lines := range(first, (function.end_lineno or first) + 1)):
            name = f"{owner.name}.{function.name}" if owner else function.name
            reader = _Reader(Body(name, lines), function, owner)
            reader.read(function, (), ())
            return reader.body
    return None


def top_level(text: str) -> Body | None:
    """Of the statements that are in no function or class."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return None
    (function,) = ast.parse("def script(): pass").body
    assert isinstance(function, ast.FunctionDef)
    function.body = [node for node in tree.body if not isinstance(node, _Def | ast.ClassDef)]
    reader = _Reader(Body("", range(1, text.count("\n") + 2)), function, None)
    reader.read(function, (), ())
    return reader.body


@lru_cache(maxsize=8)
def _functions(text: str) -> list[tuple[_Def, ast.ClassDef | None]]:
    def within(
        node: ast.AST, owner: ast.ClassDef | None
    ) -> Iterator[tuple[_Def, ast.ClassDef | None]]:
        for child in ast.iter_child_nodes(node):
            if isinstance(child, _Def):
                yield child, owner
            elif not isinstance(child, ast.expr):
                yield from within(child, child if isinstance(child, ast.ClassDef) else owner)

    try:
        with warnings.catch_warnings(action="ignore"):
            return list(within(ast.parse(text), None))
    except (SyntaxError, ValueError):
        return []


class _Reader:
    def __init__(self, body: Body, function: _Def, owner: ast.ClassDef | None) -> None:
        self.body = body
        self.constants = _constant_fields(owner) if owner else set()
        assignments = (node for node in ast.walk(function) if isinstance(node, ast.Assign))
        self.starts = {ast.unparse(node.targets[0]): node.value for node in assignments}
        self.is_sequence = {**(_field_types(owner) if owner else {}), **_evident_types(function)}

    def read(self, node: ast.AST, loops: tuple[Loop, ...], inside: tuple[str, ...]) -> None:
        """`inside` has the names of the functions round the node."""
        parts = list(ast.iter_child_nodes(node))
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                parts, loops, inside = list(node.body), (), (*inside, node.name)
            case ast.For() | ast.AsyncFor():
                self.read(node.iter, loops, inside)
                parts, loops = list(node.body), self.enter(node, node.iter, loops)
                for statement in node.orelse:
                    self.read(statement, loops[:-1], inside)
            case ast.While():
                loops = self.enter(node, None, loops)
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                parts = [part for part in parts if not isinstance(part, ast.comprehension)]
                for clause in node.generators:
                    self.read(clause.iter, loops, inside)
                    loops = self.enter(node, clause.iter, loops, clause.target)
                    parts += clause.ifs
            case ast.Raise():
                # It happens once, however many loops are round it.
                return
            case ast.Return():
                loops = ()
            case ast.expr() | ast.stmt():
                self.note(node, loops, inside)
        for part in parts:
            self.read(part, loops, inside)

    def enter(
        self,
        node: ast.expr | ast.stmt,
        over: ast.expr | None,
        loops: tuple[Loop, ...],
        target: ast.expr | None = None,
    ) -> tuple[Loop, ...]:
        if over is not None and _is_of_fixed_size(over):
            return loops
        compares = any(isinstance(each, ast.Eq | ast.NotEq | ast.Is) for each in ast.walk(node))
        site = self.site("join" if compares else "loop", node, over and _iterated(over), loops)
        self.body.sites.append(site._replace(end=node.end_lineno or 0))
        return (*loops, Loop(node.lineno, _fresh_names(target or node)))

    def note(
        self, node: ast.expr | ast.stmt, loops: tuple[Loop, ...], inside: tuple[str, ...]
    ) -> None:
        for kind, subject, is_sure in self.operations(node):
            if not _is_of_fixed_size(subject) and ast.unparse(subject) not in self.constants:
                self.body.sites.append(self.site(kind, node, subject, loops, is_sure))
        match node:
            case ast.Call(ast.Name(name) | ast.Attribute(_, name) as callee):
                is_ours = name not in _BUILT_IN or ast.unparse(callee) == f"self.{name}"
                call = Site("call", node.lineno, name, loops, loops[-1] if loops else None, is_ours)
                self.body.sites.append(call)
                self.body.calls.add(name)
                if name in inside and "super()" not in ast.unparse(callee):
                    self.body.recursions.append(call)
            case ast.Attribute(_, name):
                self.body.calls.add(name)
        match node:
            case ast.Call(ast.Attribute(holder, method)) if method in _RESIZING and not loops:
                self.body.resized.update(_own_field(holder))
            case ast.Subscript(holder, _, ast.Store() | ast.Del()) if not loops:
                self.body.resized.update(_own_field(holder))
            case ast.Assign([target], ast.BinOp()) if not loops and any(self.operations(node)):
                self.body.resized.update(_own_field(target))

    def operations(self, node: ast.AST) -> Iterator[tuple[Kind, ast.expr, bool]]:
        def is_sequence(subject: ast.expr) -> bool | None:
            return self.is_sequence.get(ast.unparse(subject), _makes_a_sequence(subject))

        match node:
            case ast.Compare(_, [ast.In() | ast.NotIn()], [subject]):
                if is_sequence(subject) is not False:
                    yield "scan", subject, bool(is_sequence(subject))
            case ast.Call(
                ast.Attribute(subject, "index" | "count" | "find" | "remove" as name), [_, *rest]
            ):
                if is_sequence(subject) is not False:
                    is_sure = bool(is_sequence(subject)) or name in ("index", "count")
                    # One that goes on from a position may well be linear in all.
                    if not rest or isinstance(rest[0], ast.Constant):
                        yield "search", subject, is_sure
            case (
                ast.Call(ast.Attribute(subject, "pop"), [at])
                | ast.Call(ast.Attribute(subject, "insert"), [at, _])
                | ast.Delete([ast.Subscript(subject, at)])
            ) if is_sequence(subject) is not False and ast.unparse(at) != "-1":
                if (is_first := ast.unparse(at) == "0") or is_sequence(subject):
                    yield "shift", subject, is_first
            case ast.Assign([target], value) if _is_built_from(value, ast.unparse(target)):
                is_copy = any(isinstance(each, ast.Slice | ast.List) for each in ast.walk(value))
                if is_copy or is_sequence(target) is not None:
                    yield "rebuild", target, True
            case ast.AugAssign(target, ast.Add()) if is_sequence(target):
                start = self.starts.get(ast.unparse(target))
                if isinstance(start, ast.Tuple) or isinstance(getattr(start, "value", 0), bytes):
                    yield "rebuild", target, True
                elif not isinstance(start, ast.List | ast.ListComp):
                    yield "concat", target, False
            case ast.Subscript(subject, ast.Slice(low, high), ast.Load()):
                if (high is None) != (low is None) and not isinstance(high, ast.Constant):
                    yield "slice", subject, not isinstance(low, ast.UnaryOp)
            case ast.Call(ast.Name("sum"), [subject, ast.List() | ast.Tuple()]):
                yield "flatten", subject, True
            case ast.Call(ast.Name(name) | ast.Attribute(_, name), [subject]) if name in _PASSES:
                if not isinstance(subject, ast.GeneratorExp | ast.ListComp):
                    yield "pass", _iterated(subject), isinstance(node.func, ast.Name)
            case ast.Call(ast.Attribute(_, "extend" | "update"), [subject]):
                yield "merge" if isinstance(subject, ast.Call) else "pass", subject, False
            case ast.Call(ast.Attribute(subject, "sort" | "copy"), []):
                yield "pass", subject, True

    def site(
        self,
        kind: Kind,
        node: ast.expr | ast.stmt,
        subject: ast.expr | None,
        loops: tuple[Loop, ...],
        is_sure: bool = False,
    ) -> Site:
        text = ast.unparse(subject) if subject else ""
        text = text if len(text) <= _LONGEST_SUBJECT else f"{text[: _LONGEST_SUBJECT - 3]}..."
        names = _names(subject) if subject else set()
        if kind in ("loop", "join") and text.startswith("range("):
            # `range(i, n)` is as long as the outer loop, though it starts from its variable.
            names = {name for name in names if f"len({name}" in text}
        again = (loop for loop in reversed(loops) if loop.fresh.isdisjoint(names))
        return Site(kind, node.lineno, text, loops, next(again, None), is_sure)


def _evident_types(scope: ast.AST) -> dict[str, bool]:
    """For the variables and fields whose kind is plain: true for a sequence, false if hashed."""
    found: dict[str, set[bool]] = {}
    for node in ast.walk(scope):
        match node:
            case ast.arg(name, ast.expr() as annotation):
                targets, kind = [name], _annotated_kind(annotation)
            case ast.AnnAssign(target, annotation):
                targets, kind = [ast.unparse(target)], _annotated_kind(annotation)
            case ast.Assign(written, value):
                targets, kind = list(map(ast.unparse, written)), _makes_a_sequence(value)
                if kind is None and len(copied := found.get(getattr(value, "id", ""), set())) == 1:
                    kind = True in copied
            case _:
                continue
        for name in targets if kind is not None else ():
            found.setdefault(name, set()).add(bool(kind))
    return {name: True in kinds for name, kinds in found.items() if len(kinds) == 1}


@lru_cache(maxsize=8)
def _field_types(owner: ast.ClassDef) -> dict[str, bool]:
    fields = {
        name: kind for name, kind in _evident_types(owner).items() if name.startswith("self.")
    }
    for node in owner.body:
        if (
            isinstance(node, ast.AnnAssign)
            and (kind := _annotated_kind(node.annotation)) is not None
        ):
            fields[f"self.{ast.unparse(node.target)}"] = kind
    return fields


@lru_cache(maxsize=8)
def _constant_fields(owner: ast.ClassDef) -> set[str]:
    """Those that are only ever given a string literal, such as a lexer's `self.whitespace`."""
    literal = {
        target
        for node in ast.walk(owner)
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant)
        for target in node.targets
    }
    stores = [
        n for n in ast.walk(owner) if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store)
    ]
    return set(map(ast.unparse, stores)) - {ast.unparse(n) for n in stores if n not in literal}


def _annotated_kind(annotation: ast.expr) -> bool | None:
    text = ast.unparse(annotation).strip("'\"")
    return True if _SEQUENCE.match(text) else False if _HASHED.match(text) else None


def _makes_a_sequence(value: ast.expr) -> bool | None:
    match value:
        case ast.List() | ast.ListComp() | ast.Tuple() | ast.JoinedStr():
            return True
        case ast.Constant(str() | bytes()) | ast.Subscript(_, ast.Slice()):
            return True
        case ast.Set() | ast.SetComp() | ast.Dict() | ast.DictComp():
            return False
        case ast.Call(ast.Name(name) | ast.Attribute(_, name)):
            if name == "keys":
                return False
            return name in (*_GIVES_A_SEQUENCE, "values") or _annotated_kind(ast.Name(name))
    return None


def _is_of_fixed_size(node: ast.expr) -> bool:
    match node:
        case ast.Constant():
            return True
        case ast.Name(name) | ast.Attribute(_, name):
            return name.isupper() and len(name) > 2
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return not any(isinstance(item, ast.Starred) for item in items)
        case ast.Call(ast.Name("range" | "enumerate" | "len" | "reversed"), arguments):
            return all(map(_is_of_fixed_size, arguments))
    return False


def _is_built_from(value: ast.expr, target: str) -> bool:
    match value:
        case ast.BinOp(left, ast.Add() | ast.BitOr(), right):
            return any(
                ast.unparse(side) == target or _is_built_from(side, target)
                for side in (left, right)
            )
        case ast.Subscript(whole, ast.Slice()) | ast.Call(
            ast.Attribute(whole, "replace" | "union")
        ):
            return ast.unparse(whole) == target
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return f"*{target}" in map(ast.unparse, items)
    return False


def _iterated(node: ast.expr) -> ast.expr:
    """`xs` for `enumerate(xs)`, and `d` for `d.items()`."""
    match node:
        case ast.Call(ast.Name("enumerate" | "reversed" | "list" | "sorted"), [inner, *_]):
            return _iterated(inner)
        case ast.Call(ast.Attribute(inner, "items" | "keys" | "values"), []):
            return inner
    return node


def _fresh_names(loop: ast.AST) -> frozenset[str]:
    """A variable that is worked out from itself is carried from turn to turn."""
    stored, carried = set(), set()
    for node in ast.walk(loop):
        match node:
            case ast.Name(name, ast.Store()):
                stored.add(name)
            case ast.AugAssign(ast.Name(name)):
                carried.add(name)
            case ast.Assign([ast.Name(name)], value) if _is_built_from(value, name):
                carried.add(name)
    targets = _names(loop.target) if isinstance(loop, ast.For) else set()
    return frozenset(stored - carried | targets)


def _names(node: ast.AST) -> set[str]:
    """Those on which the size of an expression depends. The ends of a slice are left out."""
    if isinstance(node, ast.Name):
        return {node.id}
    parts = () if isinstance(node, ast.Slice) else ast.iter_child_nodes(node)
    return {name for part in parts for name in _names(part)}


def _own_field(node: ast.expr) -> list[str]:
    is_field = isinstance(node, ast.Attribute) and ast.unparse(node.value) == "self"
    return [ast.unparse(node)] if is_field else []
