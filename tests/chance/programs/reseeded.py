"""A module that seeds the global generator, and one of its own."""

import random

from decalf import bound, charge, flip

SHARED = random.Random()


def reset() -> None:
    random.seed(1)
    SHARED.seed(1)


@bound(expected=0.5)  # false
def from_the_global_one() -> None:
    if random.random() < 0.5:
        charge()


@bound(expected=0.5)  # false
def an_integer_from_it() -> None:
    charge(random.randrange(2))


@bound(expected=0.5)  # false
def from_the_shared_one() -> None:
    charge(SHARED.randrange(2))


@bound(expected=0.5)  # false
def seeds_the_callers(rng: random.Random) -> None:
    rng.seed(0)
    charge(rng.randrange(2))


@bound(expected=0.5)  # true
def from_a_new_one() -> None:
    charge(random.Random().randrange(2))


@bound(expected=0.5)  # true
def no_seed_reaches_a_flip() -> None:
    if flip(0.5):
        charge()
