"""Compares two orders of growth, in any number of sizes.

On a logarithmic scale a product is a sum, and a sum is its greatest term. So the logarithm of an
order is piecewise linear in the logarithms of its sizes, and one order outgrows another just if
there is a direction in which its logarithm is greater: a question of linear arithmetic. Each size
has a variable for itself, one for its logarithm, and so on, each far above the next.
"""

from __future__ import annotations

import ast
import copy
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, Literal

import z3

from decalf_analyzer.expressions import free_names

Trend = Literal["grew", "shrank", "same", "unclear"]

# Above every exponent that a program's order has.
_FAR = 10**6
_LOGARITHMS = frozenset({"lg", "log", "log2", "log10", "harmonic"})
_ROUNDINGS = frozenset({"ceil", "floor", "int", "round", "O"})
# How many times the logarithm is taken.
_PLAIN, _LOG, _DEEPEST = 0, 1, 3


def trend(old: str, new: str) -> Trend:
    """How an order changed. It grew if some family of inputs takes `new / old` to infinity."""
    if old == new:
        return "same"
    grows = _outgrows(new, old)
    if grows is None:
        return "unclear"
    return "grew" if grows else "shrank" if _outgrows(old, new) else "same"


def _outgrows(order: str, other: str) -> bool | None:
    """None if that depends on how two sizes are related, such as a tree's `size` and `height`."""
    scale = _Scale()
    mine, my_sizes = scale.read(order)
    theirs, their_sizes = scale.read(other)
    solver = z3.Solver(ctx=scale.context)
    solver.add(mine > theirs, *scale.relations())
    if (possible := solver.check()) != z3.sat:
        return False if possible == z3.unsat else None
    # Suppose the kindest relation between sizes that share a parameter but are not understood.
    for size in my_sizes - their_sizes:
        kin = [each for each in their_sizes if size.may_follow(each)]
        if kin:
            solver.add(size.levels[_LOG] <= _greatest(each.levels[_LOG] for each in kin))
    return True if solver.check() == z3.sat else None


@dataclass(frozen=True, slots=True, eq=False)
class _Size:
    """A part of an order that is not taken apart any further."""

    node: ast.expr
    levels: tuple[Any, ...]

    def may_follow(self, other: _Size) -> bool:
        understood = _is_understood(self.node) and _is_understood(other.node)
        return not understood and not _parameters(self.node).isdisjoint(_parameters(other.node))


class _Scale:
    def __init__(self) -> None:
        self.context = z3.Context()
        self._zero = z3.RealVal(0, self.context)
        self._sizes: dict[str, _Size] = {}
        self._met: set[_Size] = set()

    def read(self, order: str) -> tuple[Any, set[_Size]]:
        """The logarithm of an order, and the sizes in it."""
        self._met = set()
        return self._at(ast.parse(order, mode="eval").body, _LOG), self._met

    def relations(self) -> Iterable[Any]:
        """All that is known of the sizes."""
        self._met = set()
        for size in list(self._sizes.values()):
            yield from self._limits(size)
        for size in self._sizes.values():
            yield size.levels[_DEEPEST] >= 0
            yield (size.levels[_PLAIN] > 0) == (size.levels[_DEEPEST] > 0)
            yield from (above >= _FAR * below for above, below in itertools.pairwise(size.levels))
        for a, b in itertools.permutations(self._sizes.values(), 2):
            ranks = [mine <= theirs for mine, theirs in zip(a.levels, b.levels, strict=True)]
            yield from itertools.starmap(z3.Implies, itertools.pairwise(ranks))

    def _limits(self, size: _Size) -> Iterable[Any]:
        log = size.levels[_LOG]
        match size.node:
            case ast.BinOp(whole, ast.Sub(), ast.Call(ast.Name("len"))):
                yield log <= self._at(whole, _LOG)
            case ast.Call(ast.Name("sum"), [ast.GeneratorExp(_, [clause]) as items]):
                most = self._size(ast.Call(ast.Name("max"), [items], [])).levels[_LOG]
                count = self._at(ast.Call(ast.Name("len"), [_container(clause.iter)], []), _LOG)
                yield from (most <= log, log <= most + count)

    def _at(self, node: ast.expr, level: int) -> Any:
        """An expression, after taking its logarithm `level` times."""
        node = _without_offsets(node)
        if _constant(node) is not None:
            return self._zero
        known = self._operation(node, level) if isinstance(node, ast.BinOp) else None
        if isinstance(node, ast.Call):
            known = self._call(_callee(node), node.args, level)
        return self._size(node).levels[level] if known is None else known

    def _operation(self, node: ast.BinOp, level: int) -> Any | None:
        left, right = _constant(node.left), _constant(node.right)

        def scaled(part: ast.expr, factor: Fraction, where: int) -> Any:
            term = self._at(part, level)
            return term * z3.RealVal(factor, self.context) if level == where else term

        match node.op:
            case ast.Add():
                terms = [self._at(node.left, level), self._at(node.right, level)]
                return sum(terms) if level == _PLAIN else _greatest(terms)
            case ast.Mult() if left is not None and left > 0:
                return scaled(node.right, left, _PLAIN)
            case ast.Mult() | ast.Div() | ast.FloorDiv() if right is not None and right > 0:
                factor = right if isinstance(node.op, ast.Mult) else 1 / right
                return scaled(node.left, factor, _PLAIN)
            case ast.Mult() if level != _PLAIN:
                factors = [self._at(node.left, level), self._at(node.right, level)]
                return sum(factors) if level == _LOG else _greatest(factors)
            case ast.Div() | ast.FloorDiv() if level == _LOG:
                ratio = self._at(node.left, level) - self._at(node.right, level)
                return _greatest([self._zero, ratio])
            case ast.Pow() if right is not None and right > 0 and level != _PLAIN:
                return scaled(node.left, right, _LOG)
            case ast.Pow() if left is not None and left > 1 and level != _PLAIN:
                bits = Fraction(math.log2(left)).limit_denominator(10**9) if level == _LOG else 1
                return self._at(node.right, level - 1) * z3.RealVal(bits, self.context)
        return None

    def _call(self, name: str, arguments: Sequence[ast.expr], level: int) -> Any | None:
        if name in ("max", "min") and len(arguments) > 1:
            terms = [self._at(argument, level) for argument in arguments]
            return _greatest(terms) if name == "max" else -_greatest(-term for term in terms)
        if not arguments:
            return None
        if name in _ROUNDINGS:
            return self._at(arguments[0], level)
        if name in _LOGARITHMS and level < _DEEPEST:
            return self._at(arguments[0], level + 1)
        if name in ("sqrt", "isqrt") and level != _PLAIN:
            return self._at(arguments[0], level) / (2 if level == _LOG else 1)
        if name == "factorial" and level == _LOG:
            return _FAR * self._at(arguments[0], _PLAIN)
        return None

    def _size(self, node: ast.expr) -> _Size:
        name = _canonical(node)
        if name not in self._sizes:
            levels = tuple(
                z3.Real(f"{name} {level}", self.context) for level in range(_DEEPEST + 1)
            )
            self._sizes[name] = _Size(node, levels)
        self._met.add(self._sizes[name])
        return self._sizes[name]


def _greatest(terms: Iterable[Any]) -> Any:
    return reduce(lambda a, b: z3.If(a >= b, a, b), terms)


def _constant(node: ast.expr) -> Fraction | None:
    match node:
        case ast.Constant(int(value) | float(value)):
            return Fraction(str(value + 0))
        case ast.BinOp(a, ast.Div(), b) | ast.Call(ast.Name("Fraction"), [a, b]):
            above, below = _constant(a), _constant(b)
            return above / below if above is not None and below else None
    return None


def _without_offsets(node: ast.expr) -> ast.expr:
    """A sum or difference less its constants, in a fixed order: `hi + 1 - lo` is `hi - lo`."""
    sides: tuple[list[ast.expr], list[ast.expr]] = [], []
    pending = [(node, False)]
    while pending:
        part, is_taken = pending.pop()
        if isinstance(part, ast.BinOp) and isinstance(part.op, ast.Add | ast.Sub):
            flips = isinstance(part.op, ast.Sub)
            pending += [(part.left, is_taken), (part.right, is_taken != flips)]
        elif _constant(part) is None:
            sides[is_taken].append(part)
    added, taken = (sorted(side, key=ast.unparse) for side in sides)
    total = reduce(lambda a, b: ast.BinOp(a, ast.Add(), b), added or [ast.Constant(0)])
    return reduce(lambda a, b: ast.BinOp(a, ast.Sub(), b), taken, total)


def _callee(call: ast.Call) -> str:
    return ast.unparse(call.func).removeprefix("math.")


def _container(iterable: ast.expr) -> ast.expr:
    """`d` for `d.values()`, which is as long."""
    match iterable:
        case ast.Call(ast.Attribute(mapping, "keys" | "values" | "items")):
            return mapping
    return iterable


def _is_understood(node: ast.expr) -> bool:
    """Whether a size varies freely, apart from what `_Scale.relations` says."""
    match node:
        case ast.Name():
            return True
        case ast.Attribute(inner) | ast.Call(ast.Name("len" | "cost"), [inner]):
            return _is_understood(inner)
        case ast.Call(ast.Name("sum" | "max"), [ast.GeneratorExp(item, [clause])]):
            return _is_understood(item) and _is_understood(_container(clause.iter))
    return False


def _parameters(node: ast.expr) -> set[str]:
    return {use.node.id for use in free_names(node) if not use.is_called} - {"math"}


def _canonical(node: ast.expr) -> str:
    """The same for sizes that differ only in a loop variable's name, or in `default=0`."""
    node = copy.deepcopy(node)
    free = {use.node for use in free_names(node)}
    numbers: dict[str, int] = {}
    for part in ast.walk(node):
        if isinstance(part, ast.Name) and part not in free:
            part.id = f"#{numbers.setdefault(part.id, len(numbers))}"
        elif isinstance(part, ast.Call):
            part.keywords = [keyword for keyword in part.keywords if keyword.arg != "default"]
    return ast.unparse(node)
