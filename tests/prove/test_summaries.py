"""Programs with too many calls to inline. Each is a leaf under levels of callers."""

import textwrap

import pytest

from decalf.lower import open_program
from decalf_analyzer.prove.claims import prove
from decalf_analyzer.results import Proof
from decalf_analyzer.stack import on_big_stack

SCAN = """
    def f0(xs: list[int]) -> list[int]:
        out = []
        for x in xs:
            charge()
            out.append(x)
        return out
"""
TWICE = "{0}(xs)\n    return {0}(xs)"
NESTED = "return {0}({0}(xs))"


def attempt(tmp_path, leaf, body, levels, top):
    text = "from decalf import O, bound, charge\n" + textwrap.dedent(leaf)
    for level in range(1, levels + 1):
        text += f"def f{level}(xs: list[int]) -> list[int]:\n    {body.format(f'f{level - 1}')}\n"
    path = tmp_path / "deep.py"
    path.write_text(text + textwrap.dedent(top).replace("deep(", f"f{levels}("))
    program = open_program([tmp_path])
    (claim,) = program.load(str(path)).claims
    found = on_big_stack(lambda: prove(program, claim))
    assert isinstance(found, Proof) or "internal error" not in found.reason
    return found


def calling(bound, count="marks"):
    return f"@bound(lambda xs: {bound}, count='{count}')\ndef top(xs: list[int]): deep(xs)"


@pytest.mark.parametrize(
    ("body", "levels", "bound"),
    [
        (TWICE, 14, "16384 * len(xs)"),
        (NESTED, 12, "4096 * len(xs)"),
        ("charge()\n    return {0}(xs)", 200, "200 + len(xs)"),
    ],
)
def test_the_exact_bound_is_proved(tmp_path, body, levels, bound):
    proof = attempt(tmp_path, SCAN, body, levels, calling(bound))
    assert isinstance(proof, Proof)
    assert proof.potentials[0].text == "a call of `f0`: cost <= len(xs)"


def test_a_lower_bound_is_not_proved_and_the_right_one_is_given(tmp_path):
    failure = attempt(tmp_path, SCAN, TWICE, 14, calling("16383 * len(xs)"))
    assert failure.best_bound == "16384 * len(xs)"


@pytest.mark.parametrize(("bound", "holds"), [("128", True), ("127", False)])
def test_each_call_is_one_step(tmp_path, bound, holds):
    leaf = "def f0(xs: list[int]) -> list[int]: return xs\n"
    found = attempt(tmp_path, leaf, TWICE, 6, calling(bound, "steps"))
    assert isinstance(found, Proof) == holds


GROWS_ITS_ARGUMENT = """
    def f0(xs: list[int]) -> list[int]:
        xs.append(1)
        return []
"""
GROWS_A_GLOBAL = """
    LOG: list[int] = []
    def f0(xs: list[int]) -> list[int]:
        LOG.append(1)
        return []
"""
HANDS_BACK = "def f0(xs: list[int]) -> list[int]: return xs\n"
HANDS_BACK_A_GLOBAL = "LOG: list[int] = []\ndef f0(xs: list[int]) -> list[int]: return LOG\n"
LENGTHENS = "def f0(xs: list[int]) -> list[int]: return xs + [1]\n"
RAISES = """
    def f0(xs: list[int]) -> list[int]:
        if not xs:
            charge()
            raise ValueError
        return xs[1:]
"""


@pytest.mark.parametrize(
    ("leaf", "body", "statements"),
    [
        (GROWS_ITS_ARGUMENT, TWICE, "n = len(xs); deep(xs); charge(len(xs) - n)"),
        (GROWS_A_GLOBAL, TWICE, "n = len(LOG); deep(xs); charge(len(LOG) - n)"),
        (HANDS_BACK, NESTED, "n = len(xs); deep(xs).append(1); charge(len(xs) - n)"),
        (HANDS_BACK_A_GLOBAL, TWICE, "n = len(LOG); deep(xs).append(1); charge(len(LOG) - n)"),
        (LENGTHENS, NESTED, "charge(max(0, len(deep(xs)) - len(xs) - 63))"),
        (RAISES, NESTED, "deep([])"),
        (HANDS_BACK, NESTED, "charge(len(deep([1])))"),
    ],
)
def test_a_summary_hides_no_effect(tmp_path, leaf, body, statements):
    top = f"@bound(0)\ndef top(xs: list[int]): {statements}"
    assert not isinstance(attempt(tmp_path, leaf, body, 6, top), Proof)


@pytest.mark.parametrize(("bound", "holds"), [("len(xs)", True), ("len(xs) - 1", False)])
def test_a_method_of_two_hundred_subclasses(tmp_path, bound, holds):
    classes = "class Base:\n    def run(self, xs: list[int]) -> None: pass\n" + "".join(
        f"class C{at}(Base):\n    def run(self, xs: list[int]) -> None: charge(len(xs))\n"
        for at in range(200)
    )
    top = f"@bound(lambda xs: max(0, {bound}))\ndef top(one: Base, xs: list[int]): one.run(xs)"
    assert isinstance(attempt(tmp_path, classes, "", 0, top), Proof) == holds
