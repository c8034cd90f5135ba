import pytest

from decalf_analyzer.project.annotating import Wish, annotate


def annotated(text, expression="O(len(xs))", parameters=("xs", "k"), count="steps"):
    line = 1 + text[: text.index("def f")].count("\n")
    return annotate(text.encode(), [Wish(line, expression, parameters, count)]).content.decode()


DECORATOR = '@bound(lambda xs: O(len(xs)), count="steps")\n'
IMPORT = "from decalf import O, bound\n"
DEF = "def f(xs, k): pass\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", f"{IMPORT}\n\n"),
        ('"""Doc."""\n\n', f'"""Doc."""\n\n{IMPORT}\n'),
        ("from __future__ import annotations\n", f"from __future__ import annotations\n{IMPORT}"),
        ("from a import (\n b,\n)  # c\n\n", f"from a import (\n b,\n)  # c\n{IMPORT}\n"),
        ("#!/bin/python\n", f"#!/bin/python\n{IMPORT}\n\n"),
        ("# Licence\n\n# About f\n", f"# Licence\n\n{IMPORT}\n\n# About f\n"),
        (IMPORT, IMPORT),
        ("from decalf import bound\n", "from decalf import bound\nfrom decalf import O\n"),
    ],
)
def test_imports_go_after_the_files_opening(before, after):
    assert annotated(before + DEF) == after + DECORATOR + DEF


def test_the_decorator_covers_others_but_stays_under_a_descriptor():
    text = "class A:\n\t@staticmethod\n\t# why\n\t@cache\n\tdef f(xs, k): pass"
    assert annotated(text).endswith(f"\t# why\n\t{DECORATOR}\t@cache\n\tdef f(xs, k): pass")


@pytest.mark.parametrize(
    ("before", "expression", "parameters"),
    [
        ("def lg(x): return x\nbound = O = 3\n", "O(lg(len(xs)))", ("xs",)),
        ("from os import sep as O, sep as math\n", "O(math.isqrt(len(xs)))", ("xs",)),
        ("from decalf import lg as O\n", "O(len(xs))", ("xs",)),
        ("from decalf import bound as most\nmax = None\n", "max(0, len(xs))", ("xs",)),
        ("", "O(len(xs) * len + lg(lg))", ("xs", "len", "lg")),
        ("", "sum(len(r) for r in [xs]) * Fraction(1, 2) + harmonic(r)", ("xs", "r")),
    ],
)
def test_no_name_of_the_users_is_hidden_or_mistaken(before, expression, parameters):
    from decalf.declarations import declarations

    text = f"{before}def f({', '.join(parameters)}): pass\n"
    old, new = {}, {}
    exec(before, old)
    exec(annotated(text, expression, parameters), new)
    assert all(new[name] == value for name, value in old.items() if name != "lg")
    (statement,) = [each.statement for each in declarations() if each.function is new["f"]]
    assert statement(**{name: [0] * 4 if name == "xs" else 4 for name in parameters}) > 0


def test_a_name_that_a_star_import_may_supply_is_left_alone():
    assert "bound as decalf_bound" in annotated(f"from a import *\nprint(bound)\n{DEF}")


def test_a_local_variable_is_no_clash():
    assert DECORATOR in annotated("def f(xs, k): len = bound = 0\n")


def test_a_constant_needs_no_lambda():
    assert "@bound(3)\n" in annotated(DEF, "3", count="marks")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "opening"), [("utf-8", "#"), ("utf-8-sig", "#"), ("latin-1", "# coding: latin-1")]
)
def test_all_other_bytes_stay(encoding, opening, newline):
    def saved(*lines):
        return newline.join(lines).encode(encoding)

    content = saved(opening, "import os  ", "\f", "def f(é):  return  'ß'")
    result = annotate(content, [Wish(4, "len(é)", ("é",), "marks")])
    assert result.content == saved(
        opening,
        "import os  ",
        "from decalf import bound",
        "\f",
        "@bound(lambda é: len(é))",
        "def f(é):  return  'ß'",
    )
    assert (result.insertions, list(result.decorators)) == ([3, 4], [5])
