"""Claims about random functions."""

import random

from decalf import bound, charge, counted, ensures, flip, harmonic, requires


@bound(2)  # false
def needs_one_sequence() -> None:
    if flip(0.5) and not flip(0.5) and random.randrange(5) == 3:
        charge(3)


@bound(expected=1)  # false
@bound(expected=2)  # true
def rarely_dear() -> None:
    if random.random() < 0.001:
        charge(2000)


@bound(expected=lambda n: 2 * n)  # false
@bound(expected=lambda n: n * harmonic(n))  # true
@requires(lambda n: n >= 1)
def collects_coupons(n: int) -> None:
    seen: set[int] = set()
    while len(seen) < n:
        charge()
        seen.add(random.randrange(n))


@bound(expected=100)  # false
def walks_without_drift(n: int) -> None:
    while n > 0:
        charge()
        n += 1 if flip(0.5) else -1


@bound(expected=lambda xs: len(xs))  # false
def selects(xs: list[int]) -> int | None:
    while len(xs) > 1:
        pivot = random.choice(xs)
        xs = [x for x in xs if counted(x < pivot)]
    return xs[0] if xs else None


@bound(expected=1.3)  # false
@bound(returns=lambda: random.randint(1, 6))  # true
def rolls_by_rejection() -> int:
    while True:
        charge()
        if (roll := random.getrandbits(3)) < 6:
            return roll + 1


def shuffled(xs: list[int]) -> list[int]:
    return random.sample(xs, len(xs))


@bound(returns=shuffled)  # false
def shuffles_badly(xs: list[int]) -> list[int]:
    ys = list(xs)
    for i in range(len(ys)):
        j = random.randrange(len(ys))
        ys[i], ys[j] = ys[j], ys[i]
    return ys


def geometric() -> None:
    while flip(0.5):
        charge()


@bound(program=geometric)  # true
def stops_sooner() -> int:
    while flip(0.25):
        charge()
    return 0


@bound(program=geometric)  # false
def stops_later() -> int:
    while flip(0.6):
        charge()
    return 0


@ensures(lambda n, result: result < n)  # false
@requires(lambda n: n >= 1)
def draws_inclusively(n: int) -> int:
    return random.randint(0, n)


@bound(0)  # true
def never_heads() -> None:
    if flip(0) or not flip(1):
        charge()
