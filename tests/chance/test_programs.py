"""The prover alone, on the claims in `programs/`. The labels are model-labelled."""

from functools import cache
from pathlib import Path

import pytest
from tests.support import lower

from decalf.lower import open_program
from decalf_analyzer.prove import expectation
from decalf_analyzer.prove.claims import ALLOWANCE, prove
from decalf_analyzer.results import NoProof, Proof
from decalf_analyzer.stack import on_big_stack

FOLDER = Path(__file__).parent / "programs"


def labelled(label):
    return [
        pytest.param(path, number, id=f"{path.stem}:{number}")
        for path in sorted(FOLDER.glob("*.py"))
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
        if line.endswith(f"  # {label}")
    ]


@cache
def loaded(path):
    program = open_program([str(FOLDER)], files=[str(path)])
    module = program.load(str(path))
    assert not module.problems
    return program, {claim.span.line: claim for claim in module.claims}


@pytest.mark.parametrize(("path", "line"), labelled("true"))
def test_a_true_claim_is_proved(path, line):
    program, claims = loaded(path)
    found = on_big_stack(lambda: prove(program, claims[line]))
    assert isinstance(found, Proof), found


@pytest.mark.parametrize(("path", "line"), labelled("false"))
def test_a_false_claim_is_not(path, line):
    program, claims = loaded(path)
    claim = claims[line]
    if claim.kind == "expected":
        # The worst case is slow to fail, and has tests of its own.
        found = on_big_stack(lambda: expectation.prove_mean(program, claim, 1, ALLOWANCE))
    else:
        found = on_big_stack(lambda: prove(program, claim))
    assert not isinstance(found, Proof)


def test_the_reason_points_to_a_seeded_draw():
    program, module = lower(
        """
        import random
        from decalf import bound, charge

        @bound(expected=0.5)
        def f() -> None:
            rng = random.Random(3)
            charge(rng.randrange(2))
        """
    )
    found = prove(program, module.claims[0])
    assert isinstance(found, NoProof)
    assert ("seeded" in found.reason, found.span.line, found.best_bound) == (True, 8, "1")


def test_a_caller_that_seeds_spoils_the_flips_of_another_module():
    helper = """
        import random
        from decalf import charge

        def sometimes() -> None:
            if random.random() < 0.5:
                charge()
        """
    caller = """
        import random
        from decalf import bound
        from helper import sometimes

        {}

        @bound(expected=0.5)
        def f() -> None:
            sometimes()
        """
    for statement, outcome in (("pass", Proof), ("random.seed(1)", NoProof)):
        program, module = lower(caller.format(statement), files={"helper.py": helper})
        assert isinstance(prove(program, module.claims[0]), outcome)


def test_a_proof_says_what_each_draw_adds():
    program, module = lower(
        """
        from decalf import bound, charge, flip

        @bound(expected=lambda n: 0.75 * n)
        def f(n: int) -> None:
            for _ in range(n):
                if flip(0.25):
                    charge(3)
        """
    )
    notes = {(note.span.line, note.text) for note in prove(program, module.claims[0]).potentials}
    assert (7, "heads, with probability 1 / 4, adds 3 to the mean cost") in notes
