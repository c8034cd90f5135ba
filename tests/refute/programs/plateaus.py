"""`O(...)` claims that are true, though the ratio of cost to bound rises for a long time."""

from __future__ import annotations

import random
import string
from dataclasses import dataclass
from itertools import combinations, product

from decalf import O, bound, charge, flip, lg, requires

BITS = 12
WINDOW = 5 * 1000


@bound(lambda xs: O(len(xs)), count="steps")  # true
def looks_back_a_thousand(xs: list[int]) -> int:
    return sum(1 for _ in xs for _ in range(min(len(xs), 1000)))


@bound(lambda xs: O(len(xs)), count="steps")  # true
def sums_windows(xs: list[int]) -> list[int]:
    return [sum(xs[i : i + WINDOW]) for i in range(len(xs))]


@bound(lambda xs: O(len(xs)), count="steps")  # true
def keeps_distinct_hashes(xs: list[int]) -> list[int]:
    def low_bits(x: int, bits: int = BITS) -> int:
        return x % (1 << bits)

    seen: list[int] = []
    for x in xs:
        if low_bits(x) not in seen:
            seen.append(low_bits(x))
    return seen


@bound(O(1), count="steps")  # true
def loops_a_million_times(n: int) -> int:
    i = 0
    while i < 1_000_000:
        i += 1
    return i + n


@bound(O(1), count="steps")  # true
def takes_tiny_steps() -> None:
    t = 0.0
    while t < 1:
        t += 1e-6


@bound(O(1), count="steps")  # true
def tries_every_word() -> int:
    return sum(1 for _ in product(string.ascii_lowercase, repeat=4))


@bound(lambda xs: O(len(xs) * lg(len(xs))), count="steps")  # true
def is_quadratic_when_short(xs: list[int]) -> int:
    if len(xs) <= 2000:
        return sum(xs.count(x) for x in xs)
    return len(sorted(xs))


@bound(lambda text: O(len(text)), count="steps")  # true
def distinct_letters(text: str) -> list[str]:
    seen: list[str] = []
    for c in text:
        if "a" <= c <= "z" and c not in seen:
            seen.append(c)
    return seen


@bound(lambda data: O(len(data)), count="steps")  # true
def distinct_bytes(data: bytes) -> list[int]:
    seen: list[int] = []
    for byte in data:
        if byte not in seen:
            seen.append(byte)
    return seen


@bound(lambda xs: O(len(xs)), count="steps")  # true
def counts_low_bits(xs: list[int]) -> int:
    total = 0
    for x in xs:
        for _ in range(32):
            if x <= 0:
                break
            total, x = total + x % 2, x // 2
    return total


@bound(lambda n: O(n * lg(n)))  # true
def has_a_negative_lower_term(n: int) -> None:
    charge(max(n, 0) * (lg(n) - 3))


@bound(lambda n: O(n + 100_000))  # true
def has_a_large_constant_in_its_bound(n: int) -> None:
    charge(n)


@bound(lambda xs: O(len(xs) ** 5), count="steps")  # true
def takes_five_at_a_time(xs: list[int]) -> int:
    return sum(1 for _ in combinations(xs, 5))


@bound(lambda n: O(n))  # true
def sums_a_slow_series(n: int) -> None:
    if n > 0:
        charge(n)
        sums_a_slow_series(n // 2)
        sums_a_slow_series(n // 3)


@bound(lambda n: O(n), count="steps")  # true
@requires(lambda n: n <= 5000)
def is_quadratic_on_bounded_input(n: int) -> int:
    return sum(i * j for i in range(n) for j in range(n))


@bound(lambda n: O(abs(n)), count="steps")  # true
def counts_towards_zero(n: int) -> None:
    while n:
        n += 1 if n < 0 else -1


@dataclass
class Link:
    rest: Link | None


def length(link: Link | None) -> int:
    return 0 if link is None else 1 + length(link.rest)


@bound(lambda link, xs: O(length(link) * len(xs)), count="steps")  # true
def reads_an_empty_size_as_one(link: Link | None, xs: list[int]) -> int:
    return sum(length(link) for _ in xs)


@bound(O(1))  # true
def spins_for_free() -> None:
    charge()
    while True:
        pass


@bound(expected=O(1))  # true
def is_rarely_dear(n: int) -> None:
    if n > 0 and flip(1 / n):
        charge(n)


@bound(expected=lambda xs: O(len(xs)))  # true
def selects(xs: list[int]) -> None:
    while xs:
        charge(len(xs))
        xs = xs[: random.randrange(len(xs))]


@bound(lambda xs: O(len(xs)), count="steps")  # true
def numbered(xs: list[int]) -> str:
    return ",".join([str(at**5) for at in range(len(xs))]).upper().lower()
