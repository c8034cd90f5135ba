"""How the real process behaves: what it imports, signals, pipes and encodings."""

import contextlib
import os
import pty
import select
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest
from tests.sandbox import COMMAND, TRUE_CLAIM, TWO_CLAIMS

HEAVY = {"astroid", "highspy", "libcst", "numpy", "rich", "z3"}
# Runs `check` with workers that write their process id to a pipe, then never finish.
STUCK = """
import os, signal, sys, time
from decalf_analyzer import cli
from decalf_analyzer.project import checking

def decide(*_):
    os.write(int(sys.argv[0]), b"%d" % os.getpid())
    time.sleep(150)

# A job that a script starts in the background inherits an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
checking.decide = decide
sys.argv = [sys.argv[1], "check", "--no-cache"]
cli.main()
"""


def imported(box):
    log = box.spawn("check", PYTHONPROFILEIMPORTTIME="1").stderr
    return {line.rpartition("|")[2].strip().split(".")[0] for line in log.splitlines()}


def test_version(box):
    assert box.spawn("--version").stdout == f"decalf {version('decalf')}\n"


def test_no_parser_or_solver_is_imported_without_need(box):
    box.write({"plain.py": "import functools\n@functools.cache\ndef f(): pass"})
    assert not imported(box) & HEAVY
    box.write({"a.py": TWO_CLAIMS})
    assert {"astroid", "z3"} <= imported(box)
    assert not imported(box) & HEAVY


def test_checked_files_are_never_run_even_if_named_like_a_module_that_decalf_uses(box):
    trap = "open('ran', 'w')\n"
    box.write({"click.py": trap, "fractions.py": trap, "a.py": trap + TRUE_CLAIM})
    assert box.spawn("check").stdout == "1 claim: 1 proved.\n"
    assert not os.path.exists("ran")


def test_output_is_the_same_for_any_jobs_and_hash_seed(box):
    box.write({"a.py": TWO_CLAIMS, "b.py": TWO_CLAIMS + TWO_CLAIMS.replace("walk", "stroll")})
    first = box.spawn("check", "--no-cache", "--format=json", "-j1", PYTHONHASHSEED="1")
    second = box.spawn("check", "--no-cache", "--format=json", "-j3", PYTHONHASHSEED="2")
    assert first.stdout.count('"refuted"') == 3
    assert first.stdout == second.stdout


def test_a_closed_pipe_is_quiet_and_keeps_the_status(box):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "check", "none.py"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (2, b"")


def test_a_name_that_the_output_cannot_encode_is_escaped(box):
    assert box.spawn("check", "é.py", PYTHONIOENCODING="ascii").stdout.startswith("\\xe9.py:1:1:")


def test_a_long_run_shows_progress_and_ctrl_c_ends_it_with_its_workers(box, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    box.write({"a.py": TRUE_CLAIM})
    (reader, writer), (screen, terminal) = os.pipe(), pty.openpty()
    command = [sys.executable, "-c", STUCK, str(writer)]
    run = subprocess.Popen(command, stderr=terminal, pass_fds=[writer], start_new_session=True)
    os.close(writer)
    os.close(terminal)
    shown = b""
    try:
        worker = int(os.read(reader, 20))
        while b"0/1 files" not in shown:
            shown += os.read(screen, 4096)
    finally:
        os.killpg(run.pid, signal.SIGINT)
    with contextlib.suppress(OSError):
        while more := os.read(screen, 4096):
            shown += more
    assert run.wait() == 130
    assert b"Interrupted." in shown and b"Traceback" not in shown
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_workers_end_when_the_command_is_killed(box):
    box.write({"a.py": TWO_CLAIMS})
    reader, writer = os.pipe()
    run = subprocess.Popen([sys.executable, "-c", STUCK, str(writer)], pass_fds=[writer])
    os.close(writer)
    assert os.read(reader, 1)
    run.kill()
    run.wait()
    # The pipe ends only when every worker has gone.
    while select.select([reader], [], [], 120)[0]:
        if not os.read(reader, 100):
            return
    pytest.fail("a worker outlived the command")
