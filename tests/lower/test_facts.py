"""A recorded fact stops holding exactly when something that was consulted changes."""

import json
import subprocess
import sys

import pytest
from tests.support import entry, write_project

from decalf.core.terms import Global
from decalf.lower import open_program, project
from decalf.lower.facts import Sources

FILES = {
    "main.py": "import heapq, front\nclass Base: ...\ndef f(): return front.g, heapq.heappush",
    "front.py": "from back import g",
    "back.py": "def g(): ...",
    "other.py": "class Unrelated(int): ...",
}


def consult(program, root):
    with program.recording() as facts:
        module = program.load(str(root / "main.py"))
        program.subclasses(Global("main", "Base"))
        function = entry(module, "f").function
    return json.loads(json.dumps(facts)), function


@pytest.mark.parametrize(
    ("change", "holds"),
    [
        ({}, True),
        ({"other.py": "class Unrelated(str): ..."}, True),
        ({"new.py": "from main import Base\nx = [Base()]"}, True),
        ({"main.py": FILES["main.py"] + "\n"}, False),
        ({"front.py": "def g(): ..."}, False),
        ({"back.py": "g = len"}, False),
        ({"back/__init__.py": ""}, False),
        ({"heapq.py": ""}, False),
        ({"new.py": "from main import Base as B\nclass Child(B): ..."}, False),
    ],
)
def test_facts_hold_until_a_dependency_changes(change, holds):
    root = write_project(FILES)
    facts, _ = consult(open_program([root]), root)
    write_project(change, root)
    assert Sources([root]).holds(facts) == holds


def test_a_remembered_answer_replays_its_facts(monkeypatch):
    monkeypatch.setattr(project, "_KEPT_LINES", 0)
    root = write_project(FILES)
    program = open_program([root])
    first, second = consult(program, root), consult(program, root)
    assert first == second


def test_revalidation_loads_no_parser():
    code = "import sys, decalf.lower.facts; print({'astroid', 'libcst'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_new_program_parses_only_what_has_changed(monkeypatch):
    root = write_project(FILES)
    consult(open_program([root]), root)
    write_project({"back.py": "def g(): return 1"}, root)
    parsed, source = [], project.Source
    monkeypatch.setattr(project, "Source", lambda *args: parsed.append(args[0]) or source(*args))
    facts, _ = consult(open_program([root]), root)
    assert parsed == ["def g(): return 1"]
    assert f"content {root / 'front.py'}" in facts


def test_a_builtin_can_be_the_first_thing_asked_for():
    name = Global("decalf.lower.prelude.ordering", "sorted_")
    program = open_program([write_project(FILES)])
    assert program.definition(name) is program.prelude("builtins.sorted")
