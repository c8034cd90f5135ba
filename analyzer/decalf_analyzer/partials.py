"""Partial orders: those over named unknowns, such as `turns of line 16 * len(raw)`."""

from __future__ import annotations

import ast
import os
import re
from collections.abc import Collection, Iterator
from typing import Literal

from decalf.core.terms import Span
from decalf_analyzer.degrees import degree

Kind = Literal["turns", "calls", "input", "size", "cost"]

# How often something is repeated.
REPEATS: tuple[Kind, ...] = ("turns", "calls")
INPUT: tuple[Kind, ...] = ("input",)
_UNKNOWN = re.compile(
    r"\b(turns|calls|input|size|cost) (?:of|at|from) (?:line \d+(?: in [\w.-]+)?|[\w.<>]+)"
)


def line_of(span: Span, home: str) -> str:
    """For the name of an unknown in a function whose file is `home`."""
    file = re.sub(r"[^\w.-]", "_", os.path.basename(span.path))
    return f"line {span.line}" + ("" if span.path == home else f" in {file}")


def unknowns(partial: str, kind: Kind) -> list[str]:
    return list(dict.fromkeys(m[0] for m in _UNKNOWN.finditer(partial) if m[1] == kind))


def expression(partial: str, growing: Collection[Kind]) -> str:
    """With a variable for each kind of unknown that is `growing`, and 1 for the others."""
    return _UNKNOWN.sub(lambda m: f"unknown_{m[1]}" if m[1] in growing else "1", partial)


def most_degree(partial: str) -> float:
    """If each unknown but the cost of a callee is as large as the input."""
    return degree(expression(partial, (*REPEATS, "input", "size")))


def evident_degree(partial: str) -> float:
    """The power that does not rest on what the analysis failed to limit.

    Loops of unknown length count once in a term, as one inside another often shares its budget.
    """
    terms = _terms(ast.parse(expression(partial, (*REPEATS, "input")), mode="eval").body)
    found = 0.0
    for term in map(ast.unparse, terms):
        known, repeats = re.subn(r"\bunknown_(?:turns|calls)\b", "1", term)
        found = max(found, degree(known) + min(repeats, 1))
    return found


def _terms(node: ast.expr) -> Iterator[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        yield from (*_terms(node.left), *_terms(node.right))
    else:
        yield node
