"""What a refutation says, and the limits on what counts as one."""

from fractions import Fraction

import pytest
from tests.support import lower

from decalf_analyzer.refute import refute
from decalf_analyzer.results import NoRefutation, Witness

HEADER = "import random\nfrom decalf import *\n"


def attack(source, *, files=None, **options):
    program, module = lower(HEADER + source, files=files)
    return refute(program, module.claims[0], **{"thorough": True, **options})


def test_a_witness_is_shrunk_and_the_dearest_line_is_named():
    found = attack("""
@bound(2)
def f(xs: list[int], k: int) -> None:
    charge(0.5)
    charge(len(xs))
""")
    assert found.witness == Witness("f([0, 0], 0)", 2.5, 2)
    assert found.message == "f([0, 0], 0) costs 2.5, more than the bound of 2"
    assert found.span.line == 7


def test_a_hint_reaches_an_input_that_no_search_would():
    source = """
@bound(0)
def f(n: int, xs: list[int]) -> None:
    charge(n * n + 1 == 152399026 and len(xs) * 7 % 101 == 57)
"""
    assert isinstance(attack(source), NoRefutation)
    found = attack(source, hints=[{"n": 12345, "len(xs)": 37}])
    assert found.witness.call.startswith("f(12345, ")


def test_a_bound_below_zero_reads_as_zero():
    assert isinstance(attack("@bound(lambda n: -n * n)\ndef f(n: int): pass"), NoRefutation)


@pytest.mark.parametrize(
    ("claim", "is_refuted"),
    [
        ("1", True),
        ("2", False),
        ("at_least=5", False),
        ("expected=1", True),
        ("returns=abs", False),
    ],
)
def test_a_stuck_run_counts_only_for_the_cost_that_it_had_reached(claim, is_refuted):
    found = attack(f"""
import unknown_library
@bound({claim})
def f(n: int) -> int:
    charge(2)
    unknown_library.call()
    charge(5)
    return -1
""")
    assert isinstance(found, NoRefutation) != is_refuted
    if is_refuted:
        assert "at least 2" in found.message
    else:
        assert "unknown_library" in found.tried


def test_a_long_run_is_not_taken_to_be_endless():
    found = attack(
        """
@bound(returns=lambda: 0)
def f() -> int:
    n = 10**9
    while n:
        n -= 1
    return n
"""
    )
    assert isinstance(found, NoRefutation)


def test_nothing_is_supposed_of_a_library_that_has_no_listed_cost():
    found = attack("""
import uuid
@bound(16)
def f(ident: uuid.UUID) -> None:
    for _ in ident.bytes:
        charge()
""")
    assert isinstance(found, NoRefutation)


def test_a_mean_that_is_not_exact_is_a_lower_bound():
    found = attack("""
@bound(expected=3)
def f() -> None:
    charge()
    while not flip(0.25):
        charge()
""")
    assert "a mean cost of at least" in found.message
    assert 3 < Fraction(found.witness.cost) <= 4


def test_two_distributions_are_shown_where_they_part():
    found = attack("""
def g(n: int) -> None:
    charge(sum(flip(0.5) for _ in range(n)))
@bound(program=g)
def f(n: int) -> int:
    charge(n * flip(0.5))
    return n
""")
    assert found.message == (
        "f(2) costs 2 or more with probability 1/2, but for `g` the probability is 1/4"
    )
    assert [row.split() for row in found.details[1:]] == [
        ["0", "or", "more", "1", "1"],
        ["1", "or", "more", "1/2", "3/4"],
        ["2", "or", "more", "1/2", "1/4", "<-"],
    ]


def test_results_and_costs_are_compared_jointly():
    found = attack("""
def g() -> bool:
    heads = flip(0.5)
    charge(heads)
    return heads
@bound(program=g)
def f() -> bool:
    heads = flip(0.5)
    charge(not heads)
    return heads
""")
    assert found.message.startswith("f() gives False and costs 1 or more with probability 1/2")


def test_a_class_that_the_module_does_not_name_is_imported_in_the_witness():
    files = {
        "shapes/__init__.py": "",
        "shapes/base.py": "class Shape:\n    def draw(self) -> None: pass",
        "shapes/dear.py": (
            "from decalf import charge\nfrom shapes.base import Shape\n"
            "class Dear(Shape):\n    def draw(self) -> None: charge()"
        ),
    }
    source = "from shapes.base import Shape\n@bound(0)\ndef f(s: Shape): s.draw()"
    assert attack(source, files=files).witness.call == (
        "f(__import__('shapes.dear', fromlist=['*']).Dear())"
    )


def test_a_type_with_no_values_is_reported():
    found = attack("""
from abc import ABC, abstractmethod
class Source(ABC):
    @abstractmethod
    def read(self) -> int: ...
@bound(0)
def f(source: Source): charge()
""")
    assert "no value can be made for `source`" in found.tried


@pytest.mark.parametrize(
    ("annotation", "test", "call"),
    [
        ('Literal["a", "b"]', 'x not in ("a", "b")', None),
        ("Literal[-1, 4] | None", "x == 1 or x == 0", None),
        ('Literal["a"] | Literal["b"]', 'x == "b"', "f('b')"),
        ('Literal["a"] | str', 'x != "a"', "f('')"),
        ("Row", 'len(x) != 2 or "ident" not in x', None),
        ("Row", 'len(x["tags"])', "f({'ident': 0, 'tags': ['']})"),
        ("Pair", "len(x) != 2", None),
        ("Tree", 'x["size"]', "f({'size': 1, 'parts': []})"),
    ],
)
def test_a_witness_fits_a_literal_and_a_typed_dict(annotation, test, call):
    found = attack(f"""
from typing import Literal, TypedDict
class Base(TypedDict):
    ident: int
class Row(Base):
    tags: list[str]
class Tree(TypedDict):
    size: int
    parts: "list[Tree]"
Pair = TypedDict("Pair", {{"left": int, "right": int}})
@bound(0)
def f(x: {annotation}) -> None:
    charge({test})
""")
    assert (None if isinstance(found, NoRefutation) else found.witness.call) == call
