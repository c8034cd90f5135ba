"""Functions that are long or deep enough for the prover to slice their clauses or scale a row."""

import itertools

import pytest
from tests.support import lower

from decalf_analyzer.kernel.entail import without_limited
from decalf_analyzer.logic.formula import all_of, ge, le
from decalf_analyzer.logic.model import Model
from decalf_analyzer.logic.poly import reset, symbol
from decalf_analyzer.prove import slicing
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import Proof

FOR = "    for _ in xs:\n        charge()\n"
WHILE = "    i = 0\n    while i < len(xs):\n        charge()\n        i += 1\n"
NESTED = "".join(f"{'    ' * depth}for _ in xs:\n" for depth in range(1, 9)) + " " * 36


def is_proved(bound, body):
    head = f"from decalf import *\n@bound(lambda xs: {bound})\ndef f(xs: list[int]) -> None:\n"
    program, module = lower(head + body)
    # The refuter would stop a false claim here too, before the richer abstractions.
    return isinstance(prove(program, module.claims[0], fails_at=lambda _: True), Proof)


@pytest.mark.parametrize("loop", [FOR, WHILE], ids=["for", "while"])
def test_loops_in_a_row_are_proved_from_their_slices(loop, monkeypatch):
    monkeypatch.setattr(slicing, "MOST_UNSLICED", 0)
    monkeypatch.setattr(slicing, "MOST_SEARCHED", 0)
    assert is_proved("26 * len(xs)", loop * 26)
    assert not is_proved("26 * len(xs) - 1", loop * 26)


def test_a_slice_keeps_the_loop_that_made_a_list(monkeypatch):
    monkeypatch.setattr(slicing, "MOST_UNSLICED", 0)
    monkeypatch.setattr(slicing, "MOST_SEARCHED", 0)
    body = "    xs = [x for x in xs if counted(x)]\n" * 13
    assert is_proved("13 * len(xs)", body)
    assert not is_proved("12 * len(xs)", body)


def test_eight_nested_loops():
    assert is_proved("len(xs) ** 8", f"{NESTED}charge()\n")
    assert not is_proved("len(xs) ** 8", f"{NESTED}charge(2)\n")


def test_putting_a_symbol_at_its_limit_only_lowers_a_sum():
    reset()
    n, x, y, z = symbols = [symbol(name) for name in "nxyz"]
    premise = all_of([le(2 * x, n + 1), ge(y, n), le(y, x + 2), ge(z, 0), le(z, 1)])
    poly = 3 * n - 3 * x - y + z
    rest = without_limited(poly, premise)
    assert not rest.coefficient(y.atom)
    for values in itertools.product(range(-4, 5), repeat=4):
        point = Model({one.atom: value for one, value in zip(symbols, values, strict=True)})
        assert not point.holds(premise) or point.poly(rest) <= point.poly(poly)
