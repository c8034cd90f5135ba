"""Ordinary programs, on which the meter, instrumented source and the evaluator must all agree."""

ORDINARY = '''
import bisect
import heapq
from collections import Counter, deque
from dataclasses import dataclass
from functools import cache, reduce
from itertools import accumulate, chain

from decalf import charge, costs, counted


def insertion_sort(xs):
    xs = list(xs)
    for i in range(1, len(xs)):
        j = i
        while j > 0 and xs[j - 1] > xs[j]:  # decalf: charge
            xs[j - 1], xs[j] = xs[j], xs[j - 1]
            j -= 1
    return xs


def quicksort(xs):
    if not xs:
        return []
    pivot, *rest = xs
    low = [x for x in rest if counted(x < pivot)]
    high = [x for x in rest if x >= pivot]  # decalf: charge
    return [*quicksort(low), pivot, *quicksort(high)]


def unique(xs):
    seen = []
    for x in xs:
        if x not in seen:  # decalf: charge
            seen = seen + [x]
    return seen


def drain(xs):
    todo, total = xs[::-1], 0
    while todo:
        total += -todo.pop(0)
    return total


def summary(xs):
    ordered = sorted(xs, key=lambda x: -x)
    gaps = (a - b for a, b in zip(ordered, ordered[1:]))
    return max(gaps, default=0), sum(xs), any(0 < x < 3 for x in xs), min(xs, default=None)


def heaps(xs):
    heap, kept = [], []
    for x in xs:
        heapq.heappush(heap, x)
        bisect.insort(kept, x)
    return [heapq.heappop(heap) for _ in xs], kept


def tables(xs):
    counts, window = {}, deque(maxlen=2)
    for at, x in enumerate(xs):
        counts[at % 2] = counts.get(at % 2, 0) + x
        counts[0] += 1
        window.append(x)
    return counts, list(window), [0] * len(xs), len(Counter(range(len(xs))))


def text(xs):
    line = ""
    for x in xs:
        line += f"{x},"
    return "-".join(line.split(",")).upper()


def showing(xs):
    big = 10 ** len(xs)
    print(xs, "{} and {}".format(big, xs), "%5s" % big)
    return f"{big}", f"{xs}", f"a{big:>9} {xs!r:5} {big!s} {1 / 3:.2f} {'text'}", str(xs)


def grids(xs):
    rows, table = [[x, x] for x in xs], dict.fromkeys(xs)
    while table:
        del table[next(iter(table.items()))[0]]
    return rows == [[x, x] for x in xs], [1, 1] in rows, "abab".rfind("ab"), "aab".strip("ab")


def folds(xs):
    rows = [[x, x] for x in xs]
    total = reduce(lambda a, b: a + b, accumulate(xs), 0)
    return sum(rows, []), list(chain.from_iterable(rows)), total, list(map(abs, xs))


def leaves(xs):
    if len(xs) <= 1:
        yield from xs
    else:
        yield from leaves(xs[:1])
        yield from leaves(xs[1:])


def memoized(xs):
    @cache
    def go(k):
        charge()
        return k if k < 2 else go(k - 1) + go(k - 2)

    return go(len(xs))


@dataclass
class Box:
    size: int

    @property
    def double(self):
        return counted(2 * self.size)

    def __lt__(self, other):
        return self.size < other.size  # decalf: charge


def objects(xs):
    box = Box(0)
    for at in range(len(xs)):
        box.size += 1
        if box < Box(at):
            break
    return box.double


@costs(lambda keys: len(keys) + 1)
def fetch(keys):
    """Inside, nothing charges."""
    charge(100)
    return [counted(1) for _ in keys]


def batches(xs):
    return [fetch(xs[at : at + 2]) for at in range(0, len(xs), 2)]


def guarded(xs):
    try:
        return counted(xs[2])
    except IndexError:
        charge(2)
        return None
'''

FUNCTIONS = """showing grids
    insertion_sort quicksort unique drain summary heaps tables text folds leaves memoized objects
    batches guarded
""".split()
INPUTS = ([], [1], [3, 1, 2], [5, 4, 4, 2, 1, 0, 9])
COUNTS = ("marks", "steps", "comparisons")

RANDOM = """
import random
import random as r
from random import Random, choice as pick, random as unit

from decalf import charge

generator = Random()
draw = generator.random


def sides():
    charge(int(random.random() < 0.25) + 2 * (1 / 3 > r.random()) + 4 * (unit() >= 0.1))


def instances():
    local = random.Random()
    return generator.randrange(1, 6, 2), local.randint(0, 1), draw() <= 0.5


def picks():
    charge(pick([1, 1, 2]))
    return random.getrandbits(2) % 3


def shuffles():
    xs = [1, 2, 3]
    random.shuffle(xs)
    return tuple(xs), tuple(random.sample(range(3), 2))


def stored():
    x = random.random()
    if x < 0.2:
        charge()
    return x < 0.7, 0.5 < x
"""
RANDOM_FUNCTIONS = "sides instances picks shuffles stored".split()
