import functools
import subprocess
import sys

import pytest

from decalf import O, bound, costs, ensures, given, requires
from decalf.declarations import declarations

DECORATORS = [
    bound(lambda n: O(n), count="steps"),
    bound(at_least=0, returns=abs),
    requires(lambda n: n > 0),
    ensures(lambda result: result > 0),
    given(f=print),
    costs(1, "queries"),
]
WRAPPERS = [staticmethod, classmethod, property, functools.cache, functools.cached_property]


@pytest.mark.parametrize("wrap", [lambda f: f, *WRAPPERS])
@pytest.mark.parametrize("decorator", DECORATORS)
def test_a_decorator_hands_back_what_it_was_given(decorator, wrap):
    def function(n):
        return n

    target = wrap(function)
    assert decorator(target) is target
    assert vars(function) == {}
    assert any(each.function is function and each.target is target for each in declarations())


def test_each_keyword_is_recorded_with_the_line_where_its_decorator_starts():
    line = sys._getframe().f_lineno

    @bound(
        3,
        at_least=0,
        count="queries",
    )
    def function():
        pass

    found = [
        (d.kind, d.statement, d.subject, d.line) for d in declarations() if d.target is function
    ]
    assert found == [("at_most", 3, "queries", line + 2), ("at_least", 0, "queries", line + 2)]


def test_a_nested_def_leaves_one_record_however_often_it_runs():
    def make():
        @bound(1)
        def inner():
            pass

    make()
    before = len(declarations())
    for _ in range(10):
        make()
    assert len(declarations()) == before


def test_importing_the_package_loads_the_standard_library_alone():
    script = "import sys; old = set(sys.modules); import decalf; print(*set(sys.modules) - old)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert {name.split(".")[0] for name in loaded.split()} - sys.stdlib_module_names == {"decalf"}
    assert "decalf.meter" not in loaded.split()


def test_mypy_keeps_the_signature_and_accepts_the_lambdas(tmp_path):
    (tmp_path / "user.py").write_text(
        "from decalf import O, bound, harmonic, lg, requires\n"
        "@bound(lambda xs: O(len(xs) * lg(len(xs))), expected=lambda k: 2 * harmonic(k) / 3)\n"
        "@requires(lambda k: k >= 0)\n"
        "def f(xs: list[int], k: int = 0) -> str: return ''\n"
        "reveal_type(f)\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "user.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "def (xs: list[int], k: int =) -> str" in done.stdout.replace("builtins.", "")
    assert done.returncode == 0, done.stdout
