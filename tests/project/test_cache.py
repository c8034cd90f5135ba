"""A stale verdict is a false proof, so each kind of edit is tried against a warm cache."""

import os
import signal
import subprocess

import pytest
from tests.sandbox import COMMAND, TRUE_CLAIM, TWO_CLAIMS

from decalf_analyzer.project import checking

ONCE = "from decalf import charge\ndef work() -> None:\n    charge(1)\n"
TWICE = ONCE.replace("(1)", "(2)")
BASE = "from decalf import charge\nclass Base:\n    def work(self) -> None:\n        charge(1)\n"
OVERRIDE = BASE.replace("class Base", "from base import Base\nclass Dear(Base)").replace("1", "2")
COSTS = '[tool.decalf.costs.marks]\n"requests.get" = 1\n'


def claiming(imports, body, parameters=""):
    header = f"from decalf import bound, charge\n{imports}\n@bound(1)\n"
    return f"{header}def f({parameters}) -> None:\n    {body}\n"


CALLER = claiming("from helper import work", "work()")
METHOD_CALLER = claiming("from base import Base", "x.work()", "x: Base")
EDITS = {
    "the function": ({"a.py": claiming("", "charge(1)")}, {"a.py": claiming("", "charge(2)")}),
    "a callee": ({"a.py": CALLER, "helper.py": ONCE}, {"helper.py": TWICE}),
    "a callee's callee": (
        {"a.py": CALLER, "helper.py": "import deep\ndef work(): deep.work()", "deep.py": ONCE},
        {"deep.py": TWICE},
    ),
    "a re-export": (
        {"a.py": CALLER, "helper.py": "from one import work", "one.py": ONCE, "two.py": TWICE},
        {"helper.py": "from two import work"},
    ),
    "a constant": (
        {"a.py": claiming("from limits import N", "charge(N)"), "limits.py": "N = 1"},
        {"limits.py": "N = 2"},
    ),
    "a function that rebinds a constant": (
        {"a.py": claiming("N = 1", "charge(N)")},
        {"a.py": claiming("N = 1", "charge(N)") + "def g():\n    global N\n    N = 2\n"},
    ),
    "a default": (
        {"a.py": CALLER, "helper.py": ONCE.replace("()", "(n: int = 1)").replace("e(1", "e(n")},
        {"helper.py": ONCE.replace("()", "(n: int = 2)").replace("e(1", "e(n")},
    ),
    "a second definition": ({"a.py": CALLER, "helper.py": ONCE}, {"helper.py": ONCE + TWICE}),
    "a precondition": (
        {
            "a.py": claiming(
                "from decalf import requires\n@requires(lambda n: n < 2)", "charge(n)", "n: int"
            )
        },
        {
            "a.py": claiming(
                "from decalf import requires\n@requires(lambda n: n < 3)", "charge(n)", "n: int"
            )
        },
    ),
    "a base class": (
        {
            "a.py": claiming("from child import Child", "Child().work()"),
            "child.py": "from base import Base\nclass Child(Base): pass",
            "base.py": BASE,
        },
        {"base.py": BASE.replace("1", "2")},
    ),
    "a new subclass": ({"a.py": METHOD_CALLER, "base.py": BASE}, {"sub/dear.py": OVERRIDE}),
    "a subclass in an unrelated file": (
        {"a.py": METHOD_CALLER, "base.py": BASE, "other.py": ""},
        {"other.py": OVERRIDE},
    ),
    "a file that shadows a library": (
        {"a.py": claiming("from helper import work", "charge(); work()")},
        {"helper.py": ONCE},
    ),
    "a package that shadows a module": (
        {"a.py": CALLER, "helper.py": ONCE},
        {"helper/__init__.py": TWICE},
    ),
    "the listed costs": (
        {"a.py": claiming("import requests", "requests.get('')"), "pyproject.toml": COSTS},
        {"pyproject.toml": COSTS.replace("1", "2")},
    ),
    "the source roots": (
        {
            "a.py": CALLER,
            "one/helper.py": ONCE,
            "two/helper.py": TWICE,
            "pyproject.toml": "[tool.decalf]\nsource-roots = ['one']",
        },
        {"pyproject.toml": "[tool.decalf]\nsource-roots = ['two']"},
    ),
}


@pytest.fixture
def decided(box, monkeypatch):
    """Runs `check`, and gives the files whose claims were decided afresh."""
    log, real = box.root.parent / "decided", checking.decide

    def decide(program, claim, effort):
        with log.open("a") as file:
            print(os.path.basename(claim.span.path), file=file)
        return real(program, claim, effort)

    def run(*arguments):
        log.write_text("")
        box.run("check", *arguments)
        return sorted(log.read_text().split())

    monkeypatch.setattr(checking, "decide", decide)
    return run


def records(box):
    return list((box.root / ".decalf_cache").glob("*.record"))


@pytest.mark.parametrize(("files", "edit"), EDITS.values(), ids=EDITS)
def test_a_proof_does_not_outlive_an_edit(box, files, edit):
    box.write(files)
    assert box.verdicts() == ["proved"]
    box.write(edit)
    assert box.verdicts() in (["refuted"], ["unknown"])
    assert box.json("check") == box.json("check", "--no-cache")


def test_claims_that_share_a_callee_each_depend_on_it(box):
    middle = "import deep\ndef work() -> None:\n    deep.work()\n"
    box.write({"a.py": CALLER, "b.py": CALLER, "helper.py": middle, "deep.py": ONCE})
    assert box.verdicts("-j1") == ["proved", "proved"]
    box.write({"deep.py": TWICE})
    assert box.verdicts("-j1") == ["refuted", "refuted"]


def test_only_the_claims_that_depend_on_an_edit_are_redone(box, decided):
    box.write({"a.py": CALLER, "helper.py": ONCE, "b.py": TWO_CLAIMS})
    assert decided() == ["a.py", "b.py", "b.py"]
    assert decided() == []
    box.write({"helper.py": TWICE, "new.py": "x = 1"})
    assert decided() == ["a.py"]
    assert decided("--no-cache") == ["a.py", "b.py", "b.py"]


def test_a_proof_outlives_an_edit_to_other_functions_of_its_files(box, decided):
    other = "def other() -> None:\n    charge(1)\n"
    second = claiming("from helper import other", "other()")
    box.write({"a.py": CALLER, "b.py": second, "helper.py": ONCE + other})
    assert decided() == ["a.py", "b.py"]
    box.write({"a.py": "\n\n" + CALLER, "helper.py": "# Moved.\n" + ONCE + other.replace("1", "2")})
    assert decided() == ["b.py"]
    assert box.json("check") == box.json("check", "--no-cache")
    box.write({"helper.py": TWICE + other})
    assert box.verdicts() == ["refuted", "proved"]


def test_another_build_or_effort_starts_afresh(box, decided, monkeypatch):
    box.write({"a.py": TRUE_CLAIM})
    decided()
    monkeypatch.setattr("decalf_analyzer.project.cache._build", lambda: ["another"])
    assert decided() == ["a.py"]
    box.write({"pyproject.toml": "[tool.decalf]\neffort = 2"})
    assert decided() == ["a.py"]


def test_a_syntax_error_is_noticed_in_a_file_that_was_cleared(box):
    box.write({"plain.py": "x = 1"})
    assert box.run("check").exit_code == 0
    box.write({"plain.py": "x = ("})
    assert box.run("check").exit_code == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"\xff" + data,
        lambda data: data.replace(b'"refuted"', b'"proved"'),
    ],
    ids=["emptied", "cut short", "garbled", "altered"],
)
def test_a_damaged_cache_changes_nothing(box, damage):
    box.write({"a.py": TWO_CLAIMS})
    before = box.json("check")
    assert records(box)
    for record in records(box):
        record.write_bytes(damage(record.read_bytes()))
    assert box.json("check") == before


def test_a_cache_that_cannot_be_written_changes_nothing(box):
    box.write({"a.py": TWO_CLAIMS, ".decalf_cache": "a file in the way"})
    assert box.verdicts() == ["proved", "refuted"]


def test_the_cache_can_be_moved_or_left_out(box):
    box.write({"a.py": TRUE_CLAIM})
    box.run("check", "--no-cache")
    box.run("check", DECALF_CACHE_DIR=str(box.root.parent / "elsewhere"))
    assert os.listdir() == ["a.py"]
    assert list((box.root.parent / "elsewhere").glob("*.record"))


def test_two_runs_at_once_agree(box):
    box.write({"a.py": TWO_CLAIMS})
    runs = [subprocess.Popen([*COMMAND, "check"], stdout=subprocess.PIPE) for _ in range(2)]
    assert {run.communicate()[0].decode() for run in runs} == {box.run("check").output}


def test_a_write_that_is_cut_off_leaves_no_stale_verdict(box, monkeypatch):
    box.write({"a.py": CALLER, "helper.py": ONCE})
    assert box.verdicts() == ["proved"]
    box.write({"helper.py": TWICE})
    if (child := os.fork()) == 0:
        try:
            monkeypatch.setattr(os, "replace", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
            box.run("check")
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
    assert box.verdicts() == ["refuted"]


def test_a_crash_costs_one_claim_and_is_not_remembered(box, monkeypatch):
    real = checking.decide

    def decide(program, claim, effort):
        if claim.span.line == 4:
            os.kill(os.getpid(), signal.SIGKILL)
        return real(program, claim, effort)

    box.write({"a.py": TWO_CLAIMS})
    monkeypatch.setattr(checking, "decide", decide)
    assert box.verdicts("-j1") == ["unknown", "refuted"]
    monkeypatch.setattr(checking, "decide", real)
    assert box.verdicts() == ["proved", "refuted"]
