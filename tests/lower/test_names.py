"""What a name means, across imports, rebinding and monkeypatching."""

import pytest
from tests.support import entry, lower, write_project

from decalf.core import walk
from decalf.core.program import Variable
from decalf.core.terms import Extern, Global, Opaque, Read, Ret
from decalf.core.types import Builtin
from decalf.evaluate import Machine
from decalf.lower import open_program

FILES = {
    "pkg/__init__.py": "from .core import work as run\nfrom . import core\n",
    "pkg/core.py": "from pkg import cycle\ndef work(): ...\ndef _hidden(): ...\n",
    "pkg/cycle.py": "from .core import work\nfrom .stars import *\ndef own(): ...\n",
    "pkg/stars.py": "from .cycle import *\n__all__ = ['listed']\ndef listed(): ...\ndef len(): ...",
    "space/part.py": "def work(): ...",
    "src/laid/__init__.py": "def work(): ...",
    "heapq.py": "def heappush(): ...",
    "json/data.txt": "",
    "state.py": "n = 0\ndef bump():\n    global n\n    n += 1\n",
    "broken.py": "def (",
}
WORK = Global("pkg.core", "work")


def meaning(header, expression, path="example.py"):
    program, module = lower(f"{header}\ndef f(): return {expression}", files=FILES, path=path)
    match next(t for t in walk.subterms(entry(module, "f").function.body) if not walk.children(t)):
        case Ret(values=[value]):
            return value
        case Read(cell=cell):
            return program.definition(cell)
        case other:
            return other


@pytest.mark.parametrize(
    ("header", "expression", "expected"),
    [
        ("import pkg.core", "pkg.core.work", WORK),
        ("import pkg.core as c", "c.work", WORK),
        ("from pkg import run", "run", WORK),
        ("from pkg.cycle import work", "work", WORK),
        ("from pkg.core import *", "work", WORK),
        ("import pkg\nalias = pkg.run", "alias", WORK),
        ("from pkg.cycle import listed", "listed", Global("pkg.stars", "listed")),
        ("from pkg.stars import *", "len", Extern("builtins.len")),
        ("from space import part", "part.work", Global("space.part", "work")),
        ("import laid", "laid.work", Global("laid", "work")),
        ("import heapq", "heapq.heappush", Global("heapq", "heappush")),
        ("import json", "json.load", Extern("json.load")),
        ("from os import path as p", "p.join", Extern("os.path.join")),
        ("from math import *", "pow", Extern("math.pow")),
        ("from decalf.quantities import lg", "lg", Extern("decalf.lg")),
        ("import not_installed.deep as d", "d.get", Extern("not_installed.deep.get")),
        ("def len(): ...", "len", Global("example", "len")),
        ("old = len\ndef len(): ...", "old", Extern("builtins.len")),
    ],
)
def test_static_meanings(header, expression, expected):
    assert meaning(header, expression) == expected


def test_relative_imports():
    assert meaning("from ..core import work", "work", "pkg/inner/deep.py") == WORK
    assert meaning("from . import core", "core.work", "pkg/sibling.py") == WORK


@pytest.mark.parametrize(
    "header",
    [
        "g = 1\ng = 2",
        "g = 1\ndef set():\n    global g\n    g = 2",
        "def g(): ...\ndef g(): ...",
        "def g(): ...\ndef swap():\n    global g\n    def g(): ...",
        "if input():\n    def g(): ...",
        "try:\n    from fast import g\nexcept ImportError:\n    from pkg import run as g",
        "def g(): ...\nfrom library import *",
        "def g(): ...\nglobals()['g'] = len",
        "for g in range(3): ...",
        "from state import n as g",
    ],
)
def test_a_name_that_may_change_is_rebound(header):
    found = meaning(header, "g")
    assert isinstance(found, Variable) and found.rebound
    assert found.name.module == "example"


@pytest.mark.parametrize(
    ("header", "expression"),
    [
        ("from pkg.core import *", "_hidden"),
        ("from broken import g", "g"),
        ("import pkg", "pkg"),
        ("import pkg\npkg.run = len", "pkg.run"),
        ("import random\nrandom.random = len", "random.random"),
        ("import builtins\nbuiltins.len = abs", "len"),
        ("from library import *", "sum"),
    ],
)
def test_a_name_that_cannot_be_followed_is_opaque(header, expression):
    assert isinstance(meaning(header, expression), Opaque)


def test_a_constant_keeps_its_initializer():
    found = meaning("N = 10**3\nprint(divmod(N, 2))\nT = [N]\nM = len(T)", "N")
    assert not found.rebound and found.initializer
    assert meaning("T = [1]\nM = len(T)\nFIRST = T[0]", "T").initializer
    assert meaning("T = [1]", "T").type == Builtin("list")


@pytest.mark.parametrize(
    "change",
    [
        "T.append(1)",
        "T[0][0] = 1",
        "import random\nrandom.shuffle(T)",
        "U = T\nU.clear()",
        "def register(g):\n    T.append(g)\n@register\ndef g(): ...",
        "n = 1\nn = 2\nT = [n]",
    ],
)
def test_what_changes_on_import_has_no_initializer(change):
    header = change if "T = " in change else f"T = [[0]]\n{change}"
    assert meaning(header, "T").initializer is None


def test_a_long_chain_of_aliases_is_cut_off():
    chain = "".join(f"C{i + 1} = C{i}\n" for i in range(2000))
    assert isinstance(meaning(f"C0 = 1\n{chain}", "C2000"), Variable)


def test_modules_with_one_name_are_kept_apart():
    files = {f"{side}/util.py": f"def {side}(): ..." for side in "ab"}
    files |= {f"{side}/main.py": f"import util\ndef f(): return util.{side}" for side in "ab"}
    root = write_project(files)
    program = open_program([])
    for side in "ab":
        [target] = entry(program.load(str(root / side / "main.py")), "f").function.body.values
        assert program.definition(target).span.path == str(root / side / "util.py")


def test_names_that_a_witness_can_spell():
    _, module = lower("from pkg import run\nimport math\nclass A: ...\nN = 1", files=FILES)
    assert dict(module.names) == {"run": WORK, "math": Extern("math"), "A": Global("example", "A")}


@pytest.mark.parametrize(
    ("beside", "expected"),
    [(("os", "abc", "site", "runpy"), Extern("shlex.split")), (("os",), Global("shlex", "split"))],
)
def test_packages_of_the_standard_library_are_libraries_to_one_another(beside, expected):
    files = {f"{name}.py": "" for name in beside} | {"shlex.py": "def split(): ..."}
    _, module = lower("from shlex import split", files=files, path="netrc.py")
    assert dict(module.names) == {"split": expected}


def test_a_run_goes_on_past_the_import_of_a_library_at_no_cost():
    program, module = lower("def f():\n    import yaml\n    return 1\ndef g():\n    return 1")
    with_import, without = (
        Machine(program, "steps").run(one.function, ()) for one in module.entries
    )
    assert (with_import.value, with_import.cost) == (1, without.cost)
