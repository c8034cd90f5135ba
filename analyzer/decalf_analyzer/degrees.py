"""How fast an order grows in the size `n` of the whole input, whatever its parameters."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Iterator

# A logarithm counts as a very small power, and an exponential as a very large one.
LOGARITHM, EXPONENTIAL = 1 / 128, 128.0
_FACTOR = r"(?:1|n|(?:lg|log|sqrt)\(n\))(?:\*\*\d{1,2}(?:\.\d+)?)?"
_ORDER = re.compile(rf"{_FACTOR}(?:\*{_FACTOR})*")
_LOGARITHMS = ("harmonic", "lg", "log", "log10", "log2")
_ROUNDINGS = ("Fraction", "abs", "ceil", "floor", "int", "round")


def read_order(written: object) -> str:
    """An order as people write it, as an expression. Raises `ValueError` with what is expected."""
    text = re.sub(r"^O\((.*)\)$", r"\1", str(written).strip()).replace("^", "**")
    text = re.sub(r"\b(lg|log|sqrt) +n\b", r"\1(n)", text)
    text = re.sub(r"(?<=[\w)]) +(?=[a-z])", "*", text).replace(" ", "")
    if not _ORDER.fullmatch(text) or re.search(r"\*0\d", text):
        raise ValueError('must be an order in n, such as "n", "n * lg(n)" or "n ** 2"')
    return ast.unparse(ast.parse(text))


def degree(order: str) -> float:
    """The power of `n`, when each size is `n`. The sizes of a container's items add up to `n`."""
    return min(_degree(ast.parse(order, mode="eval").body), EXPONENTIAL)


def usual_degree(count: str) -> float:
    """The most that is no hotspot: n lg n, or for a resource such as queries a constant."""
    return 1 + LOGARITHM if count in ("steps", "comparisons", "marks") else 0


def in_n(power: float) -> str:
    if power >= EXPONENTIAL:
        return "2 ** n"
    halves = math.floor(2 * power) / 2
    logarithms = round((power - halves) / LOGARITHM)
    factors = (("n", halves), ("lg(n)", logarithms))
    return " * ".join(f if k == 1 else f"{f} ** {k:g}" for f, k in factors if k) or "1"


def _degree(node: ast.expr) -> float:
    match node:
        case ast.Constant():
            return 0
        case ast.UnaryOp(_, operand) | ast.BinOp(operand, ast.Div() | ast.FloorDiv() | ast.Mod()):
            return _degree(operand)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right) | ast.IfExp(_, left, right):
            return max(_degree(left), _degree(right))
        case ast.BinOp(_, ast.Mult()):
            factors = list(_factors(node))
            # A grid's rows times its longest row is no more than the size of the input.
            rows = {f"len({name})" for factor in factors for name in _containers(factor)}
            return sum(map(_degree, factors)) - len(rows & set(map(ast.unparse, factors)))
        case ast.BinOp(base, ast.Pow(), ast.Constant(int(exponent) | float(exponent))):
            return _degree(base) * exponent
        case ast.BinOp(base, ast.Pow(), exponent):
            if (rate := _degree(exponent)) <= LOGARITHM and isinstance(base, ast.Constant):
                return math.log2(max(float(str(base.value)), 1)) if rate else 0
            return EXPONENTIAL
        case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("math"), name), [_, *_] as arguments):
            return _of_call(name, arguments)
    return 1


def _of_call(name: str, arguments: list[ast.expr]) -> float:
    first = arguments[0]
    if isinstance(first, ast.GeneratorExp):
        return max(_degree(first.elt), 1 if name == "sum" else 0)
    if name in ("max", "min") and len(arguments) > 1:
        return (max if name == "max" else min)(map(_degree, arguments))
    if name in _LOGARITHMS:
        return 1 if _degree(first) >= EXPONENTIAL else LOGARITHM * bool(_degree(first))
    if name == "cost":
        # That of a callable argument is its caller's affair.
        return 0
    if name in ("sqrt", "isqrt"):
        return _degree(first) / 2
    return EXPONENTIAL if name == "factorial" else _degree(first) if name in _ROUNDINGS else 1


def _factors(node: ast.expr) -> Iterator[ast.expr]:
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            yield from (*_factors(left), *_factors(right))
        case ast.BinOp(base, ast.Pow(), ast.Constant(int(times))) if 0 < times < 10:
            yield from [base] * times
        case _:
            yield node


def _containers(factor: ast.expr) -> Iterator[str]:
    """Those of whose items a factor is the length."""
    match factor:
        case ast.Call(ast.Name("max"), [ast.GeneratorExp(ast.Call(ast.Name("len")), [clause]), *_]):
            yield re.sub(r"\.(keys|values|items)\(\)$", "", ast.unparse(clause.iter))
        case ast.Call(ast.Name("len"), [ast.Subscript(container)]):
            yield ast.unparse(container)
