"""`infer --write` changes a file's content, and nothing else about it."""

import errno
import os

import pytest

from decalf_analyzer.project import files

SOURCE = "def f(xs: list[int]):\n    return sum(xs)\n"
as_root = pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid() != 0, reason="needs root")


def test_hard_links_are_kept(box):
    box.write({"a.py": SOURCE})
    os.link(box.root / "a.py", box.root / "link")
    box.run("infer", "--write", "--jobs=1")
    assert "@bound" in (box.root / "link").read_text()
    assert (box.root / "link").samefile(box.root / "a.py")


@as_root
@pytest.mark.parametrize("may_give_away", [True, False])
def test_the_owner_is_kept(tmp_path, monkeypatch, may_give_away):
    def refuse(*_):
        raise PermissionError

    (path := tmp_path / "a.py").write_text("the old text")
    os.chown(path, 1234, 5678)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse)
    files.rewrite(str(path), b"new")
    assert (path.read_text(), path.stat().st_uid, path.stat().st_gid) == ("new", 1234, 5678)
    assert os.listdir(tmp_path) == ["a.py"]


@pytest.mark.parametrize("failing", [1, 2])
def test_a_failed_write_names_the_file_and_leaves_it_whole(box, monkeypatch, failing):
    real, calls = files._put, []

    def put(file, data, offset):
        calls.append(offset)
        if len(calls) != failing:
            return real(file, data, offset)
        real(file, data[:9], offset)
        raise OSError(errno.ENOSPC, "No space left on device")

    box.write({"a.py": SOURCE})
    os.link(box.root / "a.py", box.root / "link")
    monkeypatch.setattr(files, "_put", put)
    [error] = box.json("infer", "--write", "--jobs=1")["errors"]
    assert error["path"] == "a.py" and "No space left" in error["message"]
    assert (box.root / "a.py").read_text() == SOURCE
