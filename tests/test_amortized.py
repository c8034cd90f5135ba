"""`@amortized` as it is read, and its witnesses in CPython. `programs/` has the verdicts."""

import runpy

import pytest

from decalf import amortized, measure
from decalf.lower import open_program
from decalf_analyzer.decide import decide
from decalf_analyzer.stack import on_big_stack

HEADER = "from decalf import O, amortized, bound, charge\n"
BODY = """
    def __init__(self) -> None:
        self._owed = 0

    def pay(self, fail: bool) -> None:
        charge(self._owed)
        self._owed += 1
        raise ValueError
"""


def load(tmp_path, source):
    path = tmp_path / "case.py"
    path.write_text(HEADER + source)
    program = open_program([str(tmp_path)], files=[str(path)])
    return program, program.load(str(path))


def verdict_of(tmp_path, source):
    program, module = load(tmp_path, source)
    assert not module.problems
    (claim,) = module.claims
    return on_big_stack(lambda: decide(program, claim).verdict)


def test_the_decorator_hands_back_the_class():
    assert amortized({"append": 1})(list) is list


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('@amortized({"pya": 1})\nclass A:' + BODY, "no public method `pya`; did you mean `pay`?"),
        ('@amortized({"pay": lambda n: n})\nclass A:' + BODY, "`A.pay` has no parameter `n`"),
        ('@amortized({"pay": 1, "pay": 2})\nclass A:' + BODY, "is written once"),
        ('@amortized({"__init__": lambda self: 1})\nclass A:' + BODY, "cannot take the object"),
        ("@amortized({})\nclass A:" + BODY, "takes a dict of bounds"),
        ("@amortized\nclass A:" + BODY, "needs arguments"),
        ('@amortized({"f": 1})\ndef f(): ...', "only as a decorator on a `class`"),
        ('# decalf: amortized({"f": 1})\ndef f(): ...', "only as a decorator on a `class`"),
        ("class A:" + BODY + 'amortized({"pay": 1})(A)', "only as a decorator on a `class`"),
        ("@bound(1)\nclass A:" + BODY, "only as a decorator on a `def`"),
    ],
)
def test_a_claim_that_cannot_be_checked_is_an_error(tmp_path, source, message):
    _, module = load(tmp_path, source)
    assert not module.claims
    assert [message in problem.message for problem in module.problems] == [True]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ('@amortized({"pay": 0})\nclass A(list):' + BODY, "inherits from `builtins.list`"),
        ('@amortized({"pay": 0})\nclass A:' + BODY + "    def __getattr__(s, n): ...", "not known"),
        ('@amortized({"pay": O(1)}, count="mark")\nclass A:' + BODY, "nothing here can charge"),
        (
            '@amortized({"f": 0})\nclass A:\n def __init__(s): raise OSError\n def f(s): ...',
            "never returns",
        ),
    ],
)
def test_a_claim_that_would_check_too_little_is_unknown(tmp_path, source, reason):
    verdict = verdict_of(tmp_path, source)
    assert verdict.verdict == "unknown"
    assert reason in verdict.message


def test_a_witness_runs_past_the_calls_that_raise(tmp_path):
    verdict = verdict_of(tmp_path, '@amortized({"pay": 2})\nclass A:' + BODY)
    assert (verdict.kind, verdict.function, verdict.verdict) == ("amortized", "A", "refuted")
    namespace = runpy.run_path(str(tmp_path / "case.py"))

    def replay():
        with pytest.raises(ValueError):
            eval(verdict.witness.call, namespace)

    assert measure(replay).cost == verdict.witness.cost == 15
    assert verdict.witness.bound == 12
