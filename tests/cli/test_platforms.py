"""The paths that Windows and macOS take, by simulating what they lack."""

import ntpath
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from tests.sandbox import COMMAND, TWO_CLAIMS

from decalf_analyzer.project import files

# A script, so that each spawned worker runs the top of it too.
WINDOWS = """
import os, signal, sys, threading

sys.modules["resource"] = None
del os.fork
for name in ("setitimer", "alarm", "SIGALRM", "SIGPROF", "pthread_sigmask"):
    vars(signal).pop(name, None)

def stack_size(size=0, real=threading.stack_size):
    if size >= 0x10000000:
        raise ValueError(f"size not valid: {size} bytes")
    return real(size)

threading.stack_size = stack_size

from decalf_analyzer import cli
from decalf_analyzer.project import checking, workers

workers.FORKS = False

def decide(program, claim, effort, real=checking.decide):
    while claim.entry.name == "spin":
        pass
    return real(program, claim, effort)

checking.decide = decide
if __name__ == "__main__":
    cli.main()
"""


def on_windows(box, *arguments):
    script = box.root.parent / "windows.py"
    # pipx starts Python with `-E`, which leaves the workers no environment to go by.
    script.write_text(f"import sys; sys.path[:] = {[p for p in sys.path if p]!r}\n{WINDOWS}")
    command = [sys.executable, "-E", str(script), *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def test_check_and_diff_with_spawned_workers_and_windows_line_ends(box):
    trap = "open('ran', 'w')\n"
    box.commit({"a.py": TWO_CLAIMS, "socket.py": trap, "multiprocessing.py": trap})
    slower = TWO_CLAIMS.replace("    for _", "    for _ in xs:\n      for _")
    box.write({"a.py": TWO_CLAIMS.replace("\n", "\r\n").encode()})
    assert on_windows(box, "check", "-j1").stdout.endswith("2 claims: 1 proved, 1 refuted.\n")
    box.write({"a.py": slower.replace("\n", "\r\n").encode()})
    assert on_windows(box, "diff", "HEAD", "-j1").stdout.endswith("Since HEAD: 1 grew.\n")
    assert not os.path.exists("ran")


def test_a_claim_that_hangs_is_stopped_with_no_signal(box):
    box.write({"a.py": "from decalf import bound\n@bound(0)\ndef spin(): pass"})
    box.write({"pyproject.toml": "[tool.decalf]\ntimeout = 1.5"})
    assert "stopped at the time limit of 1.5 s" in on_windows(box, "check").stdout


@pytest.mark.parametrize(
    ("name", "expected"),
    [("text", "é\\u4e2d.py:1:1".encode("cp1252")), ("github", "file=é中.py,".encode())],
)
def test_a_path_on_a_cp1252_stream(box, name, expected):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    command = [*COMMAND, "check", "é中.py", "--format", name]
    assert expected in subprocess.run(command, env=environment, capture_output=True).stdout


def test_paths_with_drive_letters(monkeypatch):
    windows = SimpleNamespace(path=ntpath, sep="\\", getcwd=lambda: "C:\\work")
    monkeypatch.setattr(files, "os", windows)
    assert files.shown("C:\\work\\src\\a.py") == "src/a.py"
    assert files.shown("C:\\workshop\\a.py") == "C:/workshop/a.py"
    assert files.shown("D:\\work\\a.py") == "D:/work/a.py"
    assert files.ancestors("C:\\work") == ["C:\\work", "C:\\"]
    assert files.is_within("C:\\work", "C:\\") and not files.is_within("D:\\work", "C:\\")
