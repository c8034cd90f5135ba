import os

import pytest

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
        (ENDLESS, QUADRATIC, []),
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
