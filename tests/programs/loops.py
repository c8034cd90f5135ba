"""Loops and mutation, each with a true claim and a false twin."""

import bisect
import heapq
import itertools
import math
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Optional, TypeVar

from decalf import O, bound, charge, counted, ensures, lg, requires

T = TypeVar("T")
Row = list[int]
RETRIES = 4


@bound(exactly=lambda xs: len(xs) * (len(xs) - 1) // 2)  # true
@bound(lambda xs: len(xs) * (len(xs) - 1) // 2 - 1)  # false
def inversions(xs: Sequence[int]) -> int:
    return sum(counted(a > b) for i, a in enumerate(xs) for b in xs[i + 1 :])


@bound(exactly=lambda xs: len(xs) * (len(xs) - 1) * (len(xs) - 2) // 6)  # true
@bound(lambda xs: len(xs) ** 2)  # false
def zero_triples(xs: list[int]) -> int:
    n, found = len(xs), 0
    for i in range(n):
        for j in range(i + 1, n):
            for k in range(j + 1, n):
                if xs[i] + xs[j] + xs[k] == 0:  # decalf: charge
                    found += 1
    return found


@bound(lambda xs: len(xs) ** 2 // 2)  # true
@bound(lambda xs: 3 * len(xs))  # false
def three_sum(xs: list[int]) -> list[tuple[int, int, int]]:
    xs, out = sorted(xs), []
    for i in range(len(xs) - 2):
        left, right = i + 1, len(xs) - 1
        while left < right:
            total = counted(xs[i] + xs[left] + xs[right])
            if total == 0:
                out.append((xs[i], xs[left], xs[right]))
            if total <= 0:
                left += 1
            if total >= 0:
                right -= 1
    return out


@bound(lambda n: math.isqrt(n))  # true
@bound(lambda n: lg(n))  # false
@requires(lambda n: n >= 0)
def is_prime(n: int) -> bool:
    d = 2
    while d * d <= n:
        if counted(n % d == 0):
            return False
        d += 1
    return n > 1


@bound(lambda n: lg(n))  # true
@bound(lambda n: lg(n) - 1)  # false
def next_power_of_two(n: int) -> int:
    size = 1
    while size < n:
        charge()
        size <<= 1
    return size


@bound(lambda exponent: 2 * lg(exponent + 1))  # true
@bound(lambda exponent: lg(exponent + 1))  # false
def power_mod(base: int, exponent: int, modulus: int) -> int:
    result = 1
    while exponent > 0:
        if exponent % 2 == 1:
            result = counted(result * base) % modulus
        base = counted(base * base) % modulus
        exponent //= 2
    return result


@bound(lambda text: 2 * len(text))  # true
@bound(lambda text: len(text))  # false
def longest_unique_run(text: str) -> int:
    inside: set[str] = set()
    start = best = 0
    for end, letter in enumerate(text):
        while start < end and counted(letter in inside):
            inside.discard(text[start])
            start += 1
        inside.add(letter)
        best = max(best, end - start + 1)
    return best


@bound(lambda a, b: len(a) + len(b))  # true
@bound(lambda a, b: min(len(a), len(b)))  # false
def intersect(a: list[T], b: list[T]) -> list[T]:
    i = j = 0
    both = []
    while i != len(a) and j != len(b):
        charge()
        if a[i] == b[j]:
            both.append(a[i])
            i, j = i + 1, j + 1
        elif a[i] < b[j]:
            i += 1
        else:
            j += 1
    return both


@bound(lambda a: len(a))  # true
@bound(lambda a: len(a) - 1)  # false
def dutch_flag(a: list[int]) -> None:
    low, mid, high = 0, 0, len(a) - 1
    while mid <= high:
        match counted(a[mid]):
            case 0:
                a[low], a[mid] = a[mid], a[low]
                low += 1
                mid += 1
            case 1:
                mid += 1
            case _:
                a[mid], a[high] = a[high], a[mid]
                high -= 1


@bound(lambda a: len(a) * (len(a) - 1) // 2)  # true
@bound(lambda a: 2 * len(a))  # false
def bubble_until_quiet(a: list[int]) -> None:
    n, swapped = len(a), True
    while swapped:
        swapped = False
        for i in range(1, n):
            if counted(a[i - 1] > a[i]):
                a[i - 1], a[i] = a[i], a[i - 1]
                swapped = True
        n -= 1


@bound(RETRIES)  # true
@bound(RETRIES - 1)  # false
def parse_with_retries(text: str) -> Optional[int]:  # noqa: UP045
    attempt = 0
    while True:
        attempt += 1
        try:
            charge()
            return int(text)
        except ValueError:
            if attempt >= RETRIES:
                raise


@bound(lambda rows, size: math.ceil(len(rows) / size))  # true
@bound(lambda rows, size: len(rows) // size)  # false
@requires(lambda size: size > 0)
def flush_in_batches(rows: list[str], size: int) -> None:
    pending: list[str] = []
    for row in rows:
        pending.append(row)
        if len(pending) == size:
            charge()
            pending.clear()
    if pending:
        charge()


@bound(lambda rows: (len(rows) + 49) // 50)  # true
@bound(lambda rows: len(rows) // 50)  # false
def send_slices(rows: list[str]) -> None:
    while rows:
        charge()
        rows = rows[50:]


@bound(exactly=lambda n: (n + 2) // 3)  # true
@bound(exactly=lambda n: n // 3)  # false
@requires(lambda n: n >= 0)
def count_down_by_threes(n: int) -> None:
    for _ in range(n, 0, -3):
        charge()


@bound(lambda n: (n + 1) // 2)  # true
@bound(lambda n: n // 2)  # false
def evens_only(n: int) -> None:
    for i in range(n):
        if i % 2:
            continue
        charge()


@bound(exactly=lambda a, b: len(a) * len(b))  # true
@bound(lambda a, b: len(a) * len(b) - 1)  # false
def dot_all(a: Row, b: "list[int]") -> list[int]:
    return [counted(x * y) for x, y in itertools.product(a, b)]


@bound(exactly=lambda n: n**3)  # true
@bound(lambda n: n**2)  # false
@requires(lambda n: n >= 0)
def shortest_paths(dist: list[list[int]], n: int) -> None:
    for k in range(n):
        for i in range(n):
            for j in range(n):
                charge()
                dist[i][j] = min(dist[i][j], dist[i][k] + dist[k][j])


@bound(lambda weights, capacity: len(weights) * capacity)  # true
@bound(lambda weights, capacity: len(weights) + capacity)  # false
@requires(lambda weights, capacity: capacity >= 0 and all(w >= 1 for w in weights))
def fill(weights: list[int], capacity: int) -> int:
    best = [0] * (capacity + 1)
    for w in weights:
        for room in range(capacity, w - 1, -1):
            charge()
            best[room] = max(best[room], best[room - w] + w)
    return best[capacity]


@bound(lambda text, word: (len(text) - len(word) + 1) * len(word))  # true
@bound(lambda text, word: len(text) + len(word))  # false
def find_naively(text: str, word: str) -> int:
    for start in range(len(text) - len(word) + 1):
        for offset, letter in enumerate(word):
            if text[start + offset] != letter:  # decalf: charge
                break
        else:
            return start
    return -1


@bound(lambda xs: len(xs) * lg(len(xs) + 1))  # true
@bound(lambda xs: len(xs))  # false
def insort_all(xs: list[int]) -> list[int]:
    out: list[int] = []
    for x in xs:
        lo, hi = 0, len(out)
        while lo < hi:
            mid = (lo + hi) >> 1
            if counted(x < out[mid]):
                hi = mid
            else:
                lo = mid + 1
        out.insert(lo, x)
    return out


@bound(lambda xs: O(len(xs) * lg(len(xs))), count="steps")  # true
@bound(lambda xs: O(len(xs)), count="steps")  # false
def longest_rise(xs: list[int]) -> int:
    tails: list[int] = []
    for x in xs:
        at = bisect.bisect_left(tails, x)
        if at == len(tails):
            tails.append(x)
        else:
            tails[at] = x
    return len(tails)


@bound(lambda sizes: len(sizes) - 1)  # true
@bound(lambda sizes: len(sizes) - 2)  # false
def join_smallest(sizes: list[int]) -> int:
    heap = list(sizes)
    heapq.heapify(heap)
    while len(heap) > 1:
        charge()
        heapq.heappush(heap, heapq.heappop(heap) + heapq.heappop(heap))
    return heap[0] if heap else 0


@bound(lambda words: len(words))  # true
@bound(at_least=lambda words: len(words))  # false
def per_distinct_word(words: list[str]) -> dict[str, int]:
    return {word: counted(n) for word, n in Counter(words).items()}


@bound(lambda pairs: 2 * len(pairs))  # true
@bound(lambda pairs: len(pairs))  # false
def degrees(pairs: list[tuple[str, str]]) -> int:
    seen: defaultdict[str, int] = defaultdict(int)
    for a, b in pairs:
        seen[a] += 1
        seen[b] += 1
    return sum(counted(n > 1) for n in seen.values())


@bound(exactly=lambda prices: len(prices))  # true
@bound(lambda prices: len(prices) - 1)  # false
def describe(prices: Mapping[str, int], *, unit: str = "p") -> list[str]:
    return [f"{name}: {counted(price):>4}{unit}" for name, price in prices.items()]


def take(items: Iterable[T], most: int) -> Iterator[T]:
    for at, item in enumerate(items):
        if at >= most:
            return
        yield item


def naturals() -> Iterator[int]:
    n = 0
    while True:
        charge()
        yield n
        n += 1


@bound(lambda k: k + 1)  # true
@bound(lambda k: k)  # false
@requires(lambda k: k >= 0)
def first_naturals(k: int) -> list[int]:
    return list(take(naturals(), k))


@bound(exactly=lambda k: k)  # true
@bound(lambda k: k - 1)  # false
@requires(lambda k: k >= 0)
def sliced_naturals(k: int) -> int:
    return sum(itertools.islice(naturals(), k))


@bound(lambda xs: len(xs))  # true
@bound(0)  # false
def lazily(xs: list[int]) -> Iterator[int]:
    yield from (x for x in xs if counted(x > 0))


@bound(lambda n: 2 * n)  # true
@bound(lambda n: n)  # false
def count_in_binary(n: int) -> None:
    ones: list[int] = []
    for value in range(n):
        while ones and ones[-1] == len(ones) - value % 3:
            charge()
            ones.pop()
        charge()
        ones.append(value % 2)


@bound(lambda n: n * lg(n))  # true
@bound(lambda n: 2 * n)  # false
def butterfly(n: int) -> None:
    width = 1
    while width < n:
        for _ in range(n):
            charge()
        width *= 2


@bound(lambda n: 2 * n)  # true
@bound(lambda n: n)  # false
def tournament(n: int) -> None:
    while n > 0:
        for _ in range(n):
            charge()
        n //= 2


@bound(lambda xs: len(xs) ** 2)  # true
@bound(lambda xs: len(xs))  # false
def every_pair_twice(xs: list[int]) -> int:
    pairs = [(a, b) for a in xs for b in xs]
    return sum(counted(a < b) for a, b in pairs)


def drain_into(source: deque[int], sink: list[int]) -> None:
    while source:
        sink.append(source.popleft())


@bound(exactly=lambda xs: len(xs) + 1)  # true
@bound(lambda xs: len(xs))  # false
def through_a_helper(xs: list[int]) -> None:
    out = [0]
    drain_into(deque(xs), out)
    for _ in out:
        charge()


@bound(lambda xs: len(xs))  # true
@ensures(lambda xs, after: len(after.xs) <= len(xs))  # true
@ensures(lambda xs, after: len(after.xs) == len(xs))  # false
def drop_negatives(xs: list[int]) -> None:
    at = 0
    while at < len(xs):
        if counted(xs[at] < 0):
            del xs[at]
        else:
            at += 1


@bound(lambda source: len(source))  # true
@bound(lambda source: len(source) - 1)  # false
@requires(lambda source, sink: source is not sink)
def copy_all(source: list[int], sink: list[int]) -> None:
    for x in source:
        sink.append(counted(x))


@bound(lambda xs: len(xs))  # true
@bound(lambda xs: len(xs) - 1)  # false
def runs(xs: list[int]) -> int:
    found = 0

    def close_run() -> None:
        nonlocal found
        found += 1

    i = 0
    while (start := i) < len(xs):
        while i < len(xs) and xs[i] == xs[start]:
            i += 1
        close_run()
        i = max(i, start + 1)
    charge(found)
    return found


@bound(lambda groups: sum(len(g) for g in groups))  # true
@bound(lambda groups: len(groups))  # false
def by_index(*groups: list[int]) -> None:
    for g in range(len(groups)):
        for at in range(len(groups[g])):
            counted(groups[g][at])


@bound(lambda rows, columns: rows + columns - 1)  # true
@bound(lambda rows, columns: max(rows, columns))  # false
def staircase(grid: list[list[int]], rows: int, columns: int, goal: int) -> bool:
    r, c = 0, columns - 1
    while r < rows and c >= 0:
        here = counted(grid[r][c])
        if here == goal:
            return True
        if here > goal:
            c -= 1
        else:
            r += 1
    return False


@bound(lambda xs: len(xs) * lg(len(xs)))  # true
@bound(lambda xs: len(xs))  # false
def bottom_up(xs: list[int]) -> list[int]:
    width, n = 1, len(xs)
    while width < n:
        merged: list[int] = []
        for lo in range(0, n, 2 * width):
            mid, hi = min(lo + width, n), min(lo + 2 * width, n)
            i, j = lo, mid
            while i < mid and j < hi:
                if counted(xs[j] < xs[i]):
                    merged.append(xs[j])
                    j += 1
                else:
                    merged.append(xs[i])
                    i += 1
            merged += xs[i:mid] + xs[j:hi]
        xs, width = merged, 2 * width
    return xs


@bound(lambda xs: len(xs) ** 2)  # true
@bound(lambda xs: len(xs))  # false
def quick_by_three(xs: list[int]) -> list[int]:
    if len(xs) <= 1:
        return xs
    pivot = xs[len(xs) // 2]
    low = [x for x in xs if counted(x < pivot)]
    same = [x for x in xs if x == pivot]
    high = [x for x in xs if x > pivot]
    return quick_by_three(low) + same + quick_by_three(high)


@bound(lambda data: len(data))  # true
@bound(lambda data: len(data) // 2)  # false
def frames(data: bytes) -> list[bytes]:
    at, out = 0, []
    while at < len(data):
        charge()
        length = data[at]
        out.append(data[at + 1 : at + 1 + length])
        at += 1 + length
    return out


@bound(lambda a, b: a // b)  # true
@bound(lambda a, b: a // b - 1)  # false
@requires(lambda a, b: a >= 0 and b >= 1)
def divide(a: int, b: int) -> int:
    times = 0
    while a >= b:
        charge()
        a -= b
        times += 1
    return times


@bound(lambda a, b: 2 * lg(b + 1))  # true
@bound(lambda a, b: lg(b + 1))  # false
@requires(lambda a, b: a >= 0 and b >= 0)
def euclid(a: int, b: int) -> int:
    while b:
        charge()
        a, b = b, a % b
    return a
