"""Divide and conquer round a random pivot."""

import random

from decalf import O, bound, counted, harmonic, lg, requires


@bound(expected=lambda xs: 2 * len(xs) * harmonic(len(xs)))  # true
@bound(expected=lambda xs: O(len(xs) * lg(len(xs))), count="steps")  # true
@bound(expected=lambda xs: len(xs) * harmonic(len(xs)))  # false
@requires(lambda xs: len(set(xs)) == len(xs))
def by_comprehension(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    pivot = random.choice(xs)
    low = [x for x in xs if counted(x < pivot)]
    high = [x for x in xs if x > pivot]
    return by_comprehension(low) + [pivot] + by_comprehension(high)


def partition(pivot: str, xs: list[str]) -> tuple[list[str], list[str]]:
    if not xs:
        return [], []
    low, high = partition(pivot, xs[1:])
    if xs[0] <= pivot:
        return [xs[0], *low], high
    return low, [xs[0], *high]


@bound(expected=lambda xs: 2 * len(xs) * harmonic(len(xs)), count="comparisons")  # true
@requires(lambda xs: len(xs) == len(set(xs)))
def by_recursion(xs: list[str]) -> list[str]:
    if not xs:
        return []
    at = random.randint(0, len(xs) - 1)
    low, high = partition(xs[at], xs[:at] + xs[at + 1 :])
    return by_recursion(low) + [xs[at]] + by_recursion(high)


@bound(expected=lambda xs: 2 * (len(xs) + 1) * harmonic(len(xs)) - 4 * len(xs))  # true
@bound(expected=lambda xs: 2 * len(xs) * harmonic(len(xs)) - 4 * len(xs))  # false
@requires(lambda xs: len(set(xs)) == len(xs))
def by_popping(xs: list[int]) -> list[int]:
    if len(xs) < 2:
        return xs
    rest = list(xs)
    pivot = rest.pop(random.randrange(len(rest)))
    low: list[int] = []
    high: list[int] = []
    for x in rest:
        if counted(x < pivot):
            low.append(x)
        else:
            high.append(x)
    return by_popping(low) + [pivot] + by_popping(high)


@bound(expected=lambda xs: 2 * len(xs) * harmonic(len(xs)))  # true
@requires(lambda xs: len(set(xs)) == len(xs))
def by_skipping(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    at = random.randrange(len(xs))
    pivot, low, high = xs[at], [], []
    for i, x in enumerate(xs):
        if i == at:
            continue
        if counted(x < pivot):
            low.append(x)
        else:
            high.append(x)
    return by_skipping(low) + [pivot] + by_skipping(high)


@bound(expected=lambda xs: 4 * len(xs))  # true
@bound(expected=lambda xs: 2 * len(xs))  # false
@requires(lambda xs: len(set(xs)) == len(xs))
def select(xs: list[int], k: int) -> int:
    pivot = random.choice(xs)
    low = [x for x in xs if counted(x < pivot)]
    high = [x for x in xs if x > pivot]
    if k < len(low):
        return select(low, k)
    if k == len(low):
        return pivot
    return select(high, k - len(low) - 1)


@bound(expected=lambda xs: O(len(xs)), count="steps")  # true
def least(xs: list[int]) -> int:
    while True:
        pivot = random.choice(xs)
        xs = [x for x in xs if x < pivot]
        if not xs:
            return pivot


@bound(expected=lambda xs: O(len(xs) * lg(len(xs))), count="comparisons")  # true
def three_ways(xs: list[float]) -> list[float]:
    if len(xs) <= 1:
        return xs
    pivot = random.choice(xs)
    low, high = [x for x in xs if x < pivot], [x for x in xs if x > pivot]
    return three_ways(low) + [x for x in xs if x == pivot] + three_ways(high)


@bound(expected=lambda xs: 2 * len(xs) * harmonic(len(xs)))  # false
def with_repeats(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    at = random.randrange(len(xs))
    rest = xs[:at] + xs[at + 1 :]
    low = [x for x in rest if counted(x < xs[at])]
    return with_repeats(low) + [xs[at]] + with_repeats([x for x in rest if x >= xs[at]])


@bound(expected=lambda xs: 2 * len(xs) * harmonic(len(xs)))  # false
@requires(lambda xs: len(set(xs)) == len(xs))
def makes_repeats(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    at = random.randrange(len(xs))
    rest = xs[:at] + xs[at + 1 :]
    low = [0 for x in rest if counted(x < xs[at])]
    return makes_repeats(low) + [xs[at]] + makes_repeats([0 for x in rest if x >= xs[at]])


@bound(expected=lambda xs: 2 * len(xs) * harmonic(len(xs)))  # false
@requires(lambda xs: len(set(xs)) == len(xs))
def from_the_first_two(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    pivot = xs[random.randrange(2)]
    low = [x for x in xs if counted(x < pivot)]
    return from_the_first_two(low) + [pivot] + from_the_first_two([x for x in xs if x > pivot])


@bound(expected=lambda xs: 2 * len(xs) * harmonic(len(xs)))  # false
@requires(lambda xs, ys: len(set(ys)) == len(ys))
def wrong_list(xs: list[int], ys: list[int]) -> list[int]:
    return with_repeats(xs)
