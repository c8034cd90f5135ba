"""The models of `contextlib`, against the real module."""

import pytest
from tests.support import entry, lower

from decalf.core.terms import Global, Modelled
from decalf.evaluate import Machine
from decalf_analyzer.decide import decide
from decalf_analyzer.stack import on_big_stack

SOURCE = """\
from contextlib import nullcontext
from decalf import O, bound, charge

@bound(lambda n: O(n), count="steps")
@bound(0)
def f(n: int):
    try:
        with nullcontext() as nothing, nullcontext(enter_result=n) as kept:
            return nothing, 6 // kept
    except ZeroDivisionError:
        charge()
        return "raised"
"""


@pytest.mark.parametrize("n", [0, 2])
def test_nullcontext_behaves_as_the_real_one(n):
    program, module = lower(SOURCE)
    exec(SOURCE, real := {})
    assert Machine(program).run(entry(module, "f").function, (n,)).value == real["f"](n)


def test_nullcontext_is_seen_through_and_swallows_nothing():
    program, module = lower(SOURCE)
    found = [on_big_stack(lambda c=claim: decide(program, c)).verdict for claim in module.claims]
    assert [one.verdict for one in found] == ["proved", "refuted"]


def test_a_model_of_decalf_s_can_be_the_first_thing_asked_for():
    program, _ = lower("")
    found = program.definition(Global("decalf.models.contextlib", "nullcontext"))
    assert found.model == Modelled("contextlib.nullcontext", is_own=True)
