"""Bounds that are random programs, for inputs of every size."""

import random
from collections.abc import Callable

from decalf import bound, charge, flip, given, requires


def coins(n: int) -> None:
    for _ in range(n):
        if flip(0.5):
            charge()


def quarters(n: int) -> None:
    if n > 0:
        charge(int(flip(0.25)))
        quarters(n - 1)


def doubles(n: int) -> None:
    while n > 0:
        charge(2 if random.random() < 0.5 else 0)
        n -= 1


def one_short(n: int) -> None:
    coins(n - 1)


def one_short_and_one(n: int) -> None:
    charge()
    coins(n - 1)


@bound(program=coins)  # true
@bound(program=doubles)  # true
@bound(program=quarters)  # false
@bound(program=one_short)  # false
def bits(n: int) -> int:
    ones = 0
    for _ in range(n):
        if random.getrandbits(1):
            charge()
            ones += 1
    return ones


@bound(program=quarters)  # true
def both_heads(n: int) -> int:
    for _ in range(n):
        if flip(0.5) and flip(0.5):
            charge()
    return n


@bound(program=coins)  # true
@bound(program=quarters)  # false
def either_heads(n: int) -> int:
    for _ in range(n):
        if flip(0.25) or flip(1 / 3):
            charge()
    return n


@bound(program=quarters)  # false
def same_draw_twice(n: int) -> int:
    for _ in range(n):
        r = random.random()
        if r < 0.5 and r <= 0.5:
            charge()
    return n


@bound(program=quarters)  # true
def on_tails(n: int) -> int:
    for _ in range(n):
        if not flip(0.75):
            charge()
    return n


@bound(program=coins)  # true
def stops_at_the_third(n: int) -> int:
    found = 0
    for _ in range(n):
        if random.randrange(6) < 3:
            charge()
            found += 1
            if found == 3:
                break
    return found


@bound(program=coins)  # false
def one_flip_for_two(n: int) -> int:
    for _ in range(n // 2):
        if flip(0.5):
            charge(2)
    return n


@bound(program=coins)  # false
def one_more(n: int) -> int:
    for _ in range(n + 1):
        if flip(0.5):
            charge()
    return n


@bound(program=coins)  # false
def again_when_dear(n: int) -> int:
    for _ in range(n):
        if flip(0.5):
            charge()
            if flip(0.5):
                charge()
    return n


def flat_and_coins(n: int) -> None:
    charge(n)
    coins(n)


@bound(program=flat_and_coins)  # true
@bound(program=doubles)  # false
def one_or_two(n: int) -> int:
    for _ in range(n):
        charge(1 if flip(0.5) else 2)
    return n


def one_or_twos(n: int) -> None:
    for _ in range(n):
        charge(2 if flip(0.5) else 1)


@bound(program=one_or_twos)  # true
def none_or_two(n: int) -> int:
    doubles(n)
    return n


def two_kinds(n: int) -> None:
    doubles(n)
    quarters(n)


@bound(program=two_kinds)  # true
def interleaved(n: int) -> int:
    for _ in range(n):
        if flip(0.2):
            charge()
        if flip(0.5):
            charge(2)
    return n


@bound(program=two_kinds)  # false
def two_of_the_dearer_kind(n: int) -> int:
    doubles(n)
    doubles(n)
    return n


def dice(n: int) -> None:
    for _ in range(n):
        charge(random.randint(1, 6))


@bound(program=dice)  # true
@bound(program=one_or_twos)  # false
def small_dice(n: int) -> int:
    for _ in range(n):
        charge(random.randint(1, 4))
    return n


def bernoulli(xs: list[int], p: float, price: int) -> None:
    for _ in xs:
        if flip(p):
            charge(price)


@bound(program=bernoulli)  # true
def some_of_them(xs: list[int], p: float, price: int) -> list[int]:
    kept = []
    for x in xs:
        if x > 0 and random.random() < p:
            charge(price)
            kept.append(x)
    return kept


@bound(program=bernoulli)  # false
@requires(lambda p: 0 <= p <= 1)
def the_opposite(xs: list[int], p: float, price: int) -> int:
    bernoulli(xs, 1 - p, price)
    return 0


@bound(program=coins)  # true
@bound(program=quarters)  # false
def gives_nothing(n: int) -> None:
    while n > 0:
        n -= 1
        if flip(0.3):
            charge()


@bound(program=coins)  # false
def raises_when_dear(n: int) -> None:
    for _ in range(n):
        if flip(0.5):
            charge()
            raise ValueError


def total_and_coins(xs: list[int]) -> int:
    coins(len(xs))
    return sum(xs)


@bound(program=total_and_coins)  # true
def total(xs: list[int]) -> int:
    found = 0
    for x in xs:
        found += x
        if flip(0.4):
            charge()
    return found


def counts_heads(n: int) -> int:
    heads = 0
    for _ in range(n):
        if flip(0.5):
            charge()
            heads += 1
    return heads


# Results and costs are each distributed as there, but not together.
@bound(program=counts_heads)  # false
def charges_tails(n: int) -> int:
    heads = 0
    for _ in range(n):
        if flip(0.5):
            heads += 1
        else:
            charge()
    return heads


def coin(x: int) -> None:
    if flip(0.5):
        charge()


def coin_each(f: Callable[[int], int], xs: list[int]) -> None:
    coins(len(xs))


@bound(program=coin_each)  # true
@given(f=coin)
def filters(f: Callable[[int], int], xs: list[int]) -> list[int]:
    return [x for x in xs if f(x)]


@bound(program=coin_each)  # false
@given(f=coin)
def filters_and_maps(f: Callable[[int], int], xs: list[int]) -> list[int]:
    return [f(x) for x in xs if f(x)]
