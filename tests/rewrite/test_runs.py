"""Instrumented source counts for itself, so these run it under a meter that rewrites nothing."""

import inspect
from collections import Counter
from fractions import Fraction

import pytest
from tests.meter.programs import COUNTS, FUNCTIONS, INPUTS, ORDINARY, RANDOM, RANDOM_FUNCTIONS
from tests.meter.reference import evaluator_cost, evaluator_distribution

from decalf.meter.choices import Exploration
from decalf.meter.meters import Meter, metering
from decalf.rewrite import instrument


def finished(result):
    return list(result) if inspect.isgenerator(result) else result


@pytest.mark.parametrize("count", COUNTS)
def test_it_gives_the_same_values_and_the_evaluators_costs(load, count):
    original, rewritten = load(ORDINARY), load(instrument(ORDINARY.encode(), count))
    for name in FUNCTIONS:
        for xs in INPUTS:
            expected = repr(finished(getattr(original, name)(list(xs))))
            assert repr(finished(getattr(rewritten, name)(list(xs)))) == expected
            meter = Meter(count)
            with metering(meter):
                value = finished(getattr(rewritten, name)(list(xs)))
            cost = evaluator_cost(ORDINARY, name, [xs], count)
            assert (repr(value), meter.cost) == (expected, cost), (name, xs)


def test_its_flips_give_the_evaluators_distributions(load):
    module = load(instrument(RANDOM.encode()))
    for name in RANDOM_FUNCTIONS:
        found = Counter()
        for script in Exploration(100):
            meter = Meter("marks", script=script)
            with metering(meter):
                value = getattr(module, name)()
            found[meter.cost, value] += script.probability
        assert found == evaluator_distribution(RANDOM, name), name


def test_a_uniform_draw_is_fair_to_a_meter_that_knows_only_flips(load):
    module = load(instrument(b"import random\ndef f(): return random.randrange(5)\n"))

    class FlipsOnly:
        def __init__(self, script):
            self.flip = script.flip

    found = Counter()
    for script in Exploration(100):
        with metering(FlipsOnly(script)):
            value = module.f()
        found[value] += script.probability
    assert found == dict.fromkeys(range(5), Fraction(1, 5))


def test_draws_are_real_with_no_meter(load):
    module = load(instrument(RANDOM.encode()))
    assert {module.picks() for _ in range(300)} == {0, 1, 2}
    assert len({module.stored() for _ in range(300)}) == 3


def test_costs_that_cannot_move_into_the_body_still_charge(load):
    source = b"""
from decalf import charge, costs

size = 3

@costs(1)
def rows():
    charge(100)
    yield 1

@costs(lambda: size)
def shadows():
    size = 100

class Table:
    @costs(10)
    @staticmethod
    def make(): charge(100)

def f():
    for _ in rows():
        charge(1000)
    shadows(), Table().make()
"""
    module, meter = load(instrument(source)), Meter("marks")
    with metering(meter):
        module.f()
    assert meter.cost == 1014
