"""Control flow, closures, generators and globals give the value and the cost that CPython gives."""

import pytest
from tests.evaluate.harness import Example, example

PROGRAMS = {
    "loops with else": """
        def f(n):
            out = []
            for i in range(n):
                j = 0
                while j < i:
                    j += 1
                    if counted(j == 3):
                        break
                    if j % 2:
                        continue
                    out.append((i, j))
                else:
                    out.append(i)
                    continue
                if i == 4:
                    break
            else:
                return out, "done"
            return out
        """,
    "swapping loop variables": """
        def f(n):
            a, b = 0, 1
            for _ in range(n):
                a, b = b, a + b
            return a, b
        """,
    "finally on every way out": """
        def f(n):
            log, x = [], 0
            for i in range(n):
                try:
                    try:
                        x += 1
                        if i == 0:
                            continue
                        if i == 1:
                            raise KeyError(i)
                        if i == 3:
                            return log, x
                    finally:
                        charge(i)
                        log.append((i, x))
                        x += 10
                except LookupError as error:
                    log.append(error.args)
                else:
                    log.append("else")
            return log, x
        """,
    "finally overrides": """
        def f(n):
            for i in range(n):
                try:
                    if i % 2:
                        return -1
                    raise ValueError
                finally:
                    if i < 3:
                        continue
                    for j in range(3):
                        if j:
                            break
            return n
        """,
    "raising again": """
        def f(n):
            try:
                return [1, 2][n] // (n - 1)
            except (IndexError, KeyError):
                charge(2)
                if n > 3:
                    raise
                raise TypeError from None
            except ZeroDivisionError:
                assert n == 0
        """,
    "unbound": """
        def f(n):
            for i in range(n):
                pass
            return i
        """,
    "closures": """
        def f(n):
            total = 0
            def add(k=n):
                nonlocal total
                total += counted(k)
            late = [lambda: i for i in range(n)]
            early = [lambda i=i: i for i in range(n)]
            add()
            add(2)
            return total, [g() for g in late + early]
        """,
    "lazy generators": """
        def evens(n):
            for i in range(n):
                charge()
                if i % 2 == 0:
                    yield i
        def both(n):
            yield from evens(n)
            yield from evens(2)
        def f(n):
            g = both(n)
            evens(n)
            first = next(g)
            return first, list(zip(range(1), g)), list(g), list(g)
        """,
    "send and throw": """
        def total():
            seen = 0
            while seen < 9:
                try:
                    seen += yield seen
                except KeyError:
                    charge()
            return seen
        def f(n):
            g = total()
            next(g)
            g.send(n)
            g.throw(KeyError)
            try:
                g.send(9)
            except StopIteration as stop:
                return stop.value
        """,
    "StopIteration inside a generator": """
        def f(n):
            items = iter(range(n))
            return list(next(items) for _ in range(3))
        """,
    "match": """
        def f(n):
            match [n, list(range(n)), {"k": n}]:
                case [0, *_]:
                    return "zero"
                case [int(k), [_], _] if counted(k):
                    return "one"
                case [_, [a, *rest], {"k": 2 | 3 as k}]:
                    return a, rest, k
        """,
    "globals and defaults": """
        LIMIT = counted(2) * 3
        SEEN = []
        calls = 0
        def note(x, into=[]):
            global calls
            calls += 1
            into.append(x)
            SEEN.append(x)
            return len(into)
        def f(n):
            return [note(i) for i in range(n)], calls, SEEN, LIMIT
        """,
    "decorators and caches": """
        def twice(g):
            @functools.wraps(g)
            def wrapper(*args, **kwargs):
                g(*args, **kwargs)
                return g(*args, **kwargs)
            return wrapper
        @functools.cache
        def fib(k):
            charge()
            return k if k < 2 else fib(k - 1) + fib(k - 2)
        @functools.lru_cache(maxsize=2)
        def small(k):
            return counted(k)
        @twice
        def f(n):
            charge(3)
            return fib(n * 5), [small(i % 3) for i in range(n)]
        """,
    "coroutines": """
        async def fetch(i):
            await asyncio.sleep(0)
            return counted(i)
        async def ticks(n):
            for i in range(n):
                yield await fetch(i)
        async def main(n):
            return [i async for i in ticks(n)], await asyncio.gather(fetch(1), fetch(2))
        def f(n):
            return asyncio.run(main(n))
        """,
    "odd charges": """
        def f(n):
            charge(n - 2)
            charge(0.5)
            charge(True)
            charge(7, "other")
        """,
}


@pytest.mark.parametrize("n", range(6))
@pytest.mark.parametrize("name", PROGRAMS)
def test_program(name, n):
    example(PROGRAMS[name]).assert_agrees(n)


@pytest.mark.parametrize("name", ["globals and defaults", "decorators and caches"])
def test_each_run_starts_from_the_state_after_import(name):
    program = example(PROGRAMS[name])
    machine = program.machine()
    first, second = (machine.run(program.entry(), [3]) for _ in range(2))
    assert (first.value, first.cost) == (second.value, second.cost)
    kept = machine.run(program.entry(), [3], fresh=False)
    assert (kept.value, kept.cost) != (first.value, first.cost)


def test_a_global_is_not_initialized_from_one_that_the_run_has_changed():
    run = Example("""
        ITEMS = [1]
        SIZE = len(ITEMS)
        def f():
            ITEMS.append(2)
            return SIZE
        """).run()
    assert run.status == "stuck" or run.value == 1


@pytest.mark.parametrize("last", ["return total", "yield total", "raise KeyError"])
def test_nesting_as_deep_as_cpython_allows(last):
    lines = ["def g(n):", " total = 0"]
    for depth in range(1, 17):
        lines += [" " * depth + f"for i{depth} in range({2 if depth % 5 == 0 else 1}):"]
        lines += [" " * depth + f" total += counted({depth})"]
        lines += [" " * depth + f" if total == n + {depth}: break"]
    lines += [" " * 17 + f"if total > n: {last}", " return -total", "def f(n):"]
    lines += [" return list(g(n))" if "yield" in last else " return g(n)"]
    program = Example("\n".join(lines))
    for n in (0, 105, 120, 160, 1000):
        program.assert_agrees(n)


def test_a_long_chain_of_elifs():
    arms = "".join(f"    elif counted(n == {k}):\n        x = {k * k}\n" for k in range(1, 150))
    program = Example(f"def f(n):\n    x = -1\n    if n == 0:\n        x = 0\n{arms}    return x")
    for n in (0, 49, 51, 149, 150):
        program.assert_agrees(n)


def test_an_entry_that_is_a_generator_or_coroutine_is_run_out():
    run = Example("def f():\n    yield counted(1)\n    yield counted(2)").run()
    assert (run.value.items, run.cost) == ([1, 2], 2)
    run = Example("async def f():\n    return counted(5)").run()
    assert (run.value, run.cost) == (5, 1)
    assert Example("def f():\n    return (counted(x) for x in [1])").run().cost == 0
