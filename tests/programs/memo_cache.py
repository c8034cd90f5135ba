"""Recursion under `functools.cache`: each distinct argument is computed once."""

import functools
from functools import cache, lru_cache

from decalf import O, bound, charge, counted, requires


@bound(lambda n: O(n), count="steps")  # true
@bound(lambda n: max(n, 0) + 1)  # true
@bound(lambda n: max(n, 1))  # false
def fib(n: int) -> int:
    @cache
    def go(k: int) -> int:
        charge()
        return k if k < 2 else go(k - 1) + go(k - 2)

    return go(n)


@bound(lambda n: O(n), count="steps")  # true
@lru_cache(maxsize=None)  # noqa: UP033
def stairs(n: int) -> int:
    if n < 0:
        return 0
    return 1 if n == 0 else stairs(n - 1) + stairs(n - 2) + stairs(n - 3)


@bound(lambda n: max(n, 0) + 1)  # false
@lru_cache(maxsize=1)
def forgetful(n: int) -> int:
    charge()
    return n if n < 2 else forgetful(n - 2) + forgetful(n - 1)


@bound(lambda n: O(n), count="steps")  # true
def table_of_stairs(n: int) -> list[int]:
    return [stairs(i) for i in range(n)]


@bound(lambda a, b: len(a) * len(b))  # true
@bound(lambda a, b: len(a) + len(b))  # false
@bound(lambda a, b: O(len(a) * len(b)), count="steps")  # true
def common_subsequence(a: str, b: str) -> int:
    @functools.cache
    def best(i: int, j: int) -> int:
        if i == len(a) or j == len(b):
            return 0
        if counted(a[i] == b[j]):
            return 1 + best(i + 1, j + 1)
        return max(best(i + 1, j), best(i, j + 1))

    return best(0, 0)


@bound(lambda weights, capacity: O(len(weights) * capacity), count="steps")  # true
@requires(lambda weights, capacity: capacity >= 0 and all(w >= 0 for w in weights))
def knapsack(weights: list[int], values: list[int], capacity: int) -> int:
    @cache
    def best(i: int, room: int) -> int:
        if i == len(weights):
            return 0
        skip = best(i + 1, room)
        if weights[i] > room:
            return skip
        return max(skip, values[i] + best(i + 1, room - weights[i]))

    return best(0, capacity)


@bound(lambda weights, capacity: len(weights) * (capacity + 1))  # false
@requires(lambda capacity: capacity >= 0)
def knapsack_with_any_weights(weights: list[int], capacity: int) -> int:
    @cache
    def best(i: int, room: int) -> int:
        if i == len(weights):
            return 0
        charge()
        return max(best(i + 1, room), best(i + 1, room - weights[i]) if weights[i] <= room else 0)

    return best(0, capacity)


@bound(lambda coins, amount: O(len(coins) * amount), count="steps")  # true
@requires(lambda coins: all(coin > 0 for coin in coins))
def fewest_coins(coins: list[int], amount: int) -> int:
    @cache
    def fewest(left: int) -> int:
        if left < 0:
            return amount + 1
        if left == 0:
            return 0
        best = amount + 1
        for coin in coins:
            best = min(best, 1 + fewest(left - coin))
        return best

    return fewest(amount)


@bound(lambda coins, amount: len(coins) * amount)  # false
@requires(lambda coins: all(coin >= 0 for coin in coins))
def coins_of_no_value(coins: list[int], amount: int) -> int:
    @cache
    def ways(left: int) -> int:
        if left <= 0:
            return 1
        total = 0
        for coin in coins:
            charge()
            total += ways(left - coin)
        return total

    return ways(amount)


@bound(lambda text: len(text) ** 2)  # true
def word_break(text: str, words: set[str]) -> bool:
    @cache
    def splits(start: int) -> bool:
        if start == len(text):
            return True
        return any(
            counted(text[start:end] in words) and splits(end)
            for end in range(start + 1, len(text) + 1)
        )

    return splits(0)


@bound(lambda n: max(n, 0) + 1)  # false
def raises_before_it_is_stored(n: int) -> int:
    @cache
    def go(k: int) -> int:
        charge()
        if k >= 2:
            try:
                go(k - 1)
            except ValueError:
                go(k - 2)
        raise ValueError(k)

    return go(n)


@bound(lambda n: max(n, 0) + 1)  # false
def new_cache_each_turn(n: int) -> None:
    for _ in range(n):

        @cache
        def go(k: int) -> int:
            charge()
            return k if k < 2 else go(k - 1) + go(k - 2)

        go(n)


@bound(lambda n: max(n, 0) + 1)  # false
def two_caches(n: int) -> None:
    for _ in (0, 1):

        @cache
        def go(k: int) -> int:
            charge()
            return k if k < 2 else go(k - 1) + go(k - 2)

        go(n)


@bound(lambda n, k: O(n * k), count="steps")  # true
@requires(lambda n, k: 0 <= k <= n)
@cache
def choose(n: int, k: int) -> int:
    return 1 if k == 0 or k == n else choose(n - 1, k - 1) + choose(n - 1, k)
