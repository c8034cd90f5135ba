"""Small arguments for a flow, the same in every run of the tool."""

from __future__ import annotations

import random
from typing import NamedTuple

from decalf_analyzer.behaviour.flow import Assume, Flow
from decalf_analyzer.behaviour.guess.meanings import Meanings
from decalf_analyzer.behaviour.translate.values import BOOL, INT, WORLD, Shape
from decalf_analyzer.logic.poly import Atom, Number

_TINY_ATTEMPTS, _LONGEST_LIST = 12, 70


class _Style(NamedTuple):
    """What the arguments of one call have in common, so that some get past any precondition."""

    # The sign of the order that lists are in, or 0 for none.
    order: int
    items: range
    numbers: range
    sizes: range
    # A number that the program tests for, to be used as an argument or a length.
    edge: int | None = None


class Inputs:
    def __init__(self, flow: Flow, meanings: Meanings) -> None:
        self._flow, self._meanings = flow, meanings
        self._random = random.Random(0)
        facts = (step.fact for step in flow.steps() if isinstance(step, Assume))
        offsets = {abs(int(part.poly.offset)) for fact in facts for part in fact.literals()}
        self._edges = [n + more for n in sorted(offsets) if n > 5 for more in (1, 0, -1, 3)]

    def make(self, attempt: int) -> dict[Atom, Number]:
        style, shapes = self._style(attempt), self._flow.shapes
        inputs = {atom: self._argument(shapes[atom], style) for atom in self._flow.inputs}
        if attempt % 8 == 7 and style.edge is None:
            # A comparison of two lists, or of a list's two ends, seldom gets far by chance.
            mirrored: dict[Shape, int] = {}
            for atom in (atom for atom in inputs if shapes[atom].is_sequence):
                half = self._meanings.items(inputs[atom])[:4]
                whole = self._meanings.code(half + half[::-1][attempt // 8 % 2 :])
                inputs[atom] = mirrored.setdefault(shapes[atom], whole)
        return {**inputs}

    def _style(self, attempt: int) -> _Style:
        pick = self._random
        least, spread = pick.choice((-9, -4, 0, 1)), pick.choice((3, 8, 20, 20))
        order, items = pick.choice((0, 0, 0, 0, 1, 1, 1, -1)), range(least, least + spread)
        numbers, size = range(least, least + max(spread, 12)), pick.randrange(8)
        if attempt < _TINY_ATTEMPTS:
            size = attempt // 3
            return _Style(order, range(spread), range(size + 1), range(size, size + 1))
        if attempt % 6 == 0 and self._edges:
            edge = self._edges[(attempt - _TINY_ATTEMPTS) // 6 % len(self._edges)]
            return _Style(0, items, numbers, range(11), edge)
        return _Style(
            order, items, numbers, range(size, size + 1) if attempt % 3 == 2 else range(11)
        )

    def _argument(self, shape: Shape, style: _Style) -> int:
        pick, edge = self._random, style.edge
        if edge is not None and (len(self._flow.inputs) <= 2 or pick.random() < 0.6):
            if shape == INT:
                return edge
            if edge <= _LONGEST_LIST:
                style = style._replace(sizes=range(edge, edge + 1))
        return pick.choice(style.numbers) if shape == INT else self._value(shape, style)

    def _value(self, shape: Shape, style: _Style) -> int:
        pick, code = self._random, self._meanings.code
        inner = style._replace(sizes=range(4))
        if shape.kind == "product":
            first, *rest = shape.parts
            head = self._value(first, inner)
            return code((head, self._value(Shape("product", tuple(rest)), inner))) if rest else head
        if shape.is_sequence:
            items = [self._value(shape.parts[0], inner) for _ in range(pick.choice(style.sizes))]
            return code(tuple(sorted(items, key=lambda item: style.order * item)))
        if shape.kind == "character":
            return pick.choice([*b"abe", *(n for n in self._edges if n >= 32)])
        return pick.choice({BOOL: range(2), WORLD: range(2**30)}.get(shape, style.items))
