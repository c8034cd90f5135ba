"""A scratch project, and the command line run on it."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

from decalf_analyzer.cli.group import decalf

# One claim that holds, on line 4, and one that does not, on line 5.
TWO_CLAIMS = """\
from decalf import bound, charge


@bound(lambda xs: len(xs))
@bound(lambda xs: len(xs) - 1)
def walk(xs: list[int]) -> None:
    for _ in xs:
        charge()
"""
TRUE_CLAIM = TWO_CLAIMS.replace("@bound(lambda xs: len(xs) - 1)\n", "")
CHECKOUT = Path(__file__).parents[1]
PUBLISHED = [".pre-commit-hooks.yaml", "LICENSE", "README.md", "pyproject.toml"]
COMMAND = [sys.executable, "-m", "decalf"]


class Sandbox:
    def __init__(self, root):
        self.root = root

    def write(self, files):
        for name, content in files.items():
            path = self.root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, str):
                content = textwrap.dedent(content).encode()
            path.write_bytes(content)

    def run(self, *arguments, **environment):
        """Runs a command in this process, which saves importing the engines again."""
        return CliRunner().invoke(decalf, arguments, env=environment, catch_exceptions=False)

    def spawn(self, *arguments, **environment):
        return subprocess.run(
            [*COMMAND, *arguments],
            env=os.environ | environment,
            capture_output=True,
            text=True,
            timeout=120,
        )

    def json(self, *arguments):
        return json.loads(self.run(*arguments, "--format", "json").stdout)

    def verdicts(self, *arguments):
        return [claim["verdict"] for claim in self.json("check", *arguments)["claims"]]

    def git(self, *arguments):
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
        command = ["git", *identity, "-c", "commit.gpgsign=false", *arguments]
        return subprocess.run(command, cwd=self.root, check=True, capture_output=True, text=True)

    def commit(self, files):
        self.write(files)
        self.git("init", "-q")
        self.git("add", "-A")
        self.git("commit", "-q", "--no-verify", "-m", "Change")

    def snapshot(self):
        """Every file outside `.git`, with its content."""
        paths = (path for path in self.root.rglob("*") if ".git" not in path.parts)
        return {path: path.read_bytes() for path in paths if path.is_file()}


def publish(folder):
    """Makes a git repository of decalf as it is now, and gives its commit."""
    for name in ("analyzer", "instrument"):
        shutil.copytree(CHECKOUT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc"))
    repository = Sandbox(folder)
    repository.commit({name: (CHECKOUT / name).read_bytes() for name in PUBLISHED})
    return repository.git("rev-parse", "HEAD").stdout.strip()


@pytest.fixture
def box(tmp_path, monkeypatch):
    root = tmp_path.resolve() / "project"
    root.mkdir()
    monkeypatch.chdir(root)
    for name in ("DECALF_CACHE_DIR", "DECALF_DEBUG", "FORCE_COLOR", "NO_COLOR", "TERM"):
        monkeypatch.delenv(name, raising=False)
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    return Sandbox(root)
