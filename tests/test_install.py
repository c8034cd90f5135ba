"""decalf works when it is installed away from its source, from a wheel or from a git URL."""

import json
import shutil
import subprocess
import sys
import sysconfig

import pytest
from tests.sandbox import CHECKOUT, publish

SORTS = {"insertion_sort", "merge_sort", "quicksort"}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", source)
    (built,) = (source / "dist").glob("*.whl")
    return built


def git_url(source):
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_three_sorts_are_proved(box, tmp_path, package):
    source, environment = tmp_path / "source", tmp_path / "environment"
    publish(source)
    python = environment / "bin" / "python"
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", package(source))
    shutil.rmtree(source)
    # The dependencies are borrowed, to save time. The test of the hooks installs them for real.
    (packages,) = environment.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    for name in ("decalf", "decalf_analyzer"):
        assert str(packages) in run(python, "-c", f"import {name}; print({name}.__file__)")
        assert (packages / name / "py.typed").exists()
    box.write({f"{name}.py": (CHECKOUT / f"fixtures/{name}.py").read_bytes() for name in SORTS})
    claims = json.loads(run(environment / "bin" / "decalf", "check", "--format=json"))["claims"]
    assert {claim["function"] for claim in claims if claim["verdict"] == "proved"} >= SORTS
