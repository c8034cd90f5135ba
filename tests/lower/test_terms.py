"""Source beside the term that it lowers to."""

import textwrap

import pytest
from tests.core.calculus.check import check_function
from tests.support import entry, lower

from decalf.core import walk
from decalf.core.printer import show_term
from decalf.core.terms import Charge, Flip, Lit, NewCell, Opaque, Span

HEADER = "import random\nfrom decalf import charge, counted, flip\n"


def function(source, **options):
    program, module = lower(HEADER + textwrap.dedent(source), **options)
    assert not module.problems
    found = entry(module, "f").function
    check_function(found, program)
    return found


def forms(source, kind, **options):
    inner = walk.functions(function(source, **options))
    return [t for one in inner for t in walk.subterms(one.body) if isinstance(t, kind)]


def assert_term(source, expected):
    assert show_term(function(source).body) == textwrap.dedent(expected).strip()


def test_an_early_return_becomes_a_branch():
    assert_term(
        """
        def f(n):
            if n is None:
                return 0
            charge(n, "queries")
            return -1
        """,
        """
        bind %1 <- is(n, None)
        if %1 then
          ret 0
        else
          charge[queries] n;
          ret -1
        """,
    )


def test_a_loop_carries_only_what_changes_and_is_read():
    assert_term(
        """
        def f(xs):
            total, found = 0, False
            for x in xs:
                square = x * x
                if square is None:
                    found = True
                    break
                total += square
            return total, found
        """,
        """
        bind found, total'2 <- block break:
            bind total'1 <- each x in xs with (total = 0).
                bind square <- mul(x, x)
                bind %1 <- is(square, None)
                if %1 then
                  exit break (True, total)
                else
                  iadd(total, square)
            ret (False, total'1)
        tuple(total'2, found)
        """,
    )


def test_while_is_a_fixed_point():
    assert_term(
        """
        def f(n):
            while n:
                n //= 2
        """,
        """
        block break:
          fix loop(n'1 = n).
            bind %1 <- truth(n'1)
            if %1 then
              ifloordiv(n'1, 2)
            else
              exit break ()
        ret None
        """,
    )


@pytest.mark.parametrize(
    ("body", "cells"),
    [
        ("k = n + 1\n    return lambda: k", 0),
        ("for i in n:\n        n = sum(i * x for x in n)", 0),
        ("n = sorted(n, key=lambda x: n[x])", 0),
        ("try:\n        n = n()\n    except KeyError:\n        pass\n    return n", 0),
        (
            "try:\n        k = n()\n        k()\n    except KeyError:\n        k = 0\n    return k",
            0,
        ),
        ("with open(n) as file:\n        k = n()\n        k()\n    return k", 0),
        ("g = lambda: n\n    n = 1\n    return g", 1),
        ("for i in n:\n        n.append(i * x for x in n)", 1),
        ("def g():\n        return g()\n    return g", 1),
        ("try:\n        n = n()\n        n()\n    except KeyError:\n        return n", 1),
    ],
)
def test_a_cell_only_where_a_change_could_be_seen(body, cells):
    assert len(forms(f"def f(n):\n    {body}", NewCell)) == cells


def test_the_comment_charges_each_comparison_on_its_line():
    source = """
        def f(a, b):
            text = "# decalf: charge" == a
            both = a < b < 3 or a in b  # noqa  # decalf: charge
            return a == b  # charge
        """
    assert [(t.span.line, t.span.column) for t in forms(source, Charge)] == [(6, 12), (6, 25)]


@pytest.mark.parametrize("prefix", ["", "b", "f", "r"])
def test_the_words_of_the_comment_inside_a_long_string_charge_nothing(prefix):
    source = f"""
        def f(a):
            return a == {prefix}'''  # decalf: charge
            '''
        """
    assert not forms(source, Charge)


@pytest.mark.parametrize(
    ("test", "negated"),
    [
        ("flip(p)", False),
        ("random.random() < p", False),
        ("p >= random.random()", False),
        ("random.random() > p", True),
        ("p <= random.random()", True),
    ],
)
def test_a_compared_draw_is_a_flip(test, negated):
    shown = show_term(function(f"def f(p):\n    return {test}").body)
    assert "flip p" in shown and "random" not in shown
    assert ("not(" in shown) == negated


def test_a_seeded_draw_is_no_flip():
    source = "import setup\ndef f(p):\n    return random.random() < p"
    assert forms(source, Flip, files={"setup.py": "import random"})
    assert not forms(source, Flip, files={"setup.py": "from random import seed as s\ns(1)"})


def test_a_resource_may_be_a_constant():
    [charged] = forms("DB = 'queries'\ndef f():\n    charge(resource=DB)", Charge)
    assert charged.resource == "queries"
    assert isinstance(charged.amount, Lit) and charged.amount.value == 1


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("charge(1, n)", "not a constant string"),
        ("eval(n)", "`eval`"),
        ("locals()", "`locals`"),
        ("vars()", "`vars()`"),
        ("missing(n)", "`missing` is not defined"),
        ("raise", "bare `raise`"),
        ("class A: pass", "class is defined inside"),
        ("n = yield from n", "`yield from`"),
        ("random.random = n", "`random.random`"),
        ("try: pass\n    except* KeyError: pass", "`except*`"),
    ],
)
def test_what_cannot_be_lowered_is_opaque(statement, reason):
    [opaque] = forms(f"def f(n):\n    {statement}", Opaque)
    assert reason in opaque.reason
    assert opaque.span.line == 4


def test_columns_count_characters():
    [charged] = forms("def f():\n    'é日本'; charge()", Charge)
    assert charged.span == Span(charged.span.path, 4, 12)
