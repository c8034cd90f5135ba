"""Holds the claims in `django_project/` against decalf, and against Django on SQLite.

They are labelled as in `tests/programs/`. Most functions have a true bound and a false one just
below it, so a model that is out by one query in either direction fails.
"""

import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from tests.test_programs import LABEL, check

from decalf.lower import open_program
from decalf_analyzer.decide import decide
from decalf_analyzer.stack import on_big_stack

PROJECT = Path(__file__).parent / "django_project"
LABELLED = {
    f"shop.{path.stem}:{number}": (path, number, found[1])
    for path in sorted((PROJECT / "shop").glob("*.py"))
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
    if (found := LABEL.search(line))
}


@cache
def program():
    return open_program([str(PROJECT)])


def test_django_breaks_just_the_claims_that_are_labelled_false():
    done = subprocess.run(
        [sys.executable, "-B", "real.py"], cwd=PROJECT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    false = {name for name, (_, _, label) in LABELLED.items() if label != "true"}
    assert set(json.loads(done.stdout)) == false


@pytest.mark.parametrize(("path", "line", "label"), LABELLED.values(), ids=list(LABELLED))
def test_verdict(path, line, label, monkeypatch):
    [claim] = [one for one in program().load(str(path)).claims if one.span.line == line]
    on_big_stack(lambda: check(program(), claim, label, monkeypatch))


def test_the_example_is_proved_until_a_join_is_taken_out(tmp_path):
    root = shutil.copytree(Path(__file__).parents[2] / "examples" / "bookshop", tmp_path / "shop")
    views = root / "catalogue" / "views.py"

    def verdicts():
        found = open_program([str(root)])
        claims = found.load(str(views)).claims
        return [on_big_stack(lambda c=claim: decide(found, c)).verdict.verdict for claim in claims]

    assert verdicts() == ["proved", "proved"]
    views.write_text(views.read_text().replace('.select_related("author")', ""))
    assert verdicts() == ["refuted", "proved"]
