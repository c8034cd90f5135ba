"""Bounds from below, exact costs and postconditions."""

import random
from collections.abc import Iterator

from decalf import bound, charge, counted, ensures, lg, requires


def put(x: int, ys: list[int]) -> list[int]:
    if ys and counted(ys[0] < x):
        return [ys[0], *put(x, ys[1:])]
    return [x, *ys]


@bound(at_least=lambda xs: len(xs) - 1)  # true
@bound(at_least=lambda xs: len(xs))  # false
@ensures(lambda xs, result: len(result) == len(xs))  # true
def by_insertion(xs: list[int]) -> list[int]:
    return put(xs[-1], by_insertion(xs[:-1])) if xs else []


@bound(at_least=lambda xs: len(xs) - 1)  # true
@bound(at_least=lambda xs: 2 * len(xs) - 2)  # false
def by_folding(xs: list[int]) -> list[int]:
    out: list[int] = []
    for x in xs:
        out = put(x, out)
    return out


@bound(at_least=lambda a, b: min(len(a), len(b)))  # true
@bound(at_least=lambda a, b: max(len(a), len(b)))  # false
def merge(a: list[int], b: list[int]) -> list[int]:
    if not a or not b:
        return a + b
    if counted(a[0] <= b[0]):
        return [a[0]] + merge(a[1:], b)
    return [b[0]] + merge(a, b[1:])


@bound(at_least=lambda xs: len(xs) - 1)  # true
@bound(at_least=lambda xs: len(xs) * lg(len(xs)))  # false
def by_merging(xs: list[int]) -> list[int]:
    if len(xs) < 2:
        return xs
    return merge(by_merging(xs[: len(xs) // 2]), by_merging(xs[len(xs) // 2 :]))


@bound(at_least=lambda xs: len(xs) - 1)  # true
@bound(at_least=lambda xs: 2 * len(xs))  # false
@ensures(lambda xs, result: len(result) == len(xs))  # true
def by_pivot(xs: list[int]) -> list[int]:
    if not xs:
        return []
    rest = list(xs)
    pivot = rest.pop(random.randrange(len(rest)))
    low, high = [], []
    for x in rest:
        (low if counted(x < pivot) else high).append(x)
    return by_pivot(low) + [pivot] + by_pivot(high)


@bound(exactly=lambda n: lg(n + 1))  # true
@bound(exactly=lambda n: lg(n))  # false
@requires(lambda n: n >= 0)
def bits(n: int) -> int:
    count = 0
    while n:
        charge()
        n >>= 1
        count += 1
    return count


@bound(exactly=lambda n: n.bit_length())  # true
@requires(lambda n: n >= 0)
def halvings(n: int) -> int:
    return counted(1) + halvings(n // 2) if n else 0


@bound(at_least=lambda xs: lg(len(xs) + 1) - 1)  # true
@bound(at_least=lambda xs: lg(len(xs) + 1))  # false
def bisection(xs: list[int], goal: int) -> int:
    lo, hi = 0, len(xs)
    while lo < hi:
        mid = (lo + hi) // 2
        lo, hi = (mid + 1, hi) if counted(xs[mid] < goal) else (lo, mid)
    return lo


@bound(at_least=lambda a: len(a) - 1)  # true
@bound(at_least=lambda a: 2 * len(a) - 3)  # false
def bubble(a: list[int]) -> None:
    for done in range(len(a)):
        moved = False
        for j in range(len(a) - 1 - done):
            if counted(a[j] > a[j + 1]):
                a[j], a[j + 1], moved = a[j + 1], a[j], True
        if not moved:
            return


@bound(exactly=lambda n: n * (n + 1) // 2)  # true
@bound(exactly=lambda n: n * n // 2)  # false
@requires(lambda n: n >= 0)
@ensures(lambda n, result: len(result) == n * (n + 1) // 2)  # true
@ensures(lambda n, result: len(result) <= 2 * n)  # false
def staircase(n: int) -> list[int]:
    return [counted(j) for i in range(n) for j in range(i + 1)]


@bound(exactly=lambda a, b: min(len(a), len(b)))  # true
@bound(exactly=lambda a: len(a))  # false
def matches(a: str, b: str) -> int:
    return sum(counted(x == y) for x, y in zip(a, b, strict=False))


def chunks(xs: list[int], size: int) -> Iterator[list[int]]:
    for start in range(0, len(xs), size):
        yield xs[start : start + size]


@bound(exactly=lambda xs, size: -(-len(xs) // size))  # true
@bound(exactly=lambda xs, size: len(xs) // size)  # false
@requires(lambda size: size >= 1)
def uploads(xs: list[int], size: int) -> None:
    for _ in chunks(xs, size):
        charge()


@ensures(lambda xs, result: -1 <= result < len(xs))  # true
@ensures(lambda result: result >= 0)  # false
def index_of(xs: list[int], goal: int) -> int:
    for at, x in enumerate(xs):
        if x == goal:
            return at
    return -1


@ensures(lambda xs, result: len(result[0]) + len(result[1]) == len(xs))  # true
@ensures(lambda result: len(result[0]) <= len(result[1]))  # false
def by_sign(xs: list[int]) -> tuple[list[int], list[int]]:
    return [x for x in xs if x < 0], [x for x in xs if x >= 0]


@ensures(lambda n, result: result * result <= n < (result + 1) ** 2)  # true
@ensures(lambda n, result: result * result == n)  # false
@requires(lambda n: n >= 0)
def root(n: int) -> int:
    r = 0
    while (r + 1) * (r + 1) <= n:
        r += 1
    return r


@ensures(lambda stack, after: len(after.stack) == len(stack) + 2)  # true
@ensures(lambda stack, after: len(after.stack) == len(stack))  # false
def push_pair(stack: list[int], x: int) -> None:
    stack += (x, x)


@bound(exactly=lambda n: 2 * n + 1 if n >= 0 else 1)  # true
@bound(exactly=lambda n: 2 * n + 1)  # false
def guarded(n: int) -> None:
    i = 0
    while counted(i < n):
        charge()
        i += 1


@bound(at_least=lambda n: 2 ** (n // 2) - 1)  # true
@bound(lambda n: 2**n)  # true
@bound(at_least=lambda n: 2**n - 1)  # false
@requires(lambda n: n >= 0)
def fib(n: int) -> int:
    if n < 2:
        return n
    charge()
    return fib(n - 1) + fib(n - 2)


@bound(exactly=lambda xs: 2 * len(xs) - 1)  # true
@requires(lambda xs: len(xs) > 0)
def total(xs: list[int]) -> int:
    charge()
    if len(xs) == 1:
        return xs[0]
    cut = random.randint(1, len(xs) - 1)
    return total(xs[:cut]) + total(xs[cut:])


@bound(exactly=lambda lo, hi: abs(hi - lo))  # true
@bound(lambda lo, hi: hi - lo)  # false
def approach(lo: int, hi: int) -> None:
    while lo != hi:
        charge()
        lo += 1 if lo < hi else -1
