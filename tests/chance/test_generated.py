"""Random programs, whose proved means and distributions are held against exact enumeration.

`DECALF_CHANCE_PROGRAMS` sets how many of each kind are tried.
"""

import os
import random
import textwrap
from collections import Counter
from fractions import Fraction

from tests.support import entry, lower

from decalf.evaluate import Machine
from decalf_analyzer.prove import expectation
from decalf_analyzer.prove.claims import ALLOWANCE, prove
from decalf_analyzer.results import Proof

PROGRAMS = int(os.environ.get("DECALF_CHANCE_PROGRAMS", "8"))
SIZES = range(4)
IMPORTS = """
from fractions import Fraction
from random import choice, getrandbits, randint, random, randrange

from decalf import bound, charge, flip
"""
TESTS = [
    "flip(0.25)",
    "flip(0.5)",
    "flip(2 / 3)",
    "random() > 0.25",
    "randrange(3) == 0",
    "randint(1, 4) < 3",
    "getrandbits(1)",
    "choice([True, False, False])",
    "flip(0.5) and flip(0.5)",
    "flip(0.25) or randrange(2)",
    "i % 2",
    "last",
]
AMOUNTS = ["1", "1", "2", "3", "randrange(3)", "int(flip(0.5))"]
LOOPS = [
    "for i in range(n):\n{body}",
    "i = 0\nwhile i < n:\n{body}\n    i += 1",
    "if n > 0:\n    i = n\n    {name}(n - 1)\n{body}",
]


def indent(text):
    return textwrap.indent(text, "    ")


def statement(source, depth, *, wild):
    """A `wild` one may also raise, end early or retry."""
    kind = source.random()
    if depth == 0 or kind < 0.15:
        return f"charge({source.choice(AMOUNTS)})"
    test, inner = source.choice(TESTS), indent(statement(source, depth - 1, wild=wild))
    if kind < 0.25:
        return f"last = {test}\nif last:\n{inner}"
    if wild and kind < 0.35:
        return f"if {test}:\n{inner}\n    {source.choice(['return 0', 'raise ValueError'])}"
    if wild and kind < 0.45:
        return "while flip(0.125):\n    charge(2)"
    if kind < 0.7:
        return f"if {test}:\n{inner}\nelse:\n{indent(statement(source, depth - 1, wild=wild))}"
    return f"if {test}:\n{inner}"


def function(source, name, body, returns):
    loop = source.choice(LOOPS).format(body=indent(body), name=name)
    ending = "" if returns == "None" else "\n    return 0"
    return f"def {name}(n: int) -> {returns}:\n    last = False\n{indent(loop)}{ending}\n"


def distributions(text, name):
    program, module = lower(IMPORTS + text)
    machine = Machine(program, count="marks")
    called = entry(module, name)
    return [machine.distribution(called, [n], runs=20_000) for n in SIZES]


def is_mean_proved(text, slope):
    claimed = f"@bound(expected=lambda n: {slope!r} * n)\n{text}"
    program, module = lower(IMPORTS + claimed)
    return isinstance(expectation.prove_mean(program, module.claims[0], 1, ALLOWANCE), Proof)


def test_no_mean_is_proved_that_enumeration_exceeds():
    proved = 0
    for seed in range(PROGRAMS):
        source = random.Random(seed)
        text = function(source, "f", statement(source, 2, wild=True), "int")
        means = [one.mean for one in distributions(text, "f")]
        slope = max(mean / n for n, mean in enumerate(means) if n).limit_denominator(10_000)
        assert not slope or not is_mean_proved(text, slope * Fraction(99, 100)), text
        proved += is_mean_proved(text, slope)
    assert proved >= PROGRAMS // 3


def is_dominated(ours, theirs):
    excess = Counter()
    for sign, distribution in ((1, ours), (-1, theirs)):
        for (cost, _), mass in distribution.ended.items():
            excess[cost] += sign * mass
    # Whatever was not explored may be cheap in ours, and dear in theirs.
    tails = (sum(mass for cost, mass in excess.items() if cost >= level) for level in excess)
    return all(tail <= theirs.unexplored for tail in tails)


def varied(source, body):
    """The body with one test or amount replaced, if it has the one that is picked."""
    among, form = source.choice([(TESTS, "{}:"), (AMOUNTS, "charge({})")])
    present = [one for one in among if form.format(one) in body] or among
    return body.replace(form.format(source.choice(present)), form.format(source.choice(among)), 1)


def test_no_distribution_bound_is_proved_that_enumeration_exceeds():
    outcomes = Counter()
    for seed in range(PROGRAMS):
        source = random.Random(seed)
        body = statement(source, 2, wild=False)
        theirs = function(source, "g", varied(source, body), "None")
        text = f"{theirs}\n@bound(program=g)\n{function(source, 'f', body, 'int')}"
        holds = all(map(is_dominated, distributions(text, "f"), distributions(text, "g")))
        program, module = lower(IMPORTS + text)
        proved = isinstance(prove(program, module.claims[0]), Proof)
        assert holds or not proved, text
        outcomes[holds, proved] += 1
    assert outcomes[True, True] and outcomes[False, False]
