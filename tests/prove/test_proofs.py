"""What a proof carries besides its verdict: its assumptions, and the laws that it needs."""

import pytest
from tests.support import lower

from decalf_analyzer.prove import dominance, notes
from decalf_analyzer.prove.claims import ALLOWANCE, prove

SOURCE = """
import shelf
from decalf import O, bound, charge, ensures, flip, lg

def coins(n: int) -> None:
    for _ in range(n):
        if flip(0.75):
            charge()

@{claim}
def f(n: int) -> int:
    {first}
    {body}
    return 1
"""
COINS = "for _ in range(n): charge(flip(0.5))"


def proof_of(claim, body, first="pass"):
    program, module = lower(SOURCE.format(claim=claim, body=body, first=first))
    return prove(program, module.claims[0])


@pytest.mark.parametrize(
    ("claim", "body"),
    [
        ("bound(1)", "charge()"),
        ("bound(O(1))", "charge()"),
        ("bound(at_least=1)", "charge()"),
        ("bound(exactly=1)", "charge()"),
        ("bound(expected=1)", "charge()"),
        ("bound(expected=lambda n: n / 2)", COINS),
        ("ensures(lambda result: result == 1)", "pass"),
    ],
)
def test_a_proof_lists_the_library_call_that_it_took_on_trust(claim, body):
    assert proof_of(claim, body).granted == ()
    assert any("shelf.read" in note.text for note in proof_of(claim, body, "shelf.read()").granted)


CALLBACK = """
from collections.abc import Callable
from decalf import bound

def spec(f: Callable[[int], int], xs: list[int]) -> list[int]:
    return [f(x) for x in xs]

@bound({kind}=spec)
def apply(f: Callable[[int], int], xs: list[int]) -> list[int]:
    found = []
    for x in xs:
        found.append(f(x))
    return found
"""


@pytest.mark.parametrize("kind", ["returns", "program"])
def test_a_comparison_of_programs_lists_what_it_took_of_a_callback(kind):
    program, module = lower(CALLBACK.format(kind=kind))
    found = prove(program, module.claims[0])
    assert any("callable parameter ends" in note.text for note in found.granted), found


def test_a_coupling_lists_the_library_call_that_it_took_on_trust():
    source = SOURCE.format(claim="bound(program=coins)", first="shelf.read()", body=COINS)
    program, module = lower(source)
    found = dominance.prove_cost(program, module.claims[0], 1, ALLOWANCE)
    assert any("shelf.read" in note.text for note in found.granted)


def laws_of(claim, body):
    with notes.tidied():
        return {law.partition(":")[0] for law in proof_of(claim, body).laws}


def test_a_proof_cites_only_the_laws_that_it_needs():
    assert laws_of("bound(lambda n: n)", "for _ in range(n): charge()") == set()
    halving = laws_of("bound(lambda n: lg(n))", "while n > 1: charge(); n //= 2")
    assert "lg-half" in halving
    assert "lg-double" not in halving


def test_a_proof_about_chance_cites_its_rule():
    assert "martingale" in laws_of("bound(expected=lambda n: n / 2)", COINS)
    assert "coupling" in laws_of("bound(program=coins)", COINS)
