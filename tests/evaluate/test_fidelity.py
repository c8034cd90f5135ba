"""Corners of Python in which a simpler evaluator would give a witness that CPython does not."""

import pytest
from tests.evaluate.harness import Example, returning

from decalf.evaluate import Machine

LOUD = """
    class Loud:
        def __init__(self, left=2):
            self.left = left
        def __iter__(self):
            charge(100)
            return self
        def __next__(self):
            charge()
            self.left -= 1
            if self.left < 0:
                raise StopIteration
            return self.left
        def __repr__(self):
            charge(10)
            return "loud"

    def attempt(action):
        try:
            return action()
        except Exception as error:
            return type(error).__name__
"""


def agrees(body, prelude=LOUD):
    Example(f"{prelude}\n    def f():\n        {body}").assert_agrees()


@pytest.mark.parametrize(
    "made",
    [
        "(x for x in {})",
        "enumerate({})",
        "zip({}, [1])",
        "zip([1], {})",
        "map(abs, {})",
        "filter(None, {})",
        "itertools.islice({}, 1)",
        "itertools.takewhile(bool, {})",
        "itertools.accumulate({})",
        "itertools.chain.from_iterable([{}])",
        "itertools.chain({})",
    ],
)
def test_a_lazy_iterator_calls_iter_when_cpython_does(made):
    agrees(f"{made.format('Loud()')}")
    agrees(f"return list({made.format('Loud()')})")
    agrees(f"return attempt(lambda: {made.format('5')} and None)")
    agrees(f"d = {{1: 1}}; it = {made.format('d')}; d[2] = 2; return attempt(lambda: list(it))")


@pytest.mark.parametrize(
    "body",
    [
        "it = zip(Loud(5), [1]); return list(it), list(it), next(it, None)",
        "it = map(lambda x: 1 // x, [1, 0, 1]); return attempt(lambda: list(it)), list(it)",
        "return list(map(next, [iter([1]), iter([]), iter([2])]))",
        "xs = []; return xs.append == xs.append, xs.append == [].append, xs.pop in {xs.pop: 1}",
        "x = Loud(); return x.__next__ == x.__next__, x.__next__ == Loud().__next__",
        "logging.getLogger('quiet').info('%s', Loud())",
    ],
)
def test_agrees_with_cpython(body):
    agrees(body)


def logged(setup, level):
    program = Example(f"{LOUD}\n    {setup}\n    def f():\n        logging.{level}('%r', Loud())")
    return Machine(program.program, module=program.module.name).run(program.entry())


def test_a_message_is_formatted_at_the_default_level_unless_that_may_have_been_changed():
    assert logged("", "warning").cost == 10
    for level in ("info", "warning"):
        run = logged("logging.basicConfig(level=10)", level)
        assert (run.status, run.cost) == ("stuck", 0)


@pytest.mark.parametrize(
    ("setup", "status"),
    [
        ("logging.getLogger().addHandler(Own())", "stuck"),
        ("logging.basicConfig(handlers=[Own()])", "stuck"),
        ("logging.getLogger().addFilter(lambda record: charge())", "stuck"),
        ("", "returned"),
    ],
)
def test_a_run_that_logs_is_only_a_lower_bound_once_import_installs_a_hook(setup, status):
    own = "class Own(logging.Handler):\n        def emit(self, record): charge()"
    program = Example(f"{LOUD}\n    {own}\n    {setup}\n    def f():\n        logging.error('a')")
    run = Machine(program.program, module=program.module.name).run(program.entry())
    assert (run.status, run.cost) == (status, 0)


GENERATOR = """
    def guarded(log):
        try:
            log.append((yield 1))
            yield 2
        except GeneratorExit:
            log.append("closed")
        finally:
            charge()
            log.append("left")
    def relay(log):
        yield from guarded(log)
"""


@pytest.mark.parametrize("use", ["g.close()", "g.send(5); g.close()", "g.throw(KeyError)"])
def test_a_generator_is_sent_to_thrown_into_and_closed(use):
    agrees(f"log = []; g = guarded(log); next(g); {use}; return log", GENERATOR)
    body = f"g = relay([]); next(g); {use}"
    assert "yield from" in Example(f"{GENERATOR}\n    def f(): {body}").run().reason


def test_no_cost_counts_after_a_generator_is_dropped_with_a_handler_to_run():
    run = Example("""
        def clearing(xs):
            try:
                yield
            finally:
                xs.clear()
        def f():
            xs = [1]
            charge()
            next(clearing(xs))
            charge(100 * len(xs))
        """).run()
    assert (run.status, run.cost) == ("stuck", 1)


@pytest.mark.parametrize("name", ["Base", "Slotted", "Open", "Record", "Spaced"])
def test_slots_leave_room_for_some_attributes(name):
    classes = """
    class Base:
        __slots__ = ("x", "__y")
        z = 0
    class Slotted(Base):
        __slots__ = "w"
    class Open(Base): pass
    @dataclass(slots=True)
    class Record:
        x: int = 0
    class Spaced:
        __slots__ = ["__dict__"]
    """
    stores = f"[attempt(lambda: setattr({name}(), n, 1)) for n in ('x', '_Base__y', 'z', 'w')]"
    agrees(f"return {stores}", LOUD + classes)


@pytest.mark.parametrize(
    "expression",
    [
        "list(map(abs, [1], strict=True))",
        "functools.reduce(max, [1], initial=0)",
        "(1).is_integer()",
        "hasattr(1, 'is_integer')",
        "'aa'.replace('a', 'b', count=1)",
        "bytearray().resize(1)",
    ],
)
def test_no_run_depends_on_the_version_of_python(expression):
    assert returning(expression).run().status == "stuck"


def test_a_failed_search_may_or_may_not_show_its_key():
    source = LOUD + "\n    def f(): return attempt(lambda: {}.index(Loud()))"
    assert Example(source.replace("{}", "[1]")).run().status == "stuck"
    Example(source.replace("{}", "(1,)")).assert_agrees()


@pytest.mark.parametrize("items", ["[1]", "(x for x in [1])"])
def test_async_for_takes_no_plain_iterable(items):
    assert Example(f"async def f():\n    async for _ in {items}: pass").run().status == "stuck"


@pytest.mark.parametrize(
    "expression",
    ["hasattr(zip([1], [2]), 'close')", "enumerate([], 'a')", "itertools.repeat(1, times=0.5)"],
)
def test_a_model_does_not_pass_for_a_generator(expression):
    assert returning(expression).run().status == "stuck"
