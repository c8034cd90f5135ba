"""Loops and recursions that go on until a draw succeeds."""

import random
from fractions import Fraction
from random import choice, getrandbits, randint, randrange

from decalf import O, bound, charge, costs, flip, requires


@bound(expected=Fraction(100, 37))  # true
@bound(expected=2.7)  # false
def odd_odds() -> None:
    while True:
        charge()
        if random.random() < 0.37:
            return


@bound(expected=1000)  # true
@bound(expected=999)  # false
def long_odds() -> None:
    charge()
    while random.random() > 0.001:
        charge()


@bound(expected=lambda p: 1 / p)  # true
@bound(expected=lambda p: 1 / p - 1)  # false
@requires(lambda p: 0 < p <= 1)
def any_odds(p: float) -> int:
    tries = 0
    while True:
        tries += 1
        charge()
        if flip(p):
            return tries


@bound(expected=lambda loss: 1 / (1 - loss))  # true
@bound(expected=lambda loss: 1 + loss)  # false
@requires(lambda loss: 0 <= loss < 1)
def resend(loss: float) -> None:
    charge()
    if random.random() < loss:
        resend(loss)


@bound(expected=10)  # true
@bound(expected=9)  # false
@requires(lambda p: p >= 0.1)
def odds_from_below(p: float) -> None:
    charge()
    while not flip(p):
        charge()


@bound(expected=lambda n: n)  # true
@bound(expected=lambda n: O(n))  # true
@bound(expected=lambda n: n - 1)  # false
@bound(expected=lambda: O(1))  # false
@requires(lambda n: n >= 1)
def one_in_n(n: int) -> None:
    charge()
    while not flip(1 / n):
        charge()


@bound(expected=lambda xs: len(xs))  # true
@bound(expected=lambda xs: len(xs) / 2)  # false
def guess_the_last(xs: list[int]) -> None:
    while xs:
        charge()
        if randrange(len(xs)) == len(xs) - 1:
            break


@bound(expected=6)  # true
@bound(expected=5.9)  # false
def until_six() -> None:
    charge()
    if randint(1, 6) != 6:
        until_six()


@bound(expected=6)  # true
@bound(expected=5)  # false
def until_seven() -> None:
    total = 0
    while total != 7:
        charge()
        total = randint(1, 6) + randint(1, 6)


@bound(expected=Fraction(8, 5))  # true
@bound(expected=1.5)  # false
def five_from_bits() -> int:
    while True:
        charge()
        value = getrandbits(3)
        if value < 5:
            return value


@bound(expected=Fraction(49, 20))  # true
@bound(expected=2.4)  # false
def ten_from_sevens() -> int:
    while True:
        charge(2)
        value = 7 * randrange(7) + randrange(7)
        if value < 40:
            return value % 10


@bound(expected=lambda k, n: n / k)  # true
@bound(expected=lambda k, n: n / (k + 1))  # false
@requires(lambda k, n: 1 <= k <= n)
def reject_above(k: int, n: int) -> int:
    charge()
    while (value := randint(1, n)) > k:
        charge()
    return value


@bound(expected=2)  # true
@bound(expected=1.5)  # false
@requires(lambda n, m: 0 < m <= 2 * n)
def at_least_half(n: int, m: int) -> int:
    while True:
        charge()
        value = randrange(m)
        if value < n:
            return value


@bound(expected=3)  # true
@bound(expected=2.9)  # false
def until_a_multiple() -> None:
    charge()
    while randrange(30) % 3:
        charge()


@bound(expected=3)  # true
@bound(expected=2.5)  # false
def until_rock() -> None:
    charge()
    while choice(["rock", "paper", "scissors"]) != "rock":
        charge()


@bound(expected=4)  # true
@bound(expected=3.5)  # false
def unbias() -> bool:
    while True:
        charge(2)
        first, second = flip(0.5), flip(0.5)
        if first != second:
            return first


@bound(expected=6)  # true
@bound(expected=5.5)  # false
def two_heads_running() -> None:
    streak = 0
    while streak < 2:
        charge()
        streak = streak + 1 if flip(0.5) else 0


@bound(expected=2)  # true
@bound(expected=1.5)  # false
def gives_up(limit: int) -> bool:
    for _ in range(limit):
        charge()
        if flip(0.5):
            return True
    return False


@bound(expected=1.75)  # true
@bound(expected=1.74)  # false
def three_tries() -> None:
    for _ in range(3):
        charge()
        if flip(0.5):
            return
    raise TimeoutError


@bound(expected=4)  # true
@bound(expected=3.5)  # false
def waits_longer() -> None:
    delay = 1
    while True:
        charge(delay)
        if flip(0.5):
            return
        delay += 1


@bound(expected=2)  # true
@bound(expected=1.9)  # false
def doubles_the_wait() -> None:
    delay = 1
    charge(delay)
    while flip(0.25):
        delay *= 2
        charge(delay)


@bound(expected=1000)  # false
def doubles_too_often() -> None:
    delay = 1
    while flip(0.5):
        delay *= 2
        charge(delay)


@costs(1, "requests")
def send(message: str) -> None: ...


def unreliably(message: str) -> None:
    send(message)
    if random.random() < 0.2:
        raise ConnectionError


@bound(expected=lambda messages: 1.25 * len(messages), count="requests")  # true
@bound(expected=lambda messages: 1.2 * len(messages), count="requests")  # false
def send_all(messages: list[str]) -> None:
    for message in messages:
        while True:
            send(message)
            if random.random() >= 0.2:
                break


def flaky() -> None:
    charge()
    if flip(0.2):
        raise ConnectionError


@bound(expected=1.25)  # true
@bound(expected=1.2)  # false
def retries_on_error() -> None:
    while True:
        try:
            return flaky()
        except ConnectionError:
            continue


@bound(expected=lambda n, p: n / p)  # true
@bound(expected=lambda n, p: n * p)  # false
@requires(lambda p: 0 < p < 1)
def until_n_successes(n: int, p: float) -> None:
    done = 0
    while done < n:
        charge()
        if flip(p):
            done += 1


def level() -> int:
    height = 1
    while random.random() < 0.5:
        height += 1
    return height


@bound(expected=lambda keys: 2 * len(keys))  # true
@bound(expected=lambda keys: 1.9 * len(keys))  # false
def links_of_a_skip_list(keys: list[int]) -> None:
    for _ in keys:
        for _ in range(level()):
            charge()


@bound(expected=lambda xs: O(len(xs)), count="steps")  # true
@bound(expected=lambda: O(1), count="steps")  # false
def towers(xs: list[int]) -> list[int]:
    return [level() for _ in xs]


@bound(expected=100)  # false
def may_never_end() -> None:
    if flip(0.001):
        while True:
            charge()


@bound(expected=1)  # true
@bound(expected=0.9)  # false
def ends_or_idles() -> None:
    if flip(0.5):
        charge(2)
        while True:
            pass


@bound(expected=2)  # true
@bound(expected=1.9)  # false
@requires(lambda n: n >= 1)
def below_from_bits(n: int) -> int:
    while True:
        charge()
        value = getrandbits(n.bit_length())
        if value < n:
            return value


@bound(expected=lambda n: 2 ** (n + 1) - 2)  # true
@bound(expected=lambda n: 2**n)  # false
@requires(lambda n: n >= 0)
def heads_running(n: int) -> None:
    streak = 0
    while streak < n:
        charge()
        streak = streak + 1 if choice("HT") == "H" else 0
