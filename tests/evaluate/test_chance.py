"""Choices, exact probabilities, and distributions."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import pytest
from tests.evaluate.harness import Example, example, returning

from decalf import harmonic
from decalf.evaluate import Limits, Scripted, Seeded, freeze, transparent

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)


def results(distribution):
    assert distribution.unexplored == 0, distribution.obstacle
    found = Counter()
    for (_, outcome), probability in distribution.ended.items():
        found[outcome.key] += probability
    return found


def costs(distribution):
    assert distribution.unexplored == 0, distribution.obstacle
    found = Counter()
    for (cost, _), probability in distribution.ended.items():
        found[cost] += probability
    return found


@pytest.mark.parametrize(
    ("expression", "probability"),
    [
        ("flip(0.1)", Fraction(1, 10)),
        ("flip(1 / (n + 2))", Fraction(1, 7)),
        ("flip(1 - 0.1 * 3)", Fraction(7, 10)),
        ("flip([1 / 3][0] ** 2)", Fraction(1, 9)),
        ("flip(min(1, abs(-2 / 3)))", Fraction(2, 3)),
        ("flip(float(Fraction(1, 3)))", THIRD),
        ("flip(n)", 1),
        ("flip(-0.5)", 0),
        ("flip(math.inf)", 1),
        ("list(map(flip, [1 / 3]))[0]", THIRD),
        ("random.random() >= 0.25", Fraction(3, 4)),
        ("0.2 < random.random() < 0.3", Fraction(1, 10)),
        ("(u := random.random()) < 0.5 and u < 0.25", Fraction(1, 4)),
        ("(u := random.random()) < 0.25 and u > 0.5", 0),
        ("1 - random.random() * 3 < 0", Fraction(2, 3)),
        ("int(random.random() * n) == 2", Fraction(1, 5)),
        ("random.random() == 0.5", 0),
        ("random.Random().random() < 0.1", Fraction(1, 10)),
        ("random.Random().randint(1, 6) > 4", THIRD),
        ("random.choice('abc') == 'a'", THIRD),
        ("random.sample(range(n), 2) == [1, 0]", Fraction(1, 20)),
    ],
)
def test_probabilities_are_exact(expression, probability):
    assert results(returning(expression, "n").distribution(5))[True] == probability


def test_two_draws_are_refined_until_they_differ():
    found = returning("random.random() < random.random()").distribution(runs=500)
    below = sum(p for (_, outcome), p in found.ended.items() if outcome.key is True)
    assert HALF - found.unexplored <= below <= HALF
    assert found.unexplored < Fraction(1, 16)


def test_a_draw_that_is_used_as_a_number_has_no_probability():
    program = returning("math.sqrt(random.random()), random.uniform(2, 3) ** 2")
    run = program.run()
    assert 0 <= run.value[0] < 1 and 4 <= run.value[1] <= 9
    assert not run.has_probability
    assert program.distribution().unexplored == 1


def test_a_run_can_be_replayed_from_its_choices():
    program = returning("[random.randrange(9) if flip(1 / 3) else -1 for _ in range(20)]")
    first = program.run(chooser=Seeded(3))
    again = program.run(chooser=Scripted(choice.value for choice in first.choices))
    assert again.value == first.value != program.run(chooser=Seeded(4)).value
    assert {choice.probability for choice in first.choices} == {THIRD, 1 - THIRD, Fraction(1, 9)}


def test_a_script_cannot_force_what_is_impossible():
    run = returning("flip(0), flip(1), random.randrange(1)").run(chooser=Scripted([1, 0, 1]))
    assert (run.value, run.choices) == ((False, True, 0), ())


@pytest.mark.parametrize(
    "body",
    [
        "rng = random.Random(42)\n    return rng.random() < 0.5, rng.randrange(100)",
        "random.seed(7)\n    return random.sample(range(9), 3), random.random()",
    ],
)
def test_a_generator_with_a_known_seed_is_run_for_real(body):
    program = Example(f"def f():\n    {body}")
    program.assert_agrees()
    assert not program.run().has_probability
    assert program.distribution().unexplored == 1


def test_a_generator_that_was_seeded_on_import_is_stuck():
    run = Example("random.seed(1)\ndef f():\n    return random.random() < 0.5").run()
    assert run.status == "stuck"


RANDOM_PROGRAMS = """
    def split(pivot, xs):
        low, high = [], []
        for x in xs:
            (low if counted(x <= pivot) else high).append(x)
        return low, high
    def quicksort(xs):
        if len(xs) <= 1:
            return xs
        at = random.randrange(len(xs))
        low, high = split(xs[at], xs[:at] + xs[at + 1 :])
        return quicksort(low) + [xs[at]] + quicksort(high)
    def heads(n):
        return sum(counted(1) for _ in range(n) if flip(0.5))
    def heads_by_recursion(n):
        return 0 if n == 0 else heads_by_recursion(n - 1) + (counted(1) if flip(0.5) else 0)
    def walk(n):
        while n > 0:
            charge()
            n += -1 if random.random() < 0.75 else 1
    def walk_by_recursion(n):
        if n > 0:
            charge()
            walk_by_recursion(n - 1 if flip(0.75) else n + 1)
    def retry(n):
        while not counted(flip(1 / n)):
            pass
    def either(a, b, n):
        if n == 0:
            return a
        return either(*((a, b) if flip(1 / 3) else (b, a)), n - 1)
    def aliases(n):
        a, b = [], []
        either(a, b, n).append(0)
        charge(len(a))
        return either(a, a, n) is a
    def push(xs, n):
        if n:
            xs.append(flip(0.5))
            push(xs, n - 1)
    def mutates(n):
        xs = []
        push(xs, n)
        charge(sum(xs))
        return xs
    count = 0
    def bump(n):
        global count
        if n:
            count += flip(0.25)
            bump(n - 1)
    def uses_a_global(n):
        bump(n)
        return count
    def risky(n):
        if n and flip(0.5):
            raise KeyError(n)
        return n and risky(n - 1) + counted(1)
    def handles(n):
        try:
            return risky(n)
        except KeyError as error:
            return error.args
        finally:
            charge(flip(0.5))
    class Coin:
        def __lt__(self, other):
            return counted(flip(0.5))
    def inside_sort(n):
        coins = [Coin() for _ in range(n)]
        return [coins.index(coin) for coin in sorted(coins)]
    @costs(1)
    def priced(n):
        charge(5)
        return heads_by_recursion(n)
    def muted(n):
        return priced(n) + heads_by_recursion(n)
    def shuffled(n):
        xs = list(range(n))
        random.shuffle(xs)
        return quicksort(xs[:2]), xs[2:]
    def stored(n):
        u = random.random()
        return [counted(i) for i in range(n) if u < i / n]
    def closure(n):
        seen = 0
        def go(k):
            nonlocal seen
            seen += flip(0.5)
            return go(k - 1) + seen if k else 0
        return go(n)
    def discards(n):
        if n:
            if flip(0.5):
                discards(n - 1)
                return n
            return discards(n - 1)
    def each(g, n):
        for i in range(n):
            g(i)
"""


def distribution_of(name, *args, count="marks", **options):
    program = example(RANDOM_PROGRAMS)
    return program.machine(count).distribution(program.entry(name), args, **options)


def by_enumeration(name, n, count):
    """The distribution from every single run, with nothing merged."""
    program, found = example(RANDOM_PROGRAMS), Counter()
    machine, scripts = program.machine(count), [()]
    while scripts:
        script = scripts.pop()
        run = machine.run(program.entry(name), [n], chooser=Scripted(script))
        if len(run.choices) > len(script):
            scripts += [(*script, value) for value in range(run.choices[len(script)].options)]
        else:
            found[run.cost, freeze(run.value)] += math.prod(c.probability for c in run.choices)
    return found


@pytest.mark.parametrize("count", ["marks", "steps"])
@pytest.mark.parametrize(
    "name",
    "heads heads_by_recursion aliases mutates uses_a_global handles inside_sort muted shuffled"
    " stored closure discards".split(),
)
def test_merging_changes_nothing(name, count):
    merged = distribution_of(name, 4, count=count)
    assert merged.unexplored == 0
    found = {(cost, outcome.key): p for (cost, outcome), p in merged.ended.items()}
    assert found == by_enumeration(name, 4, count)


def test_quicksort_on_equal_items_merges_its_factorially_many_runs():
    assert costs(distribution_of("quicksort", [0] * 15)) == {105: 1}


def test_the_mean_of_quicksort_on_distinct_items():
    assert distribution_of("quicksort", list(range(10))).mean == 22 * harmonic(10) - 40


@pytest.mark.parametrize("name", ["heads", "heads_by_recursion"])
def test_a_binomial_on_thirty(name):
    expected = {k: Fraction(math.comb(30, k), 2**30) for k in range(31)}
    assert costs(distribution_of(name, 30, limits=Limits(fuel=10**6))) == expected


@pytest.mark.parametrize(
    ("name", "n", "mean"), [("walk", 3, 6), ("walk_by_recursion", 3, 6), ("retry", 4, 4)]
)
def test_a_run_that_may_go_on_for_ever_gives_a_close_lower_bound(name, n, mean):
    found = distribution_of(name, n)
    assert 0 < found.unexplored < 1e-6
    assert mean - 1e-4 < found.mean < mean
    assert found.unexplored + sum(found.ended.values()) == 1


@pytest.mark.parametrize(("runs", "fuel"), list(itertools.product([1, 7, 60], [0, 50, 10**5])))
def test_a_small_budget_leaves_mass_unexplored(runs, fuel):
    found = distribution_of("quicksort", list(range(9)), runs=runs, limits=Limits(fuel=fuel))
    assert found.unexplored > 0
    assert found.unexplored + sum(found.ended.values()) == 1
    assert found.mean < 20 * harmonic(9) - 36


def test_a_branch_that_is_stuck_or_endless_is_reported():
    found = Example("""
        def f():
            charge()
            while flip(0.5):
                while True:
                    pass
        """).distribution()
    assert found.unfinished == {1: HALF}
    assert found.obstacle.status == "out of fuel"


def test_a_draw_from_too_many_outcomes_is_cut_short():
    assert returning("random.getrandbits(64)").distribution(runs=50).unexplored > 0.99


def test_a_host_that_makes_one_choice_can_be_merged_through():
    program = example(RANDOM_PROGRAMS)
    machine = program.machine()
    coin = machine.host(transparent(lambda _: machine.charge(3 * machine.flip(0.25))), "coin")
    found = machine.distribution(program.entry("each"), [coin, 30])
    assert (found.mean, found.unexplored) == (Fraction(90, 4), 0)
