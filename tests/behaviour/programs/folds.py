"""Passes over a list, against builtins, comprehensions and one another."""

import functools
import math
import operator
from collections import deque
from collections.abc import Callable, Sequence
from typing import TypeVar

from decalf import bound, ensures, requires

T = TypeVar("T")


@bound(returns=sum)  # true
@bound(returns=lambda xs: functools.reduce(operator.add, xs, 0))  # true
@bound(returns=lambda xs: sum(xs[1:]))  # false
@ensures(lambda xs, result: result == sum(xs))  # true
def total(xs: list[int]) -> int:
    return xs[0] + total(xs[1:]) if xs else 0


def total_onto(xs: list[int], so_far: int) -> int:
    match xs:
        case []:
            return so_far
        case [first, *rest]:
            return total_onto(rest, so_far + first)


@bound(returns=total)  # true
@bound(returns=sum)  # true
def total_by_accumulator(xs: list[int]) -> int:
    return total_onto(xs, 0)


@bound(returns=sum)  # true
def total_by_halves(xs: tuple[int, ...]) -> int:
    if len(xs) <= 1:
        return xs[0] if xs else 0
    return total_by_halves(xs[: len(xs) // 2]) + total_by_halves(xs[len(xs) // 2 :])


@bound(returns=sum)  # true
@bound(returns=lambda xs: sum(abs(x) for x in xs))  # false
def total_by_index(xs: Sequence[int]) -> int:
    result, i = 0, len(xs) - 1
    while i >= 0:
        result += xs[i]
        i -= 1
    return result


@bound(returns=sum)  # true
def total_from(xs: list[int]) -> int:
    def go(i: int) -> int:
        return 0 if i == len(xs) else xs[i] + go(i + 1)

    return go(0)


@bound(returns=math.prod)  # true
def product(xs: list[int]) -> int:
    result = 1
    for x in xs:
        result *= x
    return result


@bound(returns=len)  # true
@bound(returns=lambda xs: min(len(xs), 40))  # false
def size(xs: list[T]) -> int:
    return 1 + size(xs[1:]) if xs else 0


@bound(returns=max)  # true
@bound(returns=min)  # false
@ensures(lambda xs, result: result in xs)  # true
@ensures(lambda xs, result: all(x <= result for x in xs))  # true
@ensures(lambda xs, result: all(x < result for x in xs))  # false
@requires(lambda xs: len(xs) > 0)
def largest(xs: list[int]) -> int:
    best = xs[0]
    for x in xs[1:]:
        if x > best:
            best = x
    return best


@bound(returns=max)  # false
def largest_or_index_error(xs: list[int]) -> int:
    best = xs[0]
    for x in xs:
        best = max(best, x)
    return best


@bound(returns=min)  # true
def smallest(xs: list[int]) -> int:
    if not xs:
        raise ValueError("empty")
    if len(xs) == 1:
        return xs[0]
    rest = smallest(xs[1:])
    return xs[0] if xs[0] < rest else rest


@bound(returns=lambda xs: max(xs, default=None))  # true
@bound(returns=lambda xs: max(xs, default=0))  # false
def largest_if_any(xs: list[int]) -> int | None:
    best = None
    for x in xs:
        if best is None or x > best:
            best = x
    return best


@bound(returns=lambda xs: xs.index(min(xs)))  # true
@ensures(lambda xs, result: xs[result] == min(xs))  # true
@requires(lambda xs: xs)
def place_of_least(xs: list[int]) -> int:
    best = 0
    for i, x in enumerate(xs):
        if x < xs[best]:
            best = i
    return best


@bound(returns=lambda xs, wanted: xs.count(wanted))  # true
@bound(returns=lambda xs, wanted: sum(x == wanted for x in xs))  # true
@bound(returns=lambda xs, wanted: len([x for x in xs if x == wanted]))  # true
@bound(returns=lambda xs, wanted: int(wanted in xs))  # false
def occurrences(xs: list[int], wanted: int) -> int:
    found = 0
    for x in xs:
        if x == wanted:
            found += 1
    return found


@bound(returns=lambda wanted, xs: wanted in xs)  # true
@bound(returns=lambda wanted, xs: any(x == wanted for x in xs))  # true
@bound(returns=lambda wanted, xs: wanted in xs[1:])  # false
def member(wanted: int, xs: list[int]) -> bool:
    return bool(xs) and (xs[0] == wanted or member(wanted, xs[1:]))


@bound(returns=lambda xs, wanted: xs.index(wanted) if wanted in xs else -1)  # true
@bound(returns=lambda xs, wanted: xs.index(wanted))  # false
def find(xs: list[int], wanted: int) -> int:
    for i in range(len(xs)):
        if xs[i] == wanted:
            return i
    return -1


@bound(returns=lambda xs, wanted: wanted in xs)  # true
@requires(lambda xs: xs == sorted(xs))
def bisect(xs: list[int], wanted: int) -> bool:
    low, high = 0, len(xs)
    while low < high:
        middle = (low + high) // 2
        if xs[middle] == wanted:
            return True
        if xs[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return False


@bound(returns=lambda xs: all(x > 0 for x in xs))  # true
@bound(returns=lambda xs: not any(x <= 0 for x in xs))  # true
@bound(returns=lambda xs: all(x >= 0 for x in xs))  # false
def all_positive(xs: list[int]) -> bool:
    fine = True
    for x in xs:
        if x <= 0:
            fine = False
    return fine


@bound(returns=lambda xs: xs == sorted(xs))  # true
def is_sorted(xs: list[int]) -> bool:
    for i in range(1, len(xs)):
        if xs[i - 1] > xs[i]:
            return False
    return True


@bound(returns=lambda xs: [x * x for x in xs if x % 2 == 0])  # true
@bound(returns=lambda xs: [x * x for x in xs])  # false
def even_squares(xs: list[int]) -> list[int]:
    if not xs:
        return []
    rest = even_squares(xs[1:])
    return rest if xs[0] % 2 else [xs[0] ** 2, *rest]


@bound(returns=lambda xs, limit: [x for x in xs if x < limit])  # true
@bound(returns=lambda xs, limit: list(filter(lambda x: not x >= limit, xs)))  # true
@bound(returns=lambda xs, limit: tuple(x for x in xs if x < limit))  # false
@ensures(lambda limit, result: all(x < limit for x in result))  # true
def under(xs: list[int], limit: int) -> list[int]:
    out = []
    for x in xs:
        if x < limit:
            out.append(x)
    return out


@bound(returns=lambda xs: [2 * x for x in xs])  # true
def doubled_in_place(xs: list[int]) -> list[int]:
    out = list(xs)
    for i in range(len(out)):
        out[i] *= 2
    return out


@bound(returns=lambda xs, ys: sum(x * y for x, y in zip(xs, ys, strict=False)))  # true
def dot(xs: list[int], ys: list[int]) -> int:
    return xs[0] * ys[0] + dot(xs[1:], ys[1:]) if xs and ys else 0


@bound(returns=lambda rows: [x for row in rows for x in row])  # true
def flatten(rows: list[list[int]]) -> list[int]:
    return rows[0] + flatten(rows[1:]) if rows else []


@bound(returns=lambda xs: list(reversed(xs)))  # true
@bound(returns=lambda xs: xs[:0:-1])  # false
def reverse_by_popping(xs: list[T]) -> list[T]:
    rest, out = list(xs), []
    while rest:
        out.append(rest.pop())
    return out


def reverse_onto(xs: list[int], done: list[int]) -> list[int]:
    return reverse_onto(xs[1:], [xs[0]] + done) if xs else done


@bound(returns=lambda xs: xs[::-1])  # true
def reverse_by_accumulator(xs: list[int]) -> list[int]:
    return reverse_onto(xs, [])


@ensures(lambda xs, after: after.xs == xs[::-1])  # true
@ensures(lambda xs, after: after.xs == xs)  # false
def reverse_in_place(xs: list[int]) -> None:
    i, j = 0, len(xs) - 1
    while i < j:
        xs[i], xs[j] = xs[j], xs[i]
        i, j = i + 1, j - 1


@bound(returns=lambda text: text[::-1])  # true
def backwards(text: str) -> str:
    out = ""
    for letter in text:
        out = letter + out
    return out


@bound(returns=lambda text: text == text[::-1])  # true
def is_palindrome(text: str) -> bool:
    return len(text) < 2 or (text[0] == text[-1] and is_palindrome(text[1:-1]))


@bound(returns=lambda xs, ys: xs + ys)  # true
@bound(returns=lambda xs, ys: ys + xs)  # false
def append(xs: list[int], ys: list[int]) -> list[int]:
    return [xs[0]] + append(xs[1:], ys) if xs else ys


@bound(returns=lambda n, xs: xs[:n])  # true
@requires(lambda n: n >= 0)
def take(n: int, xs: list[int]) -> list[int]:
    return [xs[0], *take(n - 1, xs[1:])] if n and xs else []


@bound(returns=lambda f, xs: [f(x) for x in xs])  # true
@bound(returns=lambda f, xs: [f(x) for x in xs[::-1]][::-1])  # false
def map_by_loop(f: Callable[[int], int], xs: list[int]) -> list[int]:
    out = []
    for i in range(len(xs)):
        out += [f(xs[i])]
    return out


@bound(returns=lambda f, xs: [f(x) for x in xs])  # false
def map_from_the_end(f: Callable[[int], int], xs: list[int]) -> list[int]:
    if not xs:
        return []
    rest = map_from_the_end(f, xs[1:])
    return [f(xs[0])] + rest


@bound(returns=lambda keep, xs: [x for x in xs if keep(x)])  # true
def select(keep: Callable[[T], bool], xs: list[T]) -> list[T]:
    if not xs:
        return []
    head = [xs[0]] if keep(xs[0]) else []
    return head + select(keep, xs[1:])


@bound(returns=lambda f, start, xs: functools.reduce(f, xs, start))  # true
def fold(f: Callable[[int, int], int], start: int, xs: list[int]) -> int:
    return fold(f, f(start, xs[0]), xs[1:]) if xs else start


@bound(returns=lambda xs: xs[::2])  # true
@bound(returns=lambda xs: xs[1::2])  # false
def every_other(xs: list[int]) -> list[int]:
    return [xs[0]] + every_other(xs[2:]) if xs else []


@bound(returns=lambda xs: xs[::-1])  # true
def reverse_by_deque(xs: list[int]) -> list[int]:
    out: deque[int] = deque()
    for x in xs:
        out.appendleft(x)
    return list(out)


@bound(returns=lambda a, b: a == b)  # true
@bound(returns=lambda a, b: a == b[: len(a)])  # false
def are_equal(a: list[int], b: list[int]) -> bool:
    return len(a) == len(b) and all(a[i] == b[i] for i in range(len(a)))


@bound(returns=lambda words: max((len(word) for word in words), default=0))  # true
def longest(words: list[str]) -> int:
    best = 0
    for word in words:
        best = max(best, len(word))
    return best


@bound(returns=lambda rows: sum(map(sum, rows)))  # true
def grid_total(rows: list[list[int]]) -> int:
    result = 0
    for row in rows:
        for x in row:
            result += x
    return result
