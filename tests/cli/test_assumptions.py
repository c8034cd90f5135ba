"""A proof says what it assumed, in every format, and strict checking refuses it."""

import json

import pytest
from tests.sandbox import TRUE_CLAIM

from decalf.core.terms import Span
from decalf_analyzer.decide import Verdict
from decalf_analyzer.report.building import wording

ASSUMING = """\
import mailer
from decalf import bound, charge


@bound(lambda xs: len(xs))
def notify(xs: list[int]) -> None:
    for x in xs:
        charge()
        mailer.send(x)
"""


@pytest.fixture
def assumed(box):
    """The text of the one assumption in a project of two proofs."""
    box.write({"a.py": ASSUMING, "b.py": TRUE_CLAIM})
    (text,), none = [claim["assumes"] for claim in box.json("check")["claims"]]
    assert "mailer.send" in text and none == []
    return text


def test_such_a_proof_passes_and_is_counted_apart(box, assumed):
    result = box.run("check")
    assert result.exit_code == 0
    assert result.output == "2 claims: 1 proved, 1 proved with assumptions.\n"


@pytest.mark.parametrize("name", ["text", "json", "github", "sarif"])
def test_each_format_says_what_was_assumed(box, assumed, name):
    output = box.run("check", "-v", "a.py", "--format", name).output
    if name == "sarif":
        output = json.dumps(json.loads(output)["runs"][0]["results"])
    assert f"holds, assuming {assumed}" in output and "every input" not in output


def test_explain_and_the_page_say_it_too(box, assumed):
    assert f"holds, assuming {assumed} (line 9)" in box.run("explain", "a.py::notify").output
    box.run("report", "a.py", "-o", "page.html")
    assert "holds, assuming" in (box.root / "page.html").read_text(encoding="utf-8")


def test_strict_and_plain_runs_share_a_cache_and_keep_their_verdicts(box, assumed):
    assert box.verdicts("--strict") == ["unknown", "proved"]
    result = box.run("check", "--strict")
    assert result.exit_code == 1 and assumed in result.output
    assert box.verdicts() == ["proved", "proved"]
    box.write({"pyproject.toml": "[tool.decalf]\nstrict = true"})
    assert box.verdicts() == ["unknown", "proved"]
    assert "marks: unknown" in box.run("explain", "a.py::notify").output
    assert "1 unknown" in box.run("report", "-o", "page.html").output


def test_a_long_list_has_a_line_for_each_and_is_cut_short():
    assumes = tuple(f"a{n}" for n in range(25))
    claim = Verdict(Span("a.py", 1, 1), "f", "at_most", "marks", "1", "proved", assumes=assumes)
    message, lines = wording(claim)
    assert message == "holds, assuming 25 things:"
    assert lines[8:] == ("- a8", "- and 16 more, which `decalf explain` lists")
    assert len(wording(claim, most=None)[1]) == 25
