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
