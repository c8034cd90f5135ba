"""The names in an inferred bound, which is a Python expression."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from typing import NamedTuple


class Use(NamedTuple):
    """A name that the expression does not bind itself."""

    node: ast.Name
    is_called: bool


def free_names(tree: ast.AST) -> Iterator[Use]:
    callees = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return (Use(node, node in callees) for node in _free(tree, frozenset()))


def _free(node: ast.AST, bound: frozenset[str]) -> Iterator[ast.Name]:
    if isinstance(node, ast.Name):
        if node.id not in bound:
            yield node
    elif isinstance(node, ast.GeneratorExp | ast.ListComp | ast.SetComp):
        for clause in node.generators:
            yield from _free(clause.iter, bound)
            bound |= {name.id for name in _free(clause.target, frozenset())}
            for test in clause.ifs:
                yield from _free(test, bound)
        yield from _free(node.elt, bound)
    else:
        for child in ast.iter_child_nodes(node):
            yield from _free(child, bound)


def respell(expression: str, spelling: Callable[[str, bool], str]) -> str:
    """Replaces each free name by `spelling(name, is_called)`."""
    tree = ast.parse(expression, mode="eval")
    changed = False
    for node, is_called in list(free_names(tree)):
        name = spelling(node.id, is_called)
        changed |= name != node.id
        node.id = name
    return ast.unparse(tree) if changed else expression
