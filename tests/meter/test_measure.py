import asyncio
import inspect
import subprocess
import sys
import threading
import traceback
from fractions import Fraction
from pathlib import Path

import pytest

from decalf import charge, measure
from decalf.meter import CannotMeasure

POSITIVE = """
def positive(x):
    return x > 0  # decalf: charge
"""


def test_amounts_are_exact_and_resources_apart():
    def pay(n, *, times):
        for _ in range(times):
            charge(n)
            charge(-5)
            charge(2, "queries")
        return "done"

    found = measure(pay, 0.1, times=3)
    assert (found.value, found.cost) == ("done", Fraction(3, 10))
    assert measure(pay, 1, times=3, count="queries").cost == 6


def test_a_comment_marks_each_comparison_that_starts_on_its_line(load):
    module = load("""
        def f(a, b):
            x = a < b < 9 and a in [1] and b is not None  # decalf: charge
            y = (a  # decalf: charge
                 < b), a == b
            z = a > b and a > 0  # decalf: charge
            return "# decalf: charge" and a < b
    """)
    assert measure(module.f, 1, 2).cost == 3 + 1 + 1


def test_callees_are_found_however_they_are_reached(load):
    module = load(
        """
        import functools
        import package.inner
        from helper import positive

        TABLE = {"check": lambda x: x > 0}  # decalf: charge

        def twice(f):
            def wrapper(x):
                return f(x) and f(x)
            return wrapper

        @twice
        def decorated(x):
            return x > 0  # decalf: charge

        class Base:
            def __contains__(self, x):
                return x > 0  # decalf: charge

        class Derived(Base):
            def __contains__(self, x):
                return super().__contains__(x)

        def f(callback):
            import late
            import helper
            return [
                *map(positive, [1]),
                *map(package.inner.positive, [1]),
                *map(callback, [1]),
                TABLE["check"](1),
                decorated(1),
                1 in Derived(),
                functools.partial(positive, 1)(),
                late.positive(1),
                getattr(helper, "oth" + "er")(1),
            ]

        def above(n):
            return lambda x: x > n  # decalf: charge
        """,
        {
            "helper.py": POSITIVE + POSITIVE.replace("positive", "other"),
            "late.py": POSITIVE,
            "package/__init__.py": "",
            "package/inner.py": POSITIVE,
        },
    )
    found = measure(module.f, module.above(0))
    assert (found.value, found.cost) == ([True] * 9, 10)


def test_lambdas_on_one_line_are_told_apart(load):
    module = load("a, b = (lambda x: x < 1), (lambda x: x < 2 and x < 3)  # decalf: charge\n")
    assert [measure(f, 0).cost for f in (module.a, module.b)] == [1, 2]


def test_a_closure_made_in_one_run_can_be_measured_in_another(load):
    module = load("""
        def above(n):
            return lambda x: x + 1 > n  # decalf: charge
    """)
    closure = measure(module.above, 0).value
    assert [measure(closure, 1, count=count).cost for count in ("marks", "steps")] == [1, 3]


def test_generators_and_coroutines_run_to_their_end(load):
    module = load("""
        import asyncio

        def items(n):
            for i in range(n):
                yield i < 1  # decalf: charge

        async def one(i):
            await asyncio.sleep(0)
            return i < 1  # decalf: charge

        async def many(n):
            return await asyncio.gather(*map(one, range(n)))

        async def stream(n):
            for i in range(n):
                yield await one(i)
    """)
    for function in (module.items, module.many, module.stream):
        found = measure(function, 3)
        assert (found.value, found.cost) == ([True, False, False], 3)

    async def inside_a_loop():
        return measure(module.many, 2).cost

    assert asyncio.run(inside_a_loop()) == 2


def test_functions_are_left_as_they_were_and_errors_keep_their_line(load):
    module = load("""
        from decalf import costs

        @costs(1)
        def fetch(x):
            return x

        def f(xs):
            for x in xs:
                for _ in xs:
                    fetch(x)
            return xs[9]
    """)
    before = module.f.__code__, module.fetch.__code__, dict(vars(module))
    with pytest.raises(IndexError) as caught:
        measure(module.f, [1], count="steps")
    [frame] = [frame for frame in traceback.extract_tb(caught.tb) if frame.name == "f"]
    assert frame.line == "return xs[9]"
    assert module.f.__code__ is before[0] and module.fetch.__code__ is before[1]
    assert vars(module) == before[2]


def test_an_outer_meter_includes_an_inner_one(load):
    module = load(POSITIVE)

    def outer():
        inner = measure(module.positive, 1, count="steps").cost
        return inner, module.positive(1)

    found = measure(outer)
    assert (found.value, found.cost) == ((2, True), 2)


def test_threads_do_not_see_one_another(load):
    module = load("""
        def f(barrier, n):
            barrier.wait()
            found = [i < 1 for i in range(n)]  # decalf: charge
            barrier.wait()
    """)
    code, costs = module.f.__code__, {}
    counts = {10: "marks", 20: "marks", 30: "steps", 40: None}
    barrier = threading.Barrier(len(counts), timeout=60)

    def work(n, count):
        costs[n] = (
            measure(module.f, barrier, n, count=count).cost if count else module.f(barrier, n)
        )

    threads = [threading.Thread(target=work, args=each) for each in counts.items()]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert costs == {10: 10, 20: 20, 30: 4 + 2 * 30, 40: None}
    assert module.f.__code__ is code


def test_a_priced_task_does_not_mute_its_neighbour(load):
    module = load("""
        import asyncio
        from decalf import charge, costs

        @costs(1)
        async def fetch():
            await asyncio.sleep(0)
            charge(100)
            await asyncio.sleep(0)

        async def work():
            for _ in range(3):
                charge(10)
                await asyncio.sleep(0)

        async def f():
            await asyncio.gather(fetch(), work(), asyncio.to_thread(charge, 1000))
    """)
    assert measure(module.f).cost == 1031


PRICED = """
    import functools, inspect
    from decalf import charge, costs

    @costs(lambda keys, extra: len(keys) + extra, "queries")
    def fetch(keys, /, *rest, extra=1, **options):
        charge(100, "queries")
        return keys, rest, options

    @costs(1, "queries")
    def rows():
        charge(100, "queries")
        received = yield 1
        yield received

    def thrice(f):
        @functools.wraps(f)
        def wrapper(x):
            return [f(x) for _ in range(3)]
        return wrapper

    @costs(lambda x: x, "queries")
    @thrice
    def wrapped(x):
        return x

    class Table:
        @costs(1, "queries")
        @property
        def size(self):
            return __class__

    def as_callback():
        return list(map(fetch, ["ab", "c"])), fetch("", 1, extra=4, z=2)

    def between_items():
        cursor = rows()
        next(cursor)
        charge(10, "queries")
        return cursor.send("sent")

    def nested():
        @costs(2, "queries")
        def local(x):
            charge(100, "queries")
        return list(map(local, "abc"))

    def looks():
        return str(inspect.signature(fetch)), inspect.isgeneratorfunction(rows), Table().size
"""


def test_costs_charges_each_call_and_nothing_inside(load):
    module = load(PRICED)
    for function, cost in ((module.as_callback, 9), (module.between_items, 11), (module.nested, 6)):
        found = measure(function, count="queries")
        assert (found.value, found.cost) == (function(), cost)
    assert measure(module.wrapped, 5, count="queries").cost == 5


def test_a_priced_function_looks_the_same_while_it_is_metered(load):
    module = load(PRICED)
    found = measure(module.looks, count="queries")
    assert (found.value, found.cost) == (module.looks(), 1)
    assert found.value[0] == str(inspect.signature(module.fetch))


def test_listed_functions_charge_what_the_configuration_says(load):
    module = load(
        """
        import sqlite3
        from json import dumps as encode

        def f(n):
            connection = sqlite3.connect(":memory:")
            rows = [connection.execute("select ?", (i,)).fetchone() for i in range(n)]
            connection.close()
            return list(map(encode, rows))
        """,
        {
            "pyproject.toml": """
                [tool.decalf.costs.queries]
                "sqlite3.Connection.execute" = 1
                json.dumps = 0.5
                "absent.get" = 7
            """
        },
    )
    found = measure(module.f, 3, count="queries")
    assert (found.value, found.cost) == (["[0]", "[1]", "[2]"], Fraction(9, 2))


@pytest.mark.parametrize("text", ["[tool.decalf", '[tool.decalf.costs.queries]\n"a.b" = "one"'])
def test_a_bad_configuration_is_named(load, text):
    with pytest.raises(CannotMeasure, match="pyproject.toml"):
        measure(load(POSITIVE, {"pyproject.toml": text}).positive, 1)


def test_an_edited_file_is_refused_and_not_run(load):
    module = load(POSITIVE)
    code = module.positive.__code__
    Path(module.__file__).write_text(POSITIVE.replace(">", "<"))
    with pytest.raises(CannotMeasure, match="edited after it was imported"):
        measure(module.positive, 1)
    assert module.positive.__code__ is code


def test_code_with_no_source_has_marks_but_no_steps():
    function = eval("lambda: charge(3)", {"charge": charge})
    assert measure(function).cost == 3
    with pytest.raises(CannotMeasure, match="needs the source"):
        measure(function, count="steps")


def test_the_meter_loads_no_library_until_it_has_source_to_rewrite():
    script = "import sys, decalf; decalf.measure(decalf.charge); print('libcst' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_a_generator_that_the_run_drops_is_finalized_during_it(load):
    module = load("""
        from decalf import charge

        def rows():
            try:
                yield 1
            finally:
                charge()

        class Reader:
            def __init__(self):
                self.rows = rows()
                next(self.rows)

            def close(self):
                self.rows = None
        """)
    assert measure(module.Reader().close).cost == 1
