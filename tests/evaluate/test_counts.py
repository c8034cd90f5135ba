"""Steps, comparisons, named resources, and the lines that carry the cost."""

from fractions import Fraction

import pytest
from tests.evaluate.harness import Example, example, returning

from decalf.core.types import Builtin
from decalf.evaluate import External, LibraryError, Stuck
from decalf.evaluate.tasks import wait


@pytest.mark.parametrize(
    ("expression", "steps"),
    [
        ("xs", 0),
        ("xs[0] + 1 < 3", 3),
        ("len(xs)", 1),
        ("(lambda g: g(xs))(len)", 1 + 1),
        ("xs.append(1)", 1),
        ("xs.pop(0)", 1 + 9),
        ("-1 in xs", 1 + 10),
        ("xs[2:]", 1 + 8),
        ("xs + xs", 1 + 20),
        ("[0, *xs]", 10),
        ("sum(xs)", 1 + 10),
        ("[x for x in xs]", 10),
        ("sorted(xs)", 1 + 10 + 10 * 4),
    ],
)
def test_steps(expression, steps):
    entering = 1
    assert returning(expression, "xs").run(list(range(10)), count="steps").cost == entering + steps


class Counting:
    """The wrapper that `count="comparisons"` is defined by."""

    seen = 0

    def __init__(self, value):
        self.value = value

    def __hash__(self):
        return hash(self.value)


def _counting(name):
    def compare(self, other):
        Counting.seen += 1
        return getattr(self.value, name)(other.value if isinstance(other, Counting) else other)

    return compare


for _name in ("__lt__", "__le__", "__gt__", "__ge__", "__eq__", "__ne__"):
    setattr(Counting, _name, _counting(_name))


@pytest.mark.parametrize(
    "items", [[5, 2, 8, 2, 9, 1], [2.5, 0.5, 2.5], list("hello"), [(1, 2), (1, 1), (0, 5)]], ids=str
)
@pytest.mark.parametrize(
    "expression",
    [
        "xs[0] < xs[1], xs[0] == xs[0], len(xs) > 1",
        "min(xs), max(xs), sorted(xs), sorted(xs, reverse=True)",
        "xs[-1] in xs, xs.count(xs[0]), xs.index(xs[2])",
        "heapq.heapify(xs), heapq.heappop(xs), heapq.nsmallest(2, xs)",
        "bisect.bisect(sorted(xs), xs[0])",
        "sorted((x, i) for i, x in enumerate(xs)), xs == xs[::-1], xs[1:] < xs",
        "len(set(xs)), [{'k': x}['k'] != xs[0] for x in xs]",
    ],
)
def test_comparisons_are_what_a_wrapper_sees(expression, items):
    program = returning(expression, "xs")
    Counting.seen = 0
    program.imported()["f"]([Counting(item) for item in items])
    expected = Counting.seen
    assert program.run(items, count="comparisons").cost == expected > 0


@pytest.mark.parametrize(
    ("expression", "argument", "count"),
    [
        ("0 < xs[0], 1.5 < xs[0], xs[0] + 1 < 5", [1], 2),
        ("xs[0][0] < xs[1][0]", [[1], [2]], 1),
        ("xs[0] == xs[1], xs[0] is True", [True, False], 1),
        ("[k < v for k, v in xs.items()]", {1: 2, 3: 4}, 2),
        ("xs < 3", 1, 0),
    ],
)
def test_which_values_are_items(expression, argument, count):
    program = returning(expression, "xs")
    program.assert_agrees(argument, count="comparisons")
    assert program.run(argument, count="comparisons").cost == count


def test_instances_are_items_too():
    program = Example("""
        @dataclass(order=True)
        class Job:
            rank: int
        def f(jobs):
            return max(jobs).rank, type(jobs[0]) is Job, jobs[0] == Job(0)
        """)
    machine = program.machine("comparisons")
    jobs = [machine.run(program.module.names["Job"], [rank]).value for rank in range(4)]
    run = machine.run(program.entry(), machine.prepare([jobs]))
    assert (run.value, run.cost) == ((3, True, True), 4)


DECLARED = """
    import storage_client
    @costs(lambda ids: len(ids) / 3, "queries")
    def runnable(ids):
        charge(100, "queries")
        return counted(len(ids))
    @costs(1, "queries")
    def remote(key) -> int:
        return storage_client.get(key)
    @costs(1, "queries")
    def stub(key) -> int: ...
    @costs(1, "queries")
    def rows():
        yield counted(1)
        charge(5, "queries")
    @costs(1, "queries")
    async def later():
        charge(5, "queries")
    def f(which):
        try:
            return which({"runnable": runnable, "remote": remote, "stub": stub, "rows": rows,
                          "later": later})
        except ConnectionError:
            return "down"
"""


def declared(name, *args, then=lambda value: value, **options):
    program = example(DECLARED)
    return program.run(lambda found: then(found[name](*args)), **{"count": "queries", **options})


def test_a_declared_cost_replaces_the_cost_of_the_body_in_its_own_resource():
    assert declared("runnable", [1, 2]).cost == Fraction(2, 3)
    assert declared("runnable", [1, 2], count="marks").cost == 1
    assert declared("later").cost == 0
    assert declared("later", then=wait).cost == 1
    run = declared("rows", then=list)
    assert (run.value, run.cost) == ([1], 1)


@pytest.mark.parametrize("name", ["remote", "stub"])
def test_the_result_of_a_body_that_cannot_be_run_is_supposed(name):
    run = declared(name, "k", suppose=lambda call: 7)
    (supposition,) = run.suppositions
    assert (run.value, run.cost, supposition.value, supposition.raised) == (7, 1, 7, False)
    assert supposition.call[:3] == (name, ("k",), Builtin("int"))


@pytest.mark.parametrize(
    ("error", "status", "value"), [(ConnectionError, "returned", "down"), (Stuck, "stuck", None)]
)
def test_a_hook_may_suppose_an_exception_or_decline(error, status, value):
    def suppose(call):
        raise error("no")

    run = declared("remote", "k", suppose=suppose)
    assert (run.status, run.value, run.cost) == (status, value, 1)


@pytest.mark.parametrize(
    ("caught", "status"),
    [
        ("requests.Timeout", "returned"),
        ("(OSError, requests.Timeout)", "returned"),
        ("Exception", "returned"),
        ("Own", "raised"),
        ("OSError", "stuck"),
        ("requests.RequestException", "stuck"),
    ],
)
def test_a_supposed_exception_of_a_library(caught, status):
    def suppose(call):
        raise LibraryError("requests.Timeout")

    source = f"""
        import requests
        class Own(Exception): ...
        def f():
            try:
                requests.get("x")
            except {caught}:
                pass
        """
    program = Example(source, costs={"marks": {"requests.get": 1}})
    assert program.run(suppose=suppose).status == status


def test_without_a_hook_nothing_is_supposed():
    run = declared("remote", "k")
    assert (run.status, run.cost) == ("stuck", 1)
    assert "storage_client.get" in run.reason


def test_listed_calls_charge_and_what_they_give_is_supposed():
    program = Example(
        """
        import requests
        def f(db):
            for row in db.execute("all").fetchall():
                db.execute("one", row[0])
            requests.get("x")
        """,
        costs={"queries": {"shop.Connection.execute": 1, "requests.get": 10}},
    )

    def suppose(call):
        return [(1,), (2,)] if call.name.endswith("__iter__") else External(call.name, "None")

    run = program.run(External("shop.Connection", "None"), count="queries", suppose=suppose)
    assert (run.status, run.cost) == ("returned", 13)


def test_cost_by_line_gives_the_preludes_share_to_its_caller():
    program = Example("""
        def dear(x):
            charge(5)
        def f(xs):
            list(map(counted, xs))
            sorted(xs, key=lambda x: dear(x) or x)
        """)
    run = program.run([1, 2], lines=True)
    source = program.source.splitlines()
    shares = {source[span.line - 1].strip(): cost for span, cost in run.lines.items()}
    assert shares == {"charge(5)": 10, "list(map(counted, xs))": 2}
    steps = program.run([1, 2], count="steps", lines=True)
    assert sum(steps.lines.values()) == steps.cost == program.run([1, 2], count="steps").cost
