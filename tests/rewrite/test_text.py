import textwrap

import pytest
from tests.meter.programs import ORDINARY, RANDOM

from decalf.rewrite import instrument


def rewritten(source, count="marks"):
    return instrument(textwrap.dedent(source).encode(), count).decode()


def test_only_the_effects_change():
    assert rewritten('''\
        #!/usr/bin/env python
        """The docstring."""
        from __future__ import annotations
        import random
        from decalf import costs

        # One request.
        @costs(lambda ids: len(ids), "queries")  # per id
        def fetch(ids):
          """Fetches."""
          return [  1,
             2 ]

        def f(a, b):
          if a<b:   # decalf: charge  # noqa
            return random.random() < 1/3, random.choice( [a,b] )
          return(a)<b  # decalf: charge
        def g(a): return(a)
    ''') == textwrap.dedent('''\
        #!/usr/bin/env python
        """The docstring."""
        from __future__ import annotations
        import random
        from decalf import costs
        from decalf import charge, counted, flip
        from decalf.meter import by_flips, uncharged

        # One request.
        # per id
        def fetch(ids):
          """Fetches."""
          charge(len(ids), "queries")
          with uncharged("queries"):
            return [  1,
               2 ]

        def f(a, b):
          if counted(a<b):   # noqa
            return flip(1/3), by_flips.choice( [a,b] )
          return counted((a)<b)
        def g(a): return(a)
    ''')


@pytest.mark.parametrize(
    ("setup", "before", "after"),
    [
        ("import random as r", "p > r.random()", "flip(p)"),
        ("from random import random as u", "(u() >= p) + 1", "(not flip(p)) + 1"),
        ("from random import *", "p <= random()", "not flip(p)"),
        ("import random\ng = random.Random()", "g.shuffle(p)", "by_flips.shuffle(p)"),
        ("import random\nu = random.randint", "u(1, b=2)", "by_flips.randint(1, b=2)"),
        ("import random", "0 < random.random() < p", "0 < by_flips.random() < p"),
        ("import random\ng = random.Random(1)", "g.random() < p", "g.random() < p"),
        ("import random\nrandom.seed(1)", "random.choice(p)", "random.choice(p)"),
        ("import random\ng = random.Random()\ng.seed(1)", "g.choice(p)", "g.choice(p)"),
        ("import random", "random.gauss(0, 1) < p", "random.gauss(0, 1) < p"),
        ("from numpy import random", "random.random() < p", "random.random() < p"),
        ("from . import random", "random.random() < p", "random.random() < p"),
        ("from random import random as p", "p() < 1", "p() < 1"),
    ],
)
def test_draws_under_each_spelling(setup, before, after):
    assert rewritten(f"{setup}\ndef f(p):\n    return {before}\n").endswith(f"return {after}\n")


def test_generators_in_parameters_and_attributes():
    text = rewritten("""
        import random
        class Die:
            def __init__(self):
                self.generator = random.Random()
            def roll(self, other: random.Random):
                return self.generator.randrange(6), other.random() < 0.5
    """)
    assert "return by_flips.randrange(6), flip(0.5)" in text


@pytest.mark.parametrize(
    ("header", "name", "added"),
    [
        ("from decalf import counted as tick", "tick", False),
        ("from decalf import counted\ndef g(counted): pass", "counted_1", True),
        ("counted = counted_1 = 0", "counted_2", True),
        ("from os.path import *", "_counted", True),
    ],
)
def test_added_names_clash_with_none(header, name, added):
    text = rewritten(f"{header}\nx = 1 < 2  # decalf: charge\n")
    assert text.endswith(f"x = {name}(1 < 2)\n")
    assert (f"import counted as {name}\n" in text) and (
        len(text.split("\n")) - header.count("\n") == 3 + added
    )


@pytest.mark.parametrize(
    ("start", "encoding", "newline"),
    [("", "utf-8-sig", "\r\n"), ("# coding: latin-1\n", "latin-1", "\n"), ("", "utf-8", "\r")],
)
def test_encoding_and_newlines_are_kept(start, encoding, newline):
    def saved(text):
        return (start + text).replace("\n", newline).encode(encoding)

    source = saved("import os\ndef é(a):\n\treturn a < 'é'  # decalf: charge\nx = 1\n")
    expected = (
        "import os\nfrom decalf import counted\ndef é(a):\n\treturn counted(a < 'é')\nx = 1\n"
    )
    assert instrument(source) == saved(expected)


@pytest.mark.parametrize(
    "source",
    [b"", b"x = 1", b"try: pass\nexcept E : pass\n\n\n", b"def f[T](x: T): pass\ntype A = int\n"],
)
def test_a_file_with_no_effect_comes_back_byte_for_byte(source):
    assert instrument(source) == source


@pytest.mark.parametrize("source", [ORDINARY, RANDOM], ids=["ordinary", "random"])
def test_a_second_pass_changes_nothing(source):
    once = instrument(source.encode())
    assert once != source.encode() and instrument(once) == once
