"""Evaluates an entry's `steps`, `comparisons` and `facts` on concrete values."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Sequence, Sized
from functools import cache
from math import isqrt
from typing import Any, NamedTuple

from decalf import lg

ARGUMENTS = "abcdef"


class Formula(NamedTuple):
    """A compiled expression, in two stages because the call may change its arguments.

    `formula.enter(*arguments)` reads the sizes on entry and gives a function of `result` and
    `after`. If `needs_outcome` is false both may be left out, so a call can be priced unmade.
    """

    enter: Callable[..., Callable[..., Any]]
    needs_outcome: bool

    def before(self, arguments: Sequence[object]) -> Any:
        """The value ahead of the call, which for `steps` is also what a raising call costs."""
        return 0 if self.needs_outcome else self.enter(*arguments)()


def _length(container: Sized) -> int:
    # `len` overflows on a long range.
    if isinstance(container, range):
        return max(0, -((container.start - container.stop) // container.step))
    return len(container)


def _total(container: Iterable[object]) -> int:
    if isinstance(container, range):
        return 0
    return sum(_length(item) for item in container if isinstance(item, Sized))


_FUNCTIONS: dict[str, object] = {
    "__builtins__": {},
    "len": _length,
    "total": _total,
    "min": min,
    "max": max,
    "abs": abs,
    "lg": lg,
    "isqrt": isqrt,
}


class _HoistSizes(ast.NodeTransformer):
    """Replaces `len(a)` by `len_a`, and remembers how to compute that."""

    def __init__(self) -> None:
        self.sizes: dict[str, str] = {}

    def visit_Call(self, node: ast.Call) -> ast.AST:
        match node:
            case ast.Call(ast.Name("len" | "total" as size), [ast.Name(name)]) if len(name) == 1:
                self.sizes[f"{size}_{name}"] = f"{size}({name})"
                return ast.Name(f"{size}_{name}", ast.Load())
        return self.generic_visit(node)


@cache
def formula(text: str) -> Formula:
    tree = ast.parse(text, mode="eval")
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    hoister = _HoistSizes()
    body = ast.unparse(hoister.visit(tree))
    arguments = "".join(f"{name}=None, " for name in ARGUMENTS)
    sizes = "".join(f", {name}={size}" for name, size in hoister.sizes.items())
    source = f"lambda {arguments}*_: lambda result=None, after=None{sizes}: {body}"
    return Formula(eval(source, _FUNCTIONS), not names.isdisjoint({"result", "after"}))
