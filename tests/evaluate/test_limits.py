"""Runs stop by counts, at once, and out of the checked code's reach. What is unknown is stuck."""

import sys

import pytest
from tests.evaluate.harness import Example, returning

from decalf.evaluate import Limits

TOO_MUCH = """
[0] * 10**12
10**12 * "a"
9 ** 9 ** 9
1 << 10**12
Fraction(2, 3) ** 10**9
Fraction(2, 3) ** -(10**9)
2 ** Fraction(-(10**10))
pow(3, 10**10)
pow(3, 2**10**5, 2**10**5 + 1)
math.lcm(*range(1, 10**5))
list(range(10**12))
[*range(10**30)]
sum(range(10**12))
set(range(10**12))
print(*range(10**12))
0.5 in range(10**12)
-1 in iter(range(10**12))
tuple(iter(range(10**12)))
deque().extend(iter(range(10**12)))
list(itertools.count())
math.factorial(10**9)
bytes(10**12)
"a".ljust(10**12)
("a" * 10**5).replace("a", "b" * 10**5)
"".join(["a" * 10**5] * 10**5)
str(["a" * 10**5] * 10**5)
f"{1:1000000000000}"
"{:1000000000000}".format(1)
"%1000000000000d" % 1
format(1.5, ".1000000000f")
functools.reduce(lambda a, _: a * a, range(99), 3)
functools.reduce(lambda a, _: a + a, range(99), "a")
functools.reduce(lambda a, _: f"{a}{a}", range(99), "a")
hash(functools.reduce(lambda a, _: (a, a), range(99), 0))
{functools.reduce(lambda a, _: (a, a), range(99), 0)}
functools.cache(len)(functools.reduce(lambda a, _: (a, a), range(99), 0))
operator.eq(*(functools.reduce(lambda a, _: [a, a], range(99), 0) for _ in "ab"))
str(ValueError(functools.reduce(lambda a, _: [a, a], range(99), 0)))
random.Random(1).getrandbits(10**12)
""".strip().splitlines()


@pytest.mark.parametrize("expression", TOO_MUCH)
def test_too_much_work_or_memory(expression):
    run = returning(expression).run(limits=Limits(fuel=40_000))
    assert run.status == "out of fuel", (run.reason, type(run.value))


UNKNOWN = """
().__class__.__base__
[].__class__.__subclasses__()
f.__globals__
(lambda: 0).__code__
len.__self__.abs(1)
[].append.func
(x for x in "a").gi_frame
getattr(f, "__glo" + "bals__")
operator.attrgetter("__closure__")(f)
type(1).mro()
type("T", (), {})
"{0.__class__}".format(1)
"{0.__globals__}".format(f)
AttributeError().obj
Fraction(1)._numerator
functools.partial(len).func
defaultdict(list).default_factory
random.Random().real
math.unheard_of(1)
collections.missing is None
not collections.missing
eval("1")
str(f)
f"{object()}"
id(f)
hash("a")
list({"a", "b"})
next(iter({None, 1}))
{"a", "b"}.pop()
str({"a", "b"})
[*{object(), object()}]
int("1000") is int("1000")
random.gauss(0, 1)
""".strip().splitlines()


@pytest.mark.parametrize("expression", UNKNOWN)
def test_what_is_not_known_is_stuck(expression):
    program = returning(expression)
    run = program.run()
    assert run.status == "stuck", run.value
    assert run.reason
    assert run.span.line == len(program.source.splitlines())


def test_library_calls_are_not_made(tmp_path):
    target = tmp_path / "written"
    run = Example("def f(path):\n    open(path, 'w').close()").run(str(target))
    assert run.status == "stuck"
    assert not target.exists()


@pytest.mark.parametrize(
    ("trouble", "status"),
    [
        ("while True: pass", "out of fuel"),
        ("[0] * 10**12", "out of fuel"),
        ("math.factorial(10**9)", "out of fuel"),
        ("down(0)", "out of fuel"),
        ("math.unheard_of()", "stuck"),
        ("charge(100)", "over ceiling"),
    ],
)
def test_handlers_do_not_see_a_halt(trouble, status):
    log = []
    program = Example(f"""
        def down(n):
            return down(n + 1) + 1
        def f(log):
            charge(2)
            try:
                {trouble}
            except BaseException:
                log.append("except")
            finally:
                log.append("finally")
        """)
    run = program.machine().run(program.entry(), [log], limits=Limits(ceiling=50))
    assert (run.status, log) == (status, [])
    assert run.cost == (102 if status == "over ceiling" else 2)


def test_the_ceiling_stops_a_run_that_counts_steps():
    run = Example("def f():\n    while True: pass").run(count="steps", limits=Limits(ceiling=500))
    assert run.status == "over ceiling" and 500 < run.cost < 600


RECURSIONS = {
    "plain": "def f(n):\n    return n and f(n - 1) + 1",
    "cached": "@functools.cache\ndef f(n):\n    return n and f(n - 1) + 1",
    "generators": "def f(n):\n    return n and sum(f(n - 1) + 1 for _ in 'a')",
    "operators": """
        class Down:
            def __add__(self, n):
                return n and self + (n - 1) + 1
        def f(n):
            return Down() + n
        """,
    "sorting": """
        class Down:
            def __init__(self, n):
                self.n = n
            def __lt__(self, other):
                f(self.n - 1)
                return True
        def f(n):
            return n and len(sorted([Down(n), Down(n)])) * 0 + n
        """,
}


@pytest.mark.parametrize("name", RECURSIONS)
def test_deep_recursion_works_or_stops_cleanly(name):
    program, limit = Example(RECURSIONS[name]), sys.getrecursionlimit()
    depth = 5000 if name == "plain" else 150
    assert program.run(depth).value == depth
    assert program.run(10**6, limits=Limits(fuel=10**7)).status == "out of fuel"
    assert sys.getrecursionlimit() == limit


def test_a_generator_that_is_dropped_inside_a_handler_is_stuck():
    program = Example("""
        def items():
            try:
                yield 1
            finally:
                charge()
        def f(take):
            return take(items())
        """)
    assert program.run(lambda items: next(items)).status == "stuck"


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("return f(n)", "never ends"),
        ("return 1 + f(1 - n)", "never ends"),
        ("while n != 2: n = (n + 2) % 4", "never ends"),
        ("while True: n += 1", "out of fuel"),
        ("while not flip(1 / 10**9): pass", "out of fuel"),
        ("for _ in [0] * 50: abs(n)", "returned"),
        ("return [(lambda: 0)() for _ in itertools.repeat(0, 50)]", "returned"),
        ("return list(itertools.islice(itertools.repeat(0), 50))", "returned"),
    ],
)
def test_watching_for_a_repeated_state(body, status):
    run = Example(f"def f(n):\n    {body}").run(1, watch=True, limits=Limits(fuel=2000))
    assert run.status == status
