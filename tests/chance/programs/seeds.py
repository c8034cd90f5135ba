"""Generators that are seeded, and draws that have no known probability."""

import random
import secrets
from random import Random

from decalf import bound, charge

SHARED = random.Random()
FIXED = random.Random(42)


def wait(rng: Random) -> None:
    while rng.randrange(2):
        charge()


@bound(expected=1)  # true
def its_own() -> None:
    wait(Random())


@bound(expected=1)  # true
def the_callers(rng: Random) -> None:
    wait(rng)


@bound(expected=1)  # true
def the_modules() -> None:
    wait(SHARED)


@bound(expected=1)  # false
def seeded_at_once() -> None:
    wait(Random(5))


@bound(expected=1)  # false
def seeded_on_import() -> None:
    wait(FIXED)


@bound(expected=0.5)  # false
def seeded_by_name() -> None:
    if Random(x=1).random() < 0.5:
        charge()


@bound(expected=1)  # true
@bound(expected=0.5)  # false
def another_function() -> None:
    if random.uniform(0, 1) < 0.5 or secrets.randbelow(1):
        charge()


class Sampler:
    def __init__(self, seed: int) -> None:
        self.rng = Random(seed)

    @bound(expected=1)  # false
    def run(self) -> None:
        wait(self.rng)
