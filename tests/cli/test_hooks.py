"""The hooks under the real pre-commit, which installs decalf from a git repository of its own."""

import os
import subprocess
import sys

from tests.sandbox import publish

CLAIM = """\
import not_installed
from decalf import bound
from helper import work

@bound(lambda xs: len(xs))
def main(xs: list[int]) -> None:
    work(xs)
"""
HELPER = """\
from decalf import charge

def work(xs: list[int]) -> None:
    for x in xs:
        charge()
"""


def test_an_edit_to_a_callee_fails_both_hooks(box, tmp_path):
    def hooks():
        box.git("add", "-A")
        environment = os.environ | {"PRE_COMMIT_HOME": str(tmp_path / "home")}
        # Compiling every dependency to bytecode would be most of this test's time.
        environment |= {"PIP_COMPILE": "0"}
        command = [sys.executable, "-m", "pre_commit", "run"]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    configuration = f"""
        repos:
          - repo: {tmp_path / "decalf"}
            rev: "{publish(tmp_path / "decalf")}"
            hooks: [{{id: decalf}}, {{id: decalf-diff}}]
    """
    box.write({".pre-commit-config.yaml": configuration, "main.py": CLAIM, "helper.py": HELPER})
    box.git("init", "-q")
    first = hooks()
    assert (first.returncode, first.stdout.count("Passed")) == (0, 2), first.stdout
    box.commit({})
    box.write({"helper.py": HELPER.replace("charge()", "for y in xs: charge()")})
    second = hooks()
    assert (second.returncode, second.stdout.count("Failed")) == (1, 2), second.stdout
    assert "main.py:5:1: DC101" in second.stdout
    assert "main.py:6:1: DC301" in second.stdout
