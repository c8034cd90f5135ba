"""Random choices. For a bound on every run, a choice is any outcome that has some probability."""

from __future__ import annotations

from decalf_analyzer.logic.formula import Formula, ge, gt, implies, le, lt
from decalf_analyzer.logic.functions import apply
from decalf_analyzer.logic.poly import Poly, symbol
from decalf_analyzer.sizes import numbers
from decalf_analyzer.sizes.machine import Machine
from decalf_analyzer.sizes.values import Sym, Value, code_of, coin, integer, some_float


def flip(m: Machine, probability: Value) -> Formula:
    """When the flip comes up heads."""
    if m.exact:
        m.give_up("a statement makes a random choice")
    heads, chance = coin(), _probability(probability)
    if chance is not None:
        if chance.constant is not None and not 0 < chance.constant < 1:
            return gt(chance, 0)
        m.assume(implies(le(chance, 0), ~heads) & implies(ge(chance, 1), heads))
    return heads


def _probability(value: Value) -> Poly | None:
    if isinstance(value, Sym) and value.name in ("int", "float", "Fraction"):
        return numbers.ideal_of(value)
    return None


def uniform(m: Machine, count: Value) -> Value:
    if m.exact:
        m.give_up("a statement makes a random choice")
    drawn = symbol("drawn", natural=True)
    if isinstance(count, Sym) and count.name == "int":
        m.assume(lt(drawn, code_of(count)))
    return integer(drawn)


def unit_interval(m: Machine) -> Value:
    """`random.random()`."""
    drawn = some_float()
    m.assume(ge(drawn.amount, 0) & lt(drawn.amount, 1) & le(apply("is NaN", code_of(drawn)), 0))
    return drawn
