"""Recursion that keeps its results in a table of its own."""

from collections.abc import Callable

from decalf import O, bound, charge, counted, requires

KNOWN: dict[int, int] = {}


@bound(lambda n: O(n), count="steps")  # true
@bound(lambda n: n - 1)  # true
@bound(lambda n: n - 2)  # false
def fib_with_default(n: int, memo: dict[int, int] | None = None) -> int:
    if memo is None:
        memo = {}
    if n < 2:
        return n
    if n not in memo:
        charge()
        memo[n] = fib_with_default(n - 1, memo) + fib_with_default(n - 2, memo)
    return memo[n]


def _ways(n, memo):
    found = memo.get(n)
    if found is not None:
        return found
    result = 1 if n <= 1 else _ways(n - 1, memo) + _ways(n - 2, memo)
    memo[n] = result
    return result


@bound(lambda n: O(n), count="steps")  # true
def ways(n: int) -> int:
    return _ways(n, {})


@bound(lambda n: O(n), count="steps")  # true
@requires(lambda n: n >= 0)
def fib_with_nones(n: int) -> int:
    memo: list[int | None] = [None] * (n + 1)

    def go(k):
        if memo[k] is None:
            memo[k] = k if k < 2 else go(k - 1) + go(k - 2)
        return memo[k]

    return go(n)


@bound(lambda n: O(n), count="steps")  # true
@requires(lambda n: n >= 0)
def fib_with_minus_ones(n: int) -> int:
    memo = [-1] * (n + 1)

    def go(k: int) -> int:
        if k < 2:
            return k
        if memo[k] != -1:
            return memo[k]
        memo[k] = go(k - 1) + go(k - 2)
        return memo[k]

    return go(n)


@bound(lambda n: n)  # false
@requires(lambda n: n >= 0)
def stores_the_blank(n: int) -> int:
    memo = [0] * (n + 1)

    def go(k: int) -> int:
        if k < 2:
            return 0
        if memo[k] == 0:
            charge()
            memo[k] = go(k - 1) + go(k - 2)
        return memo[k]

    return go(n)


@bound(lambda a, b: O(len(a) * len(b)), count="steps")  # true
@bound(lambda a, b: len(a) * len(b))  # true
@bound(lambda a, b: len(a) * len(b) - 1)  # false
def edit_distance(a: str, b: str) -> int:
    memo: dict[tuple[int, int], int] = {}

    def go(i: int, j: int) -> int:
        if i == 0 or j == 0:
            return i + j
        key = (i, j)
        if key in memo:
            return memo[key]
        if counted(a[i - 1] == b[j - 1]):
            best = go(i - 1, j - 1)
        else:
            best = 1 + min(go(i - 1, j), go(i, j - 1), go(i - 1, j - 1))
        memo[key] = best
        return best

    return go(len(a), len(b))


@bound(lambda a, b: O(len(a) * len(b)), count="steps")  # true
def subsequence_with_rows(a: str, b: str) -> int:
    memo = [[None] * (len(b) + 1) for _ in range(len(a) + 1)]

    def go(i, j):
        if i == 0 or j == 0:
            return 0
        if memo[i][j] is None:
            same = a[i - 1] == b[j - 1]
            memo[i][j] = 1 + go(i - 1, j - 1) if same else max(go(i - 1, j), go(i, j - 1))
        return memo[i][j]

    return go(len(a), len(b))


class Staircase:
    def __init__(self) -> None:
        self.memo: dict[int, int] = {}

    @bound(lambda n: O(n), count="steps")  # true
    def climb(self, n: int) -> int:
        if n <= 2:
            return n
        if n not in self.memo:
            self.memo[n] = self.climb(n - 1) + self.climb(n - 2)
        return self.memo[n]


def memoize(function: Callable[[int], int]) -> Callable[[int], int]:
    results: dict[int, int] = {}

    def wrapper(n: int) -> int:
        if n not in results:
            results[n] = function(n)
        return results[n]

    return wrapper


@bound(lambda n: O(n), count="steps")  # true
@memoize
def lucas(n: int) -> int:
    return 2 - n if n < 2 else lucas(n - 1) + lucas(n - 2)


@bound(lambda n: n)  # false
def never_stores(n: int) -> int:
    memo: dict[int, int] = {}

    def go(k: int) -> int:
        if k < 2 or k in memo:
            return 1
        charge()
        memo[-k] = go(k - 1) + go(k - 2)
        return 1

    return go(n)


@bound(lambda n: n)  # false
def removes_what_it_used(n: int) -> int:
    memo: dict[int, int] = {}

    def go(k: int) -> int:
        if k < 2 or k in memo:
            return 1
        charge()
        go(k - 1)
        memo.pop(k - 2, None)
        memo[k] = go(k - 2)
        return 1

    return go(n)


@bound(lambda n: n)  # false
def clears_between_calls(n: int) -> None:
    memo: dict[int, int] = {}

    def go(k: int) -> int:
        if k >= 2 and k not in memo:
            charge()
            memo[k] = go(k - 1) + go(k - 2)
        return 1

    go(n)
    memo.clear()
    go(n)


@bound(lambda n: max(n, 0) + 1)  # false
def enters_its_own_key(n: int) -> int:
    memo: dict[int, int] = {}

    def go(k: int, again: bool) -> int:
        if k >= 1 and k not in memo:
            charge()
            memo[k] = (go(k, False) if again else 0) + go(k - 1, True)
        return 1

    return go(n, True)


@bound(lambda n: n)  # false
def hands_on_a_copy(n: int, memo: dict[int, int]) -> int:
    if n >= 2 and n not in memo:
        charge()
        memo[n] = hands_on_a_copy(n - 1, dict(memo)) + hands_on_a_copy(n - 2, memo)
    return 1


@bound(lambda n: n)  # false
def cleared_through_an_alias(n: int, memo: dict[int, int], other: dict[int, int]) -> int:
    if n >= 2 and n not in memo:
        charge()
        first = cleared_through_an_alias(n - 1, memo, other)
        other.clear()
        memo[n] = first + cleared_through_an_alias(n - 2, memo, other)
    return 1
