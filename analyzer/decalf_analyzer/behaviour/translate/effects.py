"""Random choices and calls of callable parameters.

What each gives is an unknown function of the history of effects. A proof holds for every such
function. So it covers a program that is right whatever it draws, and also two programs that make
the same draws and calls in the same order, which can then be given the same outcomes.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from decalf_analyzer.behaviour.flow import Draw, Pay
from decalf_analyzer.behaviour.translate import items
from decalf_analyzer.behaviour.translate.operators import ratio
from decalf_analyzer.behaviour.translate.path import (
    COST_PLACE,
    WORLD_PLACE,
    Path,
    Raised,
    Unsupported,
)
from decalf_analyzer.behaviour.translate.values import (
    WORLD,
    Cell,
    Error,
    Int,
    Object,
    Oracle,
    Ratio,
    Shape,
    Token,
    Tup,
    Value,
)
from decalf_analyzer.logic.formula import TRUE, Formula, ge, implies, le, lt, ne, truth
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift

_EXCEPTION = Shape("exception")


def _record(path: Path, event: str, *details: Poly) -> Poly:
    history = apply(f"after {event}", path.world(), *details)
    path.state.heap[WORLD_PLACE] = Token(history, WORLD)
    return history


def charge(path: Path, amount: Poly, resource: str) -> None:
    path.advance(Pay, amount, resource)
    if resource == path.resource:
        if not amount.is_integer:
            raise Unsupported("only whole costs are followed through loops")
        _spend(path, amount)


def _spend(path: Path, amount: Poly) -> None:
    path.state.heap[COST_PLACE] = Int(path.cost() + amount)


def flip(path: Path, probability: Poly) -> bool:
    known = probability.constant
    if known is not None and not 0 < known < 1:
        return known >= 1
    outcome = apply("heads", path.world(), probability)
    heads = ge(outcome, 1)
    fact = implies(le(probability, 0), ~heads) & implies(ge(probability, 1), heads)
    path.advance(Draw, "flip", probability, outcome, fact)
    _record(path, "flip", probability)
    return path.decide(heads)


def uniform(path: Path, count: Poly) -> Poly:
    path.check(ge(count, 1), "this may draw from an empty range")
    if count == ONE:
        return ZERO
    outcome = apply("drawn", path.world(), count, natural=True)
    path.learn(path.advance(Draw, "uniform", count, outcome, lt(outcome, count)).fact)
    _record(path, "uniform", count)
    return outcome


def draw_real(path: Path) -> Value:
    """What `random()` gives: a number of which only the interval that holds it is decided."""
    interval = Tup((Ratio(ZERO, exact=True), Ratio(ONE, exact=True)))
    return Object("real", (Cell(path.allocate(interval)),))


def is_under(path: Path, real: Object, limit: Value) -> Formula:
    (cell,) = real.parts
    assert isinstance(cell, Cell)
    interval = path.read(cell.location)
    assert isinstance(interval, Tup)
    low, high = (ratio(end).poly.constant for end in interval.items)
    point = ratio(limit).poly
    if low is None or high is None:
        raise Unsupported("a stored draw has a model only within one turn of a loop")
    under = flip(path, (point - low) * Fraction(1, high - low))
    if point.constant is None:
        path.state.heap[cell.location] = None
    elif low < point.constant < high:
        ends = (lift(low), point) if under else (point, lift(high))
        path.state.heap[cell.location] = Tup(tuple(Ratio(end, exact=True) for end in ends))
    return truth(under)


def call_oracle(path: Path, oracle: Oracle, arguments: Sequence[Value]) -> Value:
    """The call may raise. One that never ends counts as raising what nothing can catch."""
    coded = [items.encode(path, argument) for argument in arguments]
    shapes = [shape for _, shape in coded]
    if any(items.has_shape(shape, *items.MUTABLE) for shape in (*shapes, oracle.gives)):
        raise Unsupported("a callable parameter may change a list that it is handed or hands back")
    if not oracle.takes_anything and any(items.has_shape(shape, "other") for shape in shapes):
        raise Unsupported("a callable parameter may be handed another argument, and change it")
    history = _record(path, f"call {oracle.number} {shapes}", *(code for code, _ in coded))
    if path.resource:
        _spend(path, apply("price", history, natural=True))
    raised = apply("raised", history)
    path.advance(Draw, "call", history, raised, TRUE)
    if path.decide(ne(raised, 0)):
        raise Raised(Error(Token(raised, _EXCEPTION)))
    return items.decode(path, apply("answer", history), oracle.gives)
