"""Random programs: equal by the laws of flip, or draw for draw."""

import random
from collections.abc import Callable
from fractions import Fraction

from decalf import bound, charge, counted, ensures, flip, requires


@bound(returns=lambda: flip(0.5))  # true
@bound(returns=lambda: flip(0.3))  # false
def fair_from_biased() -> bool:
    while True:
        first, second = flip(0.3), flip(0.3)
        if first != second:
            return first


@bound(returns=lambda p: flip(0.5))  # true
@requires(lambda p: 0 < p < 1)
def fair_from_any(p: float) -> bool:
    first = flip(p)
    return first if first != flip(p) else fair_from_any(p)


@bound(returns=lambda p: flip(0.5))  # false
@requires(lambda p: 0 <= p < 1)
def fair_from_a_stuck_coin(p: float) -> bool:
    return fair_from_any(p)


@bound(returns=lambda: random.randint(1, 6))  # true
@bound(returns=lambda: random.randrange(6))  # false
def die_by_rejection() -> int:
    roll = 0
    while not 1 <= roll <= 6:
        roll = random.getrandbits(3)
    return roll


@bound(returns=lambda: random.randrange(8))  # true
def three_bits() -> int:
    value = 0
    for _ in range(3):
        value = 2 * value + flip(0.5)
    return value


@bound(returns=lambda: random.randint(2, 12))  # false
def two_dice() -> int:
    return random.randint(1, 6) + random.randint(1, 6)


@bound(returns=lambda a, b, c: random.choice([c, b, a]))  # true
@bound(returns=lambda a, b, c: random.choice([a, b, b]))  # false
def one_of(a: int, b: int, c: int) -> int:
    draw = random.random()
    return a if draw < Fraction(1, 3) else b if draw < Fraction(2, 3) else c


def shuffled(a: int, b: int, c: int) -> list[int]:
    xs = [a, b, c]
    random.shuffle(xs)
    return xs


@bound(returns=shuffled)  # true
def by_insertion(a: int, b: int, c: int) -> list[int]:
    xs = [a]
    xs.insert(random.randrange(2), b)
    xs.insert(random.randrange(3), c)
    return xs


@bound(returns=shuffled)  # false
def by_naive_swaps(a: int, b: int, c: int) -> list[int]:
    xs = [a, b, c]
    for i in range(3):
        j = random.randrange(3)
        xs[i], xs[j] = xs[j], xs[i]
    return xs


@bound(returns=lambda: True)  # false
def may_never_end() -> bool:
    stuck = flip(0.001)
    while stuck:
        pass
    return True


def dear_when_large(n: int) -> bool:
    charge(n if n > 5 else 1)
    return n > 5


@bound(program=dear_when_large)  # true
def cheaper(n: int) -> bool:
    if n >= 6:
        charge(3 if flip(0.5) else 6)
        return True
    return False


@bound(program=dear_when_large)  # false
def not_always_cheaper(n: int) -> bool:
    if n >= 6:
        charge(0 if flip(0.99) else 7)
    return n >= 6


def two_coins() -> None:
    charge(flip(0.5) + flip(0.5))


@bound(program=two_coins)  # true
def pays_for_a_die() -> int:
    roll = random.randrange(4)
    charge([0, 1, 1, 1][roll])
    return roll


@bound(program=two_coins)  # false
def pays_all_or_nothing() -> int:
    charge(2 if flip(0.5) else 0)
    return 0


@bound(returns=lambda xs: [x for x in xs if flip(0.5)])  # true
@bound(returns=lambda xs: [x for x in xs if flip(0.4)])  # false
def thin(xs: list[int]) -> list[int]:
    if not xs:
        return []
    if random.random() < 1 / 2:
        return [xs[0]] + thin(xs[1:])
    return thin(xs[1:])


@bound(returns=lambda n: sum(random.randint(1, 6) for _ in range(n)))  # true
def dice(n: int) -> int:
    total = 0
    for _ in range(n):
        total += random.randrange(6) + 1
    return total


def walk(n: int) -> int:
    return 0 if n <= 0 else (1 if flip(0.5) else -1) + walk(n - 1)


@bound(returns=walk)  # true
def walk_by_loop(n: int) -> int:
    position = 0
    while n > 0:
        position += 1 if flip(0.5) else -1
        n -= 1
    return position


@ensures(lambda xs, result: result in xs)  # true
@ensures(lambda xs, result: result == xs[0])  # false
def pick(xs: list[int]) -> int:
    return random.choice(xs)


@ensures(lambda xs, result: sorted(result) == sorted(xs))  # true
def mixed(xs: list[int]) -> list[int]:
    out = xs[:]
    random.shuffle(out)
    return out


def pay_for_each_kept(xs: list[int]) -> list[int]:
    kept = [x for x in xs if x > 0]
    charge(len(kept))
    return kept


@bound(program=pay_for_each_kept)  # true
def positives(xs: list[int]) -> list[int]:
    if not xs:
        return []
    return ([counted(xs[0])] if xs[0] > 0 else []) + positives(xs[1:])


@bound(program=pay_for_each_kept)  # false
def positives_testing_each(xs: list[int]) -> list[int]:
    return [x for x in xs if counted(x > 0)]


def mapped(f: Callable[[int], int], xs: list[int]) -> list[int]:
    return [f(x) for x in xs]


@bound(program=mapped)  # true
def map_by_recursion(f: Callable[[int], int], xs: list[int]) -> list[int]:
    return [f(xs[0]), *map_by_recursion(f, xs[1:])] if xs else []


@bound(program=mapped)  # false
def map_with_a_fee(f: Callable[[int], int], xs: list[int]) -> list[int]:
    charge(len(xs) > 40)
    return mapped(f, xs)
