import os
import re
import shutil
import subprocess

import pytest
from tests.sandbox import Sandbox

from decalf_analyzer.project.inferring import Inferring

LINEAR = """\
def scan(xs: list[int]) -> int:
    found = 0
    for x in xs:
        found += x
    return found
"""
QUADRATIC = LINEAR.replace("+= x", "+= -x in xs")
ENDLESS = LINEAR.replace("for x in xs", "while x := 1")
CALLER = "from lib import scan\n\ndef main(items: list[int]) -> int:\n    return scan(items)\n"


def changes(box, *arguments):
    rows = box.json("diff", "HEAD", *arguments)["changes"]
    return [(row["path"], row["function"], row["change"]) for row in rows]


def test_growth_fails_through_a_callee_too_and_touches_nothing(box):
    box.commit({"lib.py": LINEAR, "app.py": CALLER, "apart.py": QUADRATIC})
    assert box.run("diff", "HEAD").output == "Since HEAD: no order grew.\n"
    box.write({"lib.py": QUADRATIC})
    before, index = box.snapshot(), (box.root / ".git/index").read_bytes()
    result = box.run("diff", "HEAD")
    assert result.exit_code == 1
    line = "lib.py:1:1: DC301 scan: steps grew from O(len(xs)) to O(len(xs) ** 2) (line 4)"
    assert line in result.output
    assert changes(box) == [("app.py", "main", "grew"), ("lib.py", "scan", "grew")]
    assert changes(box, "app.py") == [("app.py", "main", "grew")]
    assert (box.snapshot(), (box.root / ".git/index").read_bytes()) == (before, index)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (LINEAR, LINEAR.replace("xs", "items"), []),
        (LINEAR, LINEAR.replace("= 0", "= sum(xs)"), []),
        (QUADRATIC, LINEAR, ["shrank"]),
        (LINEAR, ENDLESS, ["lost"]),
        (ENDLESS, QUADRATIC, ["unclear"]),
        ("def scan(:", QUADRATIC, []),
        (LINEAR, QUADRATIC.replace("int:", "int:  # decalf: ignore[DC301]"), ["grew"]),
    ],
    ids=["renamed", "constant", "shrank", "lost", "gained", "was broken", "ignored"],
)
def test_other_changes_pass(box, old, new, expected):
    box.commit({"lib.py": old})
    box.write({"lib.py": new})
    assert [kind for _, _, kind in changes(box)] == expected
    assert box.run("diff", "HEAD").exit_code == 0


def test_a_function_is_followed_to_another_file_and_a_new_one_passes(box):
    box.commit({"lib.py": LINEAR})
    os.remove("lib.py")
    box.write({"pkg/moved é.py": QUADRATIC, "new.py": QUADRATIC.replace("scan", "other")})
    assert changes(box) == [("pkg/moved é.py", "scan", "grew")]


def test_an_ignored_module_is_the_same_on_both_sides(box):
    box.commit({".gitignore": "lib.py", "lib.py": LINEAR, "app.py": CALLER})
    box.write({"app.py": f"{CALLER}# A comment\n"})
    assert changes(box) == []


def test_an_older_revision_from_a_subfolder(box, monkeypatch):
    box.commit({"sub/lib.py": LINEAR})
    box.commit({"sub/lib.py": QUADRATIC})
    monkeypatch.chdir("sub")
    assert [box.run("diff", revision).exit_code for revision in ("HEAD", "HEAD~1")] == [0, 1]


def test_a_repository_with_no_commit_has_nothing_to_grow_from(box):
    box.write({"lib.py": QUADRATIC})
    box.git("init", "-q")
    assert box.run("diff", "HEAD").exit_code == 0


def test_a_missing_repository_or_revision_is_named(box):
    box.write({"lib.py": LINEAR})
    result = box.run("diff", "HEAD")
    assert result.exit_code == 2 and "is not in a git repository" in result.stderr
    box.commit({})
    result = box.run("diff", "nowhere")
    assert result.exit_code == 2 and "unknown git revision 'nowhere'" in result.stderr


@pytest.fixture
def analysed(monkeypatch, tmp_path):
    """The functions that the workers have inferred a bound for."""
    log, settle = tmp_path / "analysed", Inferring.settle
    log.touch()

    def logged(self, program, module, index, effort):
        with log.open("a") as file:
            print(module.entries[index].name, file=file)
        return settle(self, program, module, index, effort)

    monkeypatch.setattr(Inferring, "settle", logged)
    return lambda: sorted(log.read_text().split())


def test_only_what_changed_and_its_callers_is_analysed_and_only_once(box, analysed):
    other = QUADRATIC.replace("scan", "other")
    box.commit({"lib.py": LINEAR + other, "app.py": CALLER + other})
    box.write({"lib.py": f"# Scans.\n\n{LINEAR}{other}", "app.py": f"{CALLER}{other}# End.\n"})
    assert (changes(box), analysed()) == ([], [])
    box.write({"lib.py": QUADRATIC + other})
    for _ in ("cold", "warm"):
        assert len(changes(box)) == 2
        assert analysed() == ["main", "main", "scan", "scan"]


def test_a_comment_that_charges_is_a_change(box):
    source = "def f(xs: list[int]) -> None:\n    for x in xs:\n        x < 0\n"
    box.commit({"lib.py": source})
    box.write({"lib.py": source.replace("< 0", "< 0  # decalf: charge")})
    assert changes(box, "--count", "marks") == [("lib.py", "f", "grew")]


BAG = """\
class Bag:
    def __init__(self, items: list[int]) -> None:
        self.items = set(items)

    def has(self, x: int) -> bool:
        return x in self.items

    def __contains__(self, x: int) -> bool:
        return False
"""


def test_growth_through_a_field_and_through_an_operator(box):
    user = "from lib import Bag\ndef f(bag: Bag) -> bool:\n    return 0 in bag\n"
    box.commit({"lib.py": BAG, "app.py": user})
    box.write({"lib.py": BAG.replace("set(", "list(")})
    assert changes(box) == [("lib.py", "Bag.has", "grew")]
    box.write({"lib.py": BAG.replace("False", "x in list(self.items)")})
    assert changes(box, "app.py") == [("app.py", "f", "grew")]
    assert len(changes(box)) == 2


def test_a_deleted_package_is_there_for_the_past(box):
    box.commit({"old/lib/__init__.py": QUADRATIC, "app.py": CALLER})
    shutil.rmtree("old")
    box.write({"app.py": CALLER.replace("from lib import scan", "").replace("scan", "len")})
    assert changes(box) == [("app.py", "main", "shrank")]


def test_renaming_a_field_is_not_growth_but_scanning_another_is(box):
    source = BAG.replace("set(items)", "list(items)\n        self.more = list(items)")
    box.commit({"lib.py": source})
    box.write({"lib.py": source.replace("self.items", "self._entries")})
    assert changes(box) == []
    box.write({"lib.py": source.replace("in self.items", "in self.more")})
    assert changes(box) == [("lib.py", "Bag.has", "grew")]


def test_growth_within_the_tolerated_order_is_reported_and_passes(box):
    source = "def f(name: str) -> str:\n    return name\n"
    box.commit({"a.py": source, "lib.py": LINEAR})
    box.write({"a.py": source.replace("n name", "n name.lower()")})
    assert box.run("diff", "HEAD").exit_code == 1
    box.write({"pyproject.toml": "[tool.decalf]\ntolerate = 'n log n'"})
    result = box.run("diff", "HEAD")
    assert result.exit_code == 0 and "to O(len(name))" in result.output
    assert box.run("diff", "HEAD", "--tolerate", "1").exit_code == 1
    box.write({"lib.py": QUADRATIC})
    result = box.run("diff", "HEAD")
    assert result.exit_code == 1 and result.output.endswith("1 grew, 1 tolerated.\n")


EXTRACTED = QUADRATIC.replace("scan", "inner") + CALLER.split("\n", 1)[1].replace("scan", "inner")


@pytest.mark.parametrize(
    ("old", "new", "failing"),
    [
        (LINEAR, QUADRATIC, {"grew", "new"}),
        (LINEAR, ENDLESS, {"lost"}),
        (LINEAR, LINEAR + QUADRATIC.replace("scan", "other"), {"new"}),
        (QUADRATIC, QUADRATIC + LINEAR.replace("scan", "other"), set()),
        (QUADRATIC, QUADRATIC.replace("scan", "other"), set()),
        (QUADRATIC, EXTRACTED.replace("main", "scan"), set()),
    ],
    ids=["grew", "lost", "new", "new and linear", "renamed", "extracted"],
)
def test_fail_on_chooses_the_changes_that_fail(box, old, new, failing):
    box.commit({"lib.py": old})
    box.write({"lib.py": new})
    statuses = {
        k: box.run("diff", "HEAD", "--fail-on", k).exit_code for k in ("grew", "lost", "new")
    }
    assert statuses == {kind: int(kind in failing) for kind in statuses}
    assert box.run("diff", "HEAD", "--fail-on", "grew,lost,new").exit_code == bool(failing)


@pytest.mark.parametrize("option", ["--fail-on=grow", "--fail-on=", "--tolerate=m"])
def test_a_misspelt_option_does_not_pass(box, option):
    box.commit({"lib.py": LINEAR})
    assert box.run("diff", "HEAD", option).exit_code == 2


def test_a_function_that_could_not_be_compared_is_counted(box):
    box.commit({"lib.py": ENDLESS})
    box.write({"lib.py": ENDLESS.replace("+= x", "+= 2 * x")})
    assert "1 changed function had no bound to compare with" in box.run("diff", "HEAD").output
    assert [each["function"] for each in box.json("diff", "HEAD")["uncompared"]] == ["scan"]


@pytest.fixture
def branched(box):
    """On `main` the function has been made faster since `work` parted from it."""
    box.commit({"lib.py": QUADRATIC})
    box.git("branch", "-M", "main")
    box.git("branch", "work")
    box.commit({"lib.py": LINEAR})
    box.git("checkout", "-q", "work")
    box.commit({"notes.txt": ""})


def test_three_dots_compare_with_the_merge_base(box, branched):
    names = ("main", "main..", "main...", "main...HEAD", "main...work", "work...main")
    assert [box.run("diff", name).exit_code for name in names] == [1, 1, 0, 0, 0, 2]


@pytest.mark.parametrize("name", ["origin/main...", "main", "HEAD~1"])
def test_a_shallow_clone_is_told_what_to_fetch(box, branched, monkeypatch, name):
    box.git("clone", "-q", "--depth=1", box.root.as_uri(), "../clone")
    monkeypatch.chdir("../clone")
    result = box.run("diff", name)
    assert result.exit_code == 2
    subprocess.run(re.search("`(git fetch.*?)`", result.stderr)[1].split(), check=True)
    assert box.run("diff", name).exit_code == (name == "main")


def test_a_shallow_clone_with_both_tips_but_no_merge_base(box, branched, monkeypatch):
    box.git("clone", "-q", "--depth=1", "--no-single-branch", box.root.as_uri(), "../clone")
    monkeypatch.chdir("../clone")
    assert "run `git fetch --unshallow`" in box.run("diff", "origin/main...").stderr
    assert "did you mean 'origin/main'?" in box.run("diff", "main").stderr


def test_a_submodule_is_compared_with_the_commit_that_was_recorded(box, tmp_path):
    Sandbox(tmp_path / "library").commit({"lib/__init__.py": LINEAR})
    box.commit({"app.py": CALLER})
    box.git("-c", "protocol.file.allow=always", "submodule", "add", "../library", "vendor")
    box.commit({})
    Sandbox(box.root / "vendor").commit({"lib/__init__.py": QUADRATIC})
    assert changes(box) == [("app.py", "main", "grew"), ("vendor/lib/__init__.py", "scan", "grew")]


def test_an_edit_to_a_model_reaches_the_librarys_users(box):
    model = f'from decalf import models\n@models("far.lookup")\n{LINEAR}'
    caller = CALLER.replace("lib import scan", "far import lookup as scan")
    box.write({"pyproject.toml": "[tool.decalf]\nmodels = ['tools']"})
    box.commit({"tools/m.py": model, "app.py": caller})
    box.write({"tools/m.py": model.replace(LINEAR, QUADRATIC)})
    assert changes(box, "app.py") == [("app.py", "main", "grew")]
