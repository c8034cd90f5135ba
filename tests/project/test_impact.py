"""An edit reaches each function whose cost it may change, and few others."""

import textwrap

import pytest

from decalf_analyzer.project.impact import Impact

PROJECT = {
    "lib.py": """
        import functools
        from typing import Protocol

        LIMIT = 10
        TABLE = {}

        def helper(xs: list[int]) -> int:
            '''Adds.'''
            return sum(xs)  # all of them

        def make():
            return set()

        def limited():
            return list(range(LIMIT))

        def fill():
            TABLE[0] = set()

        def look(x):
            return x in TABLE[0]

        def marked(a, b):
            return (a < b,  # decalf: charge
                    a > b)

        # decalf: bound(
        #     1)
        def claimed():
            pass

        class Sized(Protocol):
            def __len__(self): ...

        class Box:
            def __init__(self):
                self.items = make()
            def has(self, x) -> bool:
                return x in self.items
            def __eq__(self, other):
                return 1 == 1
            def __or__(self, other):
                return 2
            def __iter__(self):
                yield 3
            @property
            def top(self) -> int:
                return 4
            @top.setter
            def top(self, value) -> None:
                print(5)
            @classmethod
            def new(cls):
                return cls()

        class Other:
            def has(self, x) -> bool:
                return False
            def load(self):
                rows = {}
                for key in "ab":
                    self.rows = rows
            def find(self, x) -> bool:
                return x in self.rows
            def twice(self) -> bool:
                return self.has(1)
    """,
    "again.py": "from lib import *",
    "app.py": """
        import lib
        from again import helper as starred
        from lib import Box as Crate, helper as aliased

        class Sub(Crate):
            def __len__(self):
                return 6
            def mine(self) -> bool:
                return self.has(1)

        def by_alias(xs) -> int: return aliased(xs)
        def by_star(xs) -> int: return starred(xs)
        def by_module(xs) -> int: return lib.helper(xs)
        def indirectly(xs) -> int: return by_alias(xs)
        def by_local_import(xs) -> int:
            from lib import helper as h
            return h(xs)
        def builds() -> None: Sub()
        def holds(box: "Crate") -> int: return len(list(box))
        def by_protocol(it: lib.Sized) -> int: return len(it)
        def joins(a, b) -> None: a | b
        def sets(box) -> None: box.top = 1
        def apart(xs: list[int]) -> int: return len(xs)
    """,
    "far.py": "def duck(thing) -> bool:\n    return thing.has(1)",
}
TEXTS = {path: textwrap.dedent(text) for path, text in PROJECT.items()}


def impact_of(old, new):
    (path,) = [path for path, text in TEXTS.items() if old in text]
    return Impact({path: TEXTS[path]}, TEXTS | {path: TEXTS[path].replace(old, new, 1)})


def covered(impact, name):
    return any(impact.covers(path, name) for path in TEXTS)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("# all of them", "# every one\n\n    # of them"),
        ("'''Adds.'''", "'''Sums\n    them.'''"),
        ("sum(xs)", "(sum(\n        xs,\n    ))"),
        ("def make():", "def make():  # decalf: ignore[DC301]"),
        ("def marked(a, b):", "def marked(a, b):  # compares\n    # twice"),
        ("LIMIT = 10\nTABLE = {}", "TABLE = {}\nLIMIT = 10"),
    ],
)
def test_an_edit_with_no_meaning_reaches_nothing(old, new):
    assert impact_of(old, new).files == set()


@pytest.mark.parametrize(
    ("old", "new", "reached", "spared"),
    [
        ("sum(xs)", "0", "helper by_alias by_star by_module indirectly by_local_import", "look"),
        ("= 10", "= 11", "limited", "helper"),
        ("return set()", "return []", "Box.has Box.new Sub.mine builds duck", "Other.twice"),
        ("self.items = make()", "self.items = make(); print(0)", "builds", "Box.has"),
        ("self.items = make()", "self.items = make(); self.items.add([])", "Box.has", "look"),
        ("rows = {}", "rows = []", "Other.find", "look"),
        ("rows = {}", "rows = {}; fill(rows)", "Other.find", "look"),
        ("rows = {}", "rows = {}; size = len(rows)", "Other.load", "Other.find"),
        ("] = set()", "] = []", "look", "helper"),
        ("  # decalf: charge", "", "marked", "helper"),
        (",  # decalf: charge\n            a > b)", ", a > b)  # decalf: charge", "marked", "look"),
        ("#     1)", "#     2)", "claimed", "marked"),
        ("x in self.items", "True", "Sub.mine duck", "Other.twice holds"),
        ("return 2", "return 0", "joins", "holds"),
        ("yield 3", "yield 0", "holds", "helper"),
        ("print(5)", "print(0)", "sets", "holds"),
        ("return 6", "return 0", "holds by_protocol", "helper"),
        ("class Box:", "class Box(list):", "holds builds Sub.mine", "helper"),
        ("helper as aliased", "look as aliased", "by_alias indirectly", "by_module"),
        ("def helper", "@functools.cache\ndef helper", "by_alias", "look"),
        ("import lib\n", "import lib\nsum = len\nlen = sum\n", "holds", "helper"),
        ("class Other:", "class Other:\n    def mine(self): pass", "Other.mine", "Sub.mine"),
    ],
)
def test_an_edit_reaches_its_users(old, new, reached, spared):
    impact = impact_of(old, new)
    assert [name for name in reached.split() if not covered(impact, name)] == []
    assert [name for name in spared.split() if covered(impact, name)] == []
    assert covered(impact, "apart") == ("len = sum" in new)


@pytest.mark.parametrize("new", ["TABLE = {}\nfill()", "TABLE = {}\nBox.has = look", "TABLE = {"])
def test_an_edit_that_names_no_target_reaches_all_that_the_file_does(box, new):
    box.write(TEXTS)
    impact = impact_of("TABLE = {}", new)
    assert impact.covers("app.py", "apart") and impact.covers("far.py", "duck")


def test_the_holders_of_an_instance_wait_for_a_comparisons_cost_to_change():
    impact = impact_of("1 == 1", "True")
    assert covered(impact, "Box.__eq__") and not impact.widen(lambda function: True)
    assert not covered(impact, "holds")
    assert impact.widen(lambda function: False) and covered(impact, "holds")


def test_so_do_the_users_of_an_operator_that_only_calls_what_was_edited():
    source = "def f() -> int: return 1\nclass A:\n    def __or__(self, b) -> int: return f()\n"
    texts = {"a.py": source + "def g(a, b): return a | b"}
    impact = Impact(texts, {"a.py": texts["a.py"].replace("1", "2")})
    assert impact.covers("a.py", "A.__or__") and not impact.covers("a.py", "g")
    assert impact.widen(lambda function: False) and impact.covers("a.py", "g")
