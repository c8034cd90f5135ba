"""Orders in the one size `n`, against which a function of any parameters can be held."""

from __future__ import annotations

import ast
import re

_FACTOR = r"(?:1|n|(?:lg|log|sqrt)\(n\))(?:\*\*\d{1,2}(?:\.\d+)?)?"
_ORDER = re.compile(rf"{_FACTOR}(?:\*{_FACTOR})*")
_FUNCTIONS = (
    *("Fraction", "abs", "ceil", "floor", "int", "max", "min", "round"),
    *("factorial", "harmonic", "isqrt", "lg", "log", "log10", "log2", "sqrt"),
)


def read_order(written: object) -> str:
    """An order as people write it, as an expression. Raises `ValueError` with what is expected."""
    text = re.sub(r"^O\((.*)\)$", r"\1", str(written).strip()).replace("^", "**")
    text = re.sub(r"\b(lg|log|sqrt) +n\b", r"\1(n)", text)
    text = re.sub(r"(?<=[\w)]) +(?=[a-z])", "*", text).replace(" ", "")
    if not _ORDER.fullmatch(text):
        raise ValueError('must be an order in n, such as "n", "n * lg(n)" or "n ** 2"')
    return ast.unparse(ast.parse(text))


def is_within(order: str, limit: str) -> bool:
    """Whether an inferred order is no more than `limit` when each of its sizes is `n`."""
    from decalf_analyzer.orders import trend

    return trend(limit, in_one_size(order)) in ("same", "shrank")


def in_one_size(order: str) -> str:
    return ast.unparse(_in_n(ast.parse(order, mode="eval").body))


def _in_n(node: ast.expr) -> ast.expr:
    match node:
        case ast.Constant():
            return node
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            # `high - low` does not cancel.
            return ast.BinOp(_in_n(left), ast.Add(), _in_n(right))
        case ast.BinOp(left, ast.Div() | ast.FloorDiv(), right) if not isinstance(
            right, ast.Constant
        ):
            # Nor does `total / step`.
            return _in_n(left)
        case ast.BinOp(left, operator, right):
            return ast.BinOp(_in_n(left), operator, _in_n(right))
        case ast.Call(ast.Name("sum" | "max" as name), [ast.GeneratorExp(item), *_]):
            # The items' sizes add up to that of the whole.
            return (
                ast.BinOp(_in_n(item), ast.Add(), ast.Name("n")) if name == "sum" else _in_n(item)
            )
        case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("math"), name), arguments) if (
            name in _FUNCTIONS and (name not in ("max", "min") or len(arguments) > 1)
        ):
            inside = list(map(_in_n, arguments))
            return inside[0] if name == "abs" else ast.Call(ast.Name(name), inside, [])
    return ast.Name("n")
