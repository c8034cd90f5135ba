"""A claim that holds only because nothing can charge its resource is not proved."""

import pytest
from tests.support import lower

from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import NoProof, Proof

SOURCE = """
import shelf
from decalf import O, bound, charge, costs

@costs(1, "lookups")
def fetch(x: int) -> int:
    return x

def spec(xs: list[int]) -> int:
    return 0

@bound({claim})
def f(xs: list[int]) -> int:
    {body}
    return 0
"""
CUBIC = "[[[x for _ in xs] for _ in xs] for x in xs]"
LINEAR = "lambda xs: O(len(xs))"


def outcome(claim, body, costs=None):
    program, module = lower(SOURCE.format(claim=claim, body=body), costs=costs)
    (claim,) = module.claims
    return prove(program, claim)


@pytest.mark.parametrize(
    ("claim", "body", "meant"),
    [
        (LINEAR, CUBIC, "steps"),
        (f'{LINEAR}, count="step"', CUBIC, "steps"),
        (f'{LINEAR}, count="querys"', CUBIC, "queries"),
        (f'{LINEAR}, count="queries"', CUBIC, "steps"),
        ("O(1)", "pass", "steps"),
        ("lambda xs: len(xs)", CUBIC, "steps"),
        (f"expected={LINEAR}", CUBIC, "steps"),
        ("expected=1", CUBIC, "steps"),
        ("program=spec", "pass", "steps"),
        ('program=spec, count="step"', "for x in xs: pass", "steps"),
        ('O(1), count="lookup"', "for x in xs: fetch(x)", "lookups"),
        ("O(1)", "for x in xs: fetch(x)", "lookups"),
        ('O(1), count="byte"', 'for x in xs: charge(1, "bytes")', "bytes"),
        ('O(1), count="disk_read"', CUBIC, "disk_reads"),
        ("O(1)", "for x in xs: shelf.read(x)", "disk_reads"),
    ],
)
def test_a_vacuous_claim_is_not_proved(claim, body, meant):
    found = outcome(claim, body, {"disk_reads": {"shelf.read": 1}})
    assert isinstance(found, NoProof)
    assert "nothing here can charge" in found.reason
    assert f'`count="{meant}"`' in found.reason


@pytest.mark.parametrize(
    ("claim", "body"),
    [
        ("0", CUBIC),
        ("exactly=0", CUBIC),
        ("expected=0", CUBIC),
        ("at_least=0", CUBIC),
        ('0, count="queries"', CUBIC),
        ('O(1), count="steps"', "pass"),
        ('1, count="steps"', "pass"),
        ("O(1)", "charge()"),
        (LINEAR, "if xs: charge()"),
        ('O(1), count="lookups"', "fetch(1)"),
        ("returns=spec", "pass"),
    ],
)
def test_other_true_claims_are(claim, body):
    assert isinstance(outcome(claim, body), Proof)
