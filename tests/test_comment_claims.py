"""A `# decalf:` comment above a definition means what the decorator means, to every tool."""

import os
import re
import runpy
import subprocess
import sys

import pytest
from tests.support import lower

from decalf import measure
from decalf.rewrite import instrument

SOURCE = """\
import typing

LIMIT = 3

# decalf: bound(lambda xs: O(len(xs) * lg(len(xs))), count="steps")
# A remark may stand between.
# decalf: bound(
#     lambda xs: len(xs) - Fraction(1, 2),  # too low (by a half
#     count="rows",
# )
def each(xs: list[int]) -> None:
    for x in xs:
        fetch(2)

# decalf: costs(lambda n: lg(n), "rows")
def fetch(n: int) -> None:
    pass

class Table:
    # decalf: bound(LIMIT, count="rows")
    @staticmethod
    # decalf: bound(LIMIT - 1, count="rows")
    # decalf: requires(lambda: math.floor(2.5) == 2)
    def read() -> None:
        fetch(8)

# decalf: ensures(lambda n, result: result > n)
@typing.final
def following(n: int) -> int:
    return n + 1
"""


def decorated(source):
    source = re.sub(r"(?m)^#(     |(?= \)))", " ", source).replace("# decalf: ", "@")
    imports = "import typing, math; from decalf import *; from fractions import Fraction"
    return source.replace("import typing", imports)


def test_check_gives_what_it_gives_for_decorators(box):
    box.write({"a.py": SOURCE, "b.py": decorated(SOURCE)})
    reports = [box.json("check", name, "--jobs=1") for name in ("a.py", "b.py")]
    ours, theirs = ([claim | {"path": "", "cause": ""} for claim in r["claims"]] for r in reports)
    assert ours == theirs and not reports[0]["errors"]
    assert [claim["verdict"] for claim in ours] == [
        "proved",
        "refuted",
        "proved",
        "refuted",
        "proved",
    ]


def test_the_file_s_own_names_come_first_but_never_for_the_decorator(box):
    source = "bound = O = None\ndef lg(n): return 0\n# decalf: bound({}(4))\n"
    source += "def f(a: int): a < 1  # decalf: charge"
    box.write({"a.py": source.format("lg"), "b.py": source.format("decalf.lg")})
    assert box.verdicts("--jobs=1") == ["refuted", "proved"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# decalf: bound(1)\n\ndef f(): ...", "applies to nothing"),
        ("# decalf: bound(1)\nx = 1", "applies to nothing"),
        ("# decalf: bound(1)", "applies to nothing"),
        ("def f(): ...  # decalf: bound(1)", "applies to nothing"),
        ("# decalf: bound(1)\nclass A: ...", "on a `def`"),
        ("# decalf: bound(1,\n# count='steps'\ndef f(): ...", "do not close"),
        ("# decalf: bound(1 2)\ndef f(): ...", "syntax error"),
        ("# decalf: bound(lambda a, a: 1)\ndef f(a): ...", "duplicate argument"),
        ("# decalf: bound\ndef f(): ...", "`bound(...)` alone"),
        ("# decalf: bound(1), bound(0)\ndef f(): ...", "`bound(...)` alone"),
        ("# decalf: bound(1)) and (0\ndef f(): ...", "cannot read"),
        ("# decalf: bonud(1)\ndef f(): ...", "expected one of"),
        ("# decalf:\ndef f(): ...", "expected one of"),
        ("# decalf: bound(lambda m: m)\ndef f(n): ...", "no parameter `m`"),
    ],
)
def test_a_faulty_comment_is_an_error_on_its_line(box, text, words):
    box.write({"a.py": f"x = 0\n{text}\n"})
    [error] = box.json("check", "--jobs=1")["errors"]
    assert error["line"] == 2 and words in error["message"]


def test_an_ignore_on_a_line_of_its_own_is_no_error_and_silences_nothing(box):
    source = "# decalf: ignore\n# decalf: bound(0)\n# decalf: ignore[DC101]\n"
    box.write({"a.py": source + "def f(a: int): a < 1  # decalf: charge"})
    report = box.json("check", "--jobs=1")
    assert report["errors"] == []
    assert [(one["verdict"], one["ignored"]) for one in report["claims"]] == [("refuted", False)]


def test_a_string_or_a_comment_that_is_commented_out_claims_nothing():
    _, module = lower("'''\n# decalf: bound(0)\n'''\n# # decalf: bound(0)\ndef f(): ...")
    assert not module.claims and not module.problems


@pytest.mark.parametrize("change", [bytes, instrument])
def test_a_run_is_charged_the_price_in_a_comment(tmp_path, change):
    (tmp_path / "a.py").write_bytes(change(SOURCE.encode()))
    found = runpy.run_path(str(tmp_path / "a.py"))
    assert measure(found["Table"].read, count="rows").cost == 3
    assert measure(found["each"], [5, 6], count="rows").cost == 2


def test_the_pytest_plugin_tests_them(box):
    box.write({"a.py": SOURCE, "b.py": "# decalf: bound(1)\n\ndef f(): ..."})
    options = "-p decalf_analyzer.pytest_plugin --decalf --decalf-examples=10 -v"
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options.split(), "--continue-on-collection-errors"],
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    outcomes = re.findall(r"(?m)^a\.py::\S+ (\w+)", done.stdout)
    assert outcomes == ["PASSED", "FAILED", "PASSED", "FAILED", "PASSED"], done.stdout
    assert "b.py:1: `# decalf: bound` applies to nothing" in done.stdout


def test_infer_writes_them_once_and_adds_no_import(box):
    old = "class A:\n    @staticmethod\n    def f(xs: list[int]):\n        return sum(xs)\nO = 1\n"
    box.write({"a.py": old})
    for _ in range(2):
        assert box.run("infer", "--write", "--comments", "--jobs=1").exit_code == 0
    comment = '    # decalf: bound(lambda xs: decalf.O(len(xs)), count="steps")\n'
    assert (box.root / "a.py").read_text() == old.replace("    @", comment + "    @")
    assert box.verdicts("--jobs=1") == ["proved"]
    assert box.run("infer", "--comments").exit_code == 2


@pytest.mark.parametrize("comment", ["costs(1,\n", "cost(1)\n", "costs(1)\n\n", "requires(\n"])
def test_no_proof_rests_on_a_function_whose_contract_is_in_doubt(box, comment):
    caller = "from b import f\n# decalf: bound(0)\ndef g(): f()"
    box.write({"a.py": caller, "b.py": f"# decalf: {comment}def f(): return 1"})
    assert box.verdicts("a.py", "--jobs=1") == ["unknown"]
