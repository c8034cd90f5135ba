import pytest

from decalf_analyzer.project.screening import Screen, is_plainly_python

SPECS = {
    "specs.py": "import decalf\nfrom decalf import bound, bound as limit\ncap = decalf.bound\n",
    "more.py": "from specs import (\n    limit as most,\n)\n",
}


def screen(box, files):
    box.write(files)
    return Screen([str(box.root / name) for name in files])


@pytest.mark.parametrize(
    "decorator",
    ["bound(1)", "specs.bound(1)", "limit(1)", "cap(1)", "more.most(1)", "(bound)(1)", "ｂound(1)"],
)
def test_a_claim_is_found_under_any_name(box, decorator):
    text = f"from specs import *\nclass A:\n\t@ {decorator}\n\tdef f(self): pass\n"
    assert screen(box, SPECS).may_hold_claims(text)


@pytest.mark.parametrize(
    "text",
    [
        "def f(bound): return bound @ bound",
        "@dataclass\nclass A:\n    @functools.lru_cache(3)\n    def f(self): pass",
        "from decalf import counted",
    ],
)
def test_other_code_is_ruled_out(box, text):
    assert not screen(box, SPECS).may_hold_claims(text)


def test_a_project_that_never_mentions_decalf_has_no_claims(box):
    text = "from hypothesis import given\n@given(1)\ndef f(): pass"
    assert not screen(box, {"a.py": text}).may_hold_claims(text)


def test_syntax_is_cleared_in_silence(recwarn):
    assert is_plainly_python("x = '\\d'")
    assert not recwarn
    assert not any(map(is_plainly_python, ["print 'a'", "x = \0", "(" * 5000, "-" * 50000 + "1"]))
