"""The models once they are lowered: well formed, and the same as CPython when evaluated."""

import importlib
import pkgutil

import pytest
from tests.core.calculus.check import check_function
from tests.support import entry, lower

from decalf.evaluate import Machine
from decalf.lower import prelude

IMPORTS = """
import asyncio, bisect, copy, heapq, math, operator, string
from collections import Counter, OrderedDict, deque
from functools import reduce
from itertools import accumulate, chain, combinations, count, cycle, groupby, islice, pairwise
from itertools import permutations, product, repeat, starmap, takewhile, zip_longest

def extended(xs):
    seen = []
    seen.extend(x for x in xs if x not in seen)
    seen += (x + 1 for x in xs if x + 1 not in seen)
    return seen

def sorted_in_place(xs):
    xs.sort(key=lambda x: (len(xs), -x))
    return xs

async def both(xs):
    return await asyncio.gather(*[asyncio.sleep(0, x) for x in xs])
"""

EXPRESSIONS = [
    "sum(xs), sum([xs, xs], []), math.prod(xs), any(x > 2 for x in xs), all(xs)",
    "min(xs), max(x for x in xs), min(2, 1), max(1, 3, 2), max(xs, key=lambda x: -x)",
    "min([], default=None), reduce(operator.sub, xs), reduce(max, iter(xs), 0)",
    "list(enumerate(xs, 1)), list(zip(xs, xs[1:])), list(zip(*[xs] * 4)), dict(zip(xs, 'abcd'))",
    "list(map(str, xs)), list(map(pow, xs, xs)), list(filter(None, [0, *xs]))",
    "sorted(xs), sorted(['b', 'A'], key=str.lower, reverse=True), sorted_in_place(xs)",
    "sorted(enumerate(xs), key=operator.itemgetter(1, 0)), extended(xs)",
    "bisect.bisect([1, 2], 1), bisect.bisect_left(range(9), 8, key=lambda x: 2 * x)",
    "heapq.nlargest(2, xs), list(heapq.merge([1, 4], [2, 3]))",
    "list(islice(count(), 1, 6, 2)), list(islice(cycle(xs), 6)), list(repeat(0, 2))",
    "list(chain(xs, 'a')), list(chain.from_iterable([xs, xs])), list(pairwise(xs))",
    "list(accumulate(xs)), list(takewhile(bool, xs)), list(starmap(divmod, [(7, 2)]))",
    "list(zip_longest(xs, 'a')), [(k, list(g)) for k, g in groupby('aab')]",
    "list(product(xs, repeat=2)), list(combinations(xs, 4)), list(permutations(xs))",
    "sorted(Counter(xs).elements()), Counter(xs).total(), Counter(xs).most_common(1)",
    "pow(2, 5, 7), list(deque(xs, maxlen=2)), copy.copy(xs), string.digits[:2], math.pi",
    "dict.fromkeys(xs, 0), ','.join(map(str, xs)).split(',', maxsplit=1), set(xs) - {1}",
    "asyncio.run(both(xs))",
]


def test_every_model_is_found_and_well_formed():
    for module in pkgutil.iter_modules(prelude.__path__):
        importlib.import_module(f"{prelude.__name__}.{module.name}")
    program, _ = lower("")
    for name in prelude.MODELS:
        function = program.prelude(name)
        assert function.in_prelude, name
        check_function(function)


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_the_evaluator_agrees_with_cpython(expression):
    source = f"{IMPORTS}\ndef f(xs):\n    return {expression}\n"
    namespace = {}
    exec(source, namespace)
    program, module = lower(source)
    run = Machine(program, count="steps").run(entry(module, "f"), ([3, 1, 2, 1],))
    assert run.value == namespace["f"]([3, 1, 2, 1]), run
