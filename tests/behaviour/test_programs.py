from functools import cache

import pytest
from tests.behaviour.labelled import PROGRAMS, marked, prove
from tests.support import lower

from decalf.lower import open_program
from decalf_analyzer.results import NoProof, Proof


@cache
def claims_in(name):
    program = open_program([PROGRAMS], {})
    module = program.load(str(PROGRAMS / name))
    assert not module.problems
    return program, {claim.span.line: claim for claim in module.claims}


@pytest.mark.parametrize(("name", "line"), marked("true"))
def test_a_true_claim_is_proved(name, line):
    program, claims = claims_in(name)
    found = prove(program, claims[line])
    assert isinstance(found, Proof), found


@pytest.mark.parametrize(("name", "line"), marked("false"))
def test_a_false_claim_is_not_proved(name, line):
    program, claims = claims_in(name)
    found = prove(program, claims[line])
    assert isinstance(found, NoProof)
    assert found.reason and found.span.path.endswith(name)


def decide(source):
    program, module = lower("import random\nfrom decalf import *\n" + source)
    (claim,) = module.claims
    return prove(program, claim)


def test_a_proof_gives_its_invariants_in_the_names_of_the_program():
    proof = decide("""
@bound(returns=sum)
def add(prices: list[int]) -> int:
    bill, at = 0, 0
    while at < len(prices):
        bill += prices[at]
        at += 1
    return bill
""")
    texts = [note.text for note in proof.invariants]
    assert "at each turn: sum(prices[0:at]) == bill" in texts
    assert "it ends, as this falls each time: len(prices) - at - 1" in texts


def test_what_has_no_model_is_named_with_its_line():
    found = decide("""
@bound(returns=len)
def distinct(xs: list[int]) -> int:
    seen = set(xs)
    return len(seen)
""")
    assert (found.reason, found.span.line) == ("`set` has no model for this call", 6)


def test_what_has_no_model_is_harmless_where_it_cannot_run():
    found = decide("""
@bound(returns=len)
def size(xs: list[int]) -> int:
    n = 0
    for _ in xs:
        n += 1
    return len(set(xs)) if n < len(xs) else n
""")
    assert isinstance(found, Proof)


def test_a_difference_in_a_sample_is_handed_on_as_a_hint():
    found = decide("""
@bound(returns=sorted)
def gives_up(xs: list[int]) -> list[int]:
    return xs if len(xs) > 40 else sorted(xs)
""")
    assert found.hints[0]["len(xs)"] > 40


@pytest.mark.parametrize(("seeding", "kind"), [("", Proof), ("random.seed(1)", NoProof)])
def test_seeded_draws_have_no_distribution(seeding, kind):
    found = decide(f"""
{seeding}
@bound(returns=lambda: random.randint(0, 5))
def die() -> int:
    return random.randrange(6)
""")
    assert isinstance(found, kind)


def test_too_many_paths_is_a_quick_refusal():
    tests = "".join(f"    if xs[{k}] > 0:\n        n += 1\n" for k in range(40))
    found = decide(f"""
@bound(returns=lambda xs: sum(x > 0 for x in xs[:40]))
def positives(xs: list[int]) -> int:
    n = 0
{tests}    return n
""")
    assert "too many paths" in found.reason
