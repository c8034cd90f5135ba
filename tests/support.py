"""Source text to a lowered program, for tests."""

import atexit
import shutil
import tempfile
import textwrap
from functools import cache
from pathlib import Path

from decalf.lower import open_program


@cache
def _scratch():
    folder = tempfile.mkdtemp(prefix="decalf-tests-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def write_project(files, root=None):
    """Writes each text (dedented) or bytes under a new folder, and gives the folder."""
    root = Path(root or tempfile.mkdtemp(dir=_scratch()))
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        data = content if isinstance(content, bytes) else textwrap.dedent(content).encode()
        (root / name).write_bytes(data)
    return root


def lower(source, *, files=None, costs=None, path="example.py"):
    """The program and the module for `source`, saved at `path` beside any other `files`."""
    root = write_project({**(files or {}), path: source})
    program = open_program([root], costs)
    return program, program.load(str(root / path))


def entry(module, name):
    """The entry with a qualified name, such as `Stack.push`. The last, if there are several."""
    return [found for found in module.entries if found.name == name][-1]
