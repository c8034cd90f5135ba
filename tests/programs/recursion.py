"""Recursive programs, each with a true claim and a false twin."""

import math
import random
from fractions import Fraction

import decalf as dc
from decalf import O, bound, charge, counted, ensures, flip, lg, requires
from decalf import counted as tick


@bound(exactly=lambda items: len(items))  # true
@bound(lambda items: len(items) - 1)  # false
def length(items: list[str]) -> int:
    match items:
        case []:
            return 0
        case [_, *tail]:
            dc.charge()
            return 1 + length(tail)
    raise AssertionError


@bound(lambda xs: len(xs) - 1)  # true
@bound(lambda xs: len(xs) // 2)  # false
def largest(xs: list[int]) -> int:
    if len(xs) == 1:
        return xs[0]
    half = len(xs) // 2
    a, b = largest(xs[:half]), largest(xs[half:])
    return a if tick(a >= b) else b


def search(xs: list[int], goal: int, lo: int, hi: int) -> int:
    if lo > hi:
        return -1
    mid = lo + (hi - lo) // 2
    charge()
    if xs[mid] == goal:
        return mid
    if xs[mid] < goal:
        return search(xs, goal, mid + 1, hi)
    return search(xs, goal, lo, mid - 1)


@bound(lambda xs: lg(len(xs) + 1))  # true
@bound(lambda xs: lg(len(xs)))  # false
def find(xs: list[int], goal: int) -> int:
    return search(xs, goal, 0, len(xs) - 1)


@bound(exactly=lambda disks: 2**disks - 1)  # true
@bound(lambda disks: disks**2)  # false
@requires(lambda disks: disks >= 0)
def hanoi(disks: int, source: str, goal: str, spare: str) -> None:
    if disks:
        hanoi(disks - 1, source, spare, goal)
        charge(1)
        hanoi(disks - 1, spare, goal, source)


@bound(lambda word: len(word) // 2)  # true
@bound(lambda word: len(word) // 3)  # false
def is_palindrome(word: str) -> bool:
    return len(word) < 2 or (counted(word[0] == word[-1]) and is_palindrome(word[1:-1]))


def smallest(xs: list[int]) -> tuple[int, list[int]]:
    first, *others = xs
    if not others:
        return first, []
    best, rest = smallest(others)
    if first <= best:  # decalf: charge
        return first, others
    return best, [first, *rest]


@bound(exactly=lambda xs: len(xs) * (len(xs) - 1) // 2)  # true
@bound(lambda xs: 4 * len(xs))  # false
def select(xs: list[int]) -> list[int]:
    if xs == []:
        return []
    least, rest = smallest(xs)
    return [least] + select(rest)


@bound(lambda n: lg(n + 1))  # true
@bound(lambda n: lg(n) - 1)  # false
@requires(lambda n: n >= 0)
def ones(n: int) -> int:
    if n == 0:
        return 0
    charge()
    return (n & 1) + ones(n >> 1)


@bound(lambda n: O(lg(n)))  # true
@bound(2)  # false
@requires(lambda n: n >= 0)
def digit_sum(n: int) -> int:
    charge()
    if n < 10:
        return n
    rest, last = divmod(n, 10)
    return last + digit_sum(rest)


@bound(lambda xs: 2 ** len(xs) - 1)  # true
@ensures(lambda xs, result: len(result) == 2 ** len(xs))  # true
@bound(lambda xs: len(xs) ** 2)  # false
def subsets(xs: list[int]) -> list[list[int]]:
    if not xs:
        return [[]]
    without = subsets(xs[1:])
    charge(len(without))
    return without + [[xs[0], *one] for one in without]


@bound(lambda a, b: min(len(a), len(b)))  # true
@bound(at_least=lambda a, b: min(len(a), len(b)))  # false
def common_prefix(a: str, b: str) -> int:
    if a and b and counted(a[0] == b[0]):
        return 1 + common_prefix(a[1:], b[1:])
    return 0


@bound(lambda a, b: 2 ** (len(a) + len(b)))  # true
@bound(lambda a, b: len(a) * len(b))  # false
def longest_common(a: str, b: str) -> int:
    if not a or not b:
        return 0
    if counted(a[0] == b[0]):
        return 1 + longest_common(a[1:], b[1:])
    return max(longest_common(a[1:], b), longest_common(a, b[1:]))


def member(x: int, ys: list[int]) -> bool:
    return bool(ys) and (counted(ys[0] == x) or member(x, ys[1:]))


@bound(lambda xs: len(xs) * (len(xs) - 1) // 2)  # true
@ensures(lambda xs, result: len(result) <= len(xs))  # true
@ensures(lambda xs, result: len(result) == len(xs))  # false
@bound(lambda xs: 2 * len(xs))  # false
def distinct(xs: list[int]) -> list[int]:
    if not xs:
        return []
    rest = distinct(xs[1:])
    return rest if member(xs[0], rest) else [xs[0]] + rest


@bound(lambda xs, ys: len(xs) * len(ys))  # true
@bound(lambda xs, ys: len(xs) + len(ys))  # false
def shared(xs: list[int], ys: list[int]) -> int:
    return member(xs[-1], ys) + shared(xs[:-1], ys) if xs else 0


def ping(n: int) -> int:
    if n < 1:
        return 0
    charge(2)
    return pong(n - 1)


def pong(n: int) -> int:
    if n < 1:
        return 1
    charge()
    return ping(n - 1)


@bound(lambda n: (3 * n + 1) / 2)  # true
@bound(lambda n: 3 * n / 2)  # false
def rally(n: int) -> int:
    return ping(n)


def split(pivot: int, xs: list[int]) -> tuple[list[int], list[int]]:
    match xs:
        case [x, *rest]:
            low, high = split(pivot, rest)
            return ([x, *low], high) if counted(x < pivot) else (low, [x, *high])
    return [], []


@bound(lambda xs: len(xs) * (len(xs) - 1) // 2)  # true
@bound(lambda xs: 3 * len(xs))  # false
def kth(xs: list[int], k: int) -> int:
    at = random.randint(0, len(xs) - 1)
    low, high = split(xs[at], xs[:at] + xs[at + 1 :])
    if k < len(low):
        return kth(low, k)
    return xs[at] if k == len(low) else kth(high, k - len(low) - 1)


@bound(lambda n: n)  # true
@bound(at_least=1)  # false
def thin(n: int) -> int:
    if n <= 0:
        return 0
    if flip(Fraction(1, 3)):
        charge()
    return thin(n - 1)


def weave(a: list[int], b: list[int]) -> list[int]:
    if len(a) == 0:
        return b
    if len(b) == 0:
        return a
    if a[0] > b[0]:  # decalf: charge
        a, b = b, a
    return a[:1] + weave(a[1:], b)


@bound(lambda xs: len(xs) * lg(len(xs)))  # true
@bound(lambda xs: len(xs) + 2)  # false
def sort_by_strides(xs: list[int]) -> list[int]:
    if len(xs) < 2:
        return xs
    return weave(sort_by_strides(xs[::2]), sort_by_strides(xs[1::2]))


@bound(lambda n: 2 * n)  # true
@bound(lambda n: n)  # false
def shrinking_passes(n: int) -> None:
    if n >= 1:
        charge(n)
        shrinking_passes(n // 2)


@bound(exactly=lambda n: n * (n + 1) * (2 * n + 1) // 6)  # true
@bound(lambda n: n**3 // 3)  # false
@requires(lambda n: n >= 0)
def squares(n: int) -> None:
    if n != 0:
        charge(n * n)
        squares(n - 1)


def onto(xs: list[int], done: list[int]) -> list[int]:
    if not xs:
        return done
    charge()
    return onto(xs[1:], [xs[0]] + done)


@bound(exactly=lambda xs: 2 * len(xs))  # true
@bound(lambda xs: 2 * len(xs) - 1)  # false
def there_and_back(xs: list[int]) -> list[int]:
    return onto(onto(xs, []), [])


@bound(lambda n: 3**n)  # true
@bound(lambda n: 2**n)  # false
@requires(lambda n: n >= 0)
def ternary(n: int) -> int:
    if n == 0:
        return counted(1)
    return ternary(n - 1) + ternary(n - 1) + ternary(n - 1)


@bound(lambda n: math.factorial(n))  # true
@bound(lambda n: 2**n)  # false
@requires(lambda n: n >= 0)
def arrangements(n: int) -> int:
    if n == 0:
        return counted(1)
    return sum(arrangements(n - 1) for _ in range(n))


@bound(lambda xs: 2 * lg(len(xs)))  # true
@bound(1)  # false
def peak(xs: tuple[int, ...]) -> int:
    if len(xs) <= 1:
        return 0
    middle = (len(xs) + 1) // 2
    if counted(xs[middle - 1] < xs[middle]):
        return middle + peak(xs[middle:])
    return peak(xs[:middle])
