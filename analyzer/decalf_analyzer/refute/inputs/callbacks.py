"""Domains of callable arguments."""

from __future__ import annotations

import ast
import operator
import tokenize
from collections.abc import Iterator, Sequence
from dataclasses import replace

from decalf.core.program import Program
from decalf.core.terms import Call, Function, Global, If, Op, Span, Thunk
from decalf.core.types import Arrow, Builtin, Type, Unknown, Variable
from decalf.core.walk import subterms, values
from decalf_analyzer.refute.inputs.domain import Domain, Shape, fixed, in_turn
from decalf_analyzer.refute.inputs.recipes import Bounding, Callback, Formula, Recipe

_INT, _BOOL = Builtin("int"), Builtin("bool")
_FIRST = Formula("x", lambda x, *rest: x)
_SECOND = Formula("y", lambda x, y, *rest: y)
# By how many integers they take, and what they give.
_FORMULAS: dict[tuple[int, Type], list[Formula]] = {
    (1, _INT): [Formula("x + 1", lambda x: x + 1), Formula("-x", operator.neg)],
    (1, _BOOL): [Formula("x > 0", lambda x: x > 0), Formula("x % 2 == 0", lambda x: x % 2 == 0)],
    (2, _INT): [Formula("x - y", operator.sub), Formula("x + y", operator.add)],
    (2, _BOOL): [Formula("x < y", operator.lt), Formula("x > y", operator.gt)],
}


class Callbacks(Domain):
    """The lambdas in `free`, and copies of them that charge, or that call `first`."""

    def __init__(
        self, free: Sequence[Callback], may_charge: bool, first: Bounding | None = None
    ) -> None:
        self._free = free
        self._charges = (0, 1, 3) if may_charge else (0,)
        self._bounded = [replace(free, first=first) for free in self._free] if first else []

    def _find_edges(self) -> list[Recipe]:
        rows = ([replace(free, charge=n) for n in self._charges] for free in self._free)
        return list(in_turn([self._bounded, (callback for row in rows for callback in row)]))

    def _find_shapes(self) -> list[Shape]:
        steady = [fixed(edge) for edge in self.edges[:18]]
        if len(self._charges) == 1:
            return steady
        dear = Shape("charging n", lambda n: replace(self._free[0], charge=n), 0)
        return [steady[1], steady[0], dear, *steady[2:]]

    def owns(self, recipe: Recipe) -> bool:
        return isinstance(recipe, Callback)

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        assert isinstance(recipe, Callback)
        for charge in sorted({0, 1, recipe.charge // 2, recipe.charge - 1}):
            if 0 <= charge < recipe.charge:
                yield replace(recipe, charge=charge)


def formulas(arrow: Arrow, may_compute: bool) -> list[Recipe]:
    """Results that depend on the arguments. A type variable stands for `int` in every input."""

    def concrete(declared: Type) -> Type:
        return _INT if isinstance(declared, Variable | Unknown) else declared

    takes, gives = [concrete(t) for t in arrow.parameters or ()], concrete(arrow.result)
    found: list[Recipe] = [f for f, t in zip((_FIRST, _SECOND), takes, strict=False) if t == gives]
    if may_compute and all(taken == _INT for taken in takes):
        found += _FORMULAS.get((len(takes), gives), [])
    return found


def named_program(program: Program, thunk: Function) -> Function | None:
    """The `def` or lambda that a function of no parameters gives, if it plainly gives one."""
    if any(isinstance(term, Call | If | Op) for term in subterms(thunk.body)):
        return None
    for value in values(thunk.body):
        if isinstance(value, Thunk):
            return value.function
        if isinstance(value, Global) and isinstance(found := program.definition(value), Function):
            return found
    return None


def gives_nothing(function: Function | None) -> bool:
    """Whether a bounding program is annotated `-> None`, and so may speak of cost alone."""
    return function is not None and function.returns == Builtin("None")


def lambda_text(span: Span) -> str | None:
    """The source of the lambda that starts at `span`. The core keeps none."""
    try:
        with tokenize.open(span.path) as file:
            tree = ast.parse(file.read())
    except (OSError, SyntaxError, ValueError):
        return None
    here = [n for n in ast.walk(tree) if isinstance(n, ast.Lambda) and n.lineno == span.line]
    exact = [node for node in here if len(here) == 1 or node.col_offset + 1 == span.column]
    return ast.unparse(exact[0]) if exact else None
