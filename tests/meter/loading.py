"""Source text to a really imported module."""

import importlib
import sys

import pytest
from tests.support import write_project


@pytest.fixture
def load(tmp_path, monkeypatch):
    """`load(source, files)` imports `source`, saved beside any other files."""
    before, folders = set(sys.modules), []
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def load(source, files=None):
        folders.append(tmp_path / f"project{len(folders)}")
        name = f"subject{len(folders)}"
        write_project({**(files or {}), f"{name}.py": source}, folders[-1])
        monkeypatch.syspath_prepend(folders[-1])
        return importlib.import_module(name)

    yield load
    for name in set(sys.modules) - before:
        if str(tmp_path) in (getattr(sys.modules[name], "__file__", None) or ""):
            del sys.modules[name]
