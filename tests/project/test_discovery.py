"""The files of a folder are those that git has, whether or not git can be asked."""

import os
import random
import shutil

import pytest
from tests.sandbox import TWO_CLAIMS, Sandbox

from decalf_analyzer.project.discovery import list_python_files


@pytest.fixture(params=["git", "no git", "refused"])
def listed(request, box, monkeypatch):
    def listed(folder="."):
        with monkeypatch.context() as patch:
            if request.param == "no git":
                patch.setenv("PATH", str(box.root / "nowhere"))
            elif request.param == "refused":
                patch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
            listing = list_python_files(os.path.realpath(folder))
        assert (listing.problems, listing.cautions) == ([], [])
        return [os.path.relpath(path, folder) for path in listing.files]

    return listed


@pytest.mark.parametrize(
    ("patterns", "expected"),
    [
        ("*\n!*/\n!*.py", ["a.py", "src/gen/keep.py", "src/gen/made.py"]),
        ("src/gen/**\n!src/gen/keep.py", ["a.py", "src/gen/keep.py"]),
        ("src/gen/\n!src/gen/keep.py", ["a.py"]),
        ("/*\n!/src/\nmade.py  ", ["src/gen/keep.py"]),
        ("[a-Z]*.log\n[\n\\\n!\n/\n**/gen", ["a.py"]),
    ],
)
def test_patterns_mean_what_they_do_in_git(box, listed, patterns, expected):
    box.git("init", "-q")
    box.write({".gitignore": patterns, "a.py": "", "src/gen/keep.py": "", "src/gen/made.py": ""})
    assert listed() == expected


def test_random_patterns_agree_with_git(box, monkeypatch):
    names, chance = ["a", "b", "a.py", "*", "**", "*.py", "?", "[ab]"], random.Random(0)
    box.git("init", "-q")
    box.write({f"{d}{f}.py": "" for d in ("", "a/", "b/", "a/b/", "a/a/b/") for f in "ab"})
    for _ in range(60):
        lines = (
            chance.choice(["", "", "!", "!", "/", "!/"])
            + "/".join(chance.choices(names, k=chance.choice([1, 1, 2, 3])))
            + chance.choice(["", "", "/"])
            for _ in range(8)
        )
        files = {name: "\n".join(next(lines) for _ in range(4)) for name in ("", "a/")}
        box.write({f"{name}.gitignore": text for name, text in files.items()})
        expected = list_python_files(str(box.root)).files
        with monkeypatch.context() as patch:
            patch.setenv("PATH", str(box.root / "nowhere"))
            assert list_python_files(str(box.root)).files == expected, files


@pytest.mark.parametrize("version", "234")
def test_a_tracked_file_counts_though_a_pattern_matches_it(box, listed, version):
    long = f"build/{'x' * 200}.py"
    box.commit({"build/é a.py": "", long: "", "gone.py": "", "made_b.py": ""})
    box.write({".gitignore": "build/\nmade_*", "build/b.py": "", "made_c.py": "", "new.py": ""})
    os.remove("gone.py")
    if version != "2":
        box.git("add", "--intent-to-add", "new.py")
    box.git("update-index", "--index-version", version)
    assert listed() == [long, "build/é a.py", "made_b.py", "new.py"]
    assert "b.py" in listed("build")


def test_a_repository_inside_another_has_its_own_patterns(box, listed, tmp_path):
    library = Sandbox(tmp_path / "library")
    library.commit({"made_a.py": "", ".gitignore": "own.py"})
    box.commit({".gitignore": "made_*\nvendor/"})
    box.git("-c", "protocol.file.allow=always", "submodule", "add", "-f", "../library", "vendor/l")
    shutil.copytree(library.root, "nested")
    box.write({"vendor/l/own.py": "", "nested/own.py": ""})
    assert listed() == ["nested/made_a.py", "vendor/l/made_a.py"]


def test_a_linked_worktree_shares_the_excludes(box, listed):
    box.commit({"a.py": ""})
    box.git("worktree", "add", "-q", "../linked")
    box.write({".git/info/exclude": "scratch.py", "../linked/scratch.py": ""})
    assert listed("../linked") == ["a.py"]


def test_an_index_that_only_git_can_read_is_a_warning_without_git(box):
    box.commit({"a.py": ""})
    box.git("update-index", "--split-index")
    result = box.run("check", PATH=str(box.root / "nowhere"))
    assert "DC902 tracked files that match an ignore pattern are not checked" in result.output


def test_no_program_that_the_repository_names_is_run(box):
    box.commit({"a.py": "", "monitor": "#!/bin/sh\ntouch ran\n"})
    os.chmod("monitor", 0o755)
    box.git("config", "core.fsmonitor", "./monitor")
    assert list_python_files(str(box.root)).files and not os.path.exists("ran")


@pytest.mark.skipif(os.geteuid() == 0, reason="root can read any folder")
def test_a_folder_that_cannot_be_read_is_an_error(box):
    box.commit({"sub/a.py": ""})
    os.mkdir("sub/shut", 0)
    (problem,) = list_python_files(str(box.root / "sub")).problems
    os.rmdir("sub/shut")
    assert problem.span.path == str(box.root / "sub/shut")


def test_what_is_left_out_unasked_is_a_warning(box):
    box.commit({".ci/a.py": TWO_CLAIMS, ".ci/plain.py": "", "old/b.py": "", "docs/c.md": ""})
    warnings = box.json("check", ".", "docs", "old", "--exclude", "old")["warnings"]
    assert [each["path"] for each in warnings] == [".", ".ci/a.py", "docs", "old"]
    assert box.json("check", "--exclude", ".ci")["warnings"] == []
