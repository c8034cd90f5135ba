import random
from fractions import Fraction as F

import pytest

from decalf import charge, distribution, flip
from decalf.meter import CannotMeasure, Raised, distributions
from decalf.meter.exact import exact


@pytest.mark.parametrize(
    ("number", "meant"),
    [
        (0.1, F(1, 10)),
        (1 - 1 / 3, F(2, 3)),
        (1 / 12347, F(1, 12347)),
        (301 / 3, F(301, 3)),
        (0.123456789, F(123456789, 10**9)),
        (1e-30, F(1, 10**30)),
        (2.0, 2),
    ],
)
def test_a_float_is_read_as_it_was_meant(number, meant):
    assert exact(number) == meant


def test_unhashable_values_are_merged_and_can_be_looked_up():
    def sublist(xs):
        kept = [xs.pop() for _ in range(2) if flip(0.5)]
        charge(len(kept))
        return kept

    xs = [7, 7]
    found = distribution(sublist, xs)
    assert list(found.items()) == [((0, []), F(1, 4)), ((1, [7]), F(1, 2)), ((2, [7, 7]), F(1, 4))]
    assert found[1, [7]] == F(1, 2) and (1, (7,)) not in found
    assert (found.mean, found.costs) == (1, {0: F(1, 4), 1: F(1, 2), 2: F(1, 4)})
    assert xs == [7, 7]


def test_new_objects_with_equal_attributes_are_one_value():
    class Node:
        def __init__(self, key):
            self.key, self.next = key, self

    found = distribution(lambda: Node(random.randrange(4) // 3))
    assert {node.key: p for (_, node), p in found.items()} == {0: F(3, 4), 1: F(1, 4)}


def test_exceptions_are_outcomes_and_probabilities_are_clamped():
    found = distribution(lambda: flip(2) and not flip(-1) and 1 // random.randrange(3))
    assert found == {(0, 1): F(1, 3), (0, 0): F(1, 3), (0, Raised(ZeroDivisionError)): F(1, 3)}


def test_a_stored_draw_is_one_draw():
    def f(generator):
        x = generator.random()
        return x < 0.25, x < 0.25, x > 0.5

    assert distribution(f, random.Random()) == {
        (0, (True, True, False)): F(1, 4),
        (0, (False, False, False)): F(1, 4),
        (0, (False, False, True)): F(1, 2),
    }


def test_a_sample_from_a_large_population_has_finitely_many_runs():
    found = distribution(lambda: tuple(random.sample(range(30), 2)))
    assert len(found) == 30 * 29 and set(found.values()) == {F(1, 30 * 29)}


@pytest.mark.parametrize(("count", "mean"), [("comparisons", F(5, 2)), ("queries", F(1, 2))])
def test_other_counts(count, mean):
    def f(xs):
        random.shuffle(xs)
        charge(xs[0] - 1 if xs[0] + 0 < 3 else 0.5, "queries")
        return xs[0] < xs[1] and xs[1] < xs[2], xs[0] == 1

    assert distribution(f, [1, 2, 3], count=count).mean == mean


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("def f():\n    while not flip(0.5): pass", "may be unbounded"),
        ("def f():\n    while True: pass", "steps in all"),
        ("def f(): return f()", "stack"),
        ("def f(): return random.getrandbits(32)", "different runs"),
        ("def f(): return random.Random(1).randrange(2)", "seeded"),
        ("def f():\n    random.seed(1)\n    return random.random() < 0.5", "seeded"),
        ("g = random.Random(1)\ndef f(): return g.choice('ab')", "seeded"),
        ("random.seed(1)\ndef f(): return random.choice('ab')", "seeded"),
        ("def f(): return random.gauss(0, 1) > 0", "random.gauss"),
        ("import secrets\ndef f(): return secrets.randbelow(2)", "secrets.randbelow"),
        ("def f(): return int(random.random() * 6)", "other than to compare"),
        ("def f(): return [random.random()]", "other than to compare"),
        ("def f(): return len(list(map(random.choice, ['ab'])))", "global random generator"),
        ("calls = []\ndef f():\n    calls.append(1)\n    return len(calls)", "keeps state"),
    ],
)
def test_what_has_no_exact_distribution_is_refused(load, monkeypatch, source, reason):
    monkeypatch.setattr(distributions, "MOST_STEPS", 100_000)
    monkeypatch.setattr(distributions.threading, "active_count", lambda: 1)
    module = load(f"import random\nfrom decalf import flip\n{source}\n")
    with pytest.raises(CannotMeasure, match=reason):
        distribution(module.f)


def test_a_cache_starts_empty_in_each_run(load):
    module = load("""
        from functools import cache
        from decalf import counted, flip

        @cache
        def helper():
            return counted(0)

        def f():
            return helper() + helper() + flip(0.5)
    """)
    assert distribution(module.f) == {(1, 0): F(1, 2), (1, 1): F(1, 2)}


def test_each_run_gets_its_own_instance_but_not_its_own_seeded_generator(load):
    module = load("""
        import random

        SEEDED = random.Random(1)

        class Deck:
            def __init__(self):
                self.cards = [1, 2]

            def deal(self, generator=random):
                return self.cards.pop(generator.randrange(len(self.cards)))
    """)
    deck = module.Deck()
    assert distribution(deck.deal) == {(0, 1): F(1, 2), (0, 2): F(1, 2)}
    assert deck.cards == [1, 2]
    with pytest.raises(CannotMeasure, match="seeded"):
        distribution(deck.deal, module.SEEDED)
