import subprocess
import sys
import textwrap

import pytest

pytest_plugins = ["pytester"]

PLUGIN = "decalf_analyzer.pytest_plugin"
HEADER = """\
from __future__ import annotations
import itertools
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decalf import *
"""


@pytest.fixture
def run(pytester, monkeypatch):
    """Runs pytest on a module, in this process. The result gains `outcomes` and `messages`."""
    # pytester unloads whatever a run imports, and libcst cannot be loaded twice.
    __import__("decalf_analyzer.testing.collection")
    __import__("decalf.rewrite")
    __import__("decalf.meter.library", fromlist=["_models"])._models()
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")

    def run(source, *options):
        pytester.makepyfile(claims=HEADER + textwrap.dedent(source))
        result = pytester.runpytest_inprocess(
            "-p", PLUGIN, *(options or ("--decalf", "--decalf-examples=45"))
        )
        reports = [
            r for r in result.reprec.getreports("pytest_runtest_logreport") if r.when == "call"
        ]
        result.outcomes = [report.outcome for report in reports]
        result.messages = [str(report.longrepr) for report in reports if not report.passed]
        return result

    return run


def outcomes_wanted(source):
    marks = {"# holds": "passed", "# fails": "failed", "# skips": "skipped"}
    return [marks[line[-7:]] for line in source.splitlines() if line[-7:] in marks]


KINDS = {
    "bounds": (
        """
        @bound(lambda xs: len(xs) * (len(xs) - 1) / 2, count="comparisons")  # holds
        @bound(lambda xs: 10 * len(xs), count="comparisons")  # fails
        @bound(at_least=lambda xs: len(xs) - 1)  # holds
        @bound(at_least=lambda xs: len(xs))  # fails
        @bound(exactly=lambda xs: len(xs) - 1)  # fails
        def sort(xs: list[int]) -> None:
            for i in range(1, len(xs)):
                while i and counted(xs[i - 1] > xs[i]):
                    xs[i - 1], xs[i], i = xs[i], xs[i - 1], i - 1
        """,
        ["sort([0]) costs 0, and the bound is 1"],
    ),
    "requires": (
        """
        @bound(exactly=lambda n: n)  # holds
        @requires(lambda n: n >= 0)
        def down(n: int) -> None:
            while n != 0:
                charge()
                n -= 1

        @bound(lambda n: n)  # fails
        def runs_away(n: int) -> None:
            while n != 0:
                try:
                    charge()
                except BaseException:
                    pass
                n -= 1

        @bound(0)  # skips
        @requires(lambda n: n != n)
        def impossible(n: int) -> None: ...
        """,
        ["runs_away(-1) had cost", "no generated input meets its preconditions"],
    ),
    "chance": (
        """
        @bound(expected=4)  # holds
        @bound(expected=3.9)  # fails
        @bound(10)  # fails
        def retry() -> None:
            charge()
            while random.random() >= 0.25:
                charge()

        @bound(expected=20)  # holds
        @bound(expected=15)  # fails
        def many_coins() -> None:
            charge(sum(flip(0.5) for _ in range(40)))
        """,
        ["the mean cost of retry() is at least 3.9", "with the random choices [False,", "sampled"],
    ),
    "programs": (
        """
        def coins(xs) -> None:
            for _ in xs:
                charge(flip(0.5))

        @bound(program=coins)  # holds
        def rarer(xs: list[bool]) -> int:
            return sum(counted(1) for _ in xs if random.randrange(3) == 0)

        @bound(program=coins)  # fails
        def together(xs: list[bool]) -> int:
            return charge(len(xs) * flip(0.5)) or 0

        @bound(returns=lambda: random.randrange(3))  # fails
        def loaded() -> int:
            return random.getrandbits(2) % 3

        @bound(returns=lambda xs: xs[::-1])  # holds
        @bound(returns=sorted)  # fails
        def backwards(xs: list[int]) -> list[int]:
            return backwards(xs[1:]) + xs[:1] if xs else []

        @bound(returns=abs)  # fails
        def spins(n: int) -> int:
            return spins(n) if n == 2 else abs(n)
        """,
        [
            "together([False, False]) costs 2 or more with probability 1/2",
            "backwards([0, 1]) gives [1, 0]",
            "spins(2) does not end",
        ],
    ),
    "ensures": (
        """
        @ensures(lambda xs, x, after, result: after.xs == xs + [x] and result == len(xs))  # holds
        @ensures(lambda xs, after: after.xs == xs)  # fails
        def push(xs: list[int], x: int) -> int:
            xs.append(x)
            return len(xs) - 1
        """,
        ["push([], 0) gives 0, and leaves xs = [0]"],
    ),
    "orders": (
        """
        def quadratic(xs):
            return O(len(xs) ** 2)

        @bound(quadratic, count="steps")  # holds
        @bound(lambda xs: O(len(xs) * lg(len(xs))), count="steps")  # fails
        def drain(xs: list[int]) -> None:
            while xs:
                xs.pop(0)

        @bound(lambda xs: O(len(xs) * lg(len(xs))), count="steps")  # holds
        @bound(lambda xs: O(len(xs)), count="steps")  # fails
        def ordered(xs: list[int]) -> list[int]:
            return sorted(xs)

        @bound(O(1))  # holds
        def constant(n: int) -> None:
            charge(min(n, 50))

        @bound(lambda n: O(n**4))  # holds
        def quadruples(n: int) -> None:
            for _ in itertools.combinations(range(n), 4):
                charge()

        @bound(lambda n: O(n**2))  # fails
        def fib(n: int) -> int:
            return counted(n) if n < 2 else fib(n - 1) + fib(n - 2)
        """,
        ["the counts outgrow the order with the size of `xs`"],
    ),
    "callables": (
        """
        def coin(x) -> None:
            charge(3 * flip(0.25))

        @bound(lambda f, xs: cost(f) * len(xs))  # holds
        @bound(lambda f: cost(f))  # fails
        def each(f: Callable[[int], int], xs: list[int]) -> Iterator[int]:
            yield from map(f, xs)

        @bound(expected=1.5)  # holds
        @bound(5)  # fails
        @given(f=coin)
        def twice(f: Callable[[int], int]) -> int:
            return f(0) + f(1)
        """,
        ["each(lambda *_: charge(1) or 0, [0, 0]) costs 2, and the bound is 1", "twice(coin)"],
    ),
    "objects": (
        """
        @dataclass
        class Node:
            left: Node | None
            right: Node | None

        def size(t):
            return 1 + size(t.left) + size(t.right) if t else 0

        @bound(exactly=lambda t: size(t))  # holds
        @bound(1)  # fails
        def visit(t: Node | None) -> None:
            if t:
                counted(visit(t.left)), visit(t.right)

        class Bag:
            def __init__(self, words: dict[str, int]):
                self.words = words

            @property
            @bound(0)  # fails
            def total(self) -> int:
                return sum(map(counted, self.words.values()))

            @bound(lambda n: n)  # holds
            @classmethod
            async def make(cls, n: int) -> Bag:
                return charge(n) or cls({})

        @bound(lambda xs: len(xs))  # fails
        def aliased(xs: list[int], log: list[int]) -> None:
            log.append(0)
            charge(len(xs))
        """,
        ["Bag.total(Bag(words={'': 0})) costs 1", "aliased((a0 := []), a0)"],
    ),
    "annotations": (
        """
        @dataclass
        class Folder:
            entries: list[Entry]

        @dataclass
        class Entry:
            inner: Folder | None

        def depth(folder):
            return max((1 + depth(e.inner) for e in folder.entries if e.inner), default=0)

        @bound(1)  # fails
        def descend(folder: Folder) -> None:
            charge(depth(folder))

        @bound(lambda rest: len(rest))  # holds
        @bound(2)  # fails
        def many(pair: tuple[bool, str], /, *rest: int, flag: bool, n=3, **more: int) -> None:
            charge(len(rest))
        """,
        [
            "descend(Folder(entries=[Entry(inner=Folder(",
            "many((False, ''), 0, 0, 0, flag=False, n=3)",
        ],
    ),
    "mistakes": (
        """
        @bound(lambda ys: len(ys))  # fails
        @bound(lambda xs: xs[0])  # fails
        @bound(lambda xs: xs)  # fails
        def f(xs: list[int]) -> None: ...

        @bound(1)  # skips
        def bare(xs): ...

        @bound(returns=reversed)  # skips
        def lazy(xs: list[int]) -> Iterator[int]:
            return reversed(xs)

        @bound(1)  # skips
        def broken(n: int) -> None:
            raise ConnectionError
        """,
        [
            "`ys` is not a parameter",
            "the claim itself raises IndexError",
            "not a number",
            "for `xs`, there is no annotation",
            "no call returned",
        ],
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_true_claims_pass_and_false_ones_fail_on_a_small_call(run, kind):
    source, phrases = KINDS[kind]
    result = run(source)
    assert result.outcomes == outcomes_wanted(source)
    for phrase in phrases:
        assert any(phrase in message for message in result.messages), (phrase, result.messages)
    assert "proved" not in result.stdout.str()


def test_the_user_can_give_strategies(run, pytester):
    pytester.makeconftest("""
        from hypothesis import strategies as st

        def pytest_decalf_inputs(function, size):
            if function.__name__ == "search":
                return {"key": st.just("open sesame"), "xs": st.just([0] * size)}
    """)
    result = run("""
        @bound(0)
        @bound(O(1))
        def search(key, xs, n: int):
            charge(len(xs) * (key == "open sesame"))

        class Handle:
            def __init__(self, secret): ...

        from hypothesis import strategies as st
        st.register_type_strategy(Handle, st.builds(Handle, st.none()))

        @bound(0)
        def use(handle: Handle): ...
    """)
    assert result.outcomes == ["failed", "failed", "passed"]
    assert "search('open sesame', [0], 0) costs 1" in result.messages[0]


def test_a_pass_says_what_it_did_not_see(run):
    result = run("""
        @bound(5, count="queries")
        def spins(n: int) -> None:
            while n == 1:
                pass
    """)
    assert result.outcomes == ["passed"]
    result.stdout.fnmatch_lines(["*runs were stopped unfinished; no run charged any queries"])


def test_without_the_flag_nothing_is_collected(run):
    assert (
        run("raise SystemExit\n@bound(0)\ndef f(): charge()", "-q").ret
        == pytest.ExitCode.NO_TESTS_COLLECTED
    )


def test_files_with_no_claim_are_not_imported_and_plain_tests_still_run(run, pytester):
    pytester.makepyfile(script="raise SystemExit", test_plain="def test_it(): assert 1 + 1 == 2")
    assert run("@bound(0)\ndef f(): ...").outcomes == ["passed", "passed"]


def test_failures_are_the_same_for_any_hash_seed(pytester, monkeypatch):
    source = """
        @bound(2)
        def f(words: dict[str, bytes], n: int) -> None:
            charge(len(words) + random.randrange(2) + (n % 3 == 2))
    """
    pytester.makepyfile(claims=HEADER + textwrap.dedent(source))
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    failures = []
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        lines = pytester.runpytest_subprocess("-p", PLUGIN, "--decalf").outlines
        failures.append([line for line in lines if "the bound is" in line])
    assert failures[0] == failures[1] and len(failures[0]) >= 1


def test_loading_the_plugin_imports_nothing_else():
    script = (
        "import sys, pytest; old = set(sys.modules);"
        f"import {PLUGIN}; print(*sorted(set(sys.modules) - old))"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output.split() == ["decalf_analyzer", PLUGIN]
