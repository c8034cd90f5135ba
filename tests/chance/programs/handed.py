"""Generators that are handed to a library, which may seed them."""

import random

import reproducible

from decalf import bound, charge


@bound(expected=2)  # false
def handed_to_a_library(rng: random.Random) -> None:
    charge()
    while rng.random() < 0.5:
        reproducible.reset(rng)
        charge()


@bound(expected=2)  # false
def module_handed_to_a_library() -> None:
    charge()
    while random.random() < 0.5:
        reproducible.reset([random])
        charge()


@bound(expected=2)  # true
def not_handed(rng: random.Random) -> None:
    charge()
    while rng.random() < 0.5:
        reproducible.log("again")
        charge()
