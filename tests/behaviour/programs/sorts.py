"""Sorting, in many spellings."""

import bisect
import random
from itertools import pairwise

from decalf import bound, ensures, requires


@bound(returns=lambda x, ys: sorted([*ys, x]))  # true
@bound(returns=lambda x, ys: [x, *ys])  # false
@requires(lambda ys: all(a <= b for a, b in pairwise(ys)))
def insert(x: int, ys: list[int]) -> list[int]:
    out, i = [], 0
    while i < len(ys) and ys[i] < x:
        out.append(ys[i])
        i += 1
    return out + [x] + ys[i:]


@bound(returns=sorted)  # true
@ensures(lambda result: all(a <= b for a, b in zip(result, result[1:], strict=False)))  # true
@ensures(lambda result: all(a < b for a, b in pairwise(result)))  # false
def insertion_by_loops(xs: list[int]) -> list[int]:
    out: list[int] = []
    for x in xs:
        out = insert(x, out)
    return out


@bound(returns=sorted)  # true
def insertion_by_method(xs: list[str]) -> list[str]:
    out: list[str] = []
    for x in xs:
        at = 0
        while at < len(out) and out[at] <= x:
            at += 1
        out.insert(at, x)
    return out


@bound(returns=sorted)  # true
def insertion_by_bisection(xs: list[int]) -> list[int]:
    out: list[int] = []
    for x in xs:
        bisect.insort(out, x)
    return out


@bound(returns=min)  # true
@requires(lambda xs: xs)
def least_by_sorting(xs: list[int]) -> int:
    return sorted(xs)[0]


def insert_by_match(x: int, ys: list[int]) -> list[int]:
    match ys:
        case [y, *rest] if y > x:
            return [y, *insert_by_match(x, rest)]
        case _:
            return [x, *ys]


@bound(returns=lambda xs: sorted(xs, reverse=True))  # true
@bound(returns=sorted)  # false
def descending(xs: list[int]) -> list[int]:
    match xs:
        case [x, *rest]:
            return insert_by_match(x, descending(rest))
        case _:
            return []


@bound(returns=lambda a, b: sorted(a + b))  # true
@requires(lambda a, b: a == sorted(a) and b == sorted(b))
def merge(a: list[int], b: list[int]) -> list[int]:
    out: list[int] = []
    i = j = 0
    while i < len(a) and j < len(b):
        if a[i] <= b[j]:
            out.append(a[i])
            i += 1
        else:
            out.append(b[j])
            j += 1
    out.extend(a[i:])
    out += b[j:]
    return out


@bound(returns=lambda a, b: sorted(a + b))  # false
def merge_anything(a: list[int], b: list[int]) -> list[int]:
    return merge(a, b)


@bound(returns=sorted)  # true
def merge_sort(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return list(xs)
    middle = len(xs) // 2
    return merge(merge_sort(xs[:middle]), merge_sort(xs[middle:]))


@bound(returns=sorted)  # true
def merge_sort_by_popping(xs: list[int]) -> list[int]:
    if len(xs) < 2:
        return xs
    left, right = merge_sort_by_popping(xs[::2]), merge_sort_by_popping(xs[1::2])
    out = []
    while left and right:
        out.append(left.pop(0) if left[0] <= right[0] else right.pop(0))
    return out + left + right


@bound(returns=sorted)  # false
def merge_sort_without_an_end(xs: list[int]) -> list[int]:
    if not xs:
        return []
    middle = len(xs) // 2
    return merge(merge_sort_without_an_end(xs[:middle]), merge_sort_without_an_end(xs[middle:]))


@bound(returns=sorted)  # true
def quicksort(xs: list[int]) -> list[int]:
    if not xs:
        return []
    pivot, *rest = xs
    low = [x for x in rest if x < pivot]
    high = [x for x in rest if x >= pivot]
    return [*quicksort(low), pivot, *quicksort(high)]


@bound(returns=sorted)  # true
def three_ways(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    pivot = random.choice(xs)
    low = [x for x in xs if x < pivot]
    middle = [x for x in xs if x == pivot]
    high = [x for x in xs if x > pivot]
    return three_ways(low) + middle + three_ways(high)


def partition(pivot: int, xs: list[int]) -> tuple[list[int], list[int]]:
    low, high = [], []
    for x in xs:
        (low if x <= pivot else high).append(x)
    return low, high


@bound(returns=sorted)  # true
def quicksort_by_index(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    at = random.randrange(len(xs))
    low, high = partition(xs[at], xs[:at] + xs[at + 1 :])
    return quicksort_by_index(low) + [xs[at]] + quicksort_by_index(high)


@bound(returns=sorted)  # false
def quicksort_keeps_its_pivot(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    low, high = partition(xs[0], xs)
    return quicksort_keeps_its_pivot(low) + quicksort_keeps_its_pivot(high)


@bound(returns=sorted)  # true
def selection(xs: list[int]) -> list[int]:
    rest, out = xs[:], []
    while rest:
        least = min(rest)
        rest.remove(least)
        out.append(least)
    return out


@bound(returns=sorted)  # true
def selection_by_recursion(xs: list[int]) -> list[int]:
    if not xs:
        return []
    at = xs.index(min(xs))
    return [xs[at]] + selection_by_recursion(xs[:at] + xs[at + 1 :])


@ensures(lambda a, after: after.a == sorted(a))  # true
@ensures(lambda a, after: after.a == a)  # false
def insertion_in_place(a: list[int]) -> None:
    for i in range(1, len(a)):
        key, j = a[i], i - 1
        while j >= 0 and a[j] > key:
            a[j + 1] = a[j]
            j -= 1
        a[j + 1] = key


@bound(returns=sorted)  # true
def insertion_by_swaps(xs: list[int]) -> list[int]:
    a = list(xs)
    for i in range(len(a)):
        j = i
        while j > 0 and a[j - 1] > a[j]:
            a[j - 1], a[j] = a[j], a[j - 1]
            j -= 1
    return a


@bound(returns=sorted)  # true
def selection_in_place(xs: list[int]) -> list[int]:
    a = xs.copy()
    for i in range(len(a) - 1):
        least = i
        for j in range(i + 1, len(a)):
            if a[j] < a[least]:
                least = j
        a[i], a[least] = a[least], a[i]
    return a


@bound(returns=sorted)  # true
def bubble(a: list[int]) -> list[int]:
    for end in reversed(range(len(a))):
        swapped = False
        for j in range(end):
            if a[j] > a[j + 1]:
                a[j], a[j + 1] = a[j + 1], a[j]
                swapped = True
        if not swapped:
            break
    return a


@bound(returns=sorted)  # true
def plain_bubble(xs: list[int]) -> list[int]:
    a, n = list(xs), len(xs)
    for i in range(n):
        for j in range(n - i - 1):
            if a[j] > a[j + 1]:
                a[j], a[j + 1] = a[j + 1], a[j]
    return a


@bound(returns=sorted)  # false
def nine_passes(a: list[int]) -> list[int]:
    for _ in range(9):
        for j in range(len(a) - 1):
            if a[j] > a[j + 1]:
                a[j], a[j + 1] = a[j + 1], a[j]
    return a
