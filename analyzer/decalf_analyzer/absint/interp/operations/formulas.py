"""Reads the expressions in a primitive's declaration as polynomials and formulas."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from functools import cache, reduce

from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.logic import functions
from decalf_analyzer.logic.formula import Formula, all_of, any_of, eq, ge, gt, le, lt, ne
from decalf_analyzer.logic.poly import Poly, lift

_RELATIONS: dict[type, Callable[[Poly, Poly], Formula]] = {
    ast.Lt: lt,
    ast.LtE: le,
    ast.Gt: gt,
    ast.GtE: ge,
    ast.Eq: eq,
    ast.NotEq: ne,
}


@cache
def parse(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


@cache
def mentions(text: str) -> tuple[tuple[str, str], ...]:
    """What an expression asks of each name: `len`, `total` or, for a number, its `value`."""

    def asked(node: ast.AST) -> Iterator[tuple[str, str]]:
        match node:
            case ast.Call(ast.Name("len" | "total" as size), [ast.Name(name)]):
                yield size, name
            case ast.Name(name):
                yield "value", name
            case _:
                inside = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
                for child in inside:
                    yield from asked(child)

    return tuple(dict.fromkeys(asked(parse(text))))


def needs_outcome(text: str) -> bool:
    return any(name in ("result", "after") for _, name in mentions(text))


@cache
def definition(text: str) -> tuple[tuple[str, str], str] | None:
    """For a fact such as `len(result) == len(a) + 1`, what it defines and as what."""
    match parse(text):
        case ast.Compare(left, [ast.Eq()], [right]) if not needs_outcome(ast.unparse(right)):
            if isinstance(left, ast.Name | ast.Call) and needs_outcome(ast.unparse(left)):
                (defined,) = mentions(ast.unparse(left))
                return defined, ast.unparse(right)
    return None


class Scope:
    """The quantities of one call, by what `mentions` gives."""

    def __init__(self, m: Machine) -> None:
        self._m = m
        self.quantities: dict[tuple[str, str], Poly] = {}

    def number(self, text: str) -> Poly:
        return self._number(parse(text))

    def formula(self, text: str) -> Formula:
        return self._formula(parse(text))

    def _number(self, node: ast.expr) -> Poly:
        m, number = self._m, self._number
        match node:
            case ast.Constant(int(value)):
                return lift(value)
            case ast.Name(name):
                return self.quantities["value", name]
            case ast.Call(ast.Name("len" | "total" as size), [ast.Name(name)]):
                return self.quantities[size, name]
            case ast.Call(ast.Name("min" | "max" as name), args):
                return reduce(m.minimum if name == "min" else m.maximum, map(number, args))
            case ast.Call(ast.Name("abs"), [inner]):
                return m.pos(number(inner)) + m.pos(-number(inner))
            case ast.Call(ast.Name("lg" | "isqrt" as name), [inner]):
                return functions.BUILDERS[name](number(inner))
            case ast.UnaryOp(ast.USub(), inner):
                return -number(inner)
            case ast.BinOp(left, ast.Add(), right):
                return number(left) + number(right)
            case ast.BinOp(left, ast.Sub(), right):
                return number(left) - number(right)
            case ast.BinOp(left, ast.Mult(), right):
                return number(left) * number(right)
            case ast.BinOp(left, ast.FloorDiv(), right):
                return functions.floor(functions.div(number(left), number(right)))
            case ast.IfExp(test, then, otherwise):
                return m.choose(self._formula(test), number(then), number(otherwise))
        raise ValueError(f"not a size: {ast.unparse(node)}")

    def _formula(self, node: ast.expr) -> Formula:
        match node:
            case ast.BoolOp(op, parts):
                return (all_of if isinstance(op, ast.And) else any_of)(map(self._formula, parts))
            case ast.UnaryOp(ast.Not(), inner):
                return ~self._formula(inner)
            case ast.IfExp(test, then, otherwise):
                condition = self._m.decide(self._formula(test))
                return condition & self._formula(then) | ~condition & self._formula(otherwise)
            case ast.Compare(first, ops, rest):
                sides = [self._number(side) for side in (first, *rest)]
                pairs = zip(ops, sides, sides[1:], strict=False)
                return all_of(_RELATIONS[type(op)](left, right) for op, left, right in pairs)
        return ge(self._number(node), 1)
