import inspect

import pytest
from tests.meter.programs import COUNTS, FUNCTIONS, INPUTS, ORDINARY, RANDOM, RANDOM_FUNCTIONS
from tests.meter.reference import evaluator_cost, evaluator_distribution

from decalf import distribution, measure


@pytest.mark.parametrize("count", COUNTS)
def test_values_are_pythons_and_costs_are_the_evaluators(load, count):
    module = load(ORDINARY)
    for name in FUNCTIONS:
        function = getattr(module, name)
        for xs in INPUTS:
            value = function(list(xs))
            value = list(value) if inspect.isgenerator(value) else value
            found = measure(function, list(xs), count=count)
            expected = repr(value), evaluator_cost(ORDINARY, name, [xs], count)
            assert (repr(found.value), found.cost) == expected, (name, xs)


def test_distributions_are_the_evaluators(load):
    module = load(RANDOM)
    for name in RANDOM_FUNCTIONS:
        assert distribution(getattr(module, name)) == evaluator_distribution(RANDOM, name), name
