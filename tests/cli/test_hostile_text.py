"""The checked code's own words stay words, whatever reads the output."""

import re

import pytest

RESOURCE = r"x\x1b[2J\n::error::one\n##[error]two"
SOURCE = f"""\
from decalf import bound, charge

@bound(0, count="{RESOURCE}")
def f(n: int) -> None:
    charge(1, "{RESOURCE}")
"""
NAME = "::error::p.py"


@pytest.mark.parametrize(
    "arguments",
    [
        *(["check", "--format", name] for name in ("text", "json", "sarif", "markdown")),
        ["check", "::error::none.py"],
        ["explain", f"{NAME}::f"],
        ["explain", f"{NAME}::none"],
        ["show", f"{NAME}::f"],
    ],
    ids=" ".join,
)
def test_no_line_is_a_command_to_a_runner_or_a_terminal(box, arguments):
    box.write({NAME: SOURCE})
    output = box.run(*arguments).output
    assert "::error::" in output
    assert not re.search(r"^\s*::|##\[|\x1b", output, re.MULTILINE), output


def test_json_still_gives_the_exact_text(box):
    box.write({NAME: SOURCE})
    (claim,) = box.json("check")["claims"]
    assert (claim["path"], claim["count"]) == (NAME, "x\x1b[2J\n::error::one\n##[error]two")
