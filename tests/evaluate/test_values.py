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
    class Numbered:
        count = 0
        def __init__(self):
            Numbered.count += 1
    class Pair(NamedTuple):
        a: int
        b: list
    class Colour(Enum):
        RED = 1
    def f(g, limit=[3]):
        return g(1) + g(2)
    """)
NAMES = PROGRAM.module.names


@pytest.fixture
def machine():
    return PROGRAM.machine()


def build(machine, name, *args):
    return machine.construct(NAMES[name], args).value


@pytest.mark.parametrize(
    "value",
    [
        [1, -2.5, "a'\n", b"x", None, True, (), (1,), 2j, math.inf, range(1, 5), bytearray(b"x")],
        {(1, 2): {3}, frozenset({4}): set()},
        {24, 8, 16, 0},
        [deque([1], 3), deque(), Counter("aab"), OrderedDict(a=1), Fraction(1, 3)],
        defaultdict(list, {1: [2]}),
    ],
    ids=repr,
)
def test_spelling_and_copying_give_the_same_value(machine, value):
    rebuilt = eval(machine.show(value, NAMES), PROGRAM.imported())
    copied = machine.copy(value)
    assert repr(rebuilt) == repr(copied)
    assert copied == value and copied is not value
    assert freeze(copied) == freeze(value)


def test_sharing_is_kept(machine):
    row = [1]
    node = build(machine, "Node", 1, row)
    args = machine.prepare([[row, row], row, [1], node, node])
    assert args[0][0] is args[0][1] is args[1] is not row
    assert args[3] is args[4] is not node and args[3].rest == row

    text = machine.show_arguments([[row, row], row, [1]], {"k": row}, NAMES)
    (rows, same, other), named = eval(f"(lambda *a, **k: (a, k))({text})")
    assert rows[0] is rows[1] is same is named["k"] is not other


def test_an_instance_is_spelled_as_the_call_that_made_it(machine):
    values = [
        build(machine, "Node", 1, build(machine, "Node", 2)),
        build(machine, "Pair", 1, [2]),
        machine.member(NAMES["Colour"], "RED"),
        machine.value(NAMES["f"]),
    ]
    assert machine.show(values, NAMES) == "[Node(1, Node(2)), Pair(1, [2]), Colour.RED, f]"
    assert machine.copy(values)[0].rest.twice == 4


def test_a_constructor_that_changes_a_global_cannot_make_an_input(machine):
    assert machine.construct(NAMES["Numbered"]).status == "stuck"


def test_a_cycle_can_be_copied_and_compared_but_not_spelled(machine):
    cycle = [1]
    cycle.append(cycle)
    copied = machine.copy(cycle)
    assert copied[1] is copied
    assert freeze(copied) == freeze(cycle)
    with pytest.raises(Stuck):
        machine.show(cycle)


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


def test_a_default_value(machine):
    assert machine.default(PROGRAM.entry().function, "limit").value == [3]
