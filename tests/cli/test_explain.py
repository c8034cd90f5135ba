import pytest
from tests.sandbox import TWO_CLAIMS

STACK = """\
class Stack:
    def holds(self, xs: list[int], ys: list[int]) -> int:
        found = 0
        for x in xs:
            found += x in ys
        return found
"""


def test_explain_gives_each_verdict_the_shares_and_the_assumptions(box):
    box.write({"a.py": TWO_CLAIMS})
    output = box.run("explain", "a.py::walk").output
    assert "a.py:4:1: walk: at most len(xs) marks: proved\n" in output
    assert "a.py:5:1: walk: at most len(xs) - 1 marks: refuted\n" in output
    assert "Bounds and potentials:" in output
    assert "100%  line 8  charge()" in output
    assert "Annotations are true." in output


def test_explain_infers_for_a_function_with_no_claim(box):
    box.write({"a.py": STACK})
    output = box.run("explain", "a.py::Stack.holds").output
    assert output.startswith("a.py:2:5: Stack.holds: no claim; inferred O(len(xs) * len(ys))")
    assert "line 5  found += x in ys" in output


def test_show_prints_the_term(box):
    box.write({"a.py": TWO_CLAIMS})
    result = box.run("show", "a.py::walk")
    assert result.exit_code == 0
    assert "charge" in result.output and "ret" in result.output


@pytest.mark.parametrize("command", ["show", "explain"])
@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("a.py", "expected FILE::NAME"),
        ("a.py::holds", "did you mean 'Stack.holds'?"),
        ("none.py::f", "none.py:1:1: DC900 no such file"),
        ("broken.py::f", "broken.py:2:"),
    ],
)
def test_a_bad_address_is_explained(box, command, address, words):
    box.write({"a.py": STACK, "broken.py": "x = 1\ndef f(:\n"})
    result = box.run(command, address)
    assert result.exit_code == 2 and words in result.stderr


NESTED = """\
from decalf import bound, counted

@bound(lambda xs: len(xs) * (len(xs) - 1) // 2)
def settle(xs: list[int]) -> None:
    for end in range(1, len(xs)):
        gap = end
        while gap > 0 and counted(xs[gap - 1] > xs[end]):
            gap -= 1

@bound(lambda left, right: len(left) + len(right))
def common(left: list[int], right: list[int]) -> None:
    i = j = 0
    while i < len(left) and j < len(right):
        if counted(left[i] < right[j]):
            i += 1
        else:
            j += 1
"""


def test_a_loop_variable_stands_in_for_its_turns(box):
    box.write({"a.py": NESTED})
    output = box.run("explain", "a.py::settle").output
    assert "line 7: at each turn: end == gap + turns\n" in output
    assert "line 5: at each turn: cost <= (end ** 2 - end) / 2\n" in output
    assert "`turns` counts" in output and "`old.x`" not in output


def test_only_the_facts_that_the_proof_needs_are_listed(box):
    box.write({"a.py": NESTED})
    lines = box.run("explain", "a.py::common").output.splitlines()
    facts = {line.rpartition(": ")[2] for line in lines if line.startswith("    line 13")}
    assert facts == {"i <= len(left)", "j <= len(right)", "cost <= i + j"}
