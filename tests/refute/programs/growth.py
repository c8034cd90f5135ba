"""`O(...)` claims that are false."""

from __future__ import annotations

import heapq
import random
from collections import deque
from dataclasses import dataclass
from itertools import permutations

from decalf import O, bound, charge, flip, lg, requires

MODULUS = 10**9 + 7


@bound(lambda xs: O(len(xs)), count="steps")  # false
def sorts_by_heap(xs: list[int]) -> list[int]:
    heap: list[int] = []
    for x in xs:
        heapq.heappush(heap, x)
    return [heapq.heappop(heap) for _ in xs]


@bound(lambda xs: O(len(xs)), count="steps")  # false
def sorts_by_merging(xs: list[int]) -> list[int]:
    if len(xs) < 2:
        return xs
    a, b = sorts_by_merging(xs[::2]), sorts_by_merging(xs[1::2])
    out, i, j = [], 0, 0
    while i < len(a) and j < len(b):
        if a[i] <= b[j]:
            out.append(a[i])
            i += 1
        else:
            out.append(b[j])
            j += 1
    return out + a[i:] + b[j:]


@bound(lambda xs: O(len(xs)), count="comparisons")  # false
def median(xs: list[int]) -> int:
    return sorted(xs)[len(xs) // 2]


@bound(O(1), count="steps")  # false
def bisects(xs: list[int], x: int) -> int:
    low, high = 0, len(xs)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if xs[middle] < x else (low, middle)
    return low


@bound(lambda n: O(lg(n)), count="steps")  # false
def is_prime(n: int) -> bool:
    d = 2
    while d * d <= n:
        if n % d == 0:
            return False
        d += 1
    return n > 1


@bound(lambda n: O(n), count="steps")  # false
def lists_multiples(n: int) -> int:
    total = 0
    for d in range(1, n + 1):
        for multiple in range(d, n + 1, d):
            total = (total + multiple) % MODULUS
    return total


@bound(lambda n: O(n * lg(n)))  # false
def two_logarithms(n: int) -> None:
    charge(n * lg(n) ** 2 + 5 * n * lg(n))


@bound(lambda a: O(len(a) ** 2), count="steps")  # false
@requires(lambda a: all(len(row) == len(a) for row in a))
def squares(a: list[list[int]]) -> list[list[int]]:
    n = len(a)
    return [[sum(a[i][k] * a[k][j] for k in range(n)) for j in range(n)] for i in range(n)]


@bound(lambda xs, ys: O(len(xs) * len(ys)), count="steps")  # false
def pairs_within_one(xs: list[int], ys: list[int]) -> int:
    return sum(a + b in ys for a in xs for b in xs)


@bound(lambda xs: O(2 ** len(xs)), count="steps")  # false
def tries_every_order(xs: list[int]) -> int:
    return sum(1 for _ in permutations(xs))


@bound(lambda xs: O(len(xs) ** 3), count="steps")  # false
def sums_to(xs: list[int], target: int) -> bool:
    if not xs:
        return target == 0
    return sums_to(xs[1:], target) or sums_to(xs[1:], target - xs[0])


@bound(lambda xs: O(2 ** len(xs)), count="steps")  # false
def lists_subsets(xs: list[int]) -> list[list[int]]:
    return [[x for i, x in enumerate(xs) if mask >> i & 1] for mask in range(1 << len(xs))]


@bound(lambda xs: O(len(xs) * lg(len(xs))), count="steps")  # false
def quicksorts(xs: list[int]) -> list[int]:
    if not xs:
        return []
    pivot, *rest = xs
    low, high = [x for x in rest if x < pivot], [x for x in rest if x >= pivot]
    return quicksorts(low) + [pivot] + quicksorts(high)


@bound(lambda xs: O(len(xs)), count="steps")  # false
def slow_past_a_threshold(xs: list[int]) -> int:
    return sum(xs.count(x) for x in xs) if len(xs) > 100 else 0


@bound(lambda xs: O(len(xs)), count="steps")  # false
def slow_after_a_long_start(xs: list[int]) -> int:
    table = [i * i for i in range(3000)]
    return sum(xs.count(x) for x in xs) + table[-1]


@bound(lambda text: O(len(text)), count="steps")  # false
def is_palindrome(text: str) -> bool:
    return len(text) < 2 or (text[0] == text[-1] and is_palindrome(text[1:-1]))


@bound(lambda text: O(len(text)), count="steps")  # false
def distinct_words(text: str) -> list[str]:
    found: list[str] = []
    for word in text.split(","):
        if word not in found:
            found.append(word)
    return found


@bound(lambda g: O(len(g) + sum(len(v) for v in g.values())), count="steps")  # false
def searches_with_a_list(g: dict[str, list[str]], start: str) -> list[str]:
    seen, todo = [start], deque([start])
    while todo:
        for target in g.get(todo.popleft(), []):
            if target not in seen:
                seen.append(target)
                todo.append(target)
    return seen


@bound(lambda n, edges: O(n + len(edges)), count="steps")  # false
@requires(lambda n, edges: all(0 <= u < n and 0 <= v < n for u, v in edges))
def unites(n: int, edges: list[tuple[int, int]]) -> None:
    parent = list(range(n))
    for u, v in edges:
        while parent[u] != u:
            u = parent[u]
        while parent[v] != v:
            v = parent[v]
        parent[u] = v


@dataclass
class Node:
    left: Node | None
    right: Node | None


def size(node: Node | None) -> int:
    return 0 if node is None else 1 + size(node.left) + size(node.right)


@bound(lambda node: O(size(node)), count="steps")  # false
def sums_sizes(node: Node | None) -> int:
    return 0 if node is None else size(node) + sums_sizes(node.left) + sums_sizes(node.right)


class Queue:
    def __init__(self) -> None:
        self._items: list[int] = []

    def put(self, item: int) -> None:
        self._items.append(item)

    @bound(O(1), count="steps")  # false
    def take(self) -> int:
        return self._items.pop(0)


@bound(lambda n: O(n), count="steps")  # false
def factorial(n: int) -> int:
    return 1 if n == 0 else n * factorial(n - 1)


@bound(lambda xs: O(lg(len(xs))), count="steps")  # false
def bisects_forever(xs: list[int], x: int) -> int:
    low, high = 0, len(xs)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle, high) if xs[middle] < x else (low, middle)
    return low


@bound(O(1))  # false
def retries() -> None:
    while flip(0.5):
        charge()


@bound(expected=lambda n: O(n))  # false
@requires(lambda n: n >= 1)
def waits_for_each(n: int) -> None:
    for _ in range(n):
        charge(random.randrange(n))


@bound(expected=lambda xs: O(len(xs)))  # false
@bound(lambda xs: O(len(xs) * lg(len(xs))))  # false
@requires(lambda xs: len(set(xs)) == len(xs))
def sorts_at_random(xs: list[int]) -> list[int]:
    if len(xs) < 2:
        return xs
    charge(len(xs))
    pivot = random.choice(xs)
    low, high = [x for x in xs if x < pivot], [x for x in xs if x > pivot]
    return [*sorts_at_random(low), pivot, *sorts_at_random(high)]


@bound(lambda xs: O(len(xs)), count="steps")  # false
def sorted_and_shown(xs: list[int]) -> str:
    return f"the least of {len(xs)} is {sorted(xs)[:1]}"
