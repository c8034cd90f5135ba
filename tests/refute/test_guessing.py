"""The types that the refuter draws inputs from, where a parameter has no annotation."""

import pytest
from tests.support import entry, lower

from decalf.core.types import Arrow, Builtin, Instance, Product, Sum, Unknown
from decalf_analyzer.refute import refute
from decalf_analyzer.refute.inputs.code import Code
from decalf_analyzer.refute.inputs.guessing import Guesses
from decalf_analyzer.results import Refutation

INT, STR = Builtin("int"), Builtin("str")
NODE = Sum((Instance("example", "Node"), Builtin("None")))
PRELUDE = """
from decalf import bound, charge
class Node:
    def __init__(self, rows, next=None):
        self.rows, self.next = rows, next
    def cells(self):
        return sum(len(row) for row in self.rows)
def first(a): return second(a)
def second(b): return third(b)
def third(c): return c.split()
def apply(function, argument): return function(argument)
"""


def of(kind, *arguments):
    return Builtin(kind, arguments)


def guessed(body):
    program, module = lower(f"{PRELUDE}def f(x, y):\n    {body}")
    function = entry(module, "f").function
    guesses = Guesses(program, Code(program, [function]).functions, function, [])
    return guesses, guesses.parameter(function, function.parameters[0])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("pass", INT),
        ("x == 'word'", STR),
        ("x[y]", of("list", INT)),
        ("[x[key] for key in x]", of("dict", INT, INT)),
        ("[len(key) for key, _ in x.items()]", of("dict", of("tuple", INT), INT)),
        ("[a + len(b) for a, b in x]", of("list", Product((INT, of("list", INT))))),
        ("(y, 'a') in x", of("list", Product((INT, STR)))),
        ("x(y, 'a').split()", Arrow((INT, STR), STR)),
        ("len(x) // x", of("list", INT)),
        ("first(x)", STR),
        ("apply(third, x)", STR),
        ("apply(lambda text: text.split(), x)", STR),
        ("Node(x).cells()", of("list", of("list", INT))),
        ("while x is not None: x = x.next", NODE),
    ],
)
def test_a_guess_suits_the_uses(body, expected):
    assert guessed(body)[1] == expected


def test_each_entry_of_a_record_has_its_own_type():
    guesses, record = guessed("x['name'].split(), sum(x['scores'])")
    assert record == of("dict", STR, Unknown())
    assert (guesses.entry("name"), guesses.entry("scores")) == (STR, of("list", INT))


@pytest.mark.parametrize(
    "body",
    [
        "while x is not None: x = x.next; charge()",
        "charge(Node(x).cells())",
        "charge(sum(len(order['items']) for order in x if order['state'] == 'open'))",
        "while x[y] != y: y = x[y]; charge()",
        "for word in x.split(): charge(word.startswith('a'))",
        "for a, b in x: charge(y(a, b))",
    ],
)
def test_a_claim_about_untyped_code_is_refuted(body):
    program, module = lower(f"{PRELUDE}@bound(2)\ndef f(x, y):\n    {body}")
    assert isinstance(refute(program, module.claims[0], thorough=True), Refutation)
