import heapq

import pytest
from tests.infer.inferring import inferred, value

from decalf import measure

# Each function records the order in which Python evaluates its parts.
TRICKY = """
import math
import types

log = []

def note(x):
    log.append(x)
    return x

class Vector:
    __hidden = 1
    def __radd__(self, other): return "reflected"
    def __getitem__(self, key): return key
    def bump(self):
        self.__hidden += 1
        return self.__hidden

def order():
    table = {1: [1]}
    note(table)[note(1)] += note([2])
    note(table)[note(2)], *note(table)[note(3)] = note("abc")
    del note(table)[note(2)]
    return table, note(1) < note(2) in note([2]) != note(0), note(3) < note(2) < note(1)

def protocols():
    return 1 + Vector(), Vector()[1:2, ...], Vector().bump(), -2 ** 2, ~-1, 2 * "ab"

def aliasing():
    a = b = [1]
    a += 2, 3
    c = d = (1,)
    c += (2,)
    return a is b, c is d, b

def tight(x=3):
    if(x)<4and not[x][0]>5:return(x)+1,[y for y in[x]*2if(y)-1]

def frames():
    x = 1
    return sorted(locals()), eval("x + 1"), f"{x + 1=} {x + 1:>{x + 2}}" "!"

def self_feeding():
    seen = []
    seen.extend(x for x in [1, 2, 1] if x not in seen)
    return seen, sum([0.1] * 10), math.fsum(x for x in [0.5, 0.25])

def delegation():
    def inner():
        try:
            received = yield 1
            yield received
        except KeyError:
            return "caught"
    def outer():
        yield (yield from inner())
    walk = outer()
    return next(walk), walk.send(2), walk.throw(KeyError())

def matching():
    match [-1, 2, 3]:
        case [-1, *rest] if len(rest) > 1 or note("unreached"):
            return rest

def lazy():
    return isinstance(zip("a", "b"), types.GeneratorType), [y for x in "ab" if (y := x * 2)], y
"""
NAMES = "order protocols aliasing tight frames self_feeding delegation matching lazy".split()


@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
def test_counting_steps_changes_neither_values_nor_the_order_of_evaluation(load):
    module = load(TRICKY)
    for name in NAMES:
        function = getattr(module, name)
        module.log.clear()
        expected = function(), repr(module.log)
        module.log.clear()
        assert (measure(function, count="steps").value, repr(module.log)) == expected, name


@pytest.mark.parametrize(
    ("body", "per_item"),
    [
        ("-1 in xs", 1),
        ("-1 in table", 0),
        ("xs.pop(0)", 1),
        ("xs.pop()", 0),
        ("xs[1:]", 1),
        ("xs + xs", 2),
        ("len(xs) * [0]", 1),
        ("list(iter(xs))", 1),
        ("list.reverse(xs)", 1),
        ("dict.fromkeys(xs)", 1),
        ("max(xs)", 1),
        ("(lambda *args: 0)(*xs)", 1),
        ("random.shuffle(xs)", 1),
    ],
)
def test_a_builtin_costs_what_it_handles(load, body, per_item):
    module = load(f"import random\ndef f(xs, table):\n    {body}\n")
    small, large = (
        measure(module.f, list(range(n)), set(range(n)), count="steps").cost for n in (10, 110)
    )
    assert large - small == 100 * per_item


def test_a_library_call_is_one_step_unless_it_is_what_is_measured(load):
    module = load("import textwrap\ndef f(text):\n    return textwrap.dedent(text)\n")
    assert measure(module.f, " a\n" * 50, count="steps").cost == 2
    sift = heapq._siftdown
    costs = [measure(sift, [*range(n), -1], 0, n, count="steps").cost for n in (3, 63)]
    assert costs[0] < costs[1]


@pytest.mark.parametrize(
    "body", ["Child().size()", "typing.cast(int, 1)", "functools.wraps(f)(lambda: 0)"]
)
def test_a_call_that_lowering_takes_apart_costs_what_is_measured(load, body):
    source = (
        "import functools, typing\nclass Base:\n    def size(self): return 1\n"
        "class Child(Base):\n    def size(self): return super().size()\n"
        f"def f(): return {body}\n"
    )
    assert value(inferred(source).bound, {}) == measure(load(source).f, count="steps").cost
