"""Algorithms as a course would write them, with tight claims and false twins."""

import random
from collections import deque
from collections.abc import Callable, Generator, MutableSequence
from dataclasses import dataclass, field
from typing import TypeVar

from decalf import O, bound, charge, cost, counted, given, lg, requires

T = TypeVar("T")
U = TypeVar("U")


def less(a: int, b: int) -> bool:
    return a < b  # decalf: charge


def swap(a: MutableSequence[int], i: int, j: int) -> None:
    a[i], a[j] = a[j], a[i]


@bound(lambda a: len(a) ** 2)  # true
@bound(lambda a: len(a) * (len(a) - 1) // 2)  # false
def gnome_sort(a: list[int]) -> None:
    for upto in range(1, len(a) + 1):
        at = upto - 1
        while at > 0 and less(a[at], a[at - 1]):
            swap(a, at, at - 1)
            at -= 1
        charge()


@bound(lambda a: len(a) * (len(a) - 1) // 2)  # true
@bound(lambda a: 2 * len(a))  # false
def cocktail_sort(a: list[int]) -> None:
    lo, hi = 0, len(a) - 1
    while lo < hi:
        for i in range(lo, hi):
            if less(a[i + 1], a[i]):
                swap(a, i, i + 1)
        hi -= 1
        for i in range(hi, lo, -1):
            if less(a[i], a[i - 1]):
                swap(a, i, i - 1)
        lo += 1


def merge_halves(a: list[int], lo: int, mid: int, hi: int) -> None:
    left, right = a[lo:mid], a[mid:hi]
    i = j = 0
    for k in range(lo, hi):
        if j == len(right) or (i < len(left) and not less(right[j], left[i])):
            a[k] = left[i]
            i += 1
        else:
            a[k] = right[j]
            j += 1


def sort_range(a: list[int], lo: int, hi: int) -> None:
    if hi - lo > 1:
        mid = (lo + hi) // 2
        sort_range(a, lo, mid)
        sort_range(a, mid, hi)
        merge_halves(a, lo, mid, hi)


@bound(lambda a: len(a) * lg(len(a)))  # true
@bound(lambda a: len(a))  # false
def merge_sort_in_place(a: list[int]) -> None:
    sort_range(a, 0, len(a))


@bound(lambda a: len(a) * (len(a) - 1) // 2)  # true
@bound(lambda a: 2 * len(a))  # false
def quicksort_with_a_stack(a: list[int]) -> None:
    def between(lo: int, hi: int) -> None:
        while lo < hi:
            edge = lo
            for j in range(lo, hi):
                if less(a[j], a[hi]):
                    swap(a, edge, j)
                    edge += 1
            swap(a, edge, hi)
            between(lo, edge - 1)
            lo = edge + 1

    between(0, len(a) - 1)


@bound(lambda a: len(a) * (len(a) - 1) // 2)  # true
@bound(lambda a: 2 * len(a))  # false
@requires(lambda a, k: 0 <= k < len(a))
def quickselect(a: list[int], k: int) -> int:
    lo, hi = 0, len(a) - 1
    while lo < hi:
        swap(a, random.randrange(lo, hi + 1), hi)
        edge = lo
        for j in range(lo, hi):
            if less(a[j], a[hi]):
                swap(a, edge, j)
                edge += 1
        swap(a, edge, hi)
        if edge == k:
            break
        lo, hi = (edge + 1, hi) if edge < k else (lo, edge - 1)
    return a[k]


@dataclass
class Heap:
    items: list[int] = field(default_factory=list)

    @bound(lambda self: lg(len(self.items) + 1))  # true
    @bound(1)  # false
    def push(self, x: int) -> None:
        self.items.append(x)
        at = len(self.items) - 1
        while at > 0 and less(self.items[at], self.items[(at - 1) // 2]):
            swap(self.items, at, (at - 1) // 2)
            at = (at - 1) // 2

    @bound(lambda self: 2 * lg(len(self.items)))  # true
    @bound(2)  # false
    def pop(self) -> int:
        swap(self.items, 0, -1)
        least = self.items.pop()
        self._sink(0)
        return least

    def _sink(self, at: int) -> None:
        best, size = at, len(self.items)
        for child in (2 * at + 1, 2 * at + 2):
            if child < size and less(self.items[child], self.items[best]):
                best = child
        if best != at:
            swap(self.items, at, best)
            self._sink(best)


@bound(lambda xs: 3 * len(xs) * lg(len(xs)))  # true
@bound(lambda xs: 2 * len(xs))  # false
def through_a_heap(xs: list[int]) -> list[int]:
    heap = Heap()
    for x in xs:
        heap.push(x)
    return [heap.pop() for _ in xs]


@bound(lambda xs: 2 * lg(len(xs) + 1) + 1)  # true
@bound(lambda xs: lg(len(xs) + 1))  # false
def gallop(xs: list[int], goal: int) -> int:
    hi = 1
    while hi <= len(xs) and less(xs[hi - 1], goal):
        hi *= 2
    lo, hi = hi // 2, min(hi - 1, len(xs))
    while lo < hi:
        mid = (lo + hi) // 2
        lo, hi = (mid + 1, hi) if less(xs[mid], goal) else (lo, mid)
    return lo


@bound(lambda heights: 2 * len(heights) + 1)  # true
@bound(lambda heights: len(heights))  # false
def largest_rectangle(heights: list[int]) -> int:
    stack: list[tuple[int, int]] = []
    best = 0
    for at, height in enumerate([*heights, 0]):
        start = at
        while len(stack) > 0 and less(height, stack[-1][1]):
            start, tall = stack.pop()
            best = max(best, tall * (at - start))
        stack.append((start, height))
    return best


@bound(lambda points: 2 * len(points))  # true
@bound(lambda points: len(points) - 2)  # false
def lower_hull(points: list[tuple[int, int]]) -> list[tuple[int, int]]:
    hull: list[tuple[int, int]] = []
    for x, y in sorted(points):
        while len(hull) >= 2:
            (ax, ay), (bx, by) = hull[-2], hull[-1]
            if counted((bx - ax) * (y - ay) - (by - ay) * (x - ax) > 0):
                break
            del hull[-1]
        hull += [(x, y)]
    return hull


@bound(lambda xs: 2 * len(xs))  # true
@bound(lambda xs: len(xs))  # false
def shortest_window(xs: list[int], goal: int) -> int:
    total = left = 0
    best = len(xs) + 1
    for right in range(len(xs)):
        total += counted(xs[right])
        while left <= right and total >= goal:
            best = min(best, right - left + 1)
            total -= counted(xs[left])
            left += 1
    return best


@bound(lambda dims: len(dims) ** 3 // 6)  # true
@bound(lambda dims: len(dims) ** 2)  # false
def matrix_chain(dims: list[int]) -> int:
    n = len(dims) - 1
    best = [[0] * n for _ in range(n)]
    for span in range(2, n + 1):
        for i in range(n - span + 1):
            j = i + span - 1
            best[i][j] = min(
                counted(best[i][k] + best[k + 1][j] + dims[i] * dims[k + 1] * dims[j + 1])
                for k in range(i, j)
            )
    return best[0][n - 1] if n > 0 else 0


@bound(lambda text: len(text) * (len(text) + 1) // 2)  # true
@bound(lambda text: 2 * len(text))  # false
def odd_palindromes(text: str) -> int:
    found = 0
    for centre in range(len(text)):
        left = right = centre
        while left >= 0 and right < len(text) and counted(text[left] == text[right]):
            found, left, right = found + 1, left - 1, right + 1
    return found


@bound(lambda rows, columns: rows * columns)  # true
@bound(lambda rows, columns: rows + columns)  # false
@requires(lambda rows, columns: rows >= 0 and columns >= 0)
def cells(rows: int, columns: int) -> Generator[tuple[int, int], None, None]:
    for at in range(rows * columns):
        charge()
        yield divmod(at, columns)


@bound(lambda n: O(n * lg(n)))  # true
@bound(lambda n: O(n))  # false
def divisor_counts(n: int) -> list[int]:
    counts = [0] * (n + 1)
    for d in range(1, n + 1):
        for multiple in range(d, n + 1, d):
            counts[multiple] += counted(1)
    return counts


@bound(lambda n: O(n * lg(n)), count="steps")  # true
def sieve(n: int) -> list[int]:
    prime = [True] * (n + 1)
    p = 2
    while p * p <= n:
        if prime[p]:
            for multiple in range(p * p, n + 1, p):
                prime[multiple] = False
        p += 1
    return [p for p in range(2, n + 1) if prime[p]]


class TwoStacks:
    def __init__(self) -> None:
        self.inbox: list[int] = []
        self.outbox: list[int] = []

    def put(self, x: int) -> None:
        charge()
        self.inbox.append(x)

    def get(self) -> int:
        if not self.outbox:
            charge(len(self.inbox))
            self.outbox, self.inbox = self.inbox[::-1], []
        charge()
        return self.outbox.pop()


@bound(lambda xs: 3 * len(xs))  # true
@bound(lambda xs: 2 * len(xs))  # false
def pass_through(xs: list[int]) -> list[int]:
    queue, out = TwoStacks(), []
    for x in xs:
        queue.put(x)
        if x < 0:
            out.append(queue.get())
    return out


@bound(lambda jobs, slices: len(jobs) * slices)  # true
@bound(lambda jobs, slices: len(jobs) + slices)  # false
@requires(lambda slices: slices >= 1)
def round_robin(jobs: list[str], slices: int) -> None:
    waiting = deque(jobs)
    for _ in range(slices):
        for _ in range(len(waiting)):
            job = waiting.popleft()
            if counted(job != "done"):
                waiting.append(job)


@bound(lambda f, xs: cost(f) * len(xs))  # true
@bound(lambda f, xs: cost(f) + len(xs))  # false
def transform(f: Callable[[T], U], xs: list[T]) -> list[U]:
    return [] if not xs else [f(xs[0]), *transform(f, xs[1:])]


@bound(lambda f, xs: cost(f) * len(xs))  # true
@bound(lambda f: cost(f))  # false
def fold_right(f: Callable[[T, U], U], xs: list[T], last: U) -> U:
    return f(xs[0], fold_right(f, xs[1:], last)) if xs else last


@bound(lambda f, rows: cost(f) * sum(len(row) for row in rows))  # true
@bound(lambda f, rows: cost(f) * len(rows))  # false
def transform_rows(f: Callable[[int], int], rows: list[list[int]]) -> list[list[int]]:
    return transform(lambda row: transform(f, row), rows)


@bound(lambda xs: len(xs) * (len(xs) - 1) // 2)  # true
@bound(lambda xs: len(xs))  # false
def sort_by_folding(xs: list[int]) -> list[int]:
    def put(x: int, ys: list[int]) -> list[int]:
        return [ys[0], *put(x, ys[1:])] if ys and less(ys[0], x) else [x, *ys]

    return fold_right(put, xs, [])


def one_unit(a: int, b: int) -> None:
    charge()


@bound(lambda xs: len(xs) - 1)  # true
@bound(lambda xs: len(xs) - 2)  # false
@given(before=one_unit)
def first_by(before: Callable[[int, int], bool], xs: list[int]) -> int:
    best, *rest = xs
    for x in rest:
        best = x if before(x, best) else best
    return best


@bound(lambda f, n: cost(f) * 2**n)  # true
@bound(lambda f, n: cost(f) * n)  # false
@requires(lambda n: n >= 0)
def doubled(f: Callable[[int], int], n: int, x: int) -> int:
    return f(x) if n == 0 else doubled(f, n - 1, doubled(f, n - 1, x))


@bound(lambda a, b: O(3 ** lg(len(a))))  # true
@bound(lambda a: O(len(a)))  # false
def karatsuba(a: list[int], b: int) -> int:
    if len(a) <= 1:
        return counted(b)
    half = len(a) // 2
    low, high = a[:half], a[half:]
    return karatsuba(low, b) + karatsuba(high, b) + karatsuba(high, b + 1)
