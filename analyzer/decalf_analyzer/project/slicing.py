"""Backward slices of a function: the statements that settle what kind of value it stores or gives.

An edit outside a slice changes at most the function's cost, and not what its readers get.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator
from typing import NamedTuple

RESULT = "return"
# These neither change nor keep what they are given.
_READERS = frozenset(
    ("all", "any", "enumerate", "len", "max", "min", "print", "range", "sorted", "sum", "zip")
)
_BLOCKS = ("body", "orelse", "finalbody", "handlers")


class _Statement(NamedTuple):
    text: str
    # Variables, and attributes with a dot before them.
    reads: set[str]
    writes: set[str]


class Slices:
    def __init__(self, function: ast.FunctionDef | ast.AsyncFunctionDef) -> None:
        header = (function.args, function.returns, *function.decorator_list)
        self._header = [type(function).__name__, *map(ast.dump, filter(None, header))]
        self._statements = [_statement(nodes) for nodes in _flattened(function.body)]

    def of(self, target: str) -> list[str]:
        """`target` is a variable, `.attribute` or `RESULT`."""
        wanted, size = {target}, 0
        while len(wanted) > size:
            size = len(wanted)
            wanted = wanted.union(*(s.reads for s in self._statements if s.writes & wanted))
        return [*self._header, *(each.text for each in self._statements if each.writes & wanted)]


def _flattened(block: list[ast.stmt]) -> Iterator[list[ast.AST]]:
    """Each simple statement, and the header of each compound one."""
    for node in block:
        if isinstance(node, ast.If | ast.For | ast.While | ast.With | ast.Try | ast.ExceptHandler):
            inside = [each for name in _BLOCKS for each in getattr(node, name, ())]
            yield [child for child in ast.iter_child_nodes(node) if child not in inside]
            yield from _flattened(inside)
        else:
            yield [node]


def _statement(nodes: list[ast.AST]) -> _Statement:
    writes: set[str] = set()
    for node in (inner for root in nodes for inner in ast.walk(root)):
        match node:
            case ast.Return() | ast.Yield() | ast.YieldFrom():
                writes.add(RESULT)
            case ast.Name(ctx=ctx) | ast.Attribute(ctx=ctx) | ast.Subscript(ctx=ctx):
                writes |= set() if isinstance(ctx, ast.Load) else _places(node)
            case ast.Call(callee, arguments, keywords) if getattr(callee, "id", "") not in _READERS:
                writes = writes.union(*map(_places, (callee, *arguments, *keywords)))
                # `setattr` and the like name an attribute in a string.
                writes.update(f".{a.value!s}" for a in arguments if isinstance(a, ast.Constant))
            case ast.alias(name, renamed):
                writes.add(renamed or name.partition(".")[0])
            case ast.Global(names) | ast.Nonlocal(names):
                writes.update(names)
            case _ if isinstance(bound := getattr(node, "name", None), str):
                writes.add(bound)
    return _Statement(" ".join(map(ast.dump, nodes)), set().union(*map(_places, nodes)), writes)


def _places(root: ast.AST) -> set[str]:
    """`self` itself is left out, or every field would depend on every other."""
    names = {node.id for node in ast.walk(root) if isinstance(node, ast.Name)} - {"self", "cls"}
    return names | {f".{node.attr}" for node in ast.walk(root) if isinstance(node, ast.Attribute)}
