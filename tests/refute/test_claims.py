"""Each false claim gets a witness that breaks it in CPython, and no true claim gets one."""

from collections import Counter

import pytest
from tests.refute.labelled import RealCall, claims

from decalf import distribution
from decalf_analyzer.refute import refute
from decalf_analyzer.results import NoRefutation, Refutation

RUNNABLE = ("arguments.py", "instances.py", "chance.py")


def attack(program, claim):
    found = refute(program, claim, thorough=False)
    return found if isinstance(found, Refutation) else refute(program, claim, thorough=True)


def outcomes(function, args, kwargs):
    masses = Counter()
    for (_, value), mass in distribution(function, *args, **kwargs).items():
        masses[repr(value)] += mass
    return masses


@pytest.mark.parametrize(("program", "claim"), claims("false", *RUNNABLE))
def test_a_witness_breaks_its_claim_in_cpython(program, claim):
    found = attack(program, claim)
    assert isinstance(found, Refutation), found
    assert not found.exceeded
    witness = found.witness
    real = RealCall(claim, witness)
    if " never " in found.message:
        assert real.is_still_running_after(lines=500)
        return
    assert all(real.apply(condition, real.arguments()) for condition in real.preconditions)
    if claim.kind == "ensures":
        assert not real.postcondition_holds()
    elif claim.kind == "returns":
        mine = outcomes(real.function, *real.spread(real.arguments()))
        assert mine != outcomes(real.statement, *real.spread(real.arguments()))
    elif claim.kind in ("at_most", "at_least", "exactly"):
        if "cost(" not in claim.text:
            bound = max(real.apply(real.statement, real.arguments()), 0)
            assert witness.bound == pytest.approx(bound)
        real = RealCall(claim, witness)
        run = real.run(real.arguments(), ceiling=witness.cost)
        if "still running" not in found.message:
            assert run.cost == witness.cost
        assert run.cost < witness.bound if claim.kind == "at_least" else run.cost > witness.bound
    elif claim.kind == "expected" and not found.details:
        args, kwargs = real.spread(real.arguments())
        assert distribution(real.function, *args, **kwargs).mean == pytest.approx(witness.cost)
        assert witness.cost > real.apply(real.statement, real.arguments())


@pytest.mark.parametrize(("program", "claim"), claims("true", *RUNNABLE, "services.py"))
def test_a_true_claim_stands(program, claim):
    found = attack(program, claim)
    assert isinstance(found, NoRefutation), found
    assert found.statement_fails is None
    assert found.tried.startswith("no counterexample among")


@pytest.mark.parametrize(("program", "claim"), claims("fails", *RUNNABLE))
def test_the_quick_pass_names_an_input_on_which_the_bound_raises(program, claim):
    found = refute(program, claim, thorough=False)
    assert f"Error for the allowed call {claim.entry.name}(" in found.statement_fails


@pytest.mark.parametrize(("program", "claim"), claims("false", "services.py"))
def test_a_call_that_cannot_be_run_is_supposed_and_the_message_says_so(program, claim):
    found = attack(program, claim)
    assert isinstance(found, Refutation), found
    assert "supposing that" in found.message
    assert found.witness.cost > found.witness.bound
