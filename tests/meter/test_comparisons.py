import json
from collections import deque
from dataclasses import dataclass

import pytest

from decalf import measure


def comparisons(function, *args):
    return measure(function, *args, count="comparisons")


class Spy:
    """The plainest counting wrapper there is."""

    seen = 0

    def __init__(self, value):
        self.value = value

    def __lt__(self, other):
        Spy.seen += 1
        return self.value < other.value


@pytest.mark.parametrize("kind", [int, str, float, lambda n: (n % 3, n)])
def test_sorting_counts_what_a_wrapper_sees(kind):
    xs = [kind(n * 7 % 23) for n in range(23)]
    Spy.seen = 0
    sorted(map(Spy, xs))
    found = comparisons(sorted, xs)
    assert (found.value, found.cost) == (sorted(xs), Spy.seen)
    assert {type(x) for x in found.value} == {type(xs[0])}


def test_only_items_count_and_on_either_side():
    def f(xs, limit):
        x = xs[0]
        return limit < 3, x + 0 < 3, len(xs) < 3, x < limit, limit > x, 0.5 < x, x < x, 9 in xs

    assert comparisons(f, [1, 2], 2).cost == 4 + 2


def test_rows_keys_values_and_starred_arguments_hold_items():
    def f(rows, table, *rest):
        return rows[0][0] < 1, max(table), max(table.values()), max(rest)

    assert comparisons(f, [[1]], {1: 2, 3: 4}, 5, 6, 7).cost == 1 + 1 + 1 + 2


def test_items_behave_as_themselves():
    def f(numbers, words, flags):
        n, word = numbers[0], words[0]
        return (
            ([0] * n, "abc"[n], list(range(n)), f"{n:02d}", 2**n, divmod(7, n), sum(numbers)),
            (type(n) is int, isinstance(n, int), isinstance(n, str), flags[0] is True),
            ("-".join(words), word.upper(), json.dumps(words), {word: 1}["a"], flags[1] is None),
        )

    args = [2], ["a", "b"], [True, None]
    assert repr(comparisons(f, *args).value) == repr(f(*args))


def test_changes_reach_the_caller_with_no_wrapper_left():
    @dataclass(order=True)
    class Job:
        priority: int

    class Keeper:
        def keep(self, xs, same, rows, jobs):
            assert xs is same
            xs.sort()
            rows[0].append(xs[0])
            jobs[0].priority = 9
            self.kept = {xs[0]: (xs[1], {xs[1]})}, min(jobs)
            return xs

    keeper, xs, row, jobs = Keeper(), [2, 1], deque([0]), [Job(1), Job(2)]
    assert comparisons(keeper.keep, xs, xs, [row], jobs).value is xs
    assert (xs, list(row), jobs) == ([1, 2], [0, 1], [Job(9), Job(2)])
    [(key, (item, [member]))] = keeper.kept[0].items()
    assert {type(each) for each in (*xs, *row, key, item, member)} == {int}
    assert keeper.kept[1] is jobs[1]


def test_changes_before_an_exception_are_kept():
    def f(xs):
        xs.reverse()
        raise KeyError

    xs = [1, 2]
    with pytest.raises(KeyError):
        comparisons(f, xs)
    assert xs == [2, 1] and type(xs[0]) is int


def test_nested_meters_count_a_comparison_once():
    found = comparisons(lambda xs: comparisons(max, xs).value < 0, [1, 2, 3])
    assert (found.value, found.cost) == (False, 3)
