"""Means that are sums: of independent draws, and of harmonic series."""

import random
from collections.abc import Callable

from decalf import O, bound, charge, flip, given, harmonic, lg, requires


@bound(expected=lambda xs, rate: rate * len(xs))  # true
@bound(expected=lambda xs, rate: rate * rate * len(xs))  # false
@requires(lambda rate: 0 <= rate <= 1)
def samples(xs: list[int], rate: float) -> list[int]:
    kept = []
    for x in xs:
        if random.random() < rate:
            charge()
            kept.append(x)
    return kept


@bound(expected=1)  # true
@bound(expected=0.5)  # false
def clamped() -> None:
    if flip(1.5):
        charge()


@bound(expected=lambda p: 2 - p)  # false
@requires(lambda p: p >= 0)
def not_clamped_in_the_claim(p: float) -> None:
    charge(1 if flip(p) else 2)


@bound(expected=lambda n: n * (n - 1) / 8)  # true
@bound(expected=lambda n: n * (n - 1) / 9)  # false
@requires(lambda n: n >= 0)
def random_graph(n: int) -> None:
    for i in range(n):
        for _ in range(i):
            if flip(0.25):
                charge()


@bound(expected=lambda xs: len(xs) / 6)  # true
@bound(expected=lambda xs: len(xs) / 7)  # false
def two_filters(xs: list[int]) -> None:
    for _ in xs:
        if flip(0.5) and random.randrange(3) == 0:
            charge()


@bound(expected=lambda xs: len(xs) / 2)  # true
@bound(expected=lambda xs: len(xs) / 3)  # false
def pays_for_what_it_kept(xs: list[int]) -> None:
    kept = [x for x in xs if random.getrandbits(1)]
    charge(len(kept))


@bound(expected=lambda n: (n - 1) / 2)  # true
@bound(expected=lambda n: (n - 2) / 2)  # false
def charges_the_draw(n: int) -> None:
    charge(random.randrange(n))


@bound(expected=lambda n: (n + 1) * (2 * n + 1) / 6)  # true
@bound(expected=lambda n: (n + 1) * (n + 1) / 4)  # false
def charges_the_square(n: int) -> None:
    side = random.randint(1, n)
    charge(side * side)


@bound(expected=lambda xs: (len(xs) + 1) / 2)  # true
@bound(expected=lambda xs: len(xs) / 2)  # false
def scans_to_a_random_place(xs: list[int]) -> None:
    stop = random.randrange(len(xs))
    for at in range(len(xs)):
        charge()
        if at == stop:
            break


@bound(expected=lambda n: 3.5 * n)  # true
@bound(expected=lambda n: 3.4 * n)  # false
def rolls(n: int) -> None:
    for _ in range(n):
        charge(random.randint(1, 6))


@bound(expected=1.6)  # true
@bound(expected=1.59)  # false
def one_draw_three_ways() -> None:
    r = random.random()
    if r < 0.1:
        charge(10)
    elif r < 0.4:
        charge(2)


@bound(expected=0.5)  # true
@bound(expected=0.25)  # false
def one_draw_read_twice() -> None:
    r = random.random()
    if r < 0.5 and 0.5 > r:
        charge()


@bound(expected=lambda n: n / 4)  # true
@bound(expected=lambda n: n / 5)  # false
def in_a_band(n: int, rng: random.Random) -> None:
    for _ in range(n):
        if 0.5 <= rng.random() < 0.75:
            charge()


@bound(expected=lambda xs: harmonic(len(xs)))  # true
@bound(expected=lambda xs: O(lg(len(xs))))  # true
@bound(expected=lambda xs: harmonic(len(xs)) - 0.5)  # false
def reservoir(xs: list[int]) -> int | None:
    kept = None
    for seen, x in enumerate(xs):
        if random.randrange(seen + 1) == 0:
            charge()
            kept = x
    return kept


@bound(expected=lambda xs, k: k * harmonic(len(xs)))  # true
@bound(expected=lambda xs, k: harmonic(len(xs)))  # false
@requires(lambda k: k >= 1)
def wide_reservoir(xs: list[int], k: int) -> list[int]:
    kept = xs[:k]
    for i in range(k, len(xs)):
        at = random.randint(0, i)
        if at < k:
            charge()
            kept[at] = xs[i]
    return kept


@bound(expected=lambda n: harmonic(n))  # true
@bound(expected=lambda n: harmonic(n - 1))  # false
def records(n: int) -> None:
    if n > 0:
        records(n - 1)
        if flip(1 / n):
            charge()


@bound(expected=lambda n: n * harmonic(n))  # true
@bound(expected=lambda n: O(n * lg(n)))  # true
@bound(expected=lambda n: n * harmonic(n - 1))  # false
def coupons_by_count(n: int) -> None:
    have = 0
    while have < n:
        charge()
        if flip((n - have) / n):
            have += 1


@bound(expected=lambda n: n * harmonic(n))  # true
@bound(expected=lambda n: 3 * n)  # false
def coupons_in_turn(n: int) -> None:
    for have in range(n):
        charge()
        while random.randrange(n) < have:
            charge()


@bound(expected=lambda n: n * harmonic(n))  # true
@bound(expected=lambda n: O(n * lg(n)), count="steps")  # true
@bound(expected=lambda n: n * harmonic(n) - 1)  # false
def coupons_in_a_set(n: int) -> None:
    seen: set[int] = set()
    while len(seen) < n:
        charge()
        seen.add(random.randrange(n))


@bound(expected=14.7)  # true
@bound(expected=14.6)  # false
def every_face() -> None:
    seen: set[int] = set()
    while len(seen) < 6:
        charge()
        seen.add(random.randint(1, 6))


@bound(expected=lambda n: n * harmonic(n))  # true
@bound(expected=lambda n: 3 * n)  # false
def coupons_in_a_table(n: int) -> None:
    seen, missing = [False] * n, n
    while missing > 0:
        charge()
        at = random.randrange(n)
        if not seen[at]:
            seen[at] = True
            missing -= 1


@bound(expected=lambda k: 2 * k)  # true
@bound(expected=lambda k: k)  # false
@requires(lambda k, n: 0 <= 2 * k <= n)
def distinct_picks(k: int, n: int) -> set[int]:
    picked: set[int] = set()
    while len(picked) < k:
        charge()
        value = random.randrange(n)
        if value not in picked:
            picked.add(value)
    return picked


# A set that holds few of the outcomes may hold none.
@bound(expected=lambda n: n)  # false
@requires(lambda seen, n: len(seen) >= 1 and n >= 1)
def waits_for_a_member(seen: set[int], n: int) -> None:
    while random.randrange(n) not in seen:
        charge()


def sometimes(x: int) -> None:
    if flip(0.1):
        charge(5)


@bound(expected=lambda xs: len(xs))  # true
@bound(expected=lambda xs: len(xs) / 2)  # false
@given(f=sometimes)
def applies_twice(f: Callable[[int], int], xs: list[int]) -> list[int]:
    return [f(f(x)) for x in xs]


# The callable may answer after it has seen the draw.
@bound(expected=0.5)  # false
@given(guess=lambda side: None)
def is_guessed(guess: Callable[[bool], bool]) -> None:
    side = flip(0.5)
    if guess(side) == side:
        charge()


@bound(expected=lambda xs: len(xs) / 4)  # true
@bound(expected=lambda xs: len(xs) / 5)  # false
def traces_all_or_none(xs: list[int]) -> None:
    is_sampled = flip(0.25)
    for _ in xs:
        if is_sampled:
            charge()
