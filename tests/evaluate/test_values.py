"""Building, copying, comparing and spelling values."""

import math
from collections import Counter, OrderedDict, defaultdict, deque
from fractions import Fraction

import pytest
from tests.evaluate.harness import Example

from decalf.evaluate import Stuck, freeze

PROGRAM = Example("""
    class Node:
        def __init__(self, key, rest=None):
            self.twice, self.rest = 2 * key, rest
    class Loose:
        def __init__(self, key):
            self.key = key
        def __eq__(self, other):
            return self.key % 2 == other.key % 2
    class Pair(NamedTuple):
        a: int
        b: list
    class Colour(Enum):
        RED = 1
    def f(g):
        return g(1) + g(2)
    """)
NAMES = PROGRAM.module.names


@pytest.fixture
def machine():
    return PROGRAM.machine()


def build(machine, name, *args):
    return machine.run(NAMES[name], args).value


@pytest.mark.parametrize(
    "value",
    [
        [1, -2.5, "a'\n", b"x", None, True, (), (1,), 2j, math.inf, range(1, 5), bytearray(b"x")],
        {(1, 2): {3}, frozenset({4}): set()},
        [deque([1], 3), deque(), Counter("aab"), OrderedDict(a=1), Fraction(1, 3)],
        defaultdict(list, {1: [2]}),
    ],
    ids=repr,
)
def test_spelling_and_copying_give_the_same_value(machine, value):
    rebuilt = eval(machine.show(value, NAMES), PROGRAM.imported())
    (copied,) = machine.prepare([value])
    assert repr(rebuilt) == repr(copied)
    assert copied == value and copied is not value
    assert freeze(copied) == freeze(value)


def test_sharing_is_kept(machine):
    row = [1]
    node = build(machine, "Node", 1, row)
    args = machine.prepare([[row, row], row, [1], node, node])
    assert args[0][0] is args[0][1] is args[1] is not row
    assert args[3] is args[4] is not node and args[3].rest == row


def test_an_instance_is_spelled_by_its_attributes(machine):
    values = [
        build(machine, "Node", 1, build(machine, "Node", 2)),
        build(machine, "Pair", 1, [2]),
        machine.member(NAMES["Colour"], "RED"),
        machine.value(NAMES["f"]),
    ]
    expected = "[Node(twice=2, rest=Node(twice=4, rest=None)), Pair(1, [2]), Colour.RED, f]"
    assert machine.show(values, NAMES) == machine.show([*machine.prepare(values)]) == expected


def test_a_cycle_can_be_copied_compared_and_shown(machine):
    cycle = [1]
    cycle.append(cycle)
    (copied,) = machine.prepare([cycle])
    assert copied[1] is copied
    assert freeze(copied) == freeze(cycle)
    assert machine.show(cycle) == "[1, ...]"


def test_keys_follow_equality(machine):
    assert freeze({1: [1.0], 2: {True}}) == freeze({2: frozenset({1}), 1: [1]})
    assert freeze(math.nan) == freeze(float("nan"))
    assert freeze(build(machine, "Pair", 1, [])) == freeze((1, []))
    assert freeze([1]) != freeze((1,))
    one, same, other = (freeze(build(machine, "Node", key)) for key in (1, 1, 2))
    assert one == same != other
    one, same, other = (freeze(build(machine, "Loose", key)) for key in (1, 3, 2))
    assert one == same != other
    with pytest.raises(Stuck):
        freeze([iter([])])


def test_a_host_callable_charges_and_may_start_a_run_of_its_own(machine):
    def pay(x):
        machine.charge(x)
        machine.charge(50, "other")
        return build(machine, "Node", x).twice

    host = machine.host(pay, "lambda x: charge(x) or 2 * x")
    run = machine.run(PROGRAM.entry(), machine.prepare([host]))
    assert (run.value, run.cost) == (6, 3)
    assert machine.show(host) == host.text
